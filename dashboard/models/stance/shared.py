"""Names, marks and bands that the stance charts share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import by_period
from engine import DataError, countries
from engine.stance import Result
from engine.stance.groups import AREA, GROUPS
from engine.wording import number

NOT_CONVERGED = "Not converged"
GROUP_COLOURS = {"core": theme.BLUE, "giips": theme.RED, "newcomers": theme.PALETTE[2]}
BAND_WORDS = {"median": "median", "lower": "5th percentile", "upper": "95th percentile"}
GROUPS_NOTE = (
    "GIIPS: Greece, Ireland, Italy, Portugal and Spain. Core: the other founders. Newcomers: "
    "entrants since 2007."
)


def name(place: str) -> str:
    """Of a country, a group or the euro area."""
    return GROUPS[place].name if place in GROUPS else countries.name(place)


def in_sentence(place: str) -> str:
    """The same within a sentence."""
    return name(place) if place in GROUPS else countries.in_sentence(place)


def colour(place: str) -> str:
    """Of a country, a group or the euro area."""
    return GROUP_COLOURS.get(place) or theme.country_colour(place)


def covered(result: Result, geos: Iterable[str]) -> list[str]:
    """The chosen places; one that was not estimated is an error."""
    chosen = list(geos)
    if outside := [geo for geo in chosen if geo not in (*result.geos, AREA)]:
        raise DataError(f"The stance was not estimated for {countries.names(outside)}.")
    return chosen


def by_group(result: Result) -> dict[str, list[str]]:
    """The estimated countries of each group that has any, in the order of their names."""
    found = {
        key: sorted(set(group.members) & set(result.geos), key=name)
        for key, group in GROUPS.items()
    }
    return {key: geos for key, geos in found.items() if geos}


def warning(result: Result, *shown: pd.DataFrame) -> tuple[str, ...]:
    """The mark of a chart whose run, or any of whose own rows, has not converged."""
    settled = result.converged and all(rows["converged"].all() for rows in shown)
    return () if settled else (NOT_CONVERGED,)


def unreliable(result: Result, lead: str) -> str:
    """A note that names the countries with too few bond yields, if there are any."""
    latest = result.tables["latest"]
    geos = latest.loc[latest["unreliable"], "geo"]
    return f"{lead} {countries.names(geos)}, for want of bond yields." if len(geos) else ""


def hedged(message: str, marked: Sequence[str]) -> str:
    """A message that cannot be quoted without its warning."""
    return f"Not converged, so provisional: {message}" if marked else message


def with_band(
    path: pd.DataFrame, place: str, opacity: float = 0.16, **line: Any
) -> list[marks.Trace]:
    """A median and its 90% band."""
    label, tint = line.pop("label", name(place)), line.pop("tint", colour(place))
    group = {"legendgroup": label}
    return [
        marks.band(path["lower"], path["upper"], label, tint, opacity, showlegend=False, **group),
        marks.line(path["median"], label, tint, **group, **line),
    ]


def band_table(paths: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Medians and bands by quarter."""
    columns = {
        f"{label}, {words}": path[column]
        for label, path in paths.items()
        for column, words in BAND_WORDS.items()
    }
    return by_period(pd.concat(columns, axis=1, sort=True), "Quarter")


def points(value: float) -> str:
    """'0.4 points above', '1.2 points below' or 'level with'."""
    if round(value, 1) == 0:
        return "level with"
    return f"{number(abs(value))} points {'above' if value > 0 else 'below'}"


def chance(probability: float) -> str:
    """A probability that never claims certainty."""
    if not 0.005 < probability < 0.995:
        return "over 99%" if probability > 0.5 else "under 1%"
    return f"{np.round(100 * probability):.0f}%"
