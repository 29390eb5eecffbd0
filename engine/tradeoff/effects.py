"""The regressions as tables: coefficients, the effect in per cent, tests, and the curve."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import DataError, EstimationError
from engine.numerics.jit import Floats
from engine.tradeoff import translog
from engine.tradeoff.inference import Estimate, Test
from engine.tradeoff.translog import METHODS, Fit, Form

FORMS = [Form(m, g, p) for m, p, g in product(METHODS, (False, True), (False, True))]


def fit_all(panel: pd.DataFrame, weights: Floats, notes: list[str]) -> list[Fit]:
    """Every form that the panel allows. The first, pooled difference-in-differences, must be."""
    fits: list[Fit] = []
    failed: list[Form] = []
    for form in FORMS:
        if any(_refines(form, simpler) for simpler in failed):
            continue
        try:
            fits.append(translog.fit(panel, form, weights))
        except EstimationError as reason:
            if not fits:
                raise DataError(
                    f"The sample is too short for the regression: {reason}. Add countries or "
                    "widen the dates."
                ) from None
            failed.append(form)
            groups = " for core and periphery" if form.by_group else ""
            periods = " by period" if form.by_period else ""
            method = METHODS[form.method]
            notes.append(f"There is no {method} regression{groups}{periods}: {reason}.")
    return fits


def tables(panel: pd.DataFrame, fits: Sequence[Fit]) -> dict[str, pd.DataFrame]:
    """The tables `coefficients`, `effects`, `tests`, `fit`, `curve` and `variances`."""
    period = dict(zip(panel["step"], panel["period"], strict=True))
    coefficients, effects, tests, summary = [], [], [], []
    for fit in fits:
        regression, model = fit.regression, fit.form.name
        slope = float(fit.terms["variance_ratio"] @ regression.coefficients)
        for (group, step), combination in fit.effects.items():
            found = regression.estimate(combination)
            term = "euro" if group == "all" else f"euro_{group}"
            if step is not None:
                term += f"_t{step}"
            coefficients.append({"model": model, "term": term, **found._asdict()})
            where = {"method": fit.form.method, "group": group, "period": period.get(step, "all")}
            effects.append(where | in_percent(found) | _one_at_a_time(found.estimate, slope))
        for term, combination in fit.terms.items():
            found = regression.estimate(combination)
            coefficients.append({"model": model, "term": term, **found._asdict()})
        tests += [{"model": model, "test": name, **t._asdict()} for name, t in _tests(fit)]
        summary.append((model, regression.clusters, regression.rows, regression.r2))
    curve, adjusted = _curve(panel, fits[0])
    return {
        "coefficients": pd.DataFrame(coefficients),
        "effects": pd.DataFrame(effects),
        "tests": pd.DataFrame(tests),
        "fit": pd.DataFrame(summary, columns=["model", "countries", "rows", "r2"]),
        "curve": curve,
        "variances": adjusted,
    }


def separately(panel: pd.DataFrame, weights: Floats) -> pd.DataFrame:
    """The table `separate_effects`: the euro's effect on each variance by itself."""
    rows = []
    for variable in ("output", "inflation"):
        fit = translog.fit_alone(panel, f"{variable}_variance", weights)
        found = fit.regression.estimate(fit.effects["all", None])
        rows.append({"variable": variable, **in_percent(found), "p_value": found.p_value})
    return pd.DataFrame(rows)


def in_percent(effect: Estimate) -> dict[str, Any]:
    """A coefficient as a rise in variance. For the curve, that of both at a given ratio."""
    with np.errstate(over="ignore"):
        ends = 100 * np.expm1(-np.array([effect.estimate, effect.upper, effect.lower]))
    percents = dict(zip(("percent", "lower", "upper"), ends.tolist(), strict=True))
    return percents | {"p_bootstrap": effect.p_bootstrap}


def _one_at_a_time(effect: float, slope: float) -> dict[str, float]:
    """Appendix C: the rise in one variance if the other stayed put, to first order."""
    slope = slope if 0.05 < slope < 0.95 else np.nan
    return {
        "output_only": 100 * np.expm1(effect / (slope - 1)),
        "inflation_only": 100 * np.expm1(-effect / slope),
    }


def _refines(form: Form, other: Form) -> bool:
    finer = form.by_group >= other.by_group and form.by_period >= other.by_period
    return form.method == other.method and finer


def _tests(fit: Fit) -> Iterator[tuple[str, Test]]:
    regression, effects = fit.regression, fit.effects
    yield "reset", regression.reset()
    if fit.form.by_period:
        first = min(step or 0 for _, step in effects)
        if leads := [c for (_, step), c in effects.items() if first < (step or 0) < 0]:
            yield "pre_trends", regression.test(np.array(leads))
        lags = [c for (_, step), c in effects.items() if (step or 0) >= 0]
        yield "effects", regression.test(np.array(lags))
    elif fit.form.by_group:
        difference = effects["core", None] - effects["periphery", None]
        yield "core_equals_periphery", regression.test(difference[None])


def _curve(panel: pd.DataFrame, fit: Fit) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The curve for average shocks, country and period, and each row moved to those conditions."""
    slope, bend, euro = (
        combination @ fit.regression.coefficients
        for combination in (
            fit.terms["variance_ratio"],
            fit.terms["variance_ratio_squared"],
            fit.effects["all", None],
        )
    )
    ratio = translog.log_ratio(panel).to_numpy()

    def shape(at: Floats, member: Any) -> Any:
        centred = at - ratio.mean()
        return slope * centred + bend * centred**2 / 2 + euro * member

    own = shape(ratio, panel["euro"].to_numpy())
    level = (translog.outcome(panel).to_numpy() - own).mean()
    adjusted = np.exp(-(level + own + fit.regression.residuals))
    grid = np.tile(np.linspace(ratio.min(), ratio.max(), 81), 2)
    member = np.repeat([False, True], len(grid) // 2)
    output = np.exp(-(level + shape(grid, member)))
    curve = {"euro": member, "inflation_variance": output * np.exp(grid), "output_variance": output}
    return pd.DataFrame(curve), panel.assign(
        adjusted_output_variance=adjusted, adjusted_inflation_variance=adjusted * np.exp(ratio)
    )
