"""The card that every chart stands in."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import dash_ag_grid as dag
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.components.controls import AnyControl, button, setter
from dashboard.components.page import explain, notice
from dashboard.figures.chart import Chart, as_words, figure_columns
from engine.settings import Options

GRAPH = "graph"
LONGEST_PLAIN_TABLE = 40
FORMATS = {"png": "PNG", "svg": "SVG", "csv": "CSV", "xlsx": "Excel"}

ContextT = TypeVar("ContextT")


@dataclass(frozen=True)
class Card(Generic[ContextT]):
    """A chart, how to read it, and its controls. Its name is in addresses and saved briefings."""

    name: str
    chart: Callable[[ContextT], Chart]
    how_to_read: str
    controls: Callable[[ContextT], Sequence[AnyControl]] = lambda context: ()
    """In a row above the chart."""
    panel: Callable[[ContextT], Sequence[AnyControl]] = lambda context: ()
    """In a column beside the chart."""
    click: Mapping[str, str] = field(default_factory=dict)
    """Parameters set by a click, from the point's {x}, {y}, {month}, {location} or {customdata}.

    With `page` among them, the click leads to that page.
    """
    half: bool = False
    """Shares its row with another card."""
    body: Callable[[ContextT], Any] | None = None
    """Shown on the page in place of the chart, which still serves the exports."""


def render_card(
    card: Card[ContextT],
    context: ContextT,
    owners: Sequence[Options],
    table: str = "",
    stamp: Callable[[Chart], Chart] = lambda chart: chart,
) -> Component:
    """Draw a card; `table` names the one that shows its numbers. A failure stays inside it."""
    name, as_table = card.name, table == card.name
    controls: list[Component] = []
    panel: list[Component] = []
    head: list[Any] = []
    actions: list[Component] = []
    footer = ""
    try:
        controls = [control.render(name, owners) for control in card.controls(context)]
        panel = [control.render(name, owners) for control in card.panel(context)]
        chart = stamp(card.chart(context))
        body = card.body(context) if card.body else _body(card, chart, as_table)
        head = [html.H2([chart.title, *badges(chart)]), html.P(chart.unit, className="unit")]
        actions, footer = _actions(name, chart, as_table), chart.footer
    except Exception as error:
        body = notice(explain(error))
    guide = html.Details([html.Summary("How to read this"), html.P(card.how_to_read)])
    main = [
        html.Div(head, id=f"{name}-head", className="head"),
        html.Div(controls, id=f"{name}-controls", className="controls"),
        html.Div(body, id=f"{name}-body", className="body"),
        html.P(footer, id=f"{name}-source", className="source"),
        html.Div(
            [guide, html.Div(actions, id=f"{name}-actions", className="actions")], className="foot"
        ),
    ]
    attributes: dict[str, Any] = {"data-card": name}
    return html.Section(
        [html.Div(main, className="main"), html.Div(panel, id=f"{name}-panel", className="panel")],
        id=f"{name}-card",
        className="card half" if card.half else "card",
        **attributes,
    )


def _body(card: Card[ContextT], chart: Chart, as_table: bool) -> Any:
    if chart.figure is None or as_table:
        return render_table(chart.table(), chart.height, chart.title)
    return render_figure(card.name, chart, card.click)


def badges(chart: Chart) -> list[Component]:
    """The chart's marks."""
    return [html.Span(mark, className="badge") for mark in chart.marks]


def render_figure(name: str, chart: Chart, click: Mapping[str, str] | None = None) -> Component:
    """The chart's figure, described for a screen reader."""
    graph = dcc.Graph(
        id={GRAPH: name, "click": json.dumps(dict(click or {}))},
        figure=chart.figure,
        config={"displayModeBar": False, "scrollZoom": False, "doubleClick": False},
        responsive=True,
        style={"height": chart.height},
    )
    attributes: dict[str, Any] = {"aria-label": f"{chart.title}. {chart.message}"}
    return html.Div(graph, id=f"{name}-picture", role="img", **attributes)


def _actions(name: str, chart: Chart, as_table: bool) -> list[Component]:
    files = [button(word, f"Download as {word}", export=kind) for kind, word in FORMATS.items()]
    files.append(button("Add to briefing", keep=""))
    if chart.figure is None:
        return files
    toggle = setter("Chart" if as_table else "Table", {"table": None if as_table else name}, "link")
    return [toggle, *files]


def render_table(table: pd.DataFrame, height: int, label: str) -> Any:
    """A short table is set like a printed one; a long one scrolls and sorts."""
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    if len(table) <= LONGEST_PLAIN_TABLE:
        words = as_words(table)
        sides = ["number" if right else None for right in figure_columns(words)]

        def row(cell: Any, texts: Any) -> Component:
            return html.Tr([cell(str(t), className=c) for t, c in zip(texts, sides, strict=True)])

        body = html.Tbody([row(html.Td, texts) for texts in words.to_numpy()])
        attributes: dict[str, Any] = {"aria-label": label}
        return html.Div(
            html.Table([html.Thead(row(html.Th, table.columns)), body]),
            className="table",
            tabIndex=0,
            role="group",
            **attributes,
        )
    columns = [
        {
            "field": f"c{place}",
            "headerName": str(heading),
            "type": "rightAligned" if right else None,
            "flex": 1 if right else _width(table.iloc[:, place]),
        }
        for place, (heading, right) in enumerate(zip(table.columns, numeric, strict=True))
    ]
    return dag.AgGrid(
        rowData=table.round(3).set_axis([c["field"] for c in columns], axis=1).to_dict("records"),
        columnDefs=columns,
        defaultColDef={
            "minWidth": 110,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={"rowHeight": 28, "enableCellTextSelection": True},
        style={"height": height},
    )


def _width(texts: pd.Series) -> float:
    """A column's share of a grid, where one of numbers has 1."""
    return float(min(max(texts.astype(str).str.len().max() / 14, 1), 5))
