"""Suspected breaks: jumps in a series' level that are far out of the ordinary, and last."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import periods
from engine.data.catalogue import CATALOGUE

TIMES_USUAL = 5
"""A jump is this many times the change that a place exceeds in only one period in ten."""
LASTING = 3
"""Periods on either side over which the level is compared."""
FEWEST_PERIODS = 16
REGIONAL_GAP = 3.5
"""Robust standard deviations by which a country's median region parts from Europe's growth."""
LEAST_REGIONAL_GAP = 5
"""The same in percentage points."""
PANDEMIC = (2020, 2021)


class Break(NamedTuple):
    """`change` is in percent for a series of levels, and otherwise in the series' unit."""

    geo: str
    period: str
    change: float


def in_levels(series: str) -> bool:
    """Whether a series grows in proportion, unlike a rate."""
    return series in CATALOGUE and CATALOGUE[series].is_level


def suspected_breaks(series: str, frame: pd.DataFrame) -> list[Break]:
    """The breaks in periods x places, the largest first. The pandemic's swings are no breaks."""
    levels = in_levels(series)
    path = 100 * np.log(frame.where(frame > 0)) if levels else frame
    change = path.diff()
    # A rate that seldom moves has no usual change; its usual step stands in.
    usual = change.abs().where(change != 0).quantile(0.9)
    jumps = (change.abs() > TIMES_USUAL * usual) & (change.count() >= FEWEST_PERIODS)
    before = path.shift().rolling(LASTING, min_periods=1).median()
    after = path[::-1].rolling(LASTING, min_periods=1).median()[::-1]
    found = change.where(jumps & ((after - before) / change > 0.7))
    if series in CATALOGUE and CATALOGUE[series].covers == "regions":
        found = pd.concat([found, _national_shifts(change).add_suffix(" ")], axis=1)
    ordinary = ~found.index.year.isin(PANDEMIC)
    sizes = found[ordinary].stack().dropna()
    sizes = 100 * np.expm1(sizes / 100) if levels else sizes
    listed = [
        Break(geo.strip(), periods.label(period), size) for (period, geo), size in sizes.items()
    ]
    return sorted(listed, key=lambda each: -abs(each.change))


def _national_shifts(change: pd.DataFrame) -> pd.DataFrame:
    """Years x countries: a revision that moves all of a country's regions at once."""
    countries = change.T.groupby(change.columns.str[:2])
    national = countries.median().T.where(countries.count().T >= 3)
    gap = national.sub(national.median(axis=1), axis=0)
    gap -= gap.median()
    spread = 1.4826 * gap.abs().median()
    limit = (REGIONAL_GAP * spread).clip(lower=LEAST_REGIONAL_GAP)
    moved = (national - national.median()).abs() > LEAST_REGIONAL_GAP  # and not Europe alone
    return national.where(moved & (gap.abs() > limit) & (gap.count() >= FEWEST_PERIODS))
