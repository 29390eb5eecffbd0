"""Find the series in a file that was dropped into a data folder or names its own series."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data import meaning
from engine.data.catalogue import CATALOGUE
from engine.data.contents import OWN, Contents, same_credit
from engine.data.fitting import as_periods, fit, placed
from engine.data.isolation import isolated
from engine.data.readers import Ambiguous, NoValues, Table, headings, interpret, load, open_table
from engine.data.readers.choices import quoted
from engine.data.readers.numbers import evident_sign
from engine.data.readers.reading import NO_SUCH_PLACE
from engine.data.readers.table import GEO, LINE, PERIOD, RAGGED, TYPED, VALUE, recoded
from engine.errors import DataError

MOST_SERIES = 300
_REGION = re.compile(r"(?!EA)[A-Z]{2}(\d[A-Z\d]|[A-Z]\d)")


def by_series(table: Table) -> dict[str, Table]:
    """A table for each name in the column `series`, under the catalogue's name if it has one."""
    texts = table.distinct("series")
    if len(texts) > MOST_SERIES:
        raise DataError(f"{table.name} holds {len(texts)} series; the limit is {MOST_SERIES}.")
    names = recoded(table.cells["series"], {t: headings.series_named(t) or t for t in texts})
    if not table.decimal:  # one series' values may tell how to read another's
        table = replace(table, decimal=evident_sign(table.cells[VALUE][~table.cells[TYPED]]))
    parts = table.cells.drop(columns="series").groupby(names, sort=False)
    return {name: replace(table, cells=cells, notes=[]) for name, cells in parts}


def names_its_series(table: Table) -> bool:
    """Whether the table itself says which of the catalogue's series it holds."""
    return any(map(headings.series_named, table.distinct("series")[:MOST_SERIES]))


def read_dropped(path: Path) -> Contents:
    """The series in a CSV file. Each row also has its `line`, where that is known."""
    with path.open("rb") as stream:
        packed = stream.read(2) in (b"PK", b"\xd0\xcf", b"\x1f\x8b")  # a workbook, despite its name
    return isolated(path.name, _read_dropped, path.absolute()) if packed else _read_dropped(path)


def _read_dropped(path: Path) -> Contents:
    found = Contents()
    titled = headings.series_named(path.stem)
    try:
        table = open_table(load(path), {})
    except DataError as error:
        if not titled:
            raise
        found.spoiled[titled] = str(error)
        return found
    if titled and not names_its_series(table):
        _add(found, titled, table, foreign=True)
    elif "series" in table.cells:
        found.remarks += [f"{path.name}: {note}" for note in table.notes]
        for name, part in by_series(table).items():
            if name:
                _add(found, name, part, foreign=False)
            else:
                found.unread.append(f"{part.where(part.cells.index[0])}: a row names no series.")
    else:
        raise DataError(
            f"{path.name} has no column series. Add one, name the file after its series (such as "
            f"unemployment_rate.csv, not {quoted(path.name)}), or import it."
        )
    return found


def _add(found: Contents, name: str, table: Table, *, foreign: bool) -> None:
    if not foreign and (rows := _as_written(table)) is not None:
        found.series[name] = rows
        return
    try:
        reading = interpret(table, {}, any_code=not foreign)
        notes = list(reading.notes)
        if foreign:
            entry, origin = CATALOGUE[name], reading.origin
            rows, unit = meaning.in_our_unit(
                fit(reading, name, {}, notes), origin, entry, {}, notes
            )
            notes += [warning.text for warning in meaning.check(rows, reading, entry, notes)]
            credit = origin.provider or OWN, origin.dataset or table.name, unit, ""
            found.put(name, rows, same_credit(rows, *credit))
        else:
            found.series[name] = as_periods(placed(reading, name), name, table.name, {}, notes)
        for note in notes:
            # A provider's file covers the world; in one made for Eurolens, this is a slip.
            slip = not foreign and note.startswith(NO_SUCH_PLACE)
            (found.unread if slip else found.remarks).append(f"{table.name}, {name}: {note}")
    except NoValues:
        found.remarks.append(f"{table.name} has no values for {name}.")
    except Ambiguous as doubt:
        found.spoiled[name] = (
            f"{doubt.problem} Correct the file, or move it out of the folder and import it, which "
            "lets you choose."
        )
    except DataError as error:
        found.spoiled[name] = str(error)


def _as_written(table: Table) -> pd.DataFrame | None:
    """The rows of a series that is in the folder's own form already: the usual, quick case."""
    cells = table.cells
    if table.dimensions or GEO not in cells or table.decimal != "point" or cells[RAGGED].any():
        return None
    geos, texts = table.distinct(GEO), pd.Series(table.distinct(PERIOD))
    pairs = (cells[GEO].cat.codes.to_numpy(np.int64) << 32) + cells[PERIOD].cat.codes.to_numpy()
    figures = cells[VALUE].astype(str)  # its categories are those of the whole file
    tidy = (
        all(geo in countries.NAMES or _REGION.fullmatch(geo) for geo in geos)
        and texts.str.fullmatch(periods.PATTERN).all()
        and figures.str.fullmatch(r"-?[0-9]{1,99}(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?").all()
        and pd.Index(pairs).is_unique
    )
    if not tidy:
        return None
    values = figures.astype("double[pyarrow]").to_numpy(float)
    geo, period = cells[GEO].astype(str), cells[PERIOD].astype(str)
    return pd.DataFrame({"geo": geo, "period": period, "value": values, "line": cells[LINE]})
