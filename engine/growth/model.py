"""From EA-MD-QD to each country's distribution of growth."""

from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from engine import periods
from engine.data.dataset import Dataset
from engine.errors import EstimationError
from engine.growth import common_factor, tables
from engine.growth.backtest import Backtest, run_backtest, why_not
from engine.growth.cleaning import Cleaned, clean, cleaning_notes
from engine.growth.factors import SUBSAMPLES, Sector, by_country, extract, uncertainty
from engine.growth.findings import findings
from engine.growth.regressions import HORIZONS, PENALTIES, predictors, regress
from engine.growth.result import Result
from engine.growth.sample import Sample, read_sample
from engine.growth.settings import Settings
from engine.numerics.jit import Floats
from engine.progress import Progress, silent, stage


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Estimate each country's distribution of GDP growth, given macro and financial conditions."""
    with threadpool_limits(1):  # the matrices are small, and sums must not depend on the cores
        return _estimate(data, settings or Settings(), progress)


def _estimate(data: Dataset, settings: Settings, progress: Progress) -> Result:
    notes: list[str] = []
    progress(0, "Reading EA-MD-QD")
    sample = read_sample(data, settings, notes)
    cleaned = clean(sample, settings)
    progress(0.05, "Extracting the factors")
    sectors = extract(cleaned, sample.geos, settings)
    spread = uncertainty(sectors, settings, stage(progress, 0.1, 0.25))
    shared = common_factor.shared_factor_test(
        [sector.values for sector in sectors],
        [min(sector.fit.factors.shape[1], len(sample.quarters) // 4) for sector in sectors],
        common_factor.DRAWS[settings.effort],
        settings.seed,
        stage(progress, 0.25, 0.4),
    )
    backtest, no_backtest = _backtest(sample, settings, stage(progress, 0.4, 0.9))

    progress(0.9, "Fitting quantiles and densities")
    factors = by_country(sectors)
    penalties = np.full((len(sample.geos), len(HORIZONS)), PENALTIES[0])
    penalties = backtest.penalties[..., -1] if backtest else penalties
    notes += cleaning_notes(sample, cleaned) + _notes(sectors, shared, settings, no_backtest)
    factor_tables = tables.factor_tables(sample, cleaned, sectors, spread, settings.factor_names)
    result = Result.build(
        data,
        settings,
        tables={**factor_tables, "themes": tables.themes(factor_tables, settings.factor_names)},
        arrays={
            "actual": sample.growth,
            "later": sample.later,
            "growth": cleaned.growth,
            "factors": factors,
            "coefficients": _coefficients(cleaned, factors, penalties, settings),
            "contour": spread.contour,
            "contour_noise": spread.contour_noise,
            "residuals": _residuals(cleaned, sectors).astype(np.float32),
            "null_correlations": shared.simulated,
            **({"backtest": np.stack(backtest.densities.parameters)} if backtest else {}),
        },
        diagnostics={
            "countries": sample.geos,
            "first_quarter": periods.label(sample.quarters[0]),
            "last_quarter": periods.label(sample.quarters[-1]),
            "subsamples": SUBSAMPLES[settings.effort],
            "em": {sector.name: _convergence(sector) for sector in sectors},
            "shared_factor": {"correlation": shared.correlation, "p_value": shared.p_value},
            "penalties": dict(zip(sample.geos, penalties.tolist(), strict=True)),
            "no_backtest": no_backtest,
        },
        notes=notes,
    )
    derived = {**tables.regression_tables(result), **tables.backtest_tables(result)}
    result = replace(result, tables={"risk": result.stress(), **derived, **result.tables})
    return result.with_findings(findings(result))


def _backtest(
    sample: Sample, settings: Settings, progress: Progress
) -> tuple[Backtest | None, str]:
    """The backtest or why there is none. The estimate itself stands without one."""
    if reason := why_not(sample, settings):
        return None, reason
    try:
        return run_backtest(sample, settings, progress), ""
    except EstimationError as error:
        return None, str(error)


def _coefficients(
    cleaned: Cleaned, factors: Floats, penalties: Floats, settings: Settings
) -> Floats:
    """Countries x horizons x levels x terms."""
    shrunk = settings.estimator == "regularised"
    return np.array(
        [
            [
                regress(predictors(growth, own), growth, horizon, penalty if shrunk else None)
                for horizon, penalty in zip(HORIZONS, chosen, strict=True)
            ]
            for growth, own, chosen in zip(cleaned.growth.T, factors, penalties, strict=True)
        ]
    )


def _residuals(cleaned: Cleaned, sectors: list[Sector]) -> Floats:
    residuals = cleaned.values.copy()
    for sector in sectors:
        residuals[:, sector.columns] -= sector.fit.factors @ sector.fit.loadings.T
    return residuals


def _convergence(sector: Sector) -> dict[str, Any]:
    return {"converged": sector.fit.converged, "log_likelihoods": sector.fit.log_likelihoods}


def _notes(
    sectors: list[Sector], shared: common_factor.SectorTest, settings: Settings, no_backtest: str
) -> list[str]:
    notes = [
        f"The EM algorithm for the {sector.name} factors did not converge. Raise its tolerance."
        for sector in sectors
        if not sector.fit.converged
    ]
    if len(sectors[0].layout.sizes) == 1:
        notes.append("With one country, the factors called euro-area ones are its own as well.")
    if shared.p_value > 0.05:
        notes.append(
            "The macro and financial series may share a factor (p-value "
            f"{shared.p_value:.2f}), although joint stress takes them to be independent."
        )
    if no_backtest and settings.estimator == "regularised":
        notes.append(f"Without a backtest to choose it, the penalty is {PENALTIES[0]:g}.")
    revised = (
        "The backtest re-estimates everything from the data up to each date, but on today's "
        "revised figures, and as if all of a quarter's figures were out when it ended."
    )
    return [*notes, no_backtest or revised]
