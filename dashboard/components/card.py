"""The card that every chart stands in."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.components.chart_tools import chart_tools
from dashboard.components.controls import AnyControl, button, setter
from dashboard.components.markup import attributes
from dashboard.components.page import PageRequest, explain, notice
from dashboard.components.tables import render_table
from dashboard.render.plotly.figure import WIDE, figure
from dashboard.render.table import is_table
from engine.settings import Options

GRAPH = "graph"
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
    return html.Section(
        [html.Div(main, className="main"), html.Div(panel, id=f"{name}-panel", className="panel")],
        id=f"{name}-card",
        className="card half" if card.half else "card",
        **attributes(data_card=name),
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
    named = attributes(aria_label=f"{chart.title}. {chart.message}")
    return html.Div(graph, id=f"{name}-picture", role="img", **named)


def _actions(name: str, chart: Chart, as_table: bool) -> list[Component]:
    files = [button(word, f"Download as {word}", export=kind) for kind, word in FORMATS.items()]
    files.append(button("Add to briefing", keep=""))
    if is_table(chart):
        return files
    toggle = setter("Chart" if as_table else "Table", {"table": None if as_table else name}, "link")
    return [toggle, *files]
