"""The translog transformation function: the regressions that measure the euro's effect.

    -ln σ²_x = effects + β_E euro + translog(ln σ²_supply, ln σ²_demand, ln σ²_π/σ²_x)

`did` has country and period effects. `ldv` has the euro periods only, with the pre-euro outcomes
in place of country effects.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from engine.errors import EstimationError
from engine.numerics.jit import Floats
from engine.tradeoff.inference import Regression

Method = Literal["did", "ldv"]
METHODS: dict[Method, str] = {
    "did": "difference-in-differences",
    "ldv": "lagged dependent variable",
}
LAGGED_OUTCOMES = 4


@dataclass(frozen=True)
class Form:
    """One of the eight regressions."""

    method: Method
    by_group: bool = False
    by_period: bool = False

    @property
    def name(self) -> str:
        """As the tables write it: `did`, `ldv_groups`, `did_groups_periods`, ..."""
        groups = "_groups" if self.by_group else ""
        periods = "_periods" if self.by_period else ""
        return f"{self.method}{groups}{periods}"


@dataclass(frozen=True)
class Fit:
    """A regression, with the combinations of its coefficients that have a name."""

    form: Form
    regression: Regression
    terms: dict[str, Floats]
    """The translog terms and lagged outcomes."""
    effects: dict[tuple[str, int | None], Floats]
    """By group (`all`, `core`, `periphery`) and step (None: all euro periods)."""


def outcome(panel: pd.DataFrame) -> pd.Series:
    """The dependent variable."""
    return -np.log(panel["output_variance"])


def log_ratio(panel: pd.DataFrame) -> pd.Series:
    """Where a row lies along the curve: the log of inflation's variance over the gap's."""
    return np.log(panel["inflation_variance"] / panel["output_variance"])


def fit(panel: pd.DataFrame, form: Form, weights: Floats) -> Fit:
    """Estimate one form, or say why this panel cannot."""
    if form.method == "ldv":
        panel, lagged = _after_the_euro(panel)
    else:
        lagged = {}
    return _regress(panel, form, outcome(panel), _translog_terms(panel) | lagged, weights)


def fit_alone(panel: pd.DataFrame, variance: str, weights: Floats) -> Fit:
    """Difference-in-differences on one variance, with the shocks' terms but not the ratio's.

    `fit` holds the ratio fixed, so it moves both variances alike by construction.
    """
    terms = {name: term for name, term in _translog_terms(panel).items() if "ratio" not in name}
    return _regress(panel, Form("did"), -np.log(panel[variance]), terms, weights)


def _regress(
    panel: pd.DataFrame, form: Form, y: pd.Series, named: dict[str, Floats], weights: Floats
) -> Fit:
    treatment, blends = _treatment(panel, form)
    clusters = pd.factorize(panel["geo"], sort=True)[0]
    steps = pd.factorize(panel["step"], sort=True)[0]
    fixed = [np.eye(steps.max() + 1)[steps]]
    if form.method == "did":
        fixed.append(np.eye(clusters.max() + 1)[clusters, 1:])
    x = np.column_stack([*treatment, *named.values(), *fixed])
    if len(x) < x.shape[1] + 5 or np.linalg.matrix_rank(x) < x.shape[1]:
        raise EstimationError(f"{len(x)} country-periods are too few for {x.shape[1]} coefficients")
    unit = np.eye(x.shape[1])
    return Fit(
        form,
        Regression(y.to_numpy(), x, clusters, weights),
        {name: unit[place] for place, name in enumerate(named, len(treatment))},
        {key: sign * unit[places].sum(axis=0) for key, (sign, places) in blends.items()},
    )


def _translog_terms(panel: pd.DataFrame) -> dict[str, Floats]:
    """Centred, so that the first-order coefficients are elasticities at the sample's mean."""
    logs = np.column_stack(
        [np.log(panel["supply_variance"]), np.log(panel["demand_variance"]), log_ratio(panel)]
    )
    supply, demand, ratio = (logs - logs.mean(axis=0)).T
    return {
        "supply": supply,
        "demand": demand,
        "variance_ratio": ratio,
        "supply_demand": supply * demand,
        "supply_squared": supply**2 / 2,
        "demand_squared": demand**2 / 2,
        "variance_ratio_squared": ratio**2 / 2,
        "supply_variance_ratio": supply * ratio,
        "demand_variance_ratio": demand * ratio,
    }


def _after_the_euro(panel: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Floats]]:
    """The euro periods of the countries whose last pre-euro outcomes are all known."""
    wide = panel.assign(outcome=outcome(panel)).pivot(index="geo", columns="step", values="outcome")
    before = wide.loc[:, -LAGGED_OUTCOMES:-1].dropna()
    # These regressors, the constant and the euro vary only between countries.
    if len(before) < (needed := before.shape[1] + 5):
        raise EstimationError(
            f"it needs {needed} countries with all pre-euro outcomes, and has {len(before)}"
        )
    rows = panel[(panel["step"] >= 0) & panel["geo"].isin(before.index)]
    return rows, {f"outcome_t{step}": before[step][rows["geo"]].to_numpy() for step in before}


def _treatment(
    panel: pd.DataFrame, form: Form
) -> tuple[list[Floats], dict[tuple[str, int | None], tuple[int, list[int]]]]:
    """The euro's columns, and each effect as a sign times a sum of their coefficients."""
    step, group = panel["step"].to_numpy(), panel["group"].to_numpy()
    columns: list[Floats] = []
    blends: dict[tuple[str, int | None], tuple[int, list[int]]] = {}
    for name in ("core", "periphery") if form.by_group else ("all",):
        inside = group != "control" if name == "all" else group == name
        if (count := panel["geo"][inside].nunique()) < 2:
            who = "members" if name == "all" else f"countries in the {name}"
            raise EstimationError(f"it needs 2 {who}, and has {count}")
        if not form.by_period:
            blends[name, None] = (1, [len(columns)])
            columns.append(1.0 * inside * (step >= 0))
            continue
        # The pre-euro coefficients sum to zero, so that effects are measured from their average
        # and not from one noisy period. No test depends on this choice.
        steps = np.unique(step).tolist()
        leads = [s for s in steps[1:] if s < 0]
        if form.method == "did" and leads:
            blends[name, steps[0]] = (-1, list(range(len(columns), len(columns) + len(leads))))
        for s in steps[1:] if form.method == "did" else steps:
            blends[name, s] = (1, [len(columns)])
            base = step == steps[0] if s < 0 else False
            columns.append(inside * (1.0 * (step == s) - base))
    return columns, blends
