"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum

from engine.data.readers.choices import some
from engine.data.readers.grid import Grid, check_shape
from engine.data.readers.packing import File, extract, members
from engine.errors import DataError

_PERCENT = re.compile(r'^(?:[^"\\%]|"[^"]*"|\\.)*%')
"""A number format that shows a hundred times the stored value."""
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(\s[^>]*)?>")
_REFERENCE = re.compile(rb'\sr="([A-Z]*)(\d{1,9})"')
_STYLE = re.compile(rb'\ss="(\d+)"')
_ODS_ERROR = re.compile(rb'calcext:value-type="error"')
# The records of Excel 97 for an error that was typed, and for one that a formula gave.
_XLS_ERROR = re.compile(
    rb"(?s)\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00.{8}\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00\x00\x00\xff\xff"
)


def check_sheets(file: File) -> None:
    """Refuse an xlsx file with a stray cell far out, before any sheet takes the memory."""
    for member in members(file):
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
            _check_extent(file.name, extract(file, member).content)


def open_workbook(file: File) -> CalamineWorkbook:
    """Open a workbook."""
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    except Exception as error:
        raise _unreadable(file, error) from None


def sheet_grids(file: File) -> Iterator[tuple[str, Grid, list[str]]]:
    """Each sheet's name, its cells and notes on them. A cell shown as 2.5% is read as 2.5."""
    check_sheets(file)
    book = open_workbook(file)
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for title in titles:
        try:
            rows: list[list[Any]] = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            percentages, errors = _marked_cells(file, title)
            for row, column in percentages:
                cell = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
                if isinstance(cell, int | float) and not isinstance(cell, bool):
                    rows[row][column] = float(f"{100 * cell:.15g}")
        except MemoryError:
            raise
        except Exception as error:
            raise _unreadable(file, error) from None
        if rows:
            typed = np.array([[type(cell) in (int, float) for cell in row] for row in rows])
            texts = enumerate(([cell_text(cell) for cell in row] for row in rows), 1)
            name = f"{file.name}, sheet {title!r}" if len(titles) > 1 else file.name
            yield title, Grid.of(name, texts, typed), _error_notes(file, errors)


def cell_text(cell: object) -> str:
    """A number or a date as text that loses nothing."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime) and cell.time() != time():
        return cell.isoformat(" ", "seconds")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def _check_extent(name: str, xml: bytes) -> None:
    cells = re.findall(rb'<(?:\w+:)?c [^>]{0,80}?\br="([A-Z]+)(\d{1,9})"[^>/]*>', xml)
    columns = max(map(_column_number, {letters for letters, _ in cells}), default=0)
    check_shape(name, max(map(int, {row for _, row in cells}), default=0), columns, len(cells))


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8]:
        number = 26 * number + letter - 64
    return number


def _marked_cells(file: File, title: str) -> tuple[list[tuple[int, int]], list[str]]:
    """The cells formatted as percentages, and those with errors. The fast reader sees neither."""
    percentages: list[tuple[int, int]] = []
    errors: list[str] = []
    if "xl/workbook.xml" not in members(file):
        return percentages, errors
    styles, xml = _percent_styles(file), extract(file, _sheet_path(file, title)).content
    if not (styles or b' t="e"' in xml):
        return percentages, errors
    row = column = 0
    for kind, attributes in (tag.groups(b"") for tag in _ROW_OR_CELL.finditer(xml)):
        place = _REFERENCE.search(attributes)
        if kind == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            continue
        column = _column_number(place[1]) if place else column + 1
        if b' t="e"' in attributes:
            errors.append((place[1] + place[2]).decode() if place else f"row {row}")
        elif styles and (int(style[1]) if (style := _STYLE.search(attributes)) else 0) in styles:
            percentages.append((row - 1, column - 1))
    return percentages, errors


def _part(file: File, path: str) -> ElementTree.Element:
    return ElementTree.fromstring(extract(file, path).content)


def _sheet_path(file: File, title: str) -> str:
    sheets = _part(file, "xl/workbook.xml").iterfind("{*}sheets/*")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    link = next(value for name, value in sheet.items() if name.endswith("}id"))
    links = _part(file, "xl/_rels/workbook.xml.rels")
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    path = (target[1:] if target.startswith("/") else f"xl/{target}").lower()
    return next(member for member in members(file) if member.lower() == path)


def _percent_styles(file: File) -> set[int]:
    if "xl/styles.xml" not in members(file):
        return set()
    styles = _part(file, "xl/styles.xml")
    codes = {"9": "0%", "10": "0.00%"} | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/*")
    }
    used = (codes.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/*"))
    return {number for number, code in enumerate(used) if _PERCENT.match(code)}


def _error_notes(file: File, cells: list[str]) -> list[str]:
    """Only in xlsx do we learn where the errors are."""
    note = "Cells with an error, such as #N/A or #DIV/0!, are read as missing"
    if cells:
        return [f"{note}: {some(cells)}."]
    if "content.xml" in (names := members(file)):
        count = len(_ODS_ERROR.findall(extract(file, "content.xml").content))
    else:
        count = 0 if names else len(_XLS_ERROR.findall(file.content))
    return [f"{note}: the workbook has {count:,}."] if count else []


def _unreadable(file: File, error: Exception) -> DataError:
    return DataError(f"{file.name} is damaged, has a password or is no workbook ({error}).")
