"""What both layouts share: the cells' values, and the labels that say whose they are."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.data.readers import headings
from engine.data.readers.grid import Grid
from engine.data.readers.places import are_currencies, find_place, split_keys
from engine.data.readers.table import FLAG, GEO, LINE, RAGGED, TYPED, VALUE, spread
from engine.errors import DataError

Labels = dict[str, pd.Categorical]
Rows = NDArray[np.intp]


def label_columns(grid: Grid, rows: Rows, keys: dict[int, str]) -> Labels:
    """These columns by their headings' keys, made distinct."""
    labels: Labels = {}
    for column, key in keys.items():
        name = key or "row"
        labels[f"{name}_{column + 1}" if name in labels else name] = grid.column(column, rows)
    return labels


def assign_roles(labels: Labels, valued: NDArray[np.bool_] | slice = slice(None)) -> Labels:
    """Name the labels that give the place, the flag and the series; drop remarks.

    Only the `valued` rows are evidence, since footnotes stand in the same columns.
    """
    keys = list(labels)
    roles = {keys[column]: FLAG for column in headings.ranked(keys, headings.FLAG)[:1]}
    others = [key for key in keys if key not in headings.REMARKS]
    named = [keys[column] for column in headings.ranked(keys, headings.PLACE)]
    candidates = named or [key for key in others if key not in headings.CURRENCY]
    shares = {key: _share_of_places(labels[key][valued]) for key in candidates}
    best = max(shares, key=lambda key: round(shares[key], 1), default=None)
    if best is not None and (named or shares[best] > 0.5):
        roles[best] = GEO
    if "series" not in labels:
        for key in others:
            if key not in roles and any(map(headings.series_named, labels[key].categories[:99])):
                roles[key] = "series"
                break
    found = {roles.get(key, key): labels[key] for key in keys if key in roles or key in others}
    return found if GEO in found else _places_in_keys(labels) | found


def names_a_place(column: pd.Categorical) -> NDArray[np.bool_]:
    """For each cell, whether it is a place that we know."""
    known = [find_place(text) is not None for text in column.categories.tolist()]
    return np.array(known, bool).take(np.asarray(column.codes, np.intp))


def asides(grid: Grid, rows: Rows) -> NDArray[np.bool_]:
    """For each row, whether it begins like a footnote or a comment."""
    first = grid.column(0, rows)
    aside = np.asarray(first.categories.str.match(headings.ASIDE.pattern), bool)
    return aside.take(np.asarray(first.codes, np.intp))


def filled_cells(
    grid: Grid, rows: Rows, columns: Rows, ragged: NDArray[np.bool_]
) -> tuple[Rows, Rows]:
    """The positions, within these rows and columns, of the cells that are filled or ragged."""
    down, along = np.nonzero((grid.codes[np.ix_(rows, columns)] != 0) | ragged[:, None])
    return down, along


def observations(
    grid: Grid,
    rows: Rows,
    columns: Rows,
    ragged: NDArray[np.bool_],
    by_row: Labels,
    by_column: Labels,
) -> pd.DataFrame:
    """A table's cells: one for each of these rows and columns that is filled or ragged."""
    down, along = filled_cells(grid, rows, columns, ragged)
    typed = False if grid.typed is None else grid.typed[rows[down], columns[along]]
    return pd.DataFrame(
        {
            **{name: labels[down] for name, labels in by_row.items()},
            **{name: labels[along] for name, labels in by_column.items()},
            VALUE: grid.texts.array.take(grid.codes[rows[down], columns[along]]),
            TYPED: typed,
            LINE: grid.lines[rows[down]],
            RAGGED: ragged[down],
        },
        copy=False,
    )


def titles(grid: Grid, header: int) -> list[str]:
    """The rows down to the header, as text."""
    return [" ".join(filter(None, grid.row(row)[:40])) for row in range(header + 1)]


def captions(grid: Grid, header: int, first_value: int) -> list[str]:
    """The rows above the header that hold a title, or a label and its text."""
    filled = grid.codes[: max(header, 0)] != 0
    rows = np.flatnonzero(filled[:, :first_value].any(axis=1) & (filled.sum(axis=1) <= 2))
    return [" ".join(filter(None, grid.row(row))) for row in rows.tolist()]


def short_rows(grid: Grid, rows: Rows, last_column: int) -> list[str]:
    """A note on rows that end early: publishers drop trailing empty cells, but so do accidents."""
    short = grid.lines[rows[grid.lengths[rows] <= last_column]]
    note = "Rows with fewer cells than the header are read as empty at their end: {}, from line {}."
    return [note.format(len(short), short[0])] if len(short) else []


def second_table(grid: Grid, row: int) -> DataError:
    """The error for another header below the first."""
    return DataError(
        f"{grid.name}: a second table with other headings begins in row {grid.lines[row]}. "
        "Give each table a file or a sheet of its own."
    )


def _share_of_places(column: pd.Categorical) -> float:
    texts = [text for text in column.unique()[:500].tolist() if text]
    if are_currencies(texts):
        return 0
    return sum(find_place(text) is not None for text in texts) / max(len(texts), 1)


def _places_in_keys(labels: Labels) -> Labels:
    """The places in a column of SDMX keys."""
    for name in headings.SERIES_KEY:
        split = split_keys(labels[name].categories.tolist()) if name in labels else None
        if split and all(split[0]):
            codes = labels[name].codes
            return {GEO: spread(split[0], codes), "key_pattern": spread(split[1], codes)}
    return {}
