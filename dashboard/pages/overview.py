"""The Overview, which is the home page: a tile for each model, the scorecard and its map."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from dashboard.components.card import Card, badges, render_card, render_figure
from dashboard.components.controls import Select, button
from dashboard.components.gathering import first_pending, gather, progress
from dashboard.components.model_page import DETAILS, ModelPage, stamped
from dashboard.components.page import Page, PageRequest, explain, notice, read_options
from dashboard.components.reconcile import later
from dashboard.components.shell import link
from dashboard.figures.chart import Chart
from dashboard.figures.overview import scorecard
from dashboard.figures.overview.scorecard import MEASURES
from dashboard.figures.overview.summaries import SUMMARIES, Summary
from dashboard.workspace import Pending
from engine import Dataset, EurolensError, SettingsError, countries
from engine.settings import Options, option

TILE_HEIGHT = 152
SCORED = tuple(dict.fromkeys(measure.model for measure in MEASURES.values()))

MeasureCode = Literal["divergence", "stance", "tight", "gar", "gis", "regions"]


class View(Options):
    """How the scorecard is sorted, and what the map shows."""

    sort: Literal["country", MeasureCode] = option("country", "Sort by")
    descending: bool = option(False, "Descending")
    measure: MeasureCode = option(
        "divergence", "On the map", labels={code: m.name for code, m in MEASURES.items()}
    )
    table: str = option("", "Chart shown as a table")


@dataclass(frozen=True)
class Context:
    """Each model's default result, or why there is none."""

    outcomes: Mapping[str, Any]
    view: View
    data: Dataset

    @property
    def results(self) -> dict[str, Any]:
        """Those that the scorecard can use."""
        outcomes = ((model, self.outcomes.get(model)) for model in SCORED)
        return {m: found for m, found in outcomes if found and not isinstance(found, Exception)}

    def result(self, model: str) -> Any:
        """One model's; its failure is raised."""
        if isinstance(found := self.outcomes[model], Exception):
            raise found
        return found


@lru_cache(maxsize=len(SUMMARIES))
def _summary(result: Any) -> Summary:
    summary: Summary = SUMMARIES[result.model](result)
    return replace(summary, chart=stamped(summary.chart, result))


def _scorecard(context: Context) -> Chart:
    found = scorecard.readings(context.results)
    geos = scorecard.order(found, context.view.sort, context.view.descending)
    return stamped(scorecard.scorecard(found, geos), *context.results.values())


def _map(context: Context) -> Chart:
    code = context.view.measure
    result = context.result(MEASURES[code].model)
    reading = scorecard.readings({result.model: result})[code]
    return stamped(scorecard.on_map(code, reading, context.data), result)


def _sortable(context: Context) -> Component:
    """The scorecard with headings that sort it, and names that lead to the profiles."""
    view, found = context.view, scorecard.readings(context.results)

    def heading(code: str, name: str, below: str = "") -> Component:
        chosen = view.sort == code
        descending = not view.descending if chosen else code != "country"
        to = json.dumps({"sort": code, "descending": "true" if descending else None})
        way = "descending" if view.descending else "ascending"
        state: dict[str, Any] = {"aria-sort": way} if chosen else {}
        return html.Th([button(name, className="sorter", set=to), html.Small(below)], **state)

    headings = [
        heading(code, MEASURES[code].name, f"{MEASURES[code].unit}\n{reading.date}")
        for code, reading in found.items()
    ]
    rows = [
        html.Tr(
            [
                html.Td(link(countries.name(geo), "country", f"geo={geo}")),
                *(html.Td(MEASURES[code].text(each.values[geo])) for code, each in found.items()),
            ]
        )
        for geo in scorecard.order(found, view.sort, view.descending)
    ]
    head = html.Thead(html.Tr([heading("country", "Country"), *headings]))
    return html.Div(html.Table([head, html.Tbody(rows)]), className="table scorecard")


_CARDS = {
    "scorecard": Card[Context](
        "scorecard",
        _scorecard,
        "Click a heading to sort, or a country for its profile. The columns have different dates, "
        "as their data end in different months. A country adds to divergence by how much lower "
        "the overall index would be without it. The last column averages a country's regions.",
        body=_sortable,
    ),
    "map": Card[Context](
        "map",
        _map,
        "Click a country for its profile.",
        controls=lambda context: [Select("measure", width=240)],
        click={"page": "country", "geo": "{location}"},
    ),
}


class OverviewPage(Page):
    """The state of the union on one screen."""

    name = "overview"
    title = "Overview"

    def __init__(self, pages: Mapping[str, ModelPage[Any, Any]]) -> None:
        self._pages = pages

    def render(self, request: PageRequest) -> list[Any]:
        """Whatever is estimated so far."""
        problems: list[str] = []
        context = self._context(
            request, read_options(View, request.query, problems), tuple(SUMMARIES)
        )
        details = later(DETAILS)
        if request.details:
            cards = [
                render_card(c, context, [context.view], context.view.table) for c in _CARDS.values()
            ]
            details = html.Div(cards, id=DETAILS, className="members")
        return [
            html.H1("The state of the euro area"),
            html.Div([notice(f"{problem} It is ignored.") for problem in problems], id="notices"),
            html.Div([self._tile(context, model) for model in SUMMARIES], className="tiles"),
            details,
        ]

    def chart(self, request: PageRequest, card: str) -> Chart:
        """A tile's chart by its model's name, the scorecard or the map."""
        problems: list[str] = []
        view = read_options(View, request.query, problems)
        if problems:
            raise SettingsError(problems[0])
        if card in SUMMARIES:
            return _summary(self._pages[card].result(request)).chart
        if card not in _CARDS:
            return super().chart(request, card)
        needed = SCORED if card == "scorecard" else (MEASURES[view.measure].model,)
        context = self._context(request, view, needed, start=request.obtain is not None)
        if pending := first_pending(context.outcomes.values()):
            raise pending
        return _CARDS[card].chart(context)

    def _context(
        self, request: PageRequest, view: View, needed: tuple[str, ...], start: bool = True
    ) -> Context:
        def result(model: str, asking: PageRequest) -> Any:
            return self._pages[model].result(asking if start else request)

        outcomes = gather(request, {model: partial(result, model) for model in needed})
        return Context(outcomes, view, request.workspace.data)

    def _tile(self, context: Context, model: str) -> Component:
        page = self._pages[model]
        try:
            summary = _summary(context.result(model))
        except Pending as pending:
            content = [html.H2(link(page.question, model)), progress(pending)]
        except Exception as error:
            advice = link("See the data", "data") if isinstance(error, EurolensError) else None
            why = html.P([f"{explain(error)} ", advice], className="absent", tabIndex=0)
            content = [html.H2(link(page.question, model)), why]
        else:
            chart = summary.chart
            when = html.Span([summary.date, html.Br(), summary.change])
            content = [
                html.H2([link(chart.title, model), *badges(chart)]),
                html.Div([html.Strong(summary.value), when], className="reading-now"),
                html.P(chart.unit, className="unit"),
                render_figure(model, replace(chart, height=TILE_HEIGHT)),
                html.P(chart.message, className="sentence"),
                button("Add to briefing", keep=""),
            ]
        attributes: dict[str, Any] = {"data-card": model}
        return html.Section(content, id=f"{model}-tile", className="tile", **attributes)
