"""Tables with a column of periods: long ones, and wide ones with a column for each place."""

from itertools import accumulate

import numpy as np
import pandas as pd

from engine.data.readers import headings
from engine.data.readers.choices import some
from engine.data.readers.dates import is_period
from engine.data.readers.grid import NUMBER, TEXT, Grid
from engine.data.readers.labels import (
    Labels,
    Rows,
    asides,
    assign_roles,
    label_columns,
    names_a_place,
    observations,
    second_table,
    short_rows,
    titles,
)
from engine.data.readers.places import find_place, split_keys
from engine.data.readers.table import GEO, PERIOD, Table, spread


def time_down(grid: Grid, header: int, time: int) -> Table | None:
    """The table under row `header` (-1 if it has none), with periods in column `time`."""
    width = grid.codes.shape[1]
    names = grid.row(header) if header >= 0 else [""] * width
    keys = [headings.key(name) for name in names]
    body = np.arange(header + 1, len(grid))
    body = body[~asides(grid, body)]
    periods = _periods(grid, body, keys, time)
    dated = np.array([is_period(text, headed=True) for text in periods.categories.tolist()], bool)
    dated = dated[periods.codes]
    if not dated.any():
        return None
    start = int(body[dated.argmax()])
    others = [column for column in range(width) if column != time and keys[column] not in _TIMES]
    values = [keys.index(name) for name in headings.VALUE if name in keys][:1]
    long = bool(values) and keys.count(keys[values[0]]) == 1
    heads = [row for row in range(max(header - 2, 0), start) if _is_head(grid, row, header, others)]
    if not long:
        header = max(heads, key=lambda row: _merit(grid, row, header, others), default=header)
        names = grid.row(header) if header >= 0 else names
        values = _value_columns(grid, body[dated], names, others, time)
    if not values:
        return None
    taken = set(values)
    described = {c: keys[c] for c in others if c not in taken and (keys[c] or c < values[0])}
    # A running number without a heading is no label.
    described = {c: key for c, key in described.items() if key or grid.kinds[start, c] != NUMBER}
    by_row = assign_roles(label_columns(grid, body, described), dated)

    kinds = grid.kinds[np.ix_(body, np.asarray(values, body.dtype))]
    kept = dated | (kinds == NUMBER).any(axis=1)
    if long:  # a row cut short or garbled is still a row, not a footnote
        kept |= _begins_like_a_row(by_row, dated)
    else:
        for row in body[~kept & (body > start) & (kinds == TEXT).all(axis=1)]:
            changed = header < 0 or (grid.codes[row, values] != grid.codes[header, values]).any()
            if changed and row < body[dated][-1]:
                raise second_table(grid, row)
    leading = grid.column(int(grid.codes[start].astype(bool).argmax()), body)
    totals = [text for text in leading[~dated].unique().tolist() if headings.TOTALS.fullmatch(text)]
    kept &= dated | ~leading.isin(totals)
    notes = [f"Left out, as they are not periods: {some(totals)}."] if totals else []

    rows = body[kept]
    last = max(time, *values, *(column for column, name in enumerate(names) if name))
    beyond = grid.kinds[rows, last + 1 :]
    ragged = (beyond == NUMBER).any(axis=1)
    if long and grid.delimiter:
        ragged |= beyond.any(axis=1) | (grid.lengths[rows] <= values[0])
        if grid.delimiter == ",":  # a decimal comma pushes the value's tail into the next column
            ragged |= (grid.lengths[rows] > grid.lengths[header]) & _spills(grid, rows, values[0])
    elif grid.delimiter:
        notes += short_rows(grid, rows, values[-1])
    by_column = {} if long else _column_labels(grid, names, values, heads, header, GEO in by_row)
    by_row = {name: labels[kept] for name, labels in {**by_row, PERIOD: periods}.items()}
    cells = observations(grid, rows, np.array(values), ragged, by_row, by_column)
    return Table(grid.name, cells, titles=titles(grid, max([header, *heads])), notes=notes)


_TIMES = set(headings.TIME) - {"data"}


def _periods(grid: Grid, rows: Rows, keys: list[str], time: int) -> pd.Categorical:
    """The period column, joined with a column of months or quarters if it holds only years."""
    periods = grid.column(time, rows)
    parts = headings.ranked(keys, headings.MONTH + headings.QUARTER)
    if keys[time] not in headings.YEAR or not parts:
        return periods
    within = pd.Series(grid.column(parts[0], rows)).astype(str)
    if keys[parts[0]] in headings.QUARTER:
        within = within.str.replace(r"^(\d)$", r"Q\1", regex=True)
    return pd.Categorical((pd.Series(periods).astype(str) + " " + within).str.strip())


def _is_head(grid: Grid, row: int, header: int, columns: list[int]) -> bool:
    kinds = grid.kinds[row, columns]
    return row == header or bool((kinds == TEXT).any() and not (kinds == NUMBER).any())


def _merit(grid: Grid, row: int, header: int, columns: list[int]) -> tuple[int, bool, bool]:
    """Of several header rows, the one that names places is the one that names the columns."""
    texts = grid.row(row)
    named = [texts[column] for column in columns if texts[column]]
    covers = 2 * len(named) >= int(np.count_nonzero(grid.codes[header, columns]))
    return covers * sum(find_place(text) is not None for text in named), bool(named), row == header


def _value_columns(
    grid: Grid, rows: Rows, names: list[str], columns: list[int], time: int
) -> list[int]:
    kinds = grid.kinds[rows]
    numbers, words = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
    numeric = [c for c in columns if numbers[c] >= max(words[c], 1) or find_place(names[c])]
    named = [c for c in numeric if names[c] and headings.key(names[c]) not in headings.REMARKS]
    # Within the table, values without a heading are kept, so that they are asked about.
    inner = [c for c in numeric if not names[c] and named and time < c < named[-1]]
    return sorted(named + inner) or [c for c in numeric if c > time] or numeric


def _begins_like_a_row(labels: Labels, dated: np.ndarray) -> np.ndarray:
    found = np.zeros(len(dated), bool)
    if GEO in labels:
        found |= names_a_place(labels[GEO])
    if "series" in labels:
        codes = labels["series"].codes
        found |= np.isin(codes, np.unique(codes[dated])) & (labels["series"] != "")
    return found


def _spills(grid: Grid, rows: Rows, value: int) -> np.ndarray:
    return np.asarray((grid.kinds[rows, value + 1 : value + 2] == NUMBER).any(axis=1))


def _column_labels(
    grid: Grid, names: list[str], values: list[int], heads: list[int], header: int, placed: bool
) -> Labels:
    """What the header rows say about each column of values."""
    texts = [names[column] for column in values]
    found: dict[str, list[str]] = {}
    if not placed and (split := split_keys(texts)):
        found[GEO], found["key_pattern"] = split
    elif not placed and any(map(find_place, texts)):
        found[GEO] = texts
    else:
        distinct = len(set(texts)) == len(texts) and all(texts)
        numbered = [
            f"{name} ({column + 1})".strip() for name, column in zip(texts, values, strict=True)
        ]
        name = "series" if any(map(headings.series_named, texts)) else "column"
        found[name] = texts if distinct else numbered
    for row in reversed(heads):
        cells = grid.row(row)
        if row != header:
            # A merged cell names its first column only.
            filled = list(accumulate(cells[values[0] :], _carried))
            name = "unit" if headings.key(cells[0]) in headings.UNIT else "group"
            name = f"{name}_{row + 1}" if name in found else name
            found[name] = [filled[column - values[0]] for column in values]
    return {name: spread(labels, np.arange(len(values))) for name, labels in found.items()}


def _carried(before: str, text: str) -> str:
    return text or before
