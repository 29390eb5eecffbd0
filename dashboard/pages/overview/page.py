"""The home page: a tile for each model, the scorecard and its map."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

from dash import html
from dash.development.base_component import Component
from pydantic import AfterValidator

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.components.card import Card, badges, render_card, render_figure
from dashboard.components.controls import Select, button
from dashboard.components.declaration import Model, Tile
from dashboard.components.gathering import first_pending, may_start, progress
from dashboard.components.markup import attributes
from dashboard.components.model_page import DETAILS
from dashboard.components.page import (
    Page,
    PageRequest,
    cause_of,
    explain,
    ignored,
    link,
    read_options,
    read_strictly,
)
from dashboard.components.reconcile import later
from dashboard.models.registry import MODELS, default_results, in_force, leading_first
from dashboard.pages.changes.page import latest_changes
from dashboard.pages.overview import scorecard
from dashboard.workspace import Pending
from engine import DataError, Dataset, EurolensError, countries
from engine.settings import Options, option
from engine.wording import listing

TILE_HEIGHT, TILE_WIDTH = 152, 370
CODES = list(dict.fromkeys(code for model in MODELS.values() for code in model.columns))


def _column(code: str) -> str:
    if code not in ("", "country", *CODES):
        raise ValueError(f"{code[:40]!r} is no column; choose {listing(CODES, 'or')}")
    return code


class View(Options):
    """How the scorecard is sorted, and what the map shows."""

    sort: Annotated[str, AfterValidator(_column)] = option("country", "Sort by")
    descending: bool = option(False, "Descending")
    measure: Annotated[str, AfterValidator(_column)] = option("", "On the map")
    table: str = option("", "Chart shown as a table")


@dataclass(frozen=True)
class Context:
    """The models in force, and each one's default result or why there is none."""

    models: list[Model]
    outcomes: Mapping[str, Any]
    view: View
    data: Dataset

    @cached_property
    def columns(self) -> dict[str, scorecard.Column]:
        """The scorecard's."""
        return scorecard.columns(self.models, self.outcomes)

    @property
    def measure(self) -> str:
        """The code of the column on the map."""
        return self.view.measure or CODES[0]

    def result(self, model: Model) -> Any:
        """One model's; its failure is raised."""
        if isinstance(found := self.outcomes[model.name], Exception):
            raise found
        return found


def _scorecard(context: Context) -> Chart:
    geos = scorecard.order(context.columns, context.view.sort, context.view.descending)
    return scorecard.scorecard(context.columns, geos, context.data)


def _map(context: Context) -> Chart:
    code = context.measure
    owners = [model for model in MODELS.values() if code in model.columns]
    owners = [model for model in owners if model in context.models] or owners
    if found := scorecard.columns(owners, context.outcomes).get(code):
        return scorecard.on_map(found, context.data)
    context.result(owners[0])
    raise DataError("The model has no such figure for any member.")


def _measures(context: Context) -> list[Select]:
    titles = {
        code: model.quantities[name].title
        for model in MODELS.values()
        for code, name in model.columns.items()
        if model in context.models or code == context.measure
    }
    return [Select("measure", titles, width=240, value=context.measure)]


def _sortable(context: Context) -> Component:
    """The scorecard with headings that sort it, and names that lead to the profiles."""
    view, found = context.view, context.columns

    def heading(code: str, name: str, below: str = "") -> Component:
        chosen = view.sort == code
        descending = not view.descending if chosen else code != "country"
        to = json.dumps({"sort": code, "descending": "true" if descending else None})
        way = "descending" if view.descending else "ascending"
        state = attributes(aria_sort=way if chosen else None)
        return html.Th([button(name, className="sorter", set=to), html.Small(below)], **state)

    def cell(column: scorecard.Column, geo: str) -> Component:
        return html.Td([column.quantity.text(column.values[geo]), html.Span(column.suffix(geo))])

    def row(geo: str) -> Component:
        name = countries.name(geo)
        first = html.Strong(name) if geo == "EA" else link(name, "country", f"geo={geo}")
        return html.Tr([html.Td(first), *(cell(each, geo) for each in found.values())])

    headings = [
        heading(code, each.quantity.title, f"{each.quantity.unit}\n{each.date}")
        for code, each in found.items()
    ]
    head = html.Thead(html.Tr([heading("country", "Country"), *headings]))
    rows = [row(geo) for geo in scorecard.order(found, view.sort, view.descending)]
    return html.Div(html.Table([head, html.Tbody(rows)]), className="table scorecard")


CARDS = {
    "scorecard": Card[Context](
        "scorecard",
        _scorecard,
        "Click a heading to sort, or a country for its profile. The columns have different dates, "
        "as their data end in different months. The Glossary explains each of them.",
        body=_sortable,
    ),
    "map": Card[Context](
        "map",
        _map,
        "Click a country for its profile.",
        controls=_measures,
        click={"page": "country", "geo": "{id}"},
        half=True,
    ),
}


class OverviewPage(Page):
    """The state of the union on one screen."""

    name = "overview"
    title = "Overview"

    def render(self, request: PageRequest) -> list[Any]:
        """Whatever is estimated so far."""
        problems: list[str] = []
        context = _context(may_start(request), read_options(View, request.query, problems))
        details = later(DETAILS)
        if request.details:
            cards = [render_card(card, context, request, [context.view]) for card in CARDS.values()]
            details = html.Div(cards, id=DETAILS, className="members")
        replaced = {model.stands_in_for for model in context.models}
        shown = leading_first([model for model in context.models if model.name not in replaced])
        tiles = [_tile(model, context, request) for model in shown]
        return [
            html.H1("The euro area at a glance"),
            html.Div(_questions(context.models), id="questions", className="questions"),
            html.Div(ignored(problems), id="notices"),
            html.Div(latest_changes(request), id="changes"),
            html.Div(tiles, className="tiles"),
            details,
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """A tile's chart by its model's name, the scorecard or the map."""
        view = read_strictly(View, request.query)
        if model := MODELS.get(card):
            return _stamped_tile(model, model.page.result(request), request.workspace.data).chart
        if card not in CARDS:
            return super().make_chart(request, card)
        context = _context(request, view, card)
        if pending := first_pending(context.outcomes.values()):
            raise pending
        return CARDS[card].chart(context)


def _questions(models: list[Model]) -> list[Component]:
    """Straight to what a minister asks."""
    # A stand-in follows the model that failed, and so takes over its question.
    asked = {question: to for model in models for question, to in model.questions.items()}
    return [
        link("How is a country doing?", "country"),
        *(
            link(question, to.page, to.query, **{"data-to": to.card})
            for question, to in asked.items()
        ),
        link("What has changed?", "changes"),
    ]


def _context(request: PageRequest, view: View, card: str = "") -> Context:
    """For the page, or with only the results that one card needs."""
    models, code = in_force(request), view.measure or CODES[0]
    mapped = [model for model in models if code in model.columns]
    mapped = mapped or [model for model in MODELS.values() if code in model.columns]
    needed = {
        "": [*models, *mapped],
        "scorecard": [model for model in models if model.columns],
        "map": mapped,
    }
    return Context(models, default_results(request, needed[card]), view, request.workspace.data)


def _stamped_tile(model: Model, result: Any, data: Dataset) -> Tile:
    tile = model.tile(result)
    return tile._replace(chart=model.page.stamp(tile.chart, result, data))


def _tile(model: Model, context: Context, request: PageRequest) -> Component:
    name, question = model.name, html.H2(link(model.page.question, model.name))
    try:
        chart, beside = _stamped_tile(model, context.result(model), context.data)
        finding = chart.findings[0]
        quantity = model.quantities[finding.name]
        value = quantity.text(finding.value) + quantity.suffix if finding.quotable else "–"
        when = html.Span([wording.dated(finding.period), html.Br(), beside])
        small = replace(request.frame(chart, name), height=TILE_HEIGHT)
        keep = button("Add to briefing", keep="")
        content = [
            html.H2([link(chart.title, name), *badges(chart)]),
            html.Div([html.Strong(value), when, keep], className="reading-now"),
            html.P(chart.unit, className="unit"),
            render_figure(name, small, TILE_WIDTH, bare=True),
            html.P(small.message, className="sentence"),
            html.P(
                " ".join([*_why_it_stands_in(model, context), *chart.caveats]), className="source"
            ),
        ]
    except Pending as pending:
        content = [question, progress(pending)]
    except Exception as error:
        advice = link("See the data", "data") if isinstance(error, EurolensError) else None
        content = [question, html.P([f"{explain(error)} ", advice], className="absent", tabIndex=0)]
    return html.Section(content, id=f"{name}-tile", className="tile", **attributes(data_card=name))


def _why_it_stands_in(model: Model, context: Context) -> list[str]:
    if not isinstance(failure := context.outcomes.get(model.stands_in_for), Exception):
        return []
    return [f"In place of the {MODELS[model.stands_in_for].page.title}. {cause_of(failure)}"]
