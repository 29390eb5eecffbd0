"""A chart's table in words, for a page, a picture or a slide."""

import re
from collections.abc import Mapping
from itertools import repeat
from typing import Any

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke, Table


def is_table(chart: Chart) -> bool:
    """Whether there is nothing to draw but a table."""
    return bool(chart.every(Table))


def is_bespoke(chart: Chart) -> bool:
    """Whether only Plotly can draw it."""
    return bool(chart.every(Bespoke))


def in_words(chart: Chart) -> pd.DataFrame:
    """The table as it is read. A chart that is a table shows its own cells and their suffixes."""
    if not is_table(chart):
        return as_words(chart.table())
    table = chart.every(Table)[0]
    default = {} if chart.decimals is None else dict.fromkeys(table.cells, chart.decimals)
    words = as_words(table.cells, {**default, **table.decimals})
    if table.suffixes is not None:
        for heading, suffixes in table.suffixes.items():
            words[heading] += suffixes.fillna("").astype(object)
    return words.reset_index(drop=True)


def as_words(table: pd.DataFrame, decimals: Mapping[str, int] | None = None) -> pd.DataFrame:
    """Cells as text. A column of figures has the decimals given, or those that its size needs."""

    def cell(value: Any, places: int, whole: int) -> str:
        if not (isinstance(value, float) or pd.isna(value)):
            return str(value)
        bound = wording.near_certain(value, whole) if whole and pd.notna(value) else ""
        return bound or wording.figure(value, places)

    def column(values: pd.Series) -> pd.Series:
        places = (decimals or {}).get(values.name, decimals_of(values))
        wholes = (certainty(values.name) or whole for whole in by_row)
        return pd.Series(list(map(cell, values, repeat(places), wholes)), values.index, object)

    if table.empty:
        return table.astype(object)
    by_row = [certainty(label) for label in table.iloc[:, 0]]
    return table.astype(object).apply(column)


def decimals_of(values: pd.Series) -> int:
    """Those that the size of a column's figures needs."""
    figures = [value for value in values.dropna() if isinstance(value, float)]
    # A gap turns whole numbers into floats.
    if values.hasnans and all(value % 1 == 0 for value in figures):
        return 0
    needed = wording.decimals_for(figures)
    return max(needed, 2) if needed else 1


def certainty(heading: object) -> int:
    """What certainty would be under a heading: chances are in %, probabilities out of 1. Else 0."""
    return {"Chance": 100, "Probability": 1}.get(str(heading).partition(" ")[0], 0)


def figure_columns(words: pd.DataFrame) -> list[bool]:
    """Which columns of a table in words hold figures, and so are set flush right."""
    return [
        bool(place) and all(re.match(r"[-−+(<>–]?\s?[\d.]|–? ?†?$", cell) for cell in cells)
        for place, (_, cells) in enumerate(words.items())
    ]
