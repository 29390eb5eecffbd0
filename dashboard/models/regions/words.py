"""Names and phrases that the regional charts share."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import pandas as pd

from dashboard.charts import wording
from engine import SettingsError, countries, periods
from engine.regions import Result, findings
from engine.regions.names import english_names
from engine.regions.network import EUROPE
from engine.wording import number

SCALE = "0.5 = no evidence either way, higher = one shared cycle"
CAVEATS = {
    "recessions_only": "the score reflects little but shared recessions",
    "one_pair": "with two regions, cohesion rests on a single pair",
    "unsettled": "the random draws had not settled, so another run could differ",
    "association": "this is an association, not a cause",
}


@lru_cache(maxsize=2)
def names(result: Result) -> dict[str, str]:
    """Each place's name, in English where it has one."""
    return {code: english_names().get(code, own) for code, own in result.names.items()}


def name(result: Result, place: str) -> str:
    """A place within a sentence: 'Upper Bavaria', 'the Netherlands'."""
    return names(result)[place] if len(place) == 4 else countries.in_sentence(place)


def label(result: Result, place: str) -> str:
    """'Europe', 'Germany' or 'Upper Bavaria, Germany'."""
    if len(place) != 4:
        return countries.name(place)
    own, country = names(result)[place], countries.name(place[:2])
    return own if own == country else f"{own}, {country}"


def search_label(result: Result, place: str) -> str:
    """With every name that it can be found by: 'Swabia (Schwaben, Bavaria), Germany'."""
    if len(place) != 4:
        return countries.name(place)
    own = names(result)[place]
    others = (result.names[place], english_names().get(place[:3], own))
    also = ", ".join(other for other in others if _letters(other) not in _letters(own))
    return f"{own} ({also}), {countries.name(place[:2])}" if also else label(result, place)


def short_labels(result: Result, codes: Iterable[str]) -> dict[str, str]:
    """For each region's label, a name that fits beside a bar."""
    return {label(result, code): shortened(name(result, code), 26) for code in codes}


def shortened(text: str, width: int) -> str:
    """Cut at a space, with an ellipsis."""
    if len(text) <= width:
        return text
    return text[:width].rsplit(" ", 1)[0].rstrip(" ,-/") + "…"


def score(value: float) -> str:
    """'0.62'."""
    return number(value, 2)


def scale_sentence(result: Result, year: int) -> str:
    """What the scores of that year are to be measured by."""
    own_copy, unrelated = (score(each.value) for each in findings.scale(result, year))
    return (
        f"For scale, the average region scored {own_copy} against its own copy in {year}, and "
        f"{unrelated} against random numbers."
    )


def when(year: int, latest: int) -> str:
    """A year, which says how old it is if it is the latest there is."""
    return wording.dated(str(year)) if year == latest else str(year)


def sample(years: pd.Index) -> str:
    """'1981 to 2022'."""
    return f"{years.min()} to {years.max()}"


@lru_cache(maxsize=8)
def latest_year(result: Result, place: str = EUROPE) -> int:
    """The last year in which a place has a score."""
    return int(result.synchronisation(place).last_valid_index() or result.years[-1])


def year_of(result: Result, year: int | None, place: str = EUROPE) -> int:
    """The chosen year, or a place's latest."""
    if year is not None and year not in result.years:
        raise SettingsError(f"{year} is outside the sample, {sample(result.years)}.")
    return latest_year(result, place) if year is None else year


def by_year(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    """A table's values with a row for every year from its first to its last."""
    frame = rows.pivot(index="period", columns=column, values=value).rename(int)
    every = range(frame.index.min(), frame.index.max() + 1)
    return over_time(frame.reindex(every)).rename_axis(columns=None)


def over_time(frame: pd.DataFrame) -> pd.DataFrame:
    """With periods in place of the result's whole-number years."""
    return frame.set_axis(periods.index(map(str, frame.index)))


def _letters(text: str) -> str:
    """Without accents, spaces and hyphens, which the search ignores."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", text)))
