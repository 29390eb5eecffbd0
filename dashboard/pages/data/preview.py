"""What an upload would add, shown before anything is written."""

import json
import re
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.charts.colours import MAIN, SECONDARY
from dashboard.charts.marks import Dots, Line, Mark
from dashboard.components.controls import Choice, Select, button, setter
from dashboard.components.page import notice
from dashboard.components.tables import plain_table
from dashboard.pages.data import uploads
from dashboard.pages.data.context import DataContext, DataView
from dashboard.pages.data.series_card import leading
from dashboard.render.plotly.figure import figure
from dashboard.render.table import as_words
from engine import EurolensError, countries, periods
from engine.data import importing
from engine.data.catalogue import CATALOGUE
from engine.data.meaning import DataWarning
from engine.data.readers import Ambiguous

ROWS_SHOWN = 8
MOST_OPTIONS = 120
MOST_NOTES = 30
FILE, PRESENT = "This file", "Present"
LEAVE = dict.fromkeys(["upload", "target", "choose", "merge"])
OFFER = re.compile(r"(?:(?<=choose )|(?<=such as ))(?P<key>[a-z_]+)=(?P<value>[\w-]+)\.$")


def preview(context: DataContext) -> Component:
    """The upload's values, or the question that must be answered first."""
    view, name = context.view, ""
    actions = [setter("Cancel", LEAVE, "button")]
    try:
        name = uploads.name_of(view.upload)
        proposal = uploads.proposal(view.upload, view.target, view.choose, view.merge, context.data)
        body = _found(context, proposal)
        actions.insert(0, _import_button(view, proposal.warnings))
    except importing.NeedsSeries:
        body = [notice("Choose the series that this file holds.", kind="news")]
    except Ambiguous as doubt:
        body = _question(doubt, view)
    except EurolensError as error:
        body = [notice(str(error))]
    labels = {"": "What the file says", **{key: entry.label for key, entry in CATALOGUE.items()}}
    controls = [Select("target", labels, 330), Choice("merge")] if name else []
    row = [control.render("preview", [view]) for control in controls]
    if answers := uploads.answers(view.choose):
        chosen = ", ".join(f"{key}: {text}" for key, text in answers.items())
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


def new_over_old(new: pd.DataFrame, old: pd.DataFrame, unit: str) -> Chart:
    """One place's rows from the file, over its present ones. The coarser are drawn as dots."""
    paths = {
        name: rows["value"].set_axis(periods.index(rows["period"])).sort_index()
        for name, rows in ((PRESENT, _one_frequency(old)), (FILE, _one_frequency(new)))
        if len(rows)
    }
    finest = min((path.index.freqstr[0] for path in paths.values()), key="MQY".index)
    marks: list[Mark] = []
    for name, path in paths.items():
        role = MAIN if name == FILE else SECONDARY
        if path.index.freqstr[0] != finest:
            marks.append(Dots(path.set_axis(path.index.asfreq(finest)), name, role))
            continue
        whole = path.reindex(pd.period_range(path.index[0], path.index[-1]))
        few = len(path) < 40
        marks.append(
            Line(whole, name, role, weight="thick" if name == FILE else "thin", points=few)
        )
    return Chart("", unit, marks, height=300)


def _one_frequency(rows: pd.DataFrame) -> pd.DataFrame:
    kinds = rows["period"].map(periods.frequency)
    return rows[kinds == kinds.min()] if len(rows) else rows


def _with_answer(view: DataView, key: str, value: str) -> str:
    return urlencode({**uploads.answers(view.choose), key: value})


def _import_button(view: DataView, warnings: list[DataWarning]) -> Component:
    """It accepts the warnings that are shown, and no others that have arisen since."""
    sent = {key: getattr(view, key) for key in LEAVE}
    if not warnings:
        return button("Import", className="button primary", act="import", send=json.dumps(sent))
    accepted = f"{uploads.answers(view.choose).get('accept', '')},{importing.names_of(warnings)}"
    sent["choose"] = _with_answer(view, "accept", accepted)
    return button("Import anyway", className="button", act="import", send=json.dumps(sent))


def _question(doubt: Ambiguous, view: DataView) -> list[Any]:
    words = countries.name if doubt.name == "geo" else str
    options = [
        setter(
            words(option)[:100] or "(empty)",
            {"choose": _with_answer(view, doubt.name, option)},
            "chip",
        )
        for option in doubt.options[:MOST_OPTIONS]
    ]
    shown = [notice(f"{doubt.problem} Choose:", kind="news"), html.Div(options, className="chips")]
    if (more := len(doubt.options) - MOST_OPTIONS) > 0:
        shown.append(html.P(f"For the other {more}, use eurolens import --choose."))
    return shown


def _found(context: DataContext, proposal: importing.Proposal) -> list[Any]:
    view, notes = context.view, list(proposal.notes)
    if context.data.simulated:
        notes.insert(0, "This ends the demo economy: real and simulated series are never mixed.")
    shown: list[Any] = []
    for name in list(proposal.contents.series)[:1]:
        notes.append(f"Expected unit: {CATALOGUE[name].unit}.")
        if stated := proposal.contents.sources["unit"].iloc[0]:
            notes[-1] += f" To be stored as: {stated}."
        shown = _comparison(context, proposal, name)
    in_force = importing.merged(proposal, context.data) if view.merge else proposal
    return [
        html.P(html.Strong(in_force.summary())),
        *(_warning(view, warning) for warning in proposal.warnings[:MOST_NOTES]),
        html.Ul([_note(view, note) for note in notes[:MOST_NOTES]]),
        *shown,
    ]


def _warning(view: DataView, warning: DataWarning) -> Component:
    if warning.remedy is None:
        return notice(warning.text)
    key, value, words = warning.remedy
    return notice(
        warning.text, " ", setter(words, {"choose": _with_answer(view, key, value)}, "chip")
    )


def _note(view: DataView, note: str) -> Component:
    """A note that ends by offering a choice gets a button for it."""
    if not (offer := OFFER.search(note)):
        return html.Li(note)
    choice = setter(
        offer["key"] + "=" + offer["value"], {"choose": _with_answer(view, *offer.groups())}, "link"
    )
    return html.Li([note[: offer.start()], choice, "."])


def _comparison(context: DataContext, proposal: importing.Proposal, name: str) -> list[Any]:
    rows = proposal.contents.series[name]
    present = importing.present_rows(context.data, name, rows)
    geos = tuple(rows["geo"].unique())
    wanted = context.view.geo if context.view.geo in geos else ""
    if proposal.warnings and not wanted:
        wanted = _most_changed(rows, present)
    geo = leading(geos, wanted)
    new, old = rows[rows["geo"] == geo], present[present["geo"] == geo]
    config: Any = {"displayModeBar": False}
    chart = new_over_old(new, old, CATALOGUE[name].unit)
    graph = dcc.Graph(
        figure=figure(chart, 700), config=config, responsive=True, style={"height": chart.height}
    )
    latest = new.sort_values("period", ascending=False).head(ROWS_SHOWN)
    table = pd.DataFrame({"Period": latest["period"], FILE: latest["value"].map("{:.10g}".format)})
    before = latest["period"].map(old.set_index("period")["value"])
    if before.notna().any():
        table[PRESENT] = before.map("{:.10g}".format).where(before.notna(), "")
    places = {code: context.names.get(code, code) for code in countries.by_name(geos)}
    picker = Select("geo", places, 240, label="Shown for", value=geo)
    numbers = plain_table(as_words(table), f"Latest values for {places[geo]}")
    return [
        html.Div(
            [picker.render("preview", [context.view])] if len(geos) > 1 else [],
            className="controls",
        ),
        html.Div([graph, numbers], className="beside"),
    ]


def _most_changed(new: pd.DataFrame, old: pd.DataFrame) -> str:
    both = new.merge(old, on=["geo", "period"])
    sizes = both[["value_x", "value_y"]].abs().sum(axis=1)
    gaps = ((both["value_x"] - both["value_y"]).abs() / sizes).groupby(both["geo"]).median()
    return str(gaps.fillna(0).idxmax()) if len(gaps) else ""
