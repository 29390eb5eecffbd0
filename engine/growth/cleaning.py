"""Outliers, gaps and scale (the paper's section 3), from one window of data alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.episodes import IRISH_BREAK, LOCKDOWN
from engine.growth.sample import Sample, series_names
from engine.growth.settings import Settings
from engine.numerics.imputation import impute
from engine.numerics.jit import Floats
from engine.numerics.outliers import local_medians, outliers

IMPUTING_COMPONENTS = 8


@dataclass(frozen=True)
class Cleaned:
    """What the model is estimated on."""

    growth: Floats
    """Quarters x countries."""
    values: Floats
    """Quarters x series: no gaps, mean zero, variance one."""
    series: pd.DataFrame
    outliers: int
    imputed: int
    imputation_converged: bool


def clean(sample: Sample, settings: Settings) -> Cleaned:
    """Replace outliers, fill gaps and standardise. Series with too little to go on are dropped."""
    values = sample.values.copy()
    replaced = outliers(sample.growth) & (settings.pandemic != "keep")
    if settings.pandemic == "replace":
        replaced[sample.quarters.isin(LOCKDOWN)] = True
    if settings.ireland == "adjusted" and "IE" in sample.geos:
        broken = sample.quarters == IRISH_BREAK
        replaced[broken, sample.geos.index("IE")] = True
        accounts = (sample.series["geo"] == "IE") & ~sample.series["monthly"]
        values[np.ix_(broken, accounts)] = np.nan

    kept = np.flatnonzero(np.isnan(values).mean(axis=0) <= 0.5)
    flagged = outliers(values[:, kept])
    values = local_medians(values[:, kept], flagged)
    varies = np.nanstd(values, axis=0) > 1e-9 * np.nanmax(np.abs(values), axis=0)
    values = values[:, varies]
    filled, converged = impute(values, IMPUTING_COMPONENTS)
    return Cleaned(
        growth=local_medians(sample.growth, replaced),
        values=np.ascontiguousarray((filled - filled.mean(axis=0)) / filled.std(axis=0)),
        series=sample.series.iloc[kept[varies]],
        outliers=int(flagged.sum()),
        imputed=int(np.isnan(values).sum()),
        imputation_converged=converged,
    )


def cleaning_notes(sample: Sample, cleaned: Cleaned) -> list[str]:
    """What was changed, in words."""
    notes = []
    by_dates: dict[str, list[str]] = {}
    for geo, changed in zip(sample.geos, (cleaned.growth != sample.growth).T, strict=True):
        if changed.any():
            dates = ", ".join(map(periods.in_words, sample.quarters[changed]))
            by_dates.setdefault(dates, []).append(geo)
    if by_dates:
        cases = "; ".join(f"{countries.names(geos)} in {when}" for when, geos in by_dates.items())
        notes.append(
            f"The regressions see the median of nearby quarters as GDP growth for {cases}. "
            "So the model does not know how deep a fall can be. Charts show actual growth."
        )
    if "IE" in sample.geos:
        notes.append(
            "Ireland's GDP swings with the accounts of multinationals. Its growth-at-risk is "
            "wide, and says little about jobs and incomes there."
        )
    notes.append(
        f"Of {cleaned.values.size:,} values in {len(cleaned.series):,} series, "
        f"{cleaned.outliers:,} outliers were replaced and {cleaned.imputed:,} gaps filled."
    )
    if dropped := series_names(sample.series.drop(cleaned.series.index)):
        notes.append(f"Left out as constant or more than half missing: {dropped}.")
    if not cleaned.imputation_converged:
        notes.append("The values that fill the gaps had not quite settled.")
    return notes
