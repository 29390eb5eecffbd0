"""Tables with a column of periods: long ones, and wide ones with a column for each place."""

import numpy as np
import pandas as pd

from engine.data.readers import headings
from engine.data.readers.choices import some
from engine.data.readers.columns import column_labels, head_rows, naming_row
from engine.data.readers.dates import is_period
from engine.data.readers.grid import NUMBER, TEXT, Grid
from engine.data.readers.joining import carried_down
from engine.data.readers.labels import (
    Labels,
    Rows,
    asides,
    assign_roles,
    captions,
    filled_cells,
    label_columns,
    names_a_place,
    observations,
    second_table,
    short_rows,
    titles,
)
from engine.data.readers.paired import date_columns, named_over_values, own_periods
from engine.data.readers.places import find_place
from engine.data.readers.table import GEO, PERIOD, Table


def time_down(grid: Grid, header: int, time: int) -> Table | None:
    """The table under row `header` (-1 if it has none), with periods in column `time`."""
    width = grid.codes.shape[1]
    names = grid.row(header) if header >= 0 else [""] * width
    keys = [headings.key(name) for name in names]
    body = np.arange(header + 1, len(grid))
    body = body[~asides(grid, body)]
    values = [keys.index(name) for name in headings.VALUE if name in keys][:1]
    long = bool(values) and keys.count(keys[values[0]]) == 1
    times = [time] if long else date_columns(grid, body, keys, time)
    periods, joined = _periods(grid, body, keys, time)
    dated = np.any([_dated(periods), *(_dated(grid.column(c, body)) for c in times[1:])], axis=0)
    if not dated.any():
        return None
    start = int(body[dated.argmax()])
    if len(times) > 1:
        grid = named_over_values(grid, range(max(header - 3, 0), start), times)
    timed = {*times, *joined}
    others = [c for c in range(width) if c not in timed and keys[c] not in _TIMES]
    heads = head_rows(grid, header, start, others)
    if not long:
        header = naming_row(grid, heads, header, others)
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
    by_column = {} if long else column_labels(grid, values, heads, header, placed=GEO in by_row)
    by_row = {name: labels[kept] for name, labels in {**by_row, PERIOD: periods}.items()}
    columns = np.array(values)
    cells = observations(grid, rows, columns, ragged, by_row, by_column)
    if len(times) > 1:
        down, along = filled_cells(grid, rows, columns, ragged)
        cells[PERIOD], counted = own_periods(grid, rows[down], columns[along], times)
        cells = cells[counted]
    above = captions(grid, header, values[0])
    return Table(
        grid.name, cells, titles=titles(grid, max([header, *heads])), notes=notes, captions=above
    )


_TIMES = set(headings.TIME) - {"data"}


def _dated(periods: pd.Categorical) -> np.ndarray:
    known = [is_period(text, headed=True) for text in periods.categories.tolist()]
    return np.array(known, bool).take(np.asarray(periods.codes, np.intp))


def _periods(
    grid: Grid, rows: Rows, keys: list[str], time: int
) -> tuple[pd.Categorical, list[int]]:
    """The period column, and the columns of months, quarters or days that were joined to years."""
    periods = grid.column(time, rows)
    parts = headings.ranked(keys, headings.MONTH + headings.QUARTER)[:1]
    if keys[time] not in headings.YEAR or not parts:
        return periods, []
    within = pd.Series(grid.column(parts[0], rows)).astype(str).str.removesuffix(".0")
    years = carried_down(pd.Series(periods)).where(within != "", pd.Series(periods).astype(str))
    if keys[parts[0]] in headings.QUARTER:
        within = within.str.replace(r"^(\d)$", r"Q\1", regex=True)
    elif days := headings.ranked(keys, headings.DAY)[:1]:
        day = pd.Series(grid.column(days[0], rows)).astype(str)
        numeric = years + "-" + within + "-" + day
        dates = numeric.where(within.str.isdigit(), day + " " + within + " " + years)
        return pd.Categorical(dates.where(within != "", years)), parts + days
    return pd.Categorical((years + " " + within).str.strip()), parts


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
