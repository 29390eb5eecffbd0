"""A chart's numbers as CSV or Excel. Text stays text: it never becomes a formula or a link."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import xlsxwriter

from dashboard.charts.chart import Chart

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(chart: Chart) -> bytes:
    """One header row and the numbers, with columns for any badges and caveats."""

    def defused(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    table = chart.table().map(defused).rename(columns=defused)
    if chart.badges:
        table = table.assign(Status=", ".join(chart.badges))
    if chart.caveats:
        table = table.assign(Caveats=" ".join(chart.caveats))
    return bytes(table.to_csv(index=False), "utf-8-sig")


def to_excel(chart: Chart) -> bytes:
    """One sheet: title, unit, marks and source above the numbers."""
    buffer = io.BytesIO()
    with workbook(buffer) as book:
        add_sheet(book, "Data", chart)
    return buffer.getvalue()


@contextmanager
def workbook(buffer: io.BytesIO) -> Iterator[xlsxwriter.Workbook]:
    """A workbook that writes every string as a string."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        yield book


def add_sheet(
    book: xlsxwriter.Workbook, name: str, chart: Chart, about: Sequence[str] = ()
) -> None:
    """Write a chart's numbers under its description and any further lines `about` it."""
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    lines = list(filter(None, [chart.title, chart.unit, *chart.badges, chart.footer, *about]))
    for row, line in enumerate(lines):
        sheet.write_string(row, 0, line, bold if row == 0 else None)
    table, top = chart.table(), len(lines) + 1
    for column, (heading, cells) in enumerate(table.items()):
        sheet.write_string(top, column, str(heading), bold)
        sheet.set_column(column, column, min(max(len(str(heading)) + 2, 14), 40))
        for row, cell in enumerate(cells.tolist(), top + 1):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)
            elif isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write(row, column, cell)
