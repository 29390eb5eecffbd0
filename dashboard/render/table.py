"""A chart's table in words, for a page, a picture or a slide."""

import re
from collections.abc import Mapping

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

    def column(values: pd.Series) -> pd.Series:
        figures = [value for value in values.dropna() if isinstance(value, float)]
        # A gap turns whole numbers into floats.
        whole = values.hasnans and all(value % 1 == 0 for value in figures)
        needed = wording.decimals_for(figures)
        usual = 0 if whole else max(needed, 2) if needed else 1
        places = (decimals or {}).get(values.name, usual)
        cells = [
            wording.figure(value, places) if isinstance(value, float) or pd.isna(value) else value
            for value in values
        ]
        return pd.Series(list(map(str, cells)), values.index, dtype=object)

    return table.astype(object).apply(column) if len(table) else table.astype(object)


def figure_columns(words: pd.DataFrame) -> list[bool]:
    """Which columns of a table in words hold figures, and so are set flush right."""
    return [
        bool(place) and all(re.match(r"[-−+(<>–]?\s?[\d.]|–? ?†?$", cell) for cell in cells)
        for place, (_, cells) in enumerate(words.items())
    ]
