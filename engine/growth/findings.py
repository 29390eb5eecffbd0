"""What the paper's model found for each country, and how far that can be trusted."""

from collections.abc import Iterator

import numpy as np

from engine import periods
from engine.data.transforms import percent
from engine.findings import Finding, Findings, Standing
from engine.growth.backtest import MODELS
from engine.growth.country import CountryModel
from engine.growth.result import Result, country_models, record_of
from engine.growth.scoring import coverage_p
from engine.growth.settings import PAPER_COUNTRIES
from engine.numerics import skew_t
from engine.numerics.jit import Floats

QUANTILE, SEVERITY = 0.05, 0.95
NEGLIGIBLE, COMMON = 0.01, 0.1
"""A chance of contraction below the first is not credible where the second is its frequency."""


def findings(result: Result) -> Iterator[Finding]:
    """For each country, the first quarter that is not yet published, under the paper's stress."""
    for geo, model in country_models(result).items():
        if np.isfinite(model.later[0]):
            known = model.published.dropna()
            value = float(percent(known.iloc[-1]))
            yield Finding("outcome", geo, periods.label(known.index[-1]), value, "%")
        horizon = model.first_unknown()
        shock = model.worst_case(SEVERITY, "joint", horizon, QUANTILE)
        noise = model.noise(shock, horizon, QUANTILE)
        yield from stress_findings(
            result, model, model.origin(None), horizon, QUANTILE, shock, noise
        )


def stress_findings(
    result: Result,
    model: CountryModel,
    origin: int,
    horizon: int,
    quantile: float,
    shock: Floats,
    noise: float = 0.0,
) -> Findings:
    """`gar`, `median` and `contraction`; `gis`, `stress_change` and `stressed_contraction` after
    the shock; and `breach_rate`, if there is a backtest."""
    geo, period = model.geo, periods.label(model.quarters[origin] + horizon)
    normal = model.normal[horizon - 1, origin]
    stressed = skew_t.fit(model.quantiles(horizon, origin, shock))
    gar, median = percent(normal.quantile(np.array([quantile, 0.5]))).tolist()
    gis, chance = float(percent(stressed.quantile(quantile))), float(normal.probability(0.0))
    quarter = "the previous quarter"
    found = [
        Finding("gar", geo, period, gar, "%", against=quarter),
        Finding("median", geo, period, median, "%", against=quarter),
        Finding("contraction", geo, period, 100 * chance, "%"),
        Finding("gis", geo, period, gis, "%", against=quarter, noise=noise),
        Finding("stress_change", geo, period, gis - gar, "points", None, "no stress", noise=noise),
        Finding("stressed_contraction", geo, period, 100 * float(stressed.probability(0.0)), "%"),
    ]
    caveats = list(_caveats(model, origin, horizon, chance))
    if result.settings.countries != PAPER_COUNTRIES:
        caveats.append(("other_countries", "sound"))
    records = []
    if result.diagnostics["no_backtest"]:
        caveats.append(("no_record", "provisional"))
    else:
        record = record_of(result, geo, horizon)
        forecasts = record.densities[MODELS.index(result.settings.backtest_model)]
        breached = record.actual < forecasts.quantile(quantile)
        if coverage_p(breached.sum(), len(breached), quantile) < 0.05:
            side = "more" if breached.mean() > quantile else "fewer"
            caveats.append((f"failed_backtest:{side}", "provisional"))
        last, promised = periods.label(record.quarters[-1]), f"{100 * quantile:g}% promised"
        records = [Finding("breach_rate", geo, last, 100 * breached.mean(), "%", against=promised)]
    for caveat, standing in caveats:
        found = [each.with_caveat(caveat, standing) for each in found]
    return Findings([*found, *records])


def crossed(model: CountryModel, origin: int, horizon: int) -> bool:
    """Whether the regressions put a lower quantile above a higher one."""
    return bool(np.diff(model.quantiles(horizon, origin)).min() < -1e-9)


def _caveats(
    model: CountryModel, origin: int, horizon: int, chance: float
) -> Iterator[tuple[str, Standing]]:
    if crossed(model, origin, horizon):
        yield "crossed", "unreliable"
    if chance < NEGLIGIBLE and (frequency := (model.actual < 0).mean()) > COMMON:
        yield f"overconfident:{frequency:.0%}", "unreliable"
    if origin < len(model.quarters) - 1:
        yield "hindsight", "provisional"
    if model.geo == "IE":
        yield "multinationals", "sound"
