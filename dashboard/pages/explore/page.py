"""The Explore page."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import pandas as pd
from dash import html
from pydantic import AfterValidator

from dashboard.charts.chart import Chart
from dashboard.charts.framing import Framing
from dashboard.charts.stamping import stamped
from dashboard.components.card import Card, render_card
from dashboard.components.controls import AnyControl, Choice, MultiSelect, Presets, Select
from dashboard.components.gathering import gather, may_start, progress
from dashboard.components.model_page import MAIN
from dashboard.components.page import Page, PageRequest, ignored, read_options, read_strictly
from dashboard.components.places import as_code
from dashboard.components.search import Search
from dashboard.pages.explore import charts
from dashboard.pages.explore.subject import MEASURES, Measure, Subject, offered, subject
from dashboard.workspace import Pending
from engine import DataError, Dataset, EurolensError, SettingsError, countries, periods
from engine.settings import Options, PeriodText, option
from engine.wording import listing

LARGEST = ("EA", "DE", "FR", "IT", "ES")
FORMS = {"lines": "Lines", "bars": "Ranking", "map": "Map", "table": "Table"}


Code = Annotated[str, AfterValidator(as_code)]


class View(Options):
    """What is looked at, and how."""

    series: str = option("hicp_inflation", "Series")
    geo: tuple[Code, ...] = option((), "Places")
    show: Literal["lines", "bars", "map", "table"] = option("lines", "Show as")
    measure: Measure = option("level", "Measure")
    versus: Code = option("", "Gap to")
    period: PeriodText | None = option(None, "Date")
    table: str = option("", "Chart shown as a table")


@dataclass(frozen=True)
class Context:
    """A view of a subject, or why the subject cannot be had."""

    view: View
    found: Subject | Exception
    data: Dataset
    framing: Framing

    @property
    def published(self) -> Subject:
        """Before any transformation."""
        if isinstance(self.found, Exception):
            raise self.found
        return self.found

    @cached_property
    def measured(self) -> Subject:
        """An index starts where the chart does, once all its places have a value."""
        base = None
        if self.view.measure == "index":
            frame = self.published.frame[self.asked_for].dropna()
            if self.framing.first:
                frame = frame.loc[self._at(self.framing.first, "start") :]
            if frame.empty:
                raise DataError("These places have no period in common to base an index on.")
            base = frame.index[0]
        return self.published.measured(self.view.measure, base)

    @cached_property
    def subject(self) -> Subject:
        """As it is drawn."""
        return self.measured.against(self.view.versus) if self.view.versus else self.measured

    @cached_property
    def asked_for(self) -> list[str]:
        """The places chosen that have the series; by default the largest, or all to rank."""
        frame, chosen = self.published.frame, list(dict.fromkeys(self.view.geo))
        if unknown := [repr(g[:20]) for g in chosen if g not in frame and g not in countries.NAMES]:
            raise SettingsError(f"There is no place {listing(unknown, 'or')} in this series.")
        if geos := [geo for geo in chosen if geo in frame]:
            return geos
        if chosen and frame.shape[1] > 1:
            raise DataError(f"{self.published.title} has no values for {countries.names(chosen)}.")
        if self.view.show == "bars":
            return list(frame)
        return [geo for geo in LARGEST if geo in frame] or list(frame.mean().nlargest(4).index)

    @property
    def geos(self) -> list[str]:
        """Those that are drawn."""
        if geos := [geo for geo in self.asked_for if geo in self.subject.frame]:
            return geos
        raise SettingsError("A place's gap to itself is zero. Choose another place.")

    @cached_property
    def period(self) -> pd.Period:
        """Of a ranking or a map: as chosen, or the latest for which most places have a value."""
        frame = self.subject.frame if self.view.show == "map" else self.subject.frame[self.geos]
        if asked := self.view.period or self.framing.last:
            if (period := self._at(asked, "end")) not in frame.index:
                raise DataError(f"{self.subject.title} has no values in {periods.in_words(asked)}.")
            return period
        counts = frame.count(axis=1)
        return counts.index[counts >= 0.8 * counts.max()][-1]

    def _at(self, text: str, end: str) -> pd.Period:
        return periods.parse(text).asfreq(self.published.frame.index.freq, end)


def _chart(context: Context) -> Chart:
    shown, form = context.subject, context.view.show
    if form in ("bars", "map") and not shown.can_be_ranked:
        raise SettingsError(f"{shown.title} cannot be compared across places as it is.")
    if form == "map":
        chart = charts.mapped(shown, context.period, context.data)
    elif form == "bars":
        chart = charts.ranked(shown, context.geos, context.period)
    else:
        chart = charts.lines(shown, context.geos)
    absent = [geo for geo in context.view.geo if geo not in context.published.frame]
    if absent:
        chart = replace(
            chart, note=f"No values for {countries.names(absent)}. {chart.note}".strip()
        )
    if shown.model and shown.result:
        return shown.model.page.stamp(chart, shown.result, context.data)
    chart = stamped(chart, context.data)
    if shown is context.published:
        return chart
    return replace(chart, source=f"{chart.source.removesuffix('.')}; Eurolens calculations.")


def _controls(context: Context) -> list[AnyControl]:
    """Only what makes sense for the series. A view that fails still has those that mend it."""
    view, afresh = context.view, dict.fromkeys(("measure", "versus", "period"))
    controls: list[AnyControl] = [Search("series", offered(context.data), width=270, also=afresh)]
    if isinstance(published := context.found, Exception):
        return controls
    places = dict(sorted(published.names.items(), key=lambda pair: (pair[0] != "EA", pair[1])))
    measures = {measure: MEASURES[measure] for measure in published.measures}
    try:
        chosen, measured = context.asked_for, context.measured
        ranks = context.subject.can_be_ranked
    except EurolensError:
        chosen, measured, ranks = [geo for geo in view.geo if geo in places], published, False
    forms = {form: words for form, words in FORMS.items() if ranks or form in ("lines", "table")}
    controls.append(Choice("show", {**forms, view.show: FORMS[view.show]}))
    if len(measures) > 1 or view.measure not in measures:
        controls.append(Select("measure", measures, width=170, also={"versus": None}))
    if measured.has_gaps or view.versus:
        controls.append(Select("versus", {"": "No gap", **places}, width=140))
    if ranks and view.show in ("bars", "map"):
        controls += _dates(context)
    if view.show != "map" and (len(places) > 1 or view.geo):
        everyone = view.show == "bars" and not view.geo
        controls.append(MultiSelect("geo", places, width=420, value=() if everyone else chosen))
        if view.show == "bars" and view.geo:
            controls.append(Presets("Or", {"All places": {"geo": None}}))
    return controls


def _dates(context: Context) -> list[AnyControl]:
    index = context.subject.frame.dropna(how="all").index[::-1]
    options = {periods.label(period): periods.in_words(period) for period in index}
    try:
        chosen = periods.label(context.period)
    except EurolensError:
        chosen = ""
    return [Select("period", options, value=chosen, width=150)]


CARD = Card[Context](
    "chart",
    _chart,
    "Published series are shown exactly as their providers give them; changes are plain "
    "percentages, or differences for what is a rate already. Estimated paths come from each "
    "model's default run, and its page has their bands. Drag across the chart to choose dates.",
    controls=_controls,
)


class ExplorePage(Page):
    """One chart that the reader puts together."""

    name = "explore"
    title = "Explore"

    def render(self, request: PageRequest) -> list[Any]:
        """The chart with its controls."""
        known = View.model_fields
        problems = [
            f"This page has no parameter {n[:40]!r}." for n in request.query if n not in known
        ]
        view = read_options(View, request.query, problems)
        context = _context(may_start(request), view)
        if view.show == "table":
            request = replace(request, query={**request.query, "table": CARD.name})
        card = CARD
        if isinstance(context.found, Pending):
            card = replace(CARD, chart=lambda _: Chart("Estimating", ""), body=_waiting)
        drawn = html.Div(render_card(card, context, request, [view]), className="cards")
        return [
            html.H1("What do the figures show?"),
            html.Div(ignored(problems), id="notices"),
            html.Div(drawn, id=MAIN),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """The one chart."""
        if card != CARD.name:
            return super().make_chart(request, card)
        return _chart(_context(request, read_strictly(View, request.query)))

    def query_for(self, geo: str) -> str:
        """Beside the euro area."""
        return f"geo={geo},EA"


def _context(request: PageRequest, view: View) -> Context:
    found = gather(request, {"subject": lambda asking: subject(view.series, asking)})["subject"]
    return Context(view, found, request.workspace.data, Framing.read(request.shared, CARD.name))


def _waiting(context: Context) -> Any:
    assert isinstance(context.found, Pending)
    return progress(context.found)
