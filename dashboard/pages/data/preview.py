"""What an upload would add, shown before anything is written."""

import json
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.components.card import plain_table
from dashboard.components.controls import Choice, Select, button, setter
from dashboard.components.page import notice
from dashboard.pages.data import uploads
from dashboard.pages.data.context import DataContext
from dashboard.pages.data.series_card import leading
from dashboard.pages.data.series_chart import series_chart
from dashboard.render.plotly.figure import figure
from dashboard.render.table import as_words
from engine import Dataset, EurolensError, countries
from engine.data import importing
from engine.data.catalogue import CATALOGUE
from engine.data.inventory import frames
from engine.data.readers import Ambiguous

ROWS_SHOWN = 9
MOST_OPTIONS = 120
LEAVE = dict.fromkeys(["upload", "target", "choose", "merge"])


def preview(context: DataContext) -> Component:
    """The upload's values, or the question that must be answered first."""
    view, name = context.view, ""
    actions = [setter("Cancel", LEAVE, "button")]
    try:
        name = uploads.name_of(view.upload)
        proposal = uploads.proposal(view.upload, view.target, view.choose, view.merge, context.data)
        body = _found(context, proposal)
        sent = json.dumps({key: getattr(view, key) for key in LEAVE})
        actions.insert(0, button("Import", className="button primary", act="import", send=sent))
    except importing.NeedsSeries:
        body = [notice("Choose the series that this file holds.", kind="news")]
    except Ambiguous as doubt:
        body = _question(doubt, view.choose)
    except EurolensError as error:
        body = [notice(str(error))]
    labels = {"": "What the file says", **{key: entry.label for key, entry in CATALOGUE.items()}}
    controls = [Select("target", labels, 330), Choice("merge")] * bool(name)
    row = [control.render("preview", [view]) for control in controls]
    if answers := parse_qsl(view.choose, keep_blank_values=True):
        chosen = ", ".join(f"{key}: {text}" for key, text in answers)
        row.append(html.Div([f"Chosen: {chosen}", setter("Start again", {"choose": None}, "link")]))
    content = [
        html.H2(f"Import {name}"),
        html.P(
            "Nothing is changed until you press Import, and it can be undone.", className="unit"
        ),
        html.Div(row, id="preview-controls", className="controls"),
        html.Div(body, id="preview-body"),
        html.Div(actions, id="preview-actions", className="buttons"),
    ]
    return html.Section(html.Div(content, className="main"), id="preview", className="card ledger")


def _question(doubt: Ambiguous, answered: str) -> list[Any]:
    answers = dict(parse_qsl(answered, keep_blank_values=True))
    words = countries.name if doubt.name == "geo" else str
    options = [
        setter(
            words(option)[:100] or "(empty)",
            {"choose": urlencode({**answers, doubt.name: option})},
            "chip",
        )
        for option in doubt.options[:MOST_OPTIONS]
    ]
    more = len(doubt.options) - MOST_OPTIONS
    rest = [html.P(f"For the other {more}, use eurolens import --choose.")] * (more > 0)
    return [
        notice(f"{doubt.problem} Choose:", kind="news"),
        html.Div(options, className="chips"),
        *rest,
    ]


def _found(context: DataContext, proposal: importing.Proposal) -> list[Any]:
    notes = [*importing.compare(proposal, context.data), *proposal.notes]
    if context.data.simulated:
        notes.insert(0, "This ends the demo economy: real and simulated series are never mixed.")
    shown: list[Any] = []
    for name, rows in list(proposal.contents.series.items())[:1]:
        frame = frames(Dataset(proposal.contents), name)[0]
        chart = series_chart(name, "", "", frame, leading(tuple(frame.columns)), context.names)
        stated = proposal.contents.sources["unit"].iloc[0]
        unit = f"Expected unit: {CATALOGUE[name].unit}." + f" The file says: {stated}." * bool(
            stated
        )
        notes.append(unit)
        latest = rows.sort_values("period", ascending=False, kind="stable").head(ROWS_SHOWN)
        latest = latest.assign(
            geo=latest["geo"].map(countries.name), value=latest["value"].map("{:.10g}".format)
        )
        config: Any = {"displayModeBar": False}
        graph = dcc.Graph(
            figure=figure(chart, 700), config=config, responsive=True, style={"height": 300}
        )
        numbers = plain_table(
            as_words(latest.set_axis(["Place", "Period", "Value"], axis=1)), "Latest values"
        )
        shown = [html.Div([graph, numbers], className="beside")]
    listed = html.Ul([html.Li(note) for note in notes[:30]])
    return [html.P(html.Strong(proposal.summary())), listed, *shown]
