"""Regional growth, ready to estimate on, with an account of all that was left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine import countries
from engine.data.dataset import Dataset
from engine.data.transforms import log_growth
from engine.errors import DataError
from engine.regions.breaks import PANDEMIC_YEARS, SHARED_RATE, find_breaks, treat_pandemic
from engine.regions.names import english_names
from engine.regions.settings import Settings
from engine.wording import listing, spans

GDP = "regional_gdp"
FEWEST_REGIONS = 2
STEADY = 0.01
"""Growth with a smaller standard deviation, in percentage points, has no cycle."""

_PANDEMIC_NOTES = {
    "cap": "Growth in 2020 and 2021 is capped at each region's range in other years, so that the "
    "pandemic counts as a recession without becoming the only one.",
    "skip": "2020 and 2021 are treated as missing.",
    "keep": "2020 and 2021 are used as published. 2020 can then become a region's only recession.",
}


@dataclass(frozen=True)
class Inputs:
    """Frames have a row for each year (a plain integer)."""

    growth: pd.DataFrame
    """The regions, then each country of several regions as a whole; NaN where not to be used."""
    gdp: pd.DataFrame
    """The regions' levels, with gaps bridged: their weights."""
    names: dict[str, str]
    left_out: pd.DataFrame
    """geo, name, years, reason"""
    notes: list[str]


def prepare(data: Dataset, settings: Settings) -> Inputs:
    """Read and clean the regions' GDP."""
    notes: list[str] = []
    levels = _levels(data, settings, notes)
    names, dropped = _names(data, list(levels), notes)
    first, last = (end and end.year for end in settings.span("Y"))
    published = log_growth(levels.drop(columns=list(dropped)), 1).iloc[1:]
    steady = published.loc[first:last].std() < STEADY
    dropped |= dict.fromkeys(steady.index[steady], "GDP is constant, or grows at a constant rate")
    published = published.loc[:, ~steady]
    if published.columns.empty:
        raise DataError(f"No region can be used. {_whole_regions(dropped, names)[0]}")

    reasons = find_breaks(published, settings)
    gaps = published.isna() & published.ffill().notna() & published.bfill().notna()
    reasons = reasons.mask(gaps, "GDP is missing or not positive").loc[first:last]
    growth = treat_pandemic(published.loc[first:last].where(reasons == ""), settings)
    short = growth.count() < settings.fewest_years
    dropped |= dict.fromkeys(
        short.index[short], f"Fewer than {settings.fewest_years} usable years of growth"
    )
    if (~short).sum() < FEWEST_REGIONS:
        raise DataError(
            f"The model needs {FEWEST_REGIONS} regions with {settings.fewest_years} usable years "
            f"of growth, and there {'is one' if (~short).any() else 'are none'}. The data runs "
            f"from {levels.index[0]} to {levels.index[-1]}; widen the dates or add countries."
        )
    growth, reasons = growth.loc[:, ~short], reasons.loc[:, ~short]
    growth = growth.loc[growth.first_valid_index() : growth.last_valid_index()]
    levels = levels[growth.columns].where(lambda values: values > 0)
    wholes = treat_pandemic(_countries(levels, reasons.loc[growth.index]), settings)

    skipped = _skipped_years(reasons)
    notes += [*_whole_regions(dropped, names), *_some_years(skipped, names)]
    if growth.index.isin(PANDEMIC_YEARS).any():
        notes.append(_PANDEMIC_NOTES[settings.pandemic])
    rows = [*((geo, "all", reason) for geo, reason in dropped.items()), *skipped]
    left_out = pd.DataFrame(rows, columns=["geo", "years", "reason"], dtype=str)
    left_out.insert(1, "name", left_out["geo"].map(names).astype(str))
    gdp = levels.interpolate(limit_area="inside").loc[growth.index]
    return Inputs(growth.join(wholes), gdp, names, left_out, notes)


def by_year(data: Dataset, series: str) -> pd.DataFrame:
    """Years (as integers) x places."""
    frame = data.wide(series, frequency="Y")
    # One block of numbers: with a block for each region, every later step is ten times slower.
    return pd.DataFrame(frame.to_numpy(float), frame.index.year, frame.columns)


def some(items: Sequence[str], most: int = 12) -> str:
    """A list for a sentence, cut short if it is long."""
    return listing(items, most=most)


def _levels(data: Dataset, settings: Settings, notes: list[str]) -> pd.DataFrame:
    levels = by_year(data, GDP)
    if not settings.countries:
        return levels
    country = levels.columns.str[:2]
    if absent := [code for code in settings.countries if code not in country]:
        notes.append(f"There is no regional GDP for {countries.names(absent)}.")
        if len(absent) == len(settings.countries):
            raise DataError(notes[-1])
    return levels.loc[:, country.isin(settings.countries)]


def _names(
    data: Dataset, codes: list[str], notes: list[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """Every code's name, and why some are not regions that can be used."""
    try:
        shapes = [feature["properties"] for feature in data.boundaries("nuts2")["features"]]
    except DataError as error:
        notes.append(f"{error} Regions go by their codes, and there are no maps.")
        drawn = {code: code for code in codes}
    else:
        drawn = {s["NUTS_ID"]: str(s.get("NAME_LATN") or s["NUTS_ID"]).strip() for s in shapes}
    dropped = {}
    for code in codes:
        if len(code) != 4 or code.endswith("ZZ"):
            dropped[code] = "Not the code of a NUTS2 region"
        elif code not in drawn:
            dropped[code] = "No boundary; the code may be from another NUTS version"
    names = english_names() | drawn
    return {code: names.get(code, code) for code in codes}, dropped


def _countries(levels: pd.DataFrame, reasons: pd.DataFrame) -> pd.DataFrame:
    """The growth of each country's sound regions together, if they are most of it.

    Each year compares the same regions, so that one joining the data is not taken for growth.
    A rate that was copied to all regions is the country's own, and stands.
    """
    now, before = levels.loc[reasons.index], levels.shift().loc[reasons.index]
    sound = reasons.isin(["", SHARED_RATE]) & now.notna() & before.notna()
    country = levels.columns.str[:2]

    def total(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.T.groupby(country).sum(min_count=1).T

    growth = 100 * np.log(total(now.where(sound)) / total(before.where(sound)))
    growth = growth.where(
        total(before.where(sound)) > 0.5 * total(levels.ffill().shift()).loc[now.index]
    )
    return growth.loc[:, country.value_counts()[growth.columns] > 1]


def _skipped_years(reasons: pd.DataFrame) -> list[tuple[str, str, str]]:
    cells = reasons.T.stack().rename_axis(["geo", "year"]).reset_index(name="reason")
    found = cells[cells["reason"] != ""].groupby(["geo", "reason"])["year"]
    return [(geo, ", ".join(spans(years)), reason) for (geo, reason), years in found]


def _whole_regions(dropped: dict[str, str], names: dict[str, str]) -> list[str]:
    labels = {geo: geo if names[geo] == geo else f"{names[geo]} ({geo})" for geo in dropped}
    return [
        f"Left out: {some([labels[geo] for geo in dropped if dropped[geo] == reason])}. {reason}."
        for reason in dict.fromkeys(dropped.values())
    ]


def _some_years(skipped: list[tuple[str, str, str]], names: dict[str, str]) -> list[str]:
    """A sentence for each reason; several regions with the same years go by their country."""
    cases: dict[str, dict[tuple[str, str], list[str]]] = {}
    for geo, years, reason in skipped:
        cases.setdefault(reason, {}).setdefault((geo[:2], years), []).append(geo)
    notes = []
    for reason, groups in cases.items():
        places = [
            f"{listing([names[geo] for geo in geos])} ({years})"
            if len(geos) < 3
            else f"{len(geos)} regions of {countries.in_sentence(country)} ({years})"
            for (country, years), geos in groups.items()
        ]
        notes.append(f"{reason}, so these years are treated as missing: {some(places)}.")
    return notes
