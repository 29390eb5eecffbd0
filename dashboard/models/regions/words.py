"""Names and phrases that the regional charts share."""

from collections.abc import Iterable

import pandas as pd

from engine import SettingsError, countries, periods
from engine.regions import Result
from engine.wording import number

SCALE = "0 = independent cycles, 1 = one shared cycle"


def label(result: Result, place: str) -> str:
    """'Europe', 'Germany' or 'Oberbayern, Germany'."""
    if len(place) != 4:
        return countries.name(place)
    name, country = result.names[place], countries.name(place[:2])
    return name if name == country else f"{name}, {country}"


def name(result: Result, place: str) -> str:
    """A place within a sentence: 'Oberbayern', 'the Netherlands'."""
    return result.names[place] if len(place) == 4 else countries.in_sentence(place)


def with_value(result: Result, region: str, value: float) -> str:
    """'Oberbayern (Germany, 0.61)'."""
    country, figure = countries.name(region[:2]), number(value, 2)
    own = _shortened(result.names[region], 40)
    return f"{own} ({figure})" if own == country else f"{own} ({country}, {figure})"


def short_labels(result: Result, codes: Iterable[str]) -> dict[str, str]:
    """For each region's label, a name that fits beside a bar."""
    return {label(result, code): _shortened(result.names[code], 30) for code in codes}


def sample(years: pd.Index) -> str:
    """'1981 to 2022'."""
    return f"{years.min()} to {years.max()}"


def year_of(result: Result, year: int | None) -> int:
    """The chosen year, or the latest."""
    if year is not None and year not in result.years:
        raise SettingsError(f"{year} is outside the sample, {sample(result.years)}.")
    return int(result.years[-1]) if year is None else year


def by_year(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    """A table's values with a row for every year from its first to its last."""
    frame = rows.pivot(index="period", columns=column, values=value).rename(int)
    every = range(frame.index.min(), frame.index.max() + 1)
    return over_time(frame.reindex(every)).rename_axis(columns=None)


def over_time(frame: pd.DataFrame) -> pd.DataFrame:
    """With periods in place of the result's whole-number years."""
    return frame.set_axis(periods.index(map(str, frame.index)))


def _shortened(text: str, width: int) -> str:
    if len(text) <= width:
        return text
    return text[:width].rsplit(" ", 1)[0].rstrip(" ,-/") + "…"
