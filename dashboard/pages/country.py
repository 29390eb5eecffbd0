"""A country's profile: the charts that the models' own pages have on it, gathered."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from dash import html
from pydantic import AfterValidator

from dashboard.briefing.ready_made import member, of_country
from dashboard.charts.chart import Chart
from dashboard.components.card import Card, badges, render_card
from dashboard.components.controls import Select
from dashboard.components.gathering import gather, may_start, progress
from dashboard.components.model_page import DETAILS, ModelPage
from dashboard.components.page import (
    CardAddress,
    Page,
    PageRequest,
    explain,
    link,
    notice,
    read_options,
)
from dashboard.components.reconcile import later
from dashboard.workspace import Pending
from engine import SettingsError, countries
from engine.settings import Options, option

MEMBERS = countries.by_name(countries.GROUPS["EA"])
SIDE_BY_SIDE = ("regions", "tradeoff")


class View(Options):
    """Whose profile it is."""

    geo: Annotated[str, AfterValidator(member)] = option(
        "DE", "Country", labels={geo: countries.name(geo) for geo in MEMBERS}
    )
    table: str = option("", "Chart shown as a table")


def _places(geo: str) -> dict[str, CardAddress]:
    return {f"{place.page}-{place.card}": place for place in of_country(geo).values()}


class CountryPage(Page):
    """All that the models say of one member."""

    name = "country"
    title = "Countries"

    def __init__(self, pages: Mapping[str, ModelPage[Any, Any]]) -> None:
        self._pages = pages

    def render(self, request: PageRequest) -> list[Any]:
        """A line from each model, then the charts behind the lines."""
        problems: list[str] = []
        view = read_options(View, request.query, problems)
        places = _places(view.geo)
        charts = gather(
            may_start(request), {name: partial(p.chart, self._pages) for name, p in places.items()}
        )
        lines: dict[str, Any] = {}
        for name, place in places.items():
            lines.setdefault(place.page, self._line(place, charts[name]))
        cards = [
            render_card(self._card(name, places[name], chart), None, request, [])
            for name, chart in charts.items()
            if isinstance(chart, Chart)
        ]
        ready = link("Make a briefing", "briefing", f"geo={view.geo}", className="button")
        tools = html.Div([Select("geo").render("profile", [view]), ready], className="tools")
        title = html.H1(f"{countries.name(view.geo)} in the euro area", id="profile-title")
        return [
            html.Div([title, tools], className="heading"),
            html.Div([notice(f"{problem} It is ignored.") for problem in problems], id="notices"),
            html.Dl(list(lines.values()), id="findings", className="findings"),
            html.Div(cards, id=DETAILS, className="cards") if request.details else later(DETAILS),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """A borrowed chart, named after its page and its card."""
        problems: list[str] = []
        places = _places(read_options(View, request.query, problems).geo)
        if problems:
            raise SettingsError(problems[0])
        if card not in places:
            return super().make_chart(request, card)
        return places[card].chart(self._pages, replace(request, shown=""))

    def _card(self, name: str, place: CardAddress, chart: Chart) -> Card[None]:
        guide = self._pages[place.page].cards[place.card].how_to_read
        return Card(name, lambda _: chart, guide, half=place.page in SIDE_BY_SIDE)

    def _line(self, place: CardAddress, chart: Chart | Exception) -> Any:
        if isinstance(chart, Chart):
            said = html.Dd([chart.message, *badges(chart)])
        elif isinstance(chart, Pending):
            said = html.Dd(progress(chart))
        else:
            said = html.Dd(explain(chart), className="absent")
        name = link(self._pages[place.page].title, place.page, place.query)
        return html.Div([html.Dt(name), said])
