"""The Briefing page: its buttons. The briefings are the browser's (assets/briefing_*.js)."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.briefing.routes import briefing_routes
from dashboard.components.controls import MultiSelect, Select, button
from dashboard.components.markup import attributes
from dashboard.components.page import Page, PageRequest, notice, read_options
from dashboard.components.places import MEMBERS, MemberOrArea
from dashboard.pages.country.page import MOST_COMPARED, Comparators
from dashboard.workspace import Workspace
from engine import models
from engine.settings import Options, option

FILES = {"pptx": "PowerPoint", "docx": "Word", "xlsx": "Excel", "html": "HTML for print"}


class View(Options):
    """Which ready-made briefing is offered."""

    geo: MemberOrArea = option(
        "EA", "Ready-made briefing on", labels={"EA": "The euro area", **MEMBERS}
    )
    versus: Comparators = option((), "Compared with")


class BriefingPage(Page):
    """Orders, annotates and exports the figures that the analyst has kept."""

    name = "briefing"
    title = "Briefing"

    def __init__(self, pages: Mapping[str, Page]) -> None:
        self._pages = pages

    def register(self, app: Dash, workspace: Workspace) -> list[Component]:
        """Add the routes that the page's scripts call."""
        app.server.register_blueprint(briefing_routes(workspace, self._pages))
        return []

    def render(self, request: PageRequest) -> list[Any]:
        """The buttons, and empty places for the scripts to fill."""
        problems: list[str] = []
        view = read_options(View, request.query, problems)
        data = request.workspace.data
        current = {m: data.fingerprint(models.load(m).Result.inputs) for m in models.NAMES}
        fingerprints = attributes(data_fingerprints=json.dumps(current))
        exports = [
            _button(name, kind, "filled primary" if kind == "pptx" else "filled")
            for kind, name in FILES.items()
        ]
        working = [html.Span(id="briefing-progress"), _button("Stop", "stop")]
        empty = (
            "No figures yet. Make a ready-made briefing, or use “Add to briefing” under a chart."
        )
        cleared = [
            html.Summary("Removed figures and cleared briefings"),
            html.Ul(id="briefing-cleared"),
        ]
        content = [
            html.Div(_choosing(view, request.query.get("as_of")), className="controls toolbar"),
            html.Div(
                [
                    html.Div(id="briefing-title"),
                    _button("Refresh on today's data", "refresh", "filled"),
                    _button("Save", "save", "filled"),
                    _button("Clear", "clear", "started"),
                ],
                className="controls toolbar",
            ),
            html.Div([*exports, _house_style()], className="controls toolbar exports"),
            html.Div(
                [html.Div(working, className="notice progress"), html.Div(id="briefing-news")],
                className="briefing-status",
                role="status",
            ),
            html.Div(id="briefing-state"),
            html.Div(empty, className="card placeholder"),
            html.Ol(id="briefing-figures", **fingerprints),
            html.Div(id="briefing-remarks", className="about"),
            html.Details(cleared, hidden=True, className="cleared"),
        ]
        return [
            html.H1("Your briefings"),
            html.P(
                "They are kept in this browser only. Figures stay as they were until you refresh.",
                className="unit",
            ),
            html.Div([notice(problem) for problem in problems], id="notices"),
            html.Div(content, id="briefing"),
        ]


def _choosing(view: View, as_of: str | None) -> list[Component]:
    """Which briefing is open, and the ways to start another."""
    ready_made = [Select("geo").render("briefing", [view])]
    asked = {"geo": view.geo, "as_of": as_of}
    if view.geo != "EA":
        others = {geo: name for geo, name in MEMBERS.items() if geo != view.geo}
        compared = MultiSelect("versus", others, width=220, most=MOST_COMPARED)
        ready_made.append(compared.render("briefing", [view]))
        asked["versus"] = ",".join(view.versus)
    query = urlencode({name: text for name, text in asked.items() if text})
    return [
        html.Label(["Open briefing", html.Select(id="briefing-choice")], className="choice"),
        _button("New", "start"),
        _button("Open a file…", "open"),
        html.Span(className="spacer"),
        *ready_made,
        button("Make a briefing", className="button", briefing="ready", target=query),
    ]


def _house_style() -> Component:
    """What every export takes: kept in the browser, like the briefings."""
    rows: list[Any] = [
        ["PowerPoint template: ", html.Span(id="briefing-template"), _link("template")],
        [
            "Style file (colours, font, logo, footer): ",
            html.Span(id="briefing-style"),
            _link("style"),
        ],
        html.Button("Charts as pictures, not editable", id="briefing-pictures", className="chip"),
    ]
    rows.append("Figures that go out as pictures take a new style at their next refresh.")
    summary = html.Summary(["House style: ", html.Span(id="briefing-house")])
    return html.Details([summary, *map(html.P, rows)], className="house-style")


def _link(name: str) -> Component:
    return button("Choose…", f"Choose the {name}", briefing=name)


def _button(text: str, action: str, style: str = "") -> Component:
    return button(text, className=f"button {style}", briefing=action)
