"""Tables on a page."""

from collections.abc import Iterable, Sequence
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.components.markup import attributes
from dashboard.render.table import figure_columns, in_words

LONGEST_PLAIN_TABLE = 40


def render_table(chart: Chart) -> Any:
    """A short table is set like a printed one; a long one scrolls and sorts."""
    if len(table := chart.table()) <= LONGEST_PLAIN_TABLE:
        return plain_table(in_words(chart), chart.title)
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    columns = [
        {
            "field": f"c{place}",
            "headerName": str(heading),
            "type": "rightAligned" if right else None,
            "flex": 1 if right else _share(table.iloc[:, place]),
        }
        for place, (heading, right) in enumerate(zip(table.columns, numeric, strict=True))
    ]
    return dag.AgGrid(
        rowData=table.round(4).set_axis([c["field"] for c in columns], axis=1).to_dict("records"),
        columnDefs=columns,
        defaultColDef={"minWidth": 110, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={"rowHeight": 28, "enableCellTextSelection": True},
        style={"height": chart.height},
    )


def plain_table(words: pd.DataFrame, label: str) -> Component:
    """Cells that are words already."""
    sides = ["number" if right else None for right in figure_columns(words)]

    def row(cell: Any, texts: Any) -> Component:
        return html.Tr([cell(str(t), className=c) for t, c in zip(texts, sides, strict=True)])

    body = html.Tbody([row(html.Td, texts) for texts in words.to_numpy()])
    cells = html.Table([html.Thead(row(html.Th, words.columns)), body])
    named = attributes(aria_label=label)
    return html.Div(cells, className="table", tabIndex=0, role="group", **named)


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> Component:
    """A table whose cells may hold links and buttons."""
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body]), className="table")


def _share(texts: pd.Series) -> float:
    """A column's share of a grid, where one of numbers has 1."""
    return float(min(max(texts.astype(str).str.len().max() / 14, 1), 5))
