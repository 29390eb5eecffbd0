"""Tables, fitted to their room."""

import math
from collections.abc import Sequence

import pandas as pd

from dashboard.charts.chart import Chart
from dashboard.render.office.parts import Box, Cell, Grid, text_height, text_width
from dashboard.render.table import figure_columns, in_words

MOST_ROWS, MOST_COLUMNS = 200, 30
"""Of a table in a slide, a document or a web page. Excel has all of it."""
LEAST_TYPE = 7
AIR = 1.6
"""The most that a row gains from spare room, as a multiple of its type."""


def shown(chart: Chart) -> tuple[pd.DataFrame, str]:
    """A chart's table in words, within the limits, and a sentence if it was cut to them."""
    words = in_words(chart)
    limits = zip(words.shape, (MOST_ROWS, MOST_COLUMNS), ("rows", "columns"), strict=True)
    cuts = [f"the first {most} of {count:,} {noun}" for count, most, noun in limits if count > most]
    said = f"The table shows {' and '.join(cuts)}; the Excel file has them all." if cuts else ""
    return words.iloc[:MOST_ROWS, :MOST_COLUMNS], said


def table_cells(chart: Chart) -> list[list[Cell]]:
    """Headings, then rows, with figures flush right and the euro area in bold."""
    words, _ = shown(chart)
    sides = ["r" if right else "l" for right in figure_columns(words)]
    rows = [[str(heading) for heading in words.columns], *words.to_numpy().tolist()]
    return [
        [
            Cell(text, "r" if side == "r" else "l", bold=not place or row[0] in chart.x.strong)
            for text, side in zip(row, sides, strict=True)
        ]
        for place, row in enumerate(rows)
    ]


def fitted(rows: list[list[Cell]], box: Box, largest: float, widths: Sequence[float] = ()) -> Grid:
    """In the largest type that fits the box; at the least type it may be higher than the box."""
    size = largest
    while True:
        own = list(widths) or _widths(rows, box.width, size)
        heights = [
            max(
                text_height(cell.text or " ", size, width - 8)
                for cell, width in zip(row, own, strict=True)
            )
            + 2
            for row in rows
        ]
        if size <= LEAST_TYPE or (sum(heights) <= box.height and sum(own) <= box.width + 1):
            break
        size -= 0.5
    scale = box.width / sum(own)
    air = min(max(box.height - sum(heights), 0) / len(rows), AIR * size)
    heights = [height + air for height in heights]
    return Grid(box._replace(height=sum(heights)), rows, [scale * w for w in own], heights, size)


def pages(rows: list[list[Cell]], box: Box, largest: float) -> list[Grid]:
    """As few tables of about equal length as can be read in the box, each with the headings."""
    heading, *body = rows
    count = 1
    while True:
        length = max(math.ceil(len(body) / count), 1)
        starts = range(0, max(len(body), 1), length)
        grids = [fitted([heading, *body[at : at + length]], box, largest) for at in starts]
        fits = all(grid.box.height <= box.height + 1 for grid in grids)
        readable = length <= 12 or min(grid.size for grid in grids) >= (8 if length <= 23 else 9)
        if length == 1 or (fits and readable):
            return grids
        count = max(count + 1, len(body) // 28)


def _widths(rows: list[list[Cell]], room: float, size: float) -> list[float]:
    """No word is broken. What room is left goes to the columns that would wrap most."""
    least, whole = [], []
    for heading, *cells in zip(*rows, strict=True):
        words = [*heading.text.split(), *(word for cell in cells for word in cell.text.split())]
        figures = [cell.text for cell in cells if cell.align == "r"]
        longest = max([*words, *figures, "00"], key=len)[:30]
        least.append(1.1 * text_width(longest, size) + 12)
        texts = [
            heading.text[: max(len(heading.text) // 2 + 1, 14)],
            *(cell.text for cell in cells),
        ]
        whole.append(max(text_width(max(texts, key=len)[:120], size) + 12, least[-1]))
    if sum(whole) <= room:
        return [width + (room - sum(whole)) / len(whole) for width in whole]
    share = max(room - sum(least), 0) / max(sum(whole) - sum(least), 1)
    return [low + share * (high - low) for low, high in zip(least, whole, strict=True)]
