"""The card that every chart stands in."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import dash_ag_grid as dag
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.components.chart_tools import chart_tools
from dashboard.components.controls import AnyControl, button, setter
from dashboard.components.page import PageRequest, explain, notice
from dashboard.render.plotly.figure import WIDE, figure
from dashboard.render.table import figure_columns, in_words, is_table
from engine.settings import Options

GRAPH = "graph"
LONGEST_PLAIN_TABLE = 40
ONE_COLUMN = 1000
"""The widest window in which cards stand below each other."""
FORMATS = {"png": "PNG", "svg": "SVG", "csv": "CSV", "xlsx": "Excel", "pptx": "Slide"}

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
    """Parameters set by a click, from the point's {x}, {month}, {quarter}, {year} or {id}.

    A map's `{id}` is the place's code. With `page` among them, the click leads to that page.
    """
    half: bool = False
    """Shares its row with another card."""
    body: Callable[[ContextT], Any] | None = None
    """Shown on the page in place of the chart, which still serves the exports."""


def render_card(
    card: Card[ContextT],
    context: ContextT,
    request: PageRequest,
    owners: Sequence[Options],
    stamp: Callable[[Chart], Chart] = lambda chart: chart,
    said: str = "",
) -> Component:
    """Draw a card. Its controls are fields of `owners`, and its message is left out if `said`.

    A failure stays inside it.
    """
    name, as_table = card.name, request.query.get("table") == card.name
    if not request.draws(name):
        return html.Section()
    controls: list[Component] = []
    panel: list[Component] = []
    head: list[Any] = []
    tools: list[Component] = []
    actions: list[Component] = []
    message = footer = ""
    try:
        controls = [control.render(name, owners) for control in card.controls(context)]
        panel = [control.render(name, owners) for control in card.panel(context)]
        chart = stamp(card.chart(context))
        head, tools = _head(chart), chart_tools(name, chart, request.shared)
        chart = request.frame(chart, name)
        head = _head(chart)
        if card.body:
            body = card.body(context)
        elif as_table or is_table(chart):
            body = render_table(chart)
        else:
            width = _width_of(request.width, half=card.half, beside=bool(panel))
            body = render_figure(name, chart, width, card.click)
        actions, footer = _actions(name, chart, as_table), chart.footer
        message = "" if chart.message in said else chart.message
    except Exception as error:
        body = notice(explain(error))
    guide = html.Details([html.Summary("How to read this"), html.P(card.how_to_read)])
    main = [
        html.Div(head, id=f"{name}-head", className="head"),
        html.Div(controls, id=f"{name}-controls", className="controls"),
        html.Div(body, id=f"{name}-body", className="body"),
        html.Div(tools, id=f"{name}-tools", className="chart-tools"),
        html.P(message, id=f"{name}-message", className="message"),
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


def _head(chart: Chart) -> list[Component]:
    return [html.H2([chart.title, *badges(chart)]), html.P(chart.unit, className="unit")]


def _width_of(window: int, *, half: bool, beside: bool) -> int:
    """About the pixels that assets/style.css leaves for a chart."""
    if window <= ONE_COLUMN:
        return window - 60
    whole = min(window - 100, WIDE)
    return (whole // 2 - 26 if half else whole) - (310 if beside else 0)


def badges(chart: Chart) -> list[Component]:
    """What must be seen with the chart's title."""
    return [html.Span(badge, className="badge") for badge in chart.badges]


def render_figure(
    name: str,
    chart: Chart,
    width: int,
    click: Mapping[str, str] | None = None,
    *,
    bare: bool = False,
) -> Component:
    """The chart's figure, described for a screen reader."""
    drawn = figure(chart, width, bare=bare)
    graph = dcc.Graph(
        id={GRAPH: name, "click": json.dumps(dict(click or {}))},
        figure=drawn,
        config={"displayModeBar": False, "doubleClick": False, "showTips": False},
        responsive=True,
        style={"height": drawn["layout"].pop("height")},
    )
    attributes: dict[str, Any] = {"aria-label": f"{chart.title}. {chart.message}"}
    return html.Div(graph, id=f"{name}-picture", role="img", **attributes)


def _actions(name: str, chart: Chart, as_table: bool) -> list[Component]:
    files = [button(word, f"Download as {word}", export=kind) for kind, word in FORMATS.items()]
    files.append(button("Add to briefing", keep=""))
    if is_table(chart):
        return files
    toggle = setter("Chart" if as_table else "Table", {"table": None if as_table else name}, "link")
    return [toggle, *files]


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
    attributes: dict[str, Any] = {"aria-label": label}
    table = html.Table([html.Thead(row(html.Th, words.columns)), body])
    return html.Div(table, className="table", tabIndex=0, role="group", **attributes)


def _share(texts: pd.Series) -> float:
    """A column's share of a grid, where one of numbers has 1."""
    return float(min(max(texts.astype(str).str.len().max() / 14, 1), 5))
