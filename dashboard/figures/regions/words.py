"""Names and phrases that the regional charts share."""

import textwrap
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from engine import SettingsError, countries
from engine.regions import Result
from engine.regions.network import EUROPE

SCALE = "0 = independent cycles, 1 = one shared cycle"


def label(result: Result, place: str) -> str:
    """'Europe', 'Germany' or 'Oberbayern, Germany'."""
    if len(place) != 4:
        return countries.name(place)
    name, country = result.names[place], countries.name(place[:2])
    return name if name == country else f"{name}, {country}"


def name(result: Result, place: str) -> str:
    """The same without a region's country."""
    return EUROPE if place == EUROPE else result.names[place]


def short_labels(result: Result, codes: Iterable[str]) -> list[str]:
    """Names that fit beside a bar; the code tells apart those that would be the same."""
    cut = {code: textwrap.shorten(result.names[code], 30, placeholder="…") for code in codes}
    counts = Counter(cut.values())
    return [text if counts[text] == 1 else f"{text} ({code})" for code, text in cut.items()]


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
    return frame.reindex(range(frame.index.min(), frame.index.max() + 1)).rename_axis(
        index="Year", columns=None
    )
