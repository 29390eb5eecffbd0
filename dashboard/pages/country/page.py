"""The Countries page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component
from pydantic import AfterValidator

from dashboard.charts.chart import Chart
from dashboard.components.card import Card, badges, render_card
from dashboard.components.controls import MultiSelect, Select
from dashboard.components.declaration import Model
from dashboard.components.gathering import gather, may_start, progress
from dashboard.components.menu import COUNTRY_PARAMETERS
from dashboard.components.model_page import DETAILS, MAIN
from dashboard.components.page import (
    CardAddress,
    Page,
    PageRequest,
    explain,
    ignored,
    link,
    read_options,
    read_strictly,
)
from dashboard.components.places import MEMBERS, comparators
from dashboard.components.reconcile import later
from dashboard.models.registry import MODELS, in_force, leading_first
from dashboard.pages.country import published
from dashboard.workspace import Pending
from engine import DataError, Dataset, countries
from engine.settings import Options, option

MOST_COMPARED = 3
PAGES = {name: model.page for name, model in MODELS.items()}


def _comparators(codes: tuple[str, ...]) -> tuple[str, ...]:
    if len(geos := comparators(codes)) > MOST_COMPARED:
        raise ValueError(f"choose {MOST_COMPARED} countries at most")
    return geos


Comparators = Annotated[tuple[str, ...], AfterValidator(_comparators)]


class View(Options):
    """Whose profile it is, and against whom."""

    geo: Annotated[str, AfterValidator(countries.member)] = option("DE", "Country", labels=MEMBERS)
    versus: Comparators = option((), "Compare with")
    table: str = option("", "Chart shown as a table")

    @property
    def geos(self) -> list[str]:
        """The member, its comparators and the euro area."""
        return list(dict.fromkeys([self.geo, *self.versus, "EA"]))


@dataclass(frozen=True)
class Context:
    """What the published figures are drawn from."""

    view: View
    data: Dataset


def _over_time(name: str, title: str, indicators: Sequence[published.Indicator]) -> Card[Context]:
    return Card(
        name,
        lambda context: published.over_time(context.data, context.view.geos, title, indicators),
        "The figures as published. Explore has other series, places and transformations.",
    )


LATEST = Card[Context](
    "published",
    lambda context: published.table(context.data, context.view.geos),
    "Growth is the change in published real GDP, and the spread is the yield less Germany's. "
    "Where another country's figure is older, its own date stands beside it.",
)
HISTORY = [
    _over_time("gdp", "GDP growth", [published.GROWTH]),
    _over_time(
        "compared",
        "prices, jobs and borrowing costs",
        [published.INFLATION, published.UNEMPLOYMENT, published.SPREAD],
    ),
    _over_time(
        "finances",
        "public finances and the current account",
        [published.DEBT, published.BUDGET, published.CURRENT_ACCOUNT],
    ),
]


def _borrowed(model: Model, geo: str) -> dict[str, CardAddress]:
    """A model's cards on a member, each named after its page and its card."""
    return {f"{address.page}-{address.card}": address for address in model.profile(geo).values()}


class CountryPage(Page):
    """All that is known of one member."""

    name = "country"
    title = "Countries"

    def render(self, request: PageRequest) -> list[Any]:
        """The published figures, a line from each model, then the charts behind both."""
        problems: list[str] = []
        view = read_options(View, request.query, problems)
        context = Context(view, request.workspace.data)
        others = {geo: name for geo, name in MEMBERS.items() if geo != view.geo}
        query = f"geo={view.geo}&versus={','.join(view.versus)}".removesuffix("&versus=")
        tools = [
            Select("geo").render("profile", [view]),
            MultiSelect("versus", others, width=250, most=MOST_COMPARED).render("profile", [view]),
            link("Make a briefing", "briefing", query, id="make-briefing", className="button"),
        ]
        title = html.H1(f"{countries.name(view.geo)} in the euro area", id="profile-title")
        return [
            html.Div([title, html.Div(tools, className="tools")], className="heading"),
            html.Div(ignored(problems), id="notices"),
            html.Div(_main(context, request), id=MAIN) if request.main else later(MAIN),
            html.Div(_details(context, request), id=DETAILS) if request.details else later(DETAILS),
        ]

    def make_chart(self, request: PageRequest, card: str) -> Chart:
        """One of its own, or any model's card on the member, as `PAGE-CARD`."""
        view = read_strictly(View, request.query)
        if own := next((each for each in (LATEST, *HISTORY) if each.name == card), None):
            return own.chart(Context(view, request.workspace.data))
        name, _, borrowed = card.partition("-")
        if name not in MODELS or borrowed not in PAGES[name].cards:
            return super().make_chart(request, card)
        places = [field for field in COUNTRY_PARAMETERS if field in PAGES[name].view.model_fields]
        address = CardAddress(name, borrowed, urlencode(dict.fromkeys(places, view.geo)))
        address = _borrowed(MODELS[name], view.geo).get(card, address)
        return address.chart(PAGES, replace(request, shown=""))

    def query_for(self, geo: str) -> str:
        """Its profile."""
        return f"geo={geo}"


def _main(context: Context, request: PageRequest) -> list[Component]:
    try:
        headline = published.headline(context.data, context.view.geos)
    except Exception as error:
        headline = explain(error)
    card = render_card(LATEST, context, request, [], said=headline)
    return [
        html.P(headline, id="headline", className="headline"),
        html.Div(card, className="cards"),
    ]


def _details(context: Context, request: PageRequest) -> list[Component]:
    asking, geo = may_start(request), context.view.geo
    lines, cards = [], []
    # The table of published figures names what the data lacks. A card in use has data.
    held = [card for card in HISTORY if request.card or _has_data(card, context)]
    history = [render_card(card, context, request, []) for card in held]
    for model in leading_first(in_force(asking)):
        addresses = {name: at for name, at in _borrowed(model, geo).items() if request.draws(name)}
        makers = {name: partial(address.chart, PAGES) for name, address in addresses.items()}
        charts = gather(asking, makers)
        if addresses:
            lines.append(_line(model, addresses, charts))
        cards += [
            render_card(_card(name, addresses[name], chart), None, request, [])
            for name, chart in charts.items()
            if isinstance(chart, Chart)
        ]
    return [
        html.H2("What the models find", className="section"),
        html.Dl(lines, id="findings", className="findings"),
        html.H2("The published figures over time", className="section"),
        html.Div(history, id="history", className="cards"),
        html.H2("The models' charts", className="section"),
        html.Div(cards, id="profile-cards", className="cards"),
    ]


def _has_data(card: Card[Context], context: Context) -> bool:
    try:
        card.chart(context)
    except DataError:
        return False
    return True


def _card(name: str, address: CardAddress, chart: Chart) -> Card[None]:
    own = PAGES[address.page].cards[address.card]
    return Card(name, lambda _: chart, own.how_to_read)


def _line(
    model: Model, addresses: Mapping[str, CardAddress], charts: Mapping[str, Chart | Exception]
) -> Component:
    """The message of the model's first card, with its caveats."""
    address, chart = next(iter(addresses.values())), next(iter(charts.values()))
    if isinstance(chart, Chart):
        said = html.Dd([chart.message, *badges(chart), html.Small(" ".join(chart.caveats))])
    elif isinstance(chart, Pending):
        said = html.Dd(progress(chart))
    else:
        said = html.Dd(explain(chart), className="absent")
    return html.Div([html.Dt(link(model.page.title, address.page, address.query)), said])
