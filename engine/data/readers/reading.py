"""Turn a table's texts into one series: places, periods and values, each given once."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from engine.data.readers import headings
from engine.data.readers.choices import Ambiguous, Choices, answer, quoted, some
from engine.data.readers.code_lists import places_of
from engine.data.readers.narrowing import (
    chosen_only,
    one_aggregate,
    one_frequency,
    one_measure,
    without_repeats,
)
from engine.data.readers.numbers import DASH, ERROR, read_numbers
from engine.data.readers.origin import Origin, origin_of
from engine.data.readers.places import Place, find_place, likely_meant
from engine.data.readers.table import FLAG, GEO, PERIOD, RAGGED, TYPED, VALUE, Table, recoded
from engine.data.readers.timeline import read_periods
from engine.errors import DataError

MOST_SPELLCHECKED = 300
FORECAST = "forecast"
NO_SUCH_PLACE = "Left out, as Eurolens has no such place"


class NoValues(DataError):
    """A file is well formed, but holds nothing."""


@dataclass(frozen=True)
class Reading:
    """One series as its file gives it."""

    name: str
    rows: pd.DataFrame
    """geo (empty if the file names none), period (perhaps a day), value and flag; sorted."""
    origin: Origin
    notes: list[str]
    """Whatever was left out or assumed."""
    aggregate: str
    """Which euro area it holds, such as EA20; empty if none."""
    placed: bool = True
    """Whether the file itself gives the places."""


def interpret(table: Table, choices: Choices, *, any_code: bool = False) -> Reading:
    """Read one series. With `any_code`, codes that we do not know count as places too."""
    notes = list(table.notes)
    table = chosen_only(table, choices)
    placed = any(table.distinct(GEO))
    if RAGGED in table.cells and table.cells[RAGGED].any():
        raise DataError(
            f"{table.where(table.cells[RAGGED].idxmax())}: the row does not have one cell for "
            "each column. A value with a comma in it needs quotation marks."
        )
    table = _with_values(_with_periods(table, choices, notes), choices, notes, any_code)
    table = one_measure(one_aggregate(table, choices, notes), choices)
    table = without_repeats(one_frequency(table, choices), choices, notes)
    names = {GEO: "geo", PERIOD: "period", VALUE: "value", FLAG: "flag"}
    rows = table.cells[list(names)].astype({GEO: str, PERIOD: str, FLAG: str}).rename(columns=names)
    rows = rows.sort_values(["geo", "period"], ignore_index=True)
    aggregate = table.only(table.cells[GEO] == "EA").distinct("variant")
    return Reading(table.name, rows, origin_of(table), notes, "".join(aggregate[:1]), placed)


def _with_periods(table: Table, choices: Choices, notes: list[str]) -> Table:
    column, texts = table.cells[PERIOD], table.distinct(PERIOD)
    tidy = read_periods(texts, choices, notes, lambda text: table.where((column == text).idxmax()))
    periods = recoded(column, dict(zip(texts, tidy, strict=True)))
    cells = table.cells.assign(**{PERIOD: periods})
    forecast = column.isin([text for text in texts if re.search(r"(?i)\d ?\(?f\)?$", text)])
    for name in set(headings.LAST_OUTTURN) & set(cells):
        last = cells[name].astype(str).str.extract(r"^(\d{4})")[0].fillna("9999")
        forecast |= cells[PERIOD].astype(str).str[:4] > last
    if forecast.any():
        flags = cells[FLAG].astype(str) if FLAG in cells else pd.Series("", cells.index)
        cells[FLAG] = flags.mask(forecast, FORECAST)
    return replace(table, cells=cells)


def _with_values(table: Table, choices: Choices, notes: list[str], any_code: bool) -> Table:
    """Known places only, with their values as numbers, and without the missing ones."""
    whole = table
    table = _with_places(table, choices, notes, any_code)
    cells = table.cells
    values, flags = read_numbers(cells[VALUE], cells[TYPED], table.decimal, choices, whole.where)
    values = _with_marks(table, values, choices, notes)
    if FLAG in cells:
        flags = flags.where(flags != "", cells[FLAG].astype(str))
    table = replace(table, cells=cells.assign(**{VALUE: values, FLAG: flags})).only(values.notna())
    if table.cells.empty:
        raise NoValues(f"{table.name} holds no values.")
    unplaced = table.cells[GEO] == ""
    if unplaced.any() and not unplaced.all():
        raise DataError(f"{table.where(unplaced.idxmax())}: a value has no country or region.")
    return table


def _with_marks(table: Table, values: pd.Series, choices: Choices, notes: list[str]) -> pd.Series:
    """Say where a mark that was read as missing may mean something else."""
    marks = table.cells[VALUE][values.isna()]
    if len(errors := marks[marks.str.fullmatch(ERROR)]):
        notes.append(
            f"Cells with an error are read as missing: {len(errors):,}, such as "
            f"{quoted(errors.iloc[0])} in {table.where(errors.index[0])}."
        )
    dashes = marks.index[marks.str.fullmatch(DASH)]
    meaning = answer(choices, "dashes", ["missing", "zero"])
    if len(dashes) and not meaning:
        notes.append(
            f"'-' is read as missing, first in {table.where(dashes[0])}. Destatis and some other "
            "offices write it for exactly zero: for that, choose dashes=zero."
        )
    return values.mask(values.index.isin(dashes), 0.0) if meaning == "zero" else values


def _with_places(table: Table, choices: Choices, notes: list[str], any_code: bool) -> Table:
    texts = table.distinct(GEO)
    if not any(texts):
        place = find_place(choices.get("geo", "")) or Place("")
        if "geo" in choices and not place.geo:
            raise DataError(f"{quoted(choices['geo'])} is not a country or region that we know.")
        geo = pd.Series(place.geo, table.cells.index, "category")
        return replace(table, cells=table.cells.assign(**{GEO: geo}))
    places = places_of(texts, table.name, {"code_list": "ISO"} if any_code else choices)
    unknown = [text for text, place in places.items() if place is None]
    if any_code:
        places |= {text: Place(text) for text in unknown if re.fullmatch(r"[A-Z\d_]{2,9}", text)}
        unknown = [text for text in unknown if places[text] is None]
    if len(unknown) == len(texts):
        raise DataError(
            f"{table.name} names no country or region that Eurolens knows, only {some(unknown)}. "
            "Use countries' names, ISO codes or NUTS codes."
        )
    _check_spelling(table, unknown, choices)
    if unknown:
        notes.append(f"{NO_SUCH_PLACE}: {some(unknown)}.")
    known = {text: place for text, place in places.items() if place}
    table = table.only(table.cells[GEO].isin(list(known)))
    column = table.cells[GEO]
    geos = recoded(column, {text: place.geo for text, place in known.items()})
    variants = recoded(column, {text: place.variant for text, place in known.items()})
    table = replace(table, cells=table.cells.assign(**{GEO: geos, "variant": variants}))
    if "geo" in choices:
        wanted = find_place(choices["geo"]) or Place(choices["geo"])
        table = table.only(geos == answer({"geo": wanted.geo}, "geo", table.distinct(GEO)))
    return table


def _check_spelling(table: Table, unknown: list[str], choices: Choices) -> None:
    """A misspelt country would otherwise drop out with the rest of the world."""
    if answer(choices, "unknown", ["skip"]):
        return
    for text in unknown[:MOST_SPELLCHECKED]:
        if meant := likely_meant(text):
            raise Ambiguous(
                f"{table.where((table.cells[GEO] == text).idxmax())}: {quoted(text)} is not a "
                f"country. If {meant} is meant, correct it; otherwise it can be skipped.",
                "unknown",
                ["skip"],
            )
