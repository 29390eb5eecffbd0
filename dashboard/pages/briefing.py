"""The Briefing page: its buttons. The figures are the browser's (assets/briefing_page.js)."""

import json
from collections.abc import Mapping
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.briefing.routes import briefing_routes
from dashboard.components.controls import Select, button
from dashboard.components.page import Page, PageRequest, notice, read_options
from dashboard.workspace import Workspace
from engine import countries, models
from engine.settings import Options, option


class View(Options):
    """Which ready-made briefing is offered."""

    geo: str = option("EA", "Ready-made briefing")


class BriefingPage(Page):
    """Orders, annotates and exports the figures that the analyst has kept."""

    name = "briefing"
    title = "Briefing"

    def __init__(self, pages: Mapping[str, Page]) -> None:
        self._pages = pages

    def register(self, app: Dash, workspace: Workspace) -> list[Component]:
        """Add the routes that the page's script calls."""
        app.server.register_blueprint(briefing_routes(workspace, self._pages))
        return []

    def render(self, request: PageRequest) -> list[Any]:
        """The buttons, and empty places for the script to fill."""
        problems: list[str] = []
        view = read_options(View, request.query, problems)
        offered = {"geo": view.geo}
        data = request.workspace.data
        current = {m: data.fingerprint(models.load(m).Result.inputs) for m in models.NAMES}
        ready: dict[str, Any] = {"data-ready": json.dumps(offered)}
        fingerprints: dict[str, Any] = {"data-fingerprints": json.dumps(current)}
        members = {geo: countries.name(geo) for geo in countries.by_name(countries.GROUPS["EA"])}
        start = [
            Select("geo", {"EA": "Euro area", **members}).render("briefing", [view]),
            _button("Add its figures", "ready"),
            html.Span(className="spacer"),
            _button("Open…", "open"),
            _button("Save", "save", "filled"),
            _button("Refresh on today's data", "refresh", "filled"),
            _button("Clear", "clear", "filled"),
        ]
        finish = [
            html.Div(id="briefing-title"),
            _button("PowerPoint", "pptx", "primary"),
            _button("On my template…", "template"),
            _button("HTML for print", "html"),
            _button("Excel", "xlsx"),
        ]
        empty = "No figures yet. Add a ready-made set, or use “Add to briefing” under any chart."
        content = [
            html.Div(start, className="controls toolbar"),
            html.Div(finish, className="controls toolbar filled"),
            html.Div(id="briefing-news", role="status"),
            html.Div(empty, className="card placeholder"),
            html.Ol(id="briefing-figures", **fingerprints),
        ]
        return [
            html.H1("Your briefing"),
            html.P(
                "It is kept in this browser only. Figures stay as they were until you refresh.",
                className="unit",
            ),
            html.Div([notice(problem) for problem in problems], id="notices"),
            html.Div(content, id="briefing", **ready),
        ]


def _button(text: str, action: str, style: str = "") -> Component:
    return button(text, className=f"button {style}", briefing=action)
