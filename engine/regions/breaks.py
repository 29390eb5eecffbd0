"""Growth rates that come from how the data was put together, not from the economy."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.regions.settings import Settings

PANDEMIC_YEARS = (2020, 2021)
SHARED_RATE = "All of the country's regions were given one growth rate"
SAME_WITHIN = 0.05
"""Percentage points. Rounded levels keep copied growth rates from being exactly equal."""

_EAST = "DE[348DEG]"


class LevelBreak(NamedTuple):
    """A fault of ARDECO. It applies only to data that shows it: a mended release is left alone."""

    regions: str
    """A pattern for the start of their codes."""
    first: int
    last: int
    shows_as: tuple[float, float]
    """Where their median growth in the first year lies if the data has the fault."""


LEVEL_BREAKS = (
    LevelBreak(f"(?!{_EAST})DE", 1991, 1991, (-100, -2)),  # reunification; really a boom
    LevelBreak(_EAST, 1992, 1993, (-100, -5)),  # likewise
    LevelBreak("UK", 1995, 1995, (7, 100)),
    LevelBreak("NO", 2009, 9999, (5, 100)),  # a deflator that follows the oil price
)


def find_breaks(growth: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Years x regions: why a growth rate is not to be used, or an empty string."""
    reasons = np.full(growth.shape, "", object)
    if settings.breaks == "skip":
        for reason, found in _suspects(growth, settings.largest_jump):
            reasons[found.to_numpy() & growth.notna().to_numpy() & (reasons == "")] = reason
    return pd.DataFrame(reasons, growth.index, growth.columns, dtype=object)


def _suspects(growth: pd.DataFrame, largest: float) -> Iterator[tuple[str, pd.DataFrame]]:
    known = pd.DataFrame(False, growth.index, growth.columns)
    for fault in LEVEL_BREAKS:
        regions = growth.columns.str.match(fault.regions)
        low, high = fault.shows_as
        if fault.first in growth.index and low < growth.loc[fault.first, regions].median() < high:
            known.loc[fault.first : fault.last, regions] = True
    yield "A known level break in the source", known

    by_country = growth.T.groupby(growth.columns.str[:2])
    count = by_country.transform("count").T
    same = (by_country.transform("max") - by_country.transform("min")).T < SAME_WITHIN
    # Two regions can agree by chance in one year, but hardly in three running.
    ends = same & same.shift(1, fill_value=False) & same.shift(2, fill_value=False)
    in_run = ends | ends.shift(-1, fill_value=False) | ends.shift(-2, fill_value=False)
    yield SHARED_RATE, (same & (count > 2)) | (in_run & (count == 2))

    jumps = growth.abs() > largest
    jumps.loc[growth.index.isin(PANDEMIC_YEARS)] = False
    yield f"A jump of more than {largest:g}% in one year", jumps


def treat_pandemic(growth: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Growth with 2020 and 2021 capped at each place's range in other years, dropped or kept."""
    during, treated = growth.index.isin(PANDEMIC_YEARS), growth.to_numpy(copy=True)
    if settings.pandemic == "skip":
        treated[during] = np.nan
    elif settings.pandemic == "cap" and during.any():
        others = growth[~during]
        # A place that had never shrunk did so in 2020, and the cap must not hide that.
        low, high = others.min().clip(upper=0).to_numpy(), others.max().to_numpy()
        treated[during] = treated[during].clip(low, high)
    return pd.DataFrame(treated, growth.index, growth.columns)
