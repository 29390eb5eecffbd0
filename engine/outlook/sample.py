"""GDP and three monthly series, cut to what was known at the forecast's origin."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.errors import DataError, SettingsError
from engine.numerics.jit import Floats
from engine.outlook.settings import MOST_MONTHS, Settings

GDP, SENTIMENT = "real_gdp", "economic_sentiment"
SHARES, PRODUCTION = "share_prices", "industrial_production"
LAGS = {SENTIMENT: 0, SHARES: 1, PRODUCTION: 2}
"""How many months each monthly series is taken to lag the surveys."""
AREA = "EA"
MEMBERS = countries.GROUPS["EA"]

FIRST_QUARTER, FIRST_ORIGIN = pd.Period("2000Q2"), pd.Period("2008Q1")
FEWEST_QUARTERS = 32
LONGEST_CARRY = 3
USUAL_MONTHS, RECENT_MONTHS = 2, 6
"""A quarter's GDP comes out with two more months of surveys, and is the latest for up to six."""

Frames = dict[str, pd.DataFrame]
"""By series: periods x places, as published."""


@dataclass(frozen=True)
class Monthly:
    """Months x places. The first three months are the first quarter; the area is the last place."""

    sentiment: Floats
    shares: Floats
    """100 times the logarithm, as is production."""
    production: Floats
    weights: Floats
    """Quarters x places: real GDP, with none for the area."""

    def edge(self) -> Self:
        """From the last quarter on, where a member whose GDP is late keeps its latest weight."""
        months = slice(3 * (len(self.weights) - 1), None)
        weights = pd.DataFrame(self.weights).replace(0, np.nan).ffill().fillna(0)
        return replace(
            self,
            sentiment=self.sentiment[months],
            shares=self.shares[months],
            production=self.production[months],
            weights=weights.to_numpy()[-1:],
        )


@dataclass(frozen=True)
class Sample:
    """All that a forecast may know."""

    quarters: pd.PeriodIndex
    """The last is the origin."""
    geos: tuple[str, ...]
    months: int
    """How many months of the area's sentiment lie past the origin."""
    published: Floats
    """Quarters x places: 100 times the change in log GDP, to four quarters past the origin."""
    monthly: Monthly
    latest: dict[str, dict[str, str]]
    """By series and place, the last period with a value."""

    @property
    def growth(self) -> Floats:
        """Published growth up to the origin."""
        return self.published[: len(self.quarters)]


def read_frames(data: Dataset, notes: list[str]) -> Frames:
    """The four series. The outlook can do without shares and production."""
    places = (*MEMBERS, AREA)
    if not data.has(SENTIMENT, AREA):
        raise DataError(
            f"The outlook needs the euro area's economic sentiment ({SENTIMENT}), which the data "
            "lacks. Download or import it on the Data page."
        )
    frames = {GDP: data.wide(GDP, places, "Q"), SENTIMENT: data.wide(SENTIMENT, places, "M")}
    for name in (SHARES, PRODUCTION):
        try:
            frames[name] = data.wide(name, MEMBERS, "M")
        except DataError as error:
            notes.append(f"{error} The outlook does without it.")
            frames[name] = pd.DataFrame(index=pd.PeriodIndex([], freq="M"))
    for name in (GDP, SHARES, PRODUCTION):
        frames[name] = frames[name].where(frames[name] > 0)  # they must have a logarithm
    return frames


def cut(frames: Frames, settings: Settings) -> Sample:
    """Discard whatever came out after the origin and its months of surveys."""
    start, end = settings.span("Q")
    gdp = frames[GDP].loc[:end].dropna(axis=1, how="all")
    quarters = _quarters(gdp, start, end)
    geos = (*(geo for geo in MEMBERS if geo in gdp), AREA)
    origin = quarters[-1].asfreq("M", "end")
    months = _months(frames[SENTIMENT], origin, settings)
    known = {GDP: gdp} | {
        name: frames[name].loc[: origin + months - lag] for name, lag in LAGS.items()
    }

    def carried(name: str) -> Floats:
        first = quarters[0].asfreq("M", "start") - LONGEST_CARRY
        every = pd.period_range(first, origin + months - LAGS[name])
        frame = known[name].reindex(index=every, columns=geos).astype(float)
        return np.asarray(frame.ffill(limit=LONGEST_CARRY).iloc[LONGEST_CARRY:])

    levels = gdp.reindex(index=pd.period_range(quarters[0] - 1, quarters[-1] + 4), columns=geos)
    weights = levels.loc[quarters].assign(**{AREA: 0.0}).fillna(0).to_numpy()
    monthly = Monthly(
        carried(SENTIMENT),
        100 * np.log(carried(SHARES)),
        100 * np.log(carried(PRODUCTION)),
        weights,
    )
    published = 100 * np.diff(np.log(levels.to_numpy()), axis=0)
    latest = {name: _last_periods(frame) for name, frame in known.items()}
    return Sample(quarters, geos, months, published, monthly, latest)


def _quarters(gdp: pd.DataFrame, start: pd.Period | None, end: pd.Period | None) -> pd.PeriodIndex:
    if end is not None and end < FIRST_ORIGIN:
        raise SettingsError(
            f"The outlook cannot start from {periods.in_words(end)}: it needs eight years to "
            f"learn from, so the earliest quarter is {periods.in_words(FIRST_ORIGIN)}."
        )
    members = gdp.drop(columns=AREA, errors="ignore")
    if members.empty:
        raise DataError(f"The outlook needs the members' real GDP ({GDP}), which the data lacks.")
    reported = members.index[members.notna().mean(axis=1) >= 0.5]
    if reported.empty:
        raise DataError(f"No quarter has real GDP ({GDP}) for half of the members.")
    if end is not None and end > reported[-1]:
        raise SettingsError(
            f"The outlook cannot start from {periods.in_words(end)}: half of the members have "
            f"GDP only to {periods.in_words(reported[-1])}."
        )
    first = max(FIRST_QUARTER, reported[0] + 1, start or FIRST_QUARTER)
    quarters = pd.period_range(first, reported[-1])
    if len(quarters) < FEWEST_QUARTERS:
        raise DataError(
            f"The sample is too short: it has {len(quarters)} quarters of growth, and the outlook "
            f"needs {FEWEST_QUARTERS}."
        )
    return quarters


def _months(sentiment: pd.DataFrame, origin: pd.Period, settings: Settings) -> int:
    last = sentiment[AREA].last_valid_index()
    available = 0 if last is None else max((last - origin).n, 0)
    if settings.months is not None:
        return min(available, settings.months)
    if settings.end and available > RECENT_MONTHS:
        return USUAL_MONTHS
    return min(available, MOST_MONTHS)


def _last_periods(frame: pd.DataFrame) -> dict[str, str]:
    ends = {str(geo): path.last_valid_index() for geo, path in frame.items()}
    return {geo: periods.label(end) for geo, end in ends.items() if end is not None}
