"""Tables in which each series has its own column of dates, as Bloomberg's add-in writes them."""

import numpy as np
import pandas as pd

from engine.data.readers import headings
from engine.data.readers.dates import is_period
from engine.data.readers.grid import MISSING, NUMBER, TEXT, Grid
from engine.data.readers.labels import Rows

_SAMPLE = 12


def date_columns(grid: Grid, body: Rows, keys: list[str], time: int) -> list[int]:
    """Column `time`, and each later column of periods that has values of its own."""
    rows = body[:_SAMPLE]
    kinds = grid.kinds[rows]
    valued = np.asarray(np.isin(kinds, (NUMBER, MISSING)).any(axis=0))
    found = [time]
    for column in range(time + 2, len(keys)):
        headed = keys[column] == keys[time] and keys[time] in headings.TIME
        written = kinds[:, column] == TEXT
        if headed:
            written |= kinds[:, column] == NUMBER
        own = valued[column + 1 : column + 2].any() or (headed and valued[:time].any())
        if written.any() and own and valued[found[-1] + 1 : column].any():
            texts = grid.column(column, rows[written]).tolist()
            if 2 * sum(is_period(text, headed=headed) for text in texts) > len(texts):
                found.append(column)
    return found


def named_over_values(grid: Grid, rows: range, times: list[int]) -> Grid:
    """The grid with each name that stands over a column of dates repeated over its values."""
    if times[-1] + 1 == grid.codes.shape[1]:
        return grid
    for row in rows:
        texts = grid.row(row)
        if not any(texts[time + 1] for time in times):
            for time in times:
                texts[time + 1] = "" if headings.key(texts[time]) in headings.TIME else texts[time]
            grid = grid.with_row(row, texts)
    return grid


def own_periods(
    grid: Grid, rows: Rows, columns: Rows, times: list[int]
) -> tuple[pd.Categorical, np.ndarray]:
    """For the cells at these rows and columns: the date beside them, and whether they count."""
    after = np.searchsorted(times, columns)
    dates_last = columns.max(initial=0) < times[-1] and columns.min(initial=times[0]) < times[0]
    owners = np.array(times)[after if dates_last else np.maximum(after - 1, 0)]
    dated = grid.kinds[rows, owners] >= NUMBER
    return grid.categories(grid.codes[rows, owners]), dated | (grid.kinds[rows, columns] == NUMBER)
