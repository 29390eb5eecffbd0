"""Periods whose year stands apart from their month or quarter."""

import re
from dataclasses import replace

import pandas as pd

from engine.data.readers.choices import some
from engine.data.readers.dates import is_part_of_year
from engine.data.readers.grid import Grid
from engine.data.readers.table import HEADING, PERIOD, Table

YEAR = re.compile(r"(?:1[89]|2[01])\d\d(?:\.0)?")


def with_parts_of_years(table: Table) -> Table:
    """A table of years, joined with its column or headings of months or quarters, if it has any."""
    years = table.distinct(PERIOD)
    if not all(YEAR.fullmatch(text) for text in years if text):
        return table
    for name in table.dimensions:
        labels = table.distinct(name)
        parts = [text for text in labels[:400] if is_part_of_year(text)]
        others = [text for text in labels[:400] if text not in parts]
        # One short code, such as MAR or T1, may be anything.
        evident = len(parts) > 1 or any(len(part) > 3 or part[0] in "Qq" for part in parts)
        if evident and len(labels) <= 400 and 2 * len(others) <= len(parts):
            years_given = carried_down(table.cells[PERIOD])
            joined = pd.Categorical(years_given + " " + table.cells[name].astype(str))
            cells = table.cells.assign(**{PERIOD: joined})[table.cells[name].isin(parts)]
            notes = [f"Left out, as they are not periods: {some(others)}."] if others else []
            cells = cells.drop(columns=[name, HEADING], errors="ignore")
            return replace(table, cells=cells, notes=table.notes + notes)
    return table


def carried_down(years: pd.Series) -> pd.Series:
    """Printed tables give a year in its first row only."""
    texts = years.astype(str).str.removesuffix(".0")
    return texts.mask(texts == "").ffill().fillna("")


def under_years(grid: Grid, row: int) -> Grid | None:
    """The grid with whole periods in the next row, if that holds the parts of this row's years."""
    years, parts = grid.row(row), grid.row(row + 1)
    first = next((column for column, text in enumerate(years) if YEAR.fullmatch(text)), len(years))
    filled = [text for text in parts[first:] if text]
    if 2 * sum(map(is_part_of_year, filled)) <= len(filled):
        return None
    if not all(YEAR.fullmatch(text) for text in years[first:] if text):
        return None
    labels = [part or above for above, part in zip(years[:first], parts, strict=False)]
    periods = [
        f"{year} {part}" if is_part_of_year(part) else part
        for year, part in zip(carried_down(pd.Series(years[first:])), parts[first:], strict=True)
    ]
    return grid.with_row(row + 1, labels + periods)
