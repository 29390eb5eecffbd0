"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum

from engine.data.readers.grid import Grid, check_shape
from engine.data.readers.packing import File, extract, members
from engine.errors import DataError

_PERCENT = re.compile(r'^(?:[^"\\%]|"[^"]*"|\\.)*%')
"""A number format that shows a hundred times the stored value."""


def open_workbook(file: File) -> CalamineWorkbook:
    """Open a workbook whose size has been checked."""
    for member in members(file):
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
            _check_extent(file.name, extract(file, member).content)
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    except Exception as error:
        raise _unreadable(file, error) from None


def sheet_grids(file: File) -> Iterator[tuple[str, Grid]]:
    """Each sheet's name and cells. A cell shown as 2.5% is read as 2.5."""
    book = open_workbook(file)
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for title in titles:
        try:
            rows: list[list[Any]] = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for row, column in _percentages(file, title):
                if type(rows[row][column]) in (int, float):
                    rows[row][column] = float(f"{100 * rows[row][column]:.15g}")
        except Exception as error:
            raise _unreadable(file, error) from None
        if rows:
            typed = np.array([[type(cell) in (int, float) for cell in row] for row in rows])
            texts = enumerate(([_text(cell) for cell in row] for row in rows), 1)
            name = f"{file.name}, sheet {title!r}" if len(titles) > 1 else file.name
            yield title, Grid.of(name, texts, typed)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def _check_extent(name: str, xml: bytes) -> None:
    rows = columns = filled = 0
    widest = b""
    for cell in re.finditer(rb'<(?:\w+:)?c [^>]{0,80}?\br="([A-Z]+)(\d{1,9})"[^>/]*>', xml):
        letters, filled = cell[1], filled + 1
        rows = max(rows, int(cell[2]))
        if (len(letters), letters) > (len(widest), widest):
            widest = letters
    for letter in widest[:8]:
        columns = 26 * columns + letter - 64
    check_shape(name, rows, columns, filled)


def _percentages(file: File, title: str) -> Iterator[tuple[int, int]]:
    """The cells formatted as percentages. The fast reader does not see formats."""
    if "xl/styles.xml" not in members(file):
        return
    if not re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', extract(file, "xl/styles.xml")[1]):
        return
    import openpyxl  # slow to load, and seldom needed

    sheet = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)[title]
    sheet.reset_dimensions()  # some writers declare every sheet as one cell
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is not None and _PERCENT.match(cell.number_format or ""):
                yield cell.row - 1, cell.column - 1


def _unreadable(file: File, error: Exception) -> DataError:
    return DataError(f"{file.name} is damaged, has a password or is no workbook ({error}).")
