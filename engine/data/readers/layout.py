"""Find the table on a sheet: where its header is, and whether time runs down or across."""

from dataclasses import replace

import numpy as np

from engine.data.readers import headings
from engine.data.readers.across import time_across
from engine.data.readers.dates import is_period
from engine.data.readers.down import time_down
from engine.data.readers.grid import EMPTY, NUMBER, TEXT, Grid
from engine.data.readers.joining import YEAR, under_years
from engine.data.readers.places import find_place
from engine.data.readers.table import VALUE, Table
from engine.errors import DataError

SEARCHED = 100
"""Rows in which the header is looked for."""
_AHEAD = 12


class NoTable(DataError):
    """A sheet holds no periods with values."""


def find_table(grid: Grid) -> Table:
    """The observations on a sheet, without its titles and footnotes."""
    if not len(grid):
        raise NoTable(f"{grid.name} is empty.")
    if grid.texts.str.fullmatch("Simulated data(, .*)?").any():
        raise DataError(
            f"{grid.name} is marked 'Simulated data': it comes from the demo economy, which is "
            "never mixed with real series."
        )
    table = _locate(grid)
    if table is None:
        raise NoTable(
            f"{grid.name} has no column or row of periods (such as 2024, 2024-Q1 or 2024-01) "
            "with values beside them."
        )
    for title in table.titles:
        if title.startswith("Missing data are indicated by"):  # Kenneth French's files
            table = table.only(~table.cells[VALUE].isin(["-99.99", "-999"]))
    standard = grid.delimiter == "," or any("TIME_PERIOD" in title for title in table.titles)
    return replace(
        table,
        decimal="point" if standard and grid.delimiter in (",", "\t") else "",
        line_word="line" if grid.typed is None else "row",
    )


def _locate(grid: Grid) -> Table | None:
    for row in range(min(len(grid), SEARCHED)):
        texts = grid.row(row)
        if headings.ASIDE.match(texts[0]) and not any(texts[2:]) and len(texts) > 2:
            continue
        keys = [headings.key(text) for text in texts]
        for column in headings.ranked(keys, headings.TIME):
            if _dated_below(grid, row + 1, column, headed=True) and not _is_title(grid, row):
                return time_down(grid, row, column)
        dated = [column for column, text in enumerate(texts) if is_period(text)]
        if dated and len(texts[dated[0]]) > len("2024-Q1") and headings.is_stamp(texts[0]):
            continue
        if dated and row + 2 < len(grid) and (joined := under_years(grid, row)) is not None:
            parts = [column for column, text in enumerate(joined.row(row + 1)) if is_period(text)]
            return time_across(joined, row + 1, parts)
        if dated and _runs_across(grid, row, texts, dated):
            return time_across(grid, row, dated)
        for column in dated[:3]:
            if _has_value(grid, row, column) and _dated_below(grid, row, column):
                header = row - 1
                while header >= 0 and _has_value(grid, header, column):
                    if headings.is_stamp(grid.row(header)[0]):
                        break  # 25.04.2024 looks like a number
                    header -= 1
                return time_down(grid, header, column)
    return None


def _is_title(grid: Grid, row: int) -> bool:
    """Whether a lone word such as 'Data' stands above the real header."""
    alone = np.count_nonzero(grid.codes[row]) == 1
    return bool(alone and not set(map(headings.key, grid.row(row + 1))).isdisjoint(headings.TIME))


def _has_value(grid: Grid, row: int, beside: int) -> bool:
    return bool((np.delete(grid.kinds[row], beside) == NUMBER).any())


def _dated_below(grid: Grid, first: int, column: int, *, headed: bool = False) -> bool:
    """Whether periods begin at once, and fill at least half of the next rows that have values."""
    rows = range(first, min(first + _AHEAD, len(grid)))
    texts = grid.column(column, np.array(rows, np.intp)).tolist()
    dated = [is_period(text, headed=headed) for text in texts]
    years = any(map(YEAR.fullmatch, texts))  # which may be given in their first row only
    valued = [
        found
        for row, text, found in zip(rows, texts, dated, strict=True)
        if _has_value(grid, row, column) and (text or not years)
    ]
    return any(dated[:4]) and 2 * sum(valued) >= len(valued)


def _runs_across(grid: Grid, row: int, texts: list[str], dated: list[int]) -> bool:
    """Whether a row's periods head columns of values, rather than being a title's or values."""
    first, below = dated[0], grid.kinds[row + 1 : row + 1 + _AHEAD]
    if 2 * len(dated) <= np.count_nonzero(grid.codes[row, first:]) or not len(below):
        return False
    if any(find_place(text) for text in texts[:first]) and _dated_below(grid, row + 1, first):
        return False  # an observation whose value looks like a year
    if (first == 0 or len({texts[c][:10] for c in dated}) == 1) and _dated_below(grid, row + 1, 0):
        return False  # observations, or a stamp above them
    under = below[:, dated]
    numbers = below == NUMBER
    valued = np.flatnonzero(numbers[numbers.any(axis=1).argmax()])
    reach = np.flatnonzero(grid.kinds[row] != EMPTY)[-1]
    headed = len(dated) > 2 or not len(valued) or valued[-1] <= reach
    observed = (under[0] == TEXT).mean() < 0.5 or any(map(find_place, grid.row(row + 1)[:first]))
    return bool(headed and observed and (under != EMPTY).any())
