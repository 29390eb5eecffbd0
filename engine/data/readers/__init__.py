"""Read any file of statistics: unpack it, find its table, and interpret that as a series."""

import re
from dataclasses import replace

from engine.data.readers.choices import Ambiguous, Choices, choose
from engine.data.readers.columns import by_heading
from engine.data.readers.formats import refuse_markup, refuse_other_formats, stata_grid
from engine.data.readers.joining import with_parts_of_years
from engine.data.readers.jsonstat import json_table
from engine.data.readers.layout import NoTable, find_table
from engine.data.readers.packing import File, is_workbook, load, unpack
from engine.data.readers.reading import NoValues, Reading, interpret
from engine.data.readers.table import Table
from engine.data.readers.text import as_utf8, text_grid
from engine.data.readers.workbook import sheet_grids
from engine.errors import DataError

__all__ = [
    "Ambiguous",
    "Choices",
    "File",
    "NoValues",
    "Reading",
    "Table",
    "interpret",
    "load",
    "open_table",
]


def open_table(file: File, choices: Choices) -> Table:
    """The observations in a file, which is judged by its content and not by its name."""
    table = _table(unpack(file, choices), choices)
    if "column" in choices:
        table = by_heading(table, placed="geo" not in choices)
    return with_parts_of_years(table)


def _table(file: File, choices: Choices) -> Table:
    if is_workbook(file):
        return _sheet(file, choices)
    if (grid := stata_grid(file)) is not None:
        return find_table(grid)
    refuse_other_formats(file)
    file = as_utf8(file, choices)
    if re.match(rb"\s*(\{|\[\s*[\[{])", file.content[:1000]):
        return json_table(file)
    refuse_markup(file)
    return find_table(text_grid(file, choices))


def _sheet(file: File, choices: Choices) -> Table:
    """The one sheet that holds a table. A faulty one counts, so that it is not passed over."""
    found: dict[str, Table | DataError] = {}
    for title, grid, notes in sheet_grids(file):
        try:
            if not (table := find_table(grid)).cells.empty:
                found[title] = replace(table, notes=table.notes + notes)
        except NoTable:
            continue
        except DataError as error:
            found[title] = error
    if not found:
        raise DataError(f"No sheet of {file.name} has a column or row of periods with values.")
    chosen = found[choose(choices, "sheet", list(found), f"{file.name} has several tables.")]
    if isinstance(chosen, DataError):
        raise chosen
    return chosen
