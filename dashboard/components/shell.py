"""What surrounds every page, and the one route that draws the page at an address."""

from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from flask import Response, request

from dashboard.charts.chart import SIMULATED
from dashboard.charts.colours import BLUE
from dashboard.components.card import GRAPH
from dashboard.components.controls import setter
from dashboard.components.drawer import SETTING, settings_form
from dashboard.components.menu import chosen_country, menu
from dashboard.components.page import AS_OF, Page, PageRequest, explain, link, notice
from dashboard.components.reconcile import reconcile, reconcile_only
from dashboard.components.status import status_bar
from dashboard.render.json import to_json
from dashboard.render.plotly.style import FONT
from dashboard.workspace import Workspace
from engine import models
from engine.wording import day_in_words

_BLUES = ["#eaf2fa", "#d3e3f3", "#a7c6e6", "#78a7d8", "#528dcb", "#2f72b5", *[BLUE] * 4]
_THEME = {"fontFamily": FONT, "colors": {"blue": _BLUES}, "defaultRadius": "sm"}


def shell(app: Dash, workspace: Workspace, pages: Mapping[str, Page]) -> Any:
    """The app's layout, with its callbacks registered."""
    drawer = dmc.Drawer(
        html.Div(id="form"),
        id="drawer",
        title="Method settings",
        position="right",
        closeButtonProps={"aria-label": "Close the settings"},
    )
    applied = dcc.Store(id="applied")

    def draw() -> Response:
        frame = _frame(workspace, pages, request.get_json())
        return Response(to_json(frame), mimetype="application/json")

    app.server.add_url_rule("/_frame", view_func=draw, methods=["POST"])

    @app.callback(Output("form", "children"), Input("opened", "data"), prevent_initial_call=True)
    def fill_drawer(address: dict[str, str]) -> Any:
        return settings_form(address["page"], _query(address["search"]))

    for function, *dependencies in (
        ("clicked", Input({GRAPH: ALL, "click": ALL}, "clickData")),
        ("zoomed", Input({GRAPH: ALL, "click": ALL}, "relayoutData")),
        ("applied", Input(applied, "data"), State({SETTING: ALL, "default": ALL}, "value")),
    ):
        script = f"(...values) => Eurolens.{function}(...values)"
        app.clientside_callback(script, *dependencies, prevent_initial_call=True)
    app.clientside_callback("() => Eurolens.start()", Input("page", "id"))

    layout = [
        html.Header([link("Eurolens", "", className="brand"), html.Nav(id="nav")], className="top"),
        html.Main(
            [
                html.Div(id="banner"),
                html.Div(id="trouble"),
                *(status_bar(app, workspace, model) for model in models.NAMES),
                html.Div(id="page"),
            ]
        ),
        drawer,
        dcc.Store(id="opened"),
        applied,
    ]
    return dmc.MantineProvider(layout, theme=_THEME, forceColorScheme="light")


def _query(search: str) -> dict[str, str]:
    return dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))


def _back_to_today() -> Component:
    return setter("Back to today's data", {AS_OF: None}, "button")


def _banner(workspace: Workspace) -> list[Component]:
    """What holds for every number on the page."""
    data = workspace.data
    banner: list[Component] = []
    if data.simulated:
        text = " This is the demo economy. None of its numbers describes the real euro area."
        banner.append(html.Div([html.Strong(f"{SIMULATED}."), text], className="simulated"))
    if workspace.day:
        seen = html.Strong(f"You see the data as it stood on {day_in_words(workspace.day)}.")
        banner.append(notice(seen, _back_to_today(), kind="news"))
    if data.problems:
        banner.append(notice("Part of the data cannot be used. ", " ".join(data.problems[:3])))
    return banner


def _frame(
    workspace: Workspace, pages: Mapping[str, Page], asked: dict[str, Any]
) -> dict[str, Any]:
    """The changes that take the browser from what it has drawn to the page at its address."""
    page = pages.get(asked["page"] or next(iter(pages)))
    query, card = _query(asked["search"]), asked.get("card", "")
    reply: dict[str, Any] = {}
    banner: list[Any] = []
    try:
        page_request = PageRequest(
            workspace,
            query,
            asked["details"],
            asked["shown"],
            asked["halted"],
            reply,
            main=asked.get("main", True),
            card=card,
            width=min(max(int(asked.get("width", PageRequest.width)), 300), 4000),
        )
        banner = _banner(page_request.workspace)
        missing = notice(f"There is no page {asked['page'][:60]!r}. Choose one from the menu.")
        content = page.render(page_request) if page else [html.H1("Page not found"), missing]
    except Exception as error:
        back = [_back_to_today()] if AS_OF in query else []
        content = [html.H1(page.title if page else "Eurolens"), notice(explain(error), *back)]
    country = chosen_country(query, asked.get("country", ""))
    name = page.name if page else ""
    # Redrawing the menu for another country can wait for the rest of the page.
    linked = country if asked["details"] and asked.get("main", True) else asked.get("country", "")
    parts: dict[str, Any] = {
        "nav": menu(pages, page, chosen_country({}, linked)),
        "banner": banner,
        "page": html.Div(content, id=f"page-{name}"),
    }
    updates, drawn = [], {}
    for id_, children in parts.items():
        part, before = html.Div(children, id=id_), asked["drawn"].get(id_)
        first = f"{card}-card", "headline"
        compare = partial(reconcile_only, first) if card and before else reconcile
        changes, drawn[id_] = compare(part, before)
        updates += changes
    return {
        **reply,
        "page": name,
        "country": country,
        "title": f"{page.title} · Eurolens" if page else "Eurolens",
        "updates": updates,
        "drawn": drawn,
    }
