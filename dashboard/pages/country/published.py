"""A member's published figures beside those of others. No model is involved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from dashboard.charts import common, wording
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.marks import Columns, Mark, Table
from dashboard.charts.stamping import stamped
from engine import DataError, Dataset, countries, periods
from engine.wording import listing, number

SINCE = "1999"


def _growth(years: float) -> Callable[[pd.DataFrame], pd.DataFrame]:
    def change(frame: pd.DataFrame) -> pd.DataFrame:
        lag = int(years * periods.PER_YEAR[frame.index.freqstr[0]])
        if not lag:
            raise DataError("Annual GDP has no change on a quarter.")
        return 100 * (frame / frame.shift(lag) - 1)

    return change


def _spread(frame: pd.DataFrame) -> pd.DataFrame:
    if "DE" not in frame:
        raise DataError("A spread needs Germany's yield.")
    return frame.sub(frame["DE"], axis=0)


@dataclass(frozen=True)
class Indicator:
    """A familiar figure, and the series that it comes from."""

    title: str
    unit: str
    series: str
    derive: Callable[[pd.DataFrame], pd.DataFrame] = lambda frame: frame


GROWTH = Indicator("GDP growth", "% on a year earlier", "real_gdp", _growth(1))
QUARTERLY = Indicator(
    "GDP growth in the quarter", "% on the quarter before", "real_gdp", _growth(0.25)
)
INFLATION = Indicator("Inflation", "% on a year earlier", "hicp_inflation")
UNEMPLOYMENT = Indicator("Unemployment", "% of the labour force", "unemployment_rate")
YIELD = Indicator("Ten-year yield", "% a year", "yield_10y")
SPREAD = Indicator("Spread over Germany", "points", "yield_10y", _spread)
DEBT = Indicator("Government debt", "% of GDP", "government_debt")
BUDGET = Indicator("Budget balance", "% of GDP", "government_balance")
CURRENT_ACCOUNT = Indicator("Current account", "% of GDP", "current_account_balance")
INDICATORS = (
    GROWTH, QUARTERLY, INFLATION, UNEMPLOYMENT, YIELD, SPREAD, DEBT, BUDGET, CURRENT_ACCOUNT,
)  # fmt: skip


@lru_cache(maxsize=2 * len(INDICATORS))
def _frame(data: Dataset, indicator: Indicator) -> pd.DataFrame:
    """Periods x places; empty if the data lacks it."""
    try:
        return indicator.derive(data.wide(indicator.series)).loc[SINCE:]
    except DataError:
        return pd.DataFrame()


def _held(
    data: Dataset, indicators: Sequence[Indicator], geo: str
) -> dict[Indicator, pd.DataFrame]:
    frames = {indicator: _frame(data, indicator) for indicator in indicators}
    held = {each: frame for each, frame in frames.items() if geo in frame and frame[geo].count()}
    if not held:
        lacking = listing([wording.lower(each.title) for each in indicators[:3]], "or")
        raise DataError(f"The data has no {lacking} for {countries.in_sentence(geo)}.")
    return held


def _latest(frame: pd.DataFrame, geos: Sequence[str]) -> dict[str, tuple[pd.Period, float]]:
    """The first place's latest value, and the others' in that period or the last before it."""
    until = frame.loc[: frame[geos[0]].last_valid_index()]
    ends = {geo: until[geo].last_valid_index() for geo in geos if geo in frame}
    return {geo: (end, until.loc[end, geo]) for geo, end in ends.items() if end is not None}


def _sentence(indicator: Indicator, frame: pd.DataFrame, geos: Sequence[str]) -> str:
    latest = _latest(frame, geos)
    when, value = latest.pop(geos[0])
    others = [
        f"{number(other)}% in {countries.in_sentence(geo)}"
        for geo, (period, other) in latest.items()
        if period == when
    ]
    against = f", against {listing(others)}" if others else ""
    basis = " of GDP" if indicator.unit == "% of GDP" else ""
    basis = " on a year earlier" if indicator is GROWTH else basis
    article = "the " if indicator in (BUDGET, CURRENT_ACCOUNT, YIELD) else ""
    return (
        f"In {wording.dated(when)}, {article}{wording.lower(indicator.title)} in "
        f"{countries.in_sentence(geos[0])} was {number(value)}%{basis}{against}."
    )


def _lead(held: dict[Indicator, pd.DataFrame], geos: Sequence[str]) -> str:
    indicator, frame = next(iter(held.items()))
    return _sentence(indicator, frame, geos)


def headline(data: Dataset, geos: Sequence[str]) -> str:
    """Growth and inflation."""
    held = _held(data, (GROWTH, INFLATION), geos[0])
    return " ".join(_sentence(indicator, frame, geos) for indicator, frame in held.items())


def table(data: Dataset, geos: Sequence[str]) -> Chart:
    """The latest figures, each with its date."""
    held, rows, suffixes, dates = _held(data, INDICATORS, geos[0]), [], [], []
    names = {geo: countries.name(geo) for geo in geos}
    for indicator, frame in held.items():
        latest = _latest(frame, geos)
        when = latest[geos[0]][0]
        words = {"Indicator": indicator.title, "Unit": indicator.unit, "Date": wording.dated(when)}
        rows.append(words | {names[geo]: value for geo, (_, value) in latest.items()})
        older = {names[geo]: period for geo, (period, _) in latest.items() if period != when}
        suffixes.append({name: f" ({periods.in_words(period)})" for name, period in older.items()})
        dates.append({f"{names[g]}, period": periods.label(p) for g, (p, _) in latest.items()})
    cells = pd.DataFrame(rows, columns=["Indicator", "Unit", "Date", *names.values()])
    lacking = [wording.lower(each.title) for each in INDICATORS if each not in held]
    chart = Chart(
        f"{countries.name(geos[0])}: the published figures",
        f"The latest for {countries.in_sentence(geos[0])}, and the others' for the same date",
        [Table(cells, suffixes=pd.DataFrame(suffixes)), Columns(pd.DataFrame(dates))],
        decimals=1,
        message=_lead(held, geos),
        note=f"Not in the data: {listing(lacking)}." if lacking else "",
        inputs=tuple(each.series for each in held),
    )
    return stamped(chart, data)


def over_time(
    data: Dataset, geos: Sequence[str], title: str, indicators: Sequence[Indicator]
) -> Chart:
    """A panel for each of these indicators that has the frequency of the first."""
    held = _held(data, indicators, geos[0])
    frequency = next(iter(held.values())).index.freq
    held = {each: frame for each, frame in held.items() if frame.index.freq == frequency}
    panels = []
    for indicator, frame in held.items():
        own = frame[[geo for geo in geos if geo in frame]]
        own = own.loc[own.first_valid_index() : frame[geos[0]].last_valid_index()]
        marks: list[Mark] = [*common.picked_out(own, geos), *common.episodes()]
        panels.append(Panel(indicator.title, marks, unit=indicator.unit))
    alone = len(panels) == 1
    chart = Chart(
        f"{countries.name(geos[0])}: {title}",
        panels[0].unit if alone else "As published",
        panels[0].marks if alone else (),
        panels=() if alone else panels,
        decimals=1,
        height=300,
        message=_lead(held, geos),
        subject=panels[0].title,
        about_latest=not alone,  # the table of published figures has that sentence already
        inputs=tuple(each.series for each in held),
    )
    return stamped(chart, data)
