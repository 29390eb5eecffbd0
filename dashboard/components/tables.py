"""Tables on a page."""

from collections.abc import Iterable, Sequence
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.components.markup import attributes
from dashboard.render.table import decimals_of, figure_columns, in_words

LONGEST_PLAIN_TABLE = 40


def render_table(chart: Chart) -> Any:
    """A short table is set like a printed one; a long one scrolls and sorts."""
    if len(table := chart.table()) <= LONGEST_PLAIN_TABLE:
        return plain_table(in_words(chart), chart.title)
    columns = [_grid_column(f"c{place}", values) for place, (_, values) in enumerate(table.items())]
    return dag.AgGrid(
        rowData=table.round(6).set_axis([c["field"] for c in columns], axis=1).to_dict("records"),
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


def _grid_column(field: str, values: pd.Series) -> dict[str, Any]:
    """Figures stay numbers, so that they sort, and are written as in a short table."""
    column: dict[str, Any] = {"field": field, "headerName": str(values.name), "flex": 1}
    if not pd.api.types.is_numeric_dtype(values):
        return column | {"flex": float(min(max(values.astype(str).str.len().max() / 14, 1), 5))}
    if pd.api.types.is_float_dtype(values):
        sizes = values.abs()[values != 0]
        # Figures of very different sizes, as of several series, each keep their own decimals.
        form = ",.4~f" if sizes.max() > 1000 * sizes.quantile(0.1) else f",.{decimals_of(values)}f"
        written = f"d3.format('{form}')(params.value)"
        column["valueFormatter"] = {"function": f"params.value == null ? '–' : {written}"}
    return column | {"type": "rightAligned"}
