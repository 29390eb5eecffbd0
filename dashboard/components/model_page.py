"""The page that every model has: the answer, the main chart, tabs of detail, a settings drawer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from dashboard.charts.chart import Chart
from dashboard.charts.stamping import stamped
from dashboard.components.card import Card, render_card
from dashboard.components.controls import button, known_tab, tab_bar
from dashboard.components.memory import remembered
from dashboard.components.page import (
    AS_OF,
    Page,
    PageRequest,
    explain,
    ignored,
    notice,
    read_options,
)
from dashboard.components.reconcile import later
from engine import Dataset, EurolensError, SettingsError, models
from engine.result import Result
from engine.settings import ModelSettings, Options, option
from engine.wording import listing

MAIN, DETAILS = "main", "details"


class View(Options):
    """How a result is looked at. A page adds its own fields; none may share a setting's name."""

    tab: str = option("", "Tab")
    table: str = option("", "Chart shown as a table")


ResultT = TypeVar("ResultT", bound=Result[Any])
ViewT = TypeVar("ViewT", bound=View)


@dataclass(frozen=True)
class Context(Generic[ResultT, ViewT]):
    """What a page's cards are drawn from."""

    result: ResultT
    view: ViewT
    data: Dataset


class Basis(NamedTuple):
    """What all of a result's charts rest on. A chart's own sample or inputs take precedence."""

    sample: str = ""
    inputs: tuple[str, ...] = ()
    badges: tuple[str, ...] = ()


@dataclass(frozen=True)
class Tab(Generic[ResultT, ViewT]):
    """Cards that are drawn only while their tab is open."""

    name: str
    title: str
    cards: Sequence[Card[Context[ResultT, ViewT]]]
    also: tuple[str, ...] = ()
    """Other values of `tab` that lead here, from when these cards had tabs of their own."""


@dataclass
class ModelPage(Page, Generic[ResultT, ViewT]):
    """A model's page, at the model's name."""

    name: str
    title: str
    question: str
    view: type[ViewT]
    headline: Callable[[Context[ResultT, ViewT]], str]
    main: Sequence[Card[Context[ResultT, ViewT]]]
    tabs: Sequence[Tab[ResultT, ViewT]]
    method: str
    """The paper, and the method in a few sentences."""
    topic: str = ""
    caveats: Mapping[str, str] = field(default_factory=dict)
    """A clause for each key among its findings' caveats; `{}` takes the key's detail."""
    basis: Callable[[ResultT], Basis] = lambda result: Basis()
    for_country: Callable[[str], str] = lambda geo: ""
    """The query that turns the page to a member."""
    instant: bool = False
    """The model is quick enough to be estimated within the request."""

    @property
    def cards(self) -> dict[str, Card[Context[ResultT, ViewT]]]:
        """Every card by name."""
        cards = [*self.main, *(card for tab in self.tabs for card in tab.cards)]
        return {card.name: card for card in cards}

    @property
    def _tabs(self) -> dict[str, Tab[ResultT, ViewT]]:
        return {name: tab for tab in self.tabs for name in (tab.name, *tab.also)}

    def query_for(self, geo: str) -> str:
        """As declared."""
        return self.for_country(geo)

    def stamp(self, chart: Chart, result: ResultT, data: Dataset) -> Chart:
        """A chart of a result, with its sample, sources, badges and caveats."""
        if not chart.source:  # an illustration names its own, and rests on no data
            sample, inputs, badges = self.basis(result)
            chart = replace(
                chart,
                sample=chart.sample or sample,
                inputs=chart.inputs or inputs,
                badges=(*badges, *chart.badges),
            )
        return stamped(chart, data, [result], self.caveats)

    def read(self, query: Mapping[str, str], problems: list[str]) -> tuple[ModelSettings, ViewT]:
        """The settings and the view that an address holds; what is wrong with it is reported."""
        cls = models.load(self.name).Settings
        known = {*cls.model_fields, *self.view.model_fields}
        if unknown := [repr(name[:40]) for name in query if name not in known]:
            problems.append(f"This page has no parameter {listing(unknown, 'or')}.")
        view = read_options(self.view, query, problems)
        known_tab(view.tab, self._tabs, problems)
        return read_options(cls, query, problems), view

    def render(self, request: PageRequest) -> list[Any]:
        """Draw the stored result, or keep the previous one up while the new one is estimated."""
        problems: list[str] = []
        settings, view = self.read(request.query, problems)
        notices = ignored(problems)
        result, outdated = self._result(request, settings, notices)
        content: list[Any] = []
        if result is not None:
            query = {**result.settings.changed(), **view.changed(), **request.shared}
            request.reply["search"] = urlencode(query, safe=",")
            content = self._content(Context(result, view, request.workspace.data), request)
        elif "wanted" in request.reply:
            content = [html.Div("The charts will appear here.", className="card placeholder")]
        heading = [html.H1(self.question), button("Settings", className="button", settings="open")]
        return [
            html.Div(heading, className="heading"),
            html.Div(notices, id="notices"),
            html.Div(content, id="result", className="outdated" if outdated else "current"),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """A chart of the stored result for this address, or of the result on screen."""
        if card not in self.cards:
            return super().make_chart(request, card)
        problems: list[str] = []
        settings, view = self.read(request.query, problems)
        if problems:
            raise SettingsError(problems[0])
        result = self._on_screen(request) or self.result(request, settings)
        data = request.workspace.data
        return self.stamp(self.cards[card].chart(Context(result, view, data)), result, data)

    def result(self, request: PageRequest, settings: ModelSettings | None = None) -> Any:
        """The result for these settings, or the default ones. It may raise `Pending`."""
        settings = settings or models.load(self.name).Settings()
        if request.obtain and not self.instant:
            return request.obtain(request.workspace, self.name, settings)
        if (result := self._stored(request, settings)) is None:
            raise EurolensError(
                f"The {self.title} model has not been estimated with these settings."
            )
        return result

    def _stored(self, request: PageRequest, settings: ModelSettings) -> Any:
        workspace = request.workspace
        result = workspace.store.get(workspace.job_request(self.name, settings).key)
        if result is None and self.instant:
            return workspace.store.estimate(self.name, workspace.data, settings)
        return result

    def _on_screen(self, request: PageRequest) -> Any:
        ours = request.shown.startswith(f"{self.name}-")
        return request.workspace.store.get(request.shown) if ours else None

    def _result(
        self, request: PageRequest, settings: ModelSettings, notices: list[Any]
    ) -> tuple[Any, bool]:
        """The result to draw, if any, and whether it is out of date."""
        key = request.workspace.job_request(self.name, settings).key
        try:
            if (result := self._stored(request, settings)) is not None:
                request.reply["shown"] = key
                return result, False
        except EurolensError as error:
            notices.append(notice(str(error)))
        else:
            if key in request.halted:
                retry = button("Try again", className="button", retry=key)
                notices.append(notice(html.Span(request.halted[key]), retry))
            else:
                asked = {**settings.changed(), AS_OF: request.shared.get(AS_OF, "")}
                request.reply["wanted"] = {"key": key, "settings": asked}
        previous = self._on_screen(request)
        return previous, previous is not None

    def _content(self, context: Context[ResultT, ViewT], request: PageRequest) -> list[Any]:
        parts = {MAIN: (request.main, self._main), DETAILS: (request.details, self._details)}
        return [
            html.Div(draw(context, request), id=part) if wanted else later(part)
            for part, (wanted, draw) in parts.items()
        ]

    def _main(self, context: Context[ResultT, ViewT], request: PageRequest) -> list[Any]:
        try:
            headline = self.headline(context)
        except Exception as error:
            headline = explain(error)
        return [
            html.P(headline, id="headline", className="headline"),
            self._cards(self.main, context, request, headline),
        ]

    def _details(self, context: Context[ResultT, ViewT], request: PageRequest) -> list[Any]:
        """The tabs. The last is for diagnostics, and has the estimate's notes."""
        chosen = self._tabs.get(context.view.tab, self.tabs[0])
        about: list[Any] = [html.H2("Method"), html.P(self.method)]
        if chosen is self.tabs[-1] and context.result.notes:
            notes = html.Ul([html.Li(note) for note in context.result.notes])
            about = [html.H2("Notes on this estimate"), notes, *about]
        return [
            tab_bar({tab.name: tab.title for tab in self.tabs}, chosen.name),
            html.Div(self._cards(chosen.cards, context, request), id="tab"),
            html.Div(about, id="about", className="about"),
        ]

    def _cards(
        self,
        cards: Sequence[Card[Context[ResultT, ViewT]]],
        context: Context[ResultT, ViewT],
        request: PageRequest,
        said: str = "",
    ) -> Component:
        owners = (context.view, context.result.settings)
        stamp = partial(self.stamp, result=context.result, data=context.data)

        def drawn(card: Card[Context[ResultT, ViewT]]) -> Component:
            draw = partial(render_card, card, context, request, owners, stamp, said)
            if not request.draws(card.name):
                return draw()
            return remembered(context.result, request, card.name, draw)

        return html.Div(list(map(drawn, cards)), className="cards")
