"""Read any file of statistics: unpack it, find its table, and interpret that as a series."""

import re

from engine.data.readers.choices import Ambiguous, Choices, choose, quoted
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
    file = unpack(file, choices)
    if is_workbook(file):
        return _sheet(file, choices)
    file = as_utf8(file, choices)
    start = file.content[:1000].lstrip()
    if start.startswith(b"{") or re.match(rb"\[\s*[\[{]", start):
        return json_table(file)
    if re.match(rb"(?i)<(\?xml|!doctype|html|head|body|\w+:\w+)", start):
        kind = "a web page" if b"html" in start.lower() else "XML"
        said = re.search(
            rb"(?i)<(?:\w+:)?(?:faultstring|text|title)\b[^<>]*>([^<]+)", file.content[:9999]
        )
        saying = f" It says {quoted(said[1].decode(errors='replace').strip())}." if said else ""
        raise DataError(f"{file.name} is {kind}, not CSV, JSON-stat or a workbook.{saying}")
    return find_table(text_grid(file))


def _sheet(file: File, choices: Choices) -> Table:
    """The one sheet that holds a table. A faulty one counts, so that it is not passed over."""
    found: dict[str, Table | DataError] = {}
    for title, grid in sheet_grids(file):
        try:
            if not (table := find_table(grid)).cells.empty:
                found[title] = table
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
