"""A native chart's data in the cells of a sheet, which is what "Edit data" opens."""

import datetime
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from dashboard.render.office.parts import Column, Graph

_EPOCH = datetime.date(1899, 12, 30).toordinal()
_NOT_IN_XML = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Range(NamedTuple):
    """Where a column's first value is."""

    sheet: str
    row: int
    column: int

    def cells(self, count: int, above: int = 0) -> str:
        """As a chart refers to them."""
        first = self.row - above
        block = xl_range_abs(first, self.column, first + max(count, 1) - 1, self.column)
        return f"{quote_sheetname(self.sheet)}!{block}"


def printable(text: str) -> str:
    """Without the control characters that no Office file can hold. Breaks become new lines."""
    return _NOT_IN_XML.sub("", re.sub("\r\n?|[\x0b\x0c]", "\n", text))


def serial(period: pd.Period) -> int:
    """A period's first day, as Office counts days."""
    month = {"Y": 1, "Q": period.month - 2, "M": period.month}[period.freqstr[0]]
    return datetime.date(period.year, month, 1).toordinal() - _EPOCH


def date_format(period: pd.Period) -> str:
    """Excel has no code for quarters, so each has a format of its own."""
    formats = {"Y": "yyyy", "Q": f'yyyy" Q{period.quarter}"', "M": "mmm yyyy"}
    return formats[period.freqstr[0]]


class Book:
    """A workbook in which text is always text, never a formula, a link or markup."""

    def __init__(self, buffer: io.BytesIO, font: str = "Calibri") -> None:
        look = {"font_name": font, "font_size": 10}
        self.raw = xlsxwriter.Workbook(
            buffer, {"in_memory": True, "default_format_properties": look}
        )
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, **properties: Any) -> Any:
        """One object for each look."""
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.raw.add_format(properties)
        return self._formats[key]

    def write(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        """Text, a number or a period. A gap stays empty."""
        if isinstance(value, str):
            text = printable(value)
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes it for markup
                sheet.write_rich_string(row, column, "<", "r", text[2:], *filter(None, [look]))
            else:
                sheet.write_string(row, column, text, look)
        elif isinstance(value, pd.Period):
            dated = self.format(num_format=date_format(value), align="left")
            sheet.write_number(row, column, serial(value), dated)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif value is not None:
            sheet.write_number(row, column, value, look)

    def write_columns(
        self, sheet: Any, columns: Sequence[Column], ranges: Mapping[Column, Range]
    ) -> None:
        """Each under its heading. `ranges` also has the places of their formulas' inputs."""
        heading = self.format(bold=True, text_wrap=True, valign="top")
        figures = self.format(num_format="0.000")
        for column in columns:
            own = ranges[column]
            sheet.set_column(own.column, own.column, 16)
            self.write(sheet, own.row - 1, own.column, column.heading, heading)
            for row, value in enumerate(column.values):
                if value is not None and (formula := _formula(column, row, ranges)):
                    sheet.write_formula(own.row + row, own.column, formula, figures, value)
                else:
                    look = figures if isinstance(value, float) else None
                    self.write(sheet, own.row + row, own.column, value, look)


def _formula(column: Column, row: int, ranges: Mapping[Column, Range]) -> str:
    own = ranges[column]
    if column.copies and (copy := column.copies[row]):
        return _cell(ranges[copy[0]], copy[1], own)
    if column.formula and column.inputs[0].values[row] is not None:
        return column.formula.format(*(_cell(ranges[each], row, own) for each in column.inputs))
    return ""


def _cell(source: Range, row: int, seen_from: Range) -> str:
    cell = str(xl_rowcol_to_cell(source.row + row, source.column))
    return cell if source.sheet == seen_from.sheet else f"{quote_sheetname(source.sheet)}!{cell}"


def embedded(graph: Graph) -> tuple[bytes, dict[Column, Range]]:
    """A workbook of a chart's own, and where its columns are."""
    buffer, columns = io.BytesIO(), graph.columns
    ranges = {column: Range("Data", 1, place) for place, column in enumerate(columns)}
    book = Book(buffer)
    sheet = book.raw.add_worksheet("Data")
    sheet.freeze_panes(1, 1)
    book.write_columns(sheet, columns, ranges)
    book.raw.close()
    return buffer.getvalue(), ranges
