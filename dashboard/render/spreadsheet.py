"""A chart's numbers as CSV or Excel. Text stays text: it never becomes a formula or a link."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.utility import quote_sheetname

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.colours import MUTED, RED
from dashboard.charts.marks import Heatmap, Table
from dashboard.render.house import PLAIN, Style
from dashboard.render.office import layout
from dashboard.render.office.markup import FONT
from dashboard.render.office.parts import Box, Column, Graph, Part, text_height
from dashboard.render.office.sheet_parts import SheetParts
from dashboard.render.office.workbook import Book, Range, printable
from dashboard.render.table import certainty, is_bespoke, is_table
from engine import periods

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CHART = Box(0, 6, 700, 300)
_HIGHEST_ROW, _LONGEST_LINE, _TEXT_COLUMNS, _COLUMN = 409, 2000, 8, 14
_PERIOD = re.compile(periods.PATTERN)
_WORKINGS = "Chart workings"
_CHANCES = {1: '[>=0.995]">99%";[<=0.005]"<1%";0%', 100: '[>=99.5]">99";[<=0.5]"<1";0'}
"""Formats that never show a certainty. The cell keeps its value."""


def to_csv(chart: Chart) -> bytes:
    """One header row and the numbers, with columns for any badges and caveats."""

    def defused(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    table = chart.exported_table().map(defused).rename(columns=defused)
    if chart.badges:
        table = table.assign(Status=", ".join(chart.badges))
    if chart.caveats:
        table = table.assign(Caveats=" ".join(chart.caveats))
    return bytes(table.to_csv(index=False), "utf-8-sig")


def to_excel(chart: Chart, style: Style = PLAIN) -> bytes:
    """The sheet `Data`: the chart's words, the chart, and its numbers."""
    book = Spreadsheet(style)
    book.add_chart("Data", style.worded(chart))
    return book.save()


class Spreadsheet:
    """A chart draws on its sheet's table. What else it needs is on one last sheet."""

    def __init__(self, style: Style) -> None:
        self._style, self._buffer = style, io.BytesIO()
        self._book = Book(self._buffer, style.font or FONT)
        self._parts = SheetParts(self._book, style)
        self._ranges: dict[Column, Range] = {}
        self._workings: list[Column] = []

    def add_contents(
        self, sections: Mapping[str, Sequence[str]], titles: Mapping[str, str]
    ) -> None:
        """Lines under their headings, then a link to each sheet that `titles` names."""
        sheet, row = self._new_sheet("Contents"), 0
        for heading, lines in sections.items():
            if any(lines):
                row = self._line(sheet, row, heading, bold=True, font_size=11 if row else 14)
                for line in lines:
                    row = self._line(sheet, row, line)
                row += 1
        row = self._line(sheet, row, "Figures", bold=True, font_size=11)
        for place, (name, title) in enumerate(titles.items()):
            address, text = f"internal:{quote_sheetname(name)}!A1", f"{place + 1}. {title}"
            sheet.write_url(row + place, 0, address, string=printable(text)[:_LONGEST_LINE])

    def add_chart(
        self, name: str, chart: Chart, about: Sequence[str] = (), png: bytes = b""
    ) -> None:
        """A sheet. `about` are further lines above the chart; a `png` takes the chart's place."""
        table, box = chart.exported_table(), _CHART
        parts: list[Part] = []
        if png:
            parts = [layout.picture(png, box)]
        elif is_bespoke(chart):
            about = [*about, "Excel cannot draw this kind of chart, so here are its numbers alone."]
        elif not is_table(chart):
            tall = len(chart.panels) > 3 or layout.category_rows(chart) > 14
            parts = layout.parts(chart, box._replace(height=395) if tall else box, 9, tables=False)
        sheet = self._new_sheet(name)
        row = self._line(sheet, 0, chart.title, bold=True, font_size=12)
        row = self._line(sheet, row, chart.unit, font_color=MUTED)
        for badge in chart.badges:
            row = self._line(sheet, row, badge, bold=True, font_color=self._style.colour(RED))
        row = self._line(sheet, row, chart.message)
        for line in (chart.footer, *about):
            row = self._line(sheet, row, line, font_color=MUTED, font_size=9)
        if parts:
            sheet.set_row(row, max(part.box.top + part.box.height for part in parts) + 6)
        written = self._table(sheet, row + 1, table, chart)
        for graph in parts:
            if isinstance(graph, Graph):
                self._locate(graph, written, Range(name, row + 2, 0))
        self._parts.place(sheet, row, parts, chart.title, self._ranges)

    def save(self) -> bytes:
        """The finished file."""
        if self._workings:
            sheet = self._book.raw.add_worksheet(_WORKINGS)
            self._book.write_columns(sheet, self._workings, self._ranges)
        self._book.raw.close()
        return self._parts.finished(self._buffer.getvalue())

    def _new_sheet(self, name: str) -> Any:
        sheet = self._book.raw.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_column(0, _TEXT_COLUMNS, _COLUMN)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        # In a footer, & begins a code, and 255 letters is the most.
        sheet.set_footer(f"&L&8 {printable(self._style.footer).replace('&', '+')}&R&8&P")
        self._parts.logo(sheet, _TEXT_COLUMNS + 1)
        return sheet

    def _line(self, sheet: Any, row: int, text: str, **look: Any) -> int:
        """Words wrapped over the first columns, in more rows if one cannot show them all."""
        wrapped = self._book.format(text_wrap=True, valign="top", **look)
        for start in range(0, len(text), _LONGEST_LINE):
            piece = text[start : start + _LONGEST_LINE]
            sheet.merge_range(row, 0, row, _TEXT_COLUMNS, "", wrapped)
            self._book.write(sheet, row, 0, piece, wrapped)
            height = text_height(piece, look.get("font_size", 10), _CHART.width) + 4
            sheet.set_row(row, min(height, _HIGHEST_ROW))
            row += 1
        return row

    def _table(self, sheet: Any, top: int, table: pd.DataFrame, chart: Chart) -> list[list[Any]]:
        """Headings and cells, with periods as dates. Gives each column's values as written."""
        written, lines = [], 1.0
        for place, (heading, column) in enumerate(table.items()):
            values = _values(column)
            texts = [value for value in values if isinstance(value, str)]
            figures = [value for value in values if type(value) in (int, float)]
            words = [*str(heading).split(), *texts, ""]
            width = min(max(len(max(words, key=len)) + 2, len(str(heading)) / 3, _COLUMN), 50)
            lines = max(lines, text_height(str(heading), 1, 0.47 * width) / 1.2)
            sheet.set_column(place, place, width)
            side = "right" if figures else "left"
            look = self._book.format(bold=True, text_wrap=True, bottom=1, align=side)
            self._book.write(sheet, top, place, str(heading), look)
            look = self._book.format(num_format=_number_format(figures, str(heading), chart))
            for row, value in enumerate(values, top + 1):
                self._book.write(sheet, row, place, value, look)
            self._shade(sheet, Range("", top + 1, place), values, chart)
            written.append(values)
        sheet.set_row(top, min(13.5 * lines + 3, _HIGHEST_ROW))
        return written

    def _shade(self, sheet: Any, start: Range, values: list[Any], chart: Chart) -> None:
        """Colour a column of a heatmap's own numbers."""
        for heatmap in chart.every(Heatmap)[:1]:
            numbers = [value for value in values if isinstance(value, float)]
            cells = heatmap.cells.to_numpy(float)
            if heatmap.colours is None and numbers and np.isin(numbers[:20], cells).all():
                rule: dict[str, Any] = {"type": "3_color_scale"}
                # The inner colours, on which black figures can still be read.
                stops = heatmap.scale.stops(cells)
                paler = stops[:3] if heatmap.scale.centre is None else stops[1:4]
                for end, (level, _), (_, colour) in zip(
                    ("min", "mid", "max"), stops[::2], paler, strict=True
                ):
                    rule |= {f"{end}_type": "num", f"{end}_value": level, f"{end}_color": colour}
                last = start.row + len(values) - 1
                sheet.conditional_format(start.row, start.column, last, start.column, rule)

    def _locate(self, graph: Graph, written: list[list[Any]], corner: Range) -> None:
        """Find each of a chart's columns in the table, so that it follows what is typed there."""
        for column in graph.columns:
            found = None if column.derived else _find(list(column.values), written)
            if found:
                self._ranges[column] = Range(corner.sheet, corner.row + found[0], found[1])
            else:
                self._ranges[column] = Range(_WORKINGS, 1, len(self._workings))
                self._workings.append(column)


def _values(column: pd.Series) -> list[Any]:
    """With None for gaps, and periods if the column holds nothing else."""
    values = [
        None if pd.isna(cell) or (isinstance(cell, float) and math.isinf(cell)) else cell
        for cell in column.tolist()
    ]
    known = set(values) - {None, ""}
    # Excel has no dates before 1900.
    if all(isinstance(cell, str) and _PERIOD.fullmatch(cell) and cell > "1901" for cell in known):
        dates: dict[Any, pd.Period] = {text: periods.parse(str(text)) for text in known}
        return [dates.get(cell) for cell in values]
    return [cell if isinstance(cell, str | int | float | None) else str(cell) for cell in values]


def _number_format(figures: list[float], heading: str, chart: Chart) -> str:
    if (whole := certainty(heading)) and all(0 <= value <= whole for value in figures):
        return _CHANCES[whole]
    if all(value % 1 == 0 for value in figures):
        return "0"
    given = [table.decimals[heading] for table in chart.every(Table) if heading in table.decimals]
    decimals = given[0] if given else max(wording.decimals_for(figures), 1)
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _find(values: list[Any], written: list[list[Any]]) -> tuple[int, int] | None:
    """The row and column at which these values stand one below the other."""
    lead = next((row for row, value in enumerate(values) if value is not None), None)
    for place, column in enumerate(written if lead is not None else ()):
        assert lead is not None
        kind = type(values[lead])
        for row, cell in enumerate(column[lead:]):
            if (
                type(cell) is kind
                and cell == values[lead]
                and column[row : row + len(values)] == values
            ):
                return row, place
    return None
