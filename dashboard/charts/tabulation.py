"""A chart's table, derived from its marks, so that what is exported is what is drawn."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dashboard.charts.marks import (
    Band,
    Bespoke,
    Columns,
    Dots,
    Exported,
    Heatmap,
    Map,
    Mark,
    Series,
    Table,
)
from engine import countries, periods

TIME_HEADINGS = {"M": "Month", "Q": "Quarter", "Y": "Year"}

Plot = tuple[str, Mapping[str, Any], Sequence[Mark]]
"""A panel's title, keys and marks."""


def tabulate(plots: Sequence[Plot], heading: str) -> pd.DataFrame:
    """Marks with the same keys stand side by side, and such blocks below each other."""
    marks = [mark for _, _, own in plots for mark in own]
    if whole := [mark for mark in marks if isinstance(mark, Table | Bespoke)]:
        parts = [whole[0].cells, *(mark.cells for mark in marks if isinstance(mark, Columns))]
        return pd.concat(parts, axis=1).rename_axis(columns=None).reset_index(drop=True)
    blocks: dict[tuple[tuple[str, Any], ...], dict[str, pd.Series]] = {}
    for title, panel_keys, own in plots:
        for mark in own:
            if isinstance(mark, Exported):
                keys = {**panel_keys, **mark.keys}
                block = blocks.setdefault(tuple(keys.items()), {})
                for name, values in _columns(mark, "" if keys else title).items():
                    block[name] = block[name].combine_first(values) if name in block else values
    frames = [_block(dict(keys), columns, heading) for keys, columns in blocks.items()]
    table = pd.concat(frames, ignore_index=True)
    if maps := [mark for mark in marks if isinstance(mark, Map)]:
        names = {**countries.NAMES, **maps[0].outlines.names, **maps[0].names}
        first = table.columns[0]
        table[first] = [names.get(code, code) for code in table[first]]
    return table


def _columns(mark: Exported, panel: str) -> dict[str, pd.Series]:
    def within(name: str) -> str:
        return f"{panel}: {name}" if panel and name != panel else name

    match mark:
        case Band():
            name = within(", ".join(filter(None, [mark.of, mark.name])))
            low, high = mark.headings or (f"{name}, low", f"{name}, high")
            return {low: mark.low, high: mark.high}
        case Dots() if mark.low is not None and mark.high is not None:
            name = mark.heading or within(mark.name)
            low, high = mark.headings or (f"{name}, low", f"{name}, high")
            return {name: mark.values, low: mark.low, high: mark.high}
        case Series():
            return {mark.heading or within(mark.name): mark.values}
        case Map():
            return {mark.name: mark.values}
        case Heatmap() if mark.headings:
            across, name = mark.headings
            return {name: mark.cells.rename_axis(columns=across).stack()}
        case Heatmap():
            return {within(str(name)): values for name, values in mark.cells.items()}
        case Columns():
            return {str(name): values for name, values in mark.cells.items()}
    raise TypeError(f"{type(mark).__name__} has no columns")


def _block(keys: Mapping[str, Any], columns: dict[str, pd.Series], heading: str) -> pd.DataFrame:
    ordered = not pd.api.types.is_string_dtype(next(iter(columns.values())).index)
    frame = pd.concat(columns, axis=1, sort=ordered)
    if ordered:
        frame = frame.dropna(how="all")
    if frame.index.nlevels > 1:
        frame = frame.reset_index(level=1)
    index: Any = frame.index
    if isinstance(index, pd.PeriodIndex):
        heading, index = heading or TIME_HEADINGS[index.freqstr[0]], periods.labels(index)
    labels = pd.DataFrame({**keys, heading or "Name": index})
    return pd.concat([labels, frame.reset_index(drop=True)], axis=1)
