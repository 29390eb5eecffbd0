"""The Divergence page."""

from typing import Literal

from dashboard.charts.common import EPISODE_NAMES
from dashboard.components import model_page
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, MultiSelect, Select
from dashboard.components.model_page import ModelPage, Tab
from dashboard.models.divergence import country, indicators, who
from engine import countries, periods
from engine.divergence import Result
from engine.divergence.inputs import INDICATOR_NAMES
from engine.episodes import Kind
from engine.settings import Countries, PeriodText, option


class View(model_page.View):
    """What is looked at."""

    indicator: Literal["rd", "ld", "nd", "cd", "bd", "sd", "fd", "od"] = option("od", "Indicator")
    base: int | None = option(None, "Scale")
    shade: tuple[Kind, ...] = option(tuple(EPISODE_NAMES), "Shading", labels=EPISODE_NAMES)
    month: PeriodText | None = option(None, "Month")
    highlight: Countries = option((), "Pick out")
    geo: str = option("DE", "Country")


Context = model_page.Context[Result, View]


def headline(context: Context) -> str:
    """The latest reading, and who is behind it."""
    result, indicator = context.result, context.view.indicator
    sentence = indicators.latest(result, indicator)
    if leaders := who.leaders(result, indicator):
        sentence += f" Over the year, {countries.names(leaders)} added most to it."
    return sentence


def _indicator(context: Context) -> list[AnyControl]:
    return [Select("indicator", {code: INDICATOR_NAMES[code] for code in context.result.paths()})]


def _main_controls(context: Context) -> list[AnyControl]:
    years = context.result.paths().dropna().index.year.unique()
    return [
        *_indicator(context),
        Select("measure", width=230),
        Select("base", {None: "Levels"} | {year: f"{year} = 100" for year in years}, width=130),
        MultiSelect("shade", width=420),
    ]


def _month(context: Context) -> list[AnyControl]:
    months = who.added(context.result, context.view.indicator).index[::-1]
    options = dict(zip(periods.labels(months), months.strftime("%B %Y"), strict=True))
    return [Select("month", options, value=context.view.month or next(iter(options)))]


def _countries(context: Context) -> dict[str, str]:
    return {
        geo: countries.name(geo) for geo in countries.by_name(context.result.settings.countries)
    }


_TO_MONTH = {"tab": "behind", "month": "{month}"}
_CONTRIBUTION = (
    "A country's contribution is how much lower the indicator would be without it. Red countries "
    "pull the others apart; blue ones sit near the middle. The paper reports the opposite sign."
)

PAGE = ModelPage[Result, View](
    name="divergence",
    title="Divergence",
    question="Are the member economies drifting apart?",
    view=View,
    headline=headline,
    instant=True,
    main=[
        Card(
            "indicator",
            lambda s: indicators.over_time(s.result, s.view.indicator, s.view.base, s.view.shade),
            "The higher the line, the further apart the countries are. The overall index averages "
            "seven dimensions, each first divided by its usual level. Click a point to see the "
            "countries behind it, in the tab below.",
            controls=_main_controls,
            click=_TO_MONTH,
        )
    ],
    tabs=[
        Tab(
            "dimensions",
            "All dimensions",
            [
                Card(
                    "dimensions",
                    lambda s: indicators.all_indicators(s.result, s.view.base, s.view.shade),
                    "Each panel has its own scale. An indicator ends in the last month for which "
                    "all of its countries report, so that a missing country cannot look like "
                    "convergence.",
                )
            ],
        ),
        Tab(
            "who",
            "Who is diverging",
            [
                Card(
                    "ranking",
                    lambda s: who.ranking(s.result, s.view.indicator),
                    _CONTRIBUTION,
                    half=True,
                ),
                Card(
                    "map",
                    lambda s: who.on_map(s.result, s.data, s.view.indicator),
                    f"{_CONTRIBUTION} Click a country to see its series.",
                    click={"tab": "behind", "highlight": "{id}"},
                    half=True,
                ),
                Card(
                    "contributions",
                    lambda s: who.over_time(s.result, s.view.indicator),
                    f"{_CONTRIBUTION} Click a month to see the countries' values.",
                    click=_TO_MONTH,
                ),
            ],
        ),
        Tab(
            "behind",
            "Behind the numbers",
            [
                Card(
                    "month",
                    lambda s: who.in_month(s.result, s.view.indicator, s.view.month),
                    "The values whose spread the indicator measures. Growth rates and inflation "
                    "are 100 times the twelve-month change in the logarithm.",
                    controls=_month,
                    half=True,
                ),
                Card(
                    "series",
                    lambda s: who.country_series(
                        s.result, s.view.indicator, s.view.month, s.view.highlight
                    ),
                    "Each line is a country. Unless you pick some, the three that added most to "
                    "divergence in the chosen month (the dotted line) are in colour.",
                    controls=lambda s: [MultiSelect("highlight", _countries(s))],
                    click={"month": "{month}"},
                    half=True,
                ),
            ],
        ),
        Tab(
            "country",
            "One country",
            [
                Card(
                    "country",
                    lambda s: country.against_others(s.result, s.view.geo),
                    "Where the line leaves the grey band, the country is in the highest or the "
                    "lowest quarter of the members.",
                    controls=lambda s: [Select("geo", _countries(s))],
                )
            ],
        ),
        Tab(
            "crises",
            "Crises",
            [
                Card(
                    "episodes",
                    lambda s: indicators.episodes(s.result),
                    "Red cells are episodes in which countries were further apart than usual. "
                    "Financial calm leaves out both financial stress and the war.",
                ),
                Card(
                    "regression",
                    lambda s: indicators.regression(s.result),
                    "The first row is the level in normal times; each other row is what that "
                    "episode adds. Overlapping episodes add up: a month of the war has the "
                    "pandemic's step too.",
                ),
            ],
        ),
        Tab(
            "measures",
            "Measures compared",
            [
                Card(
                    "measures",
                    lambda s: indicators.measures(s.result, s.view.indicator),
                    "The standard deviation reacts most to one outlying country, and the median "
                    "absolute deviation least. The weighted measure discounts small economies.",
                    half=True,
                ),
                Card(
                    "correlations",
                    lambda s: indicators.correlations(s.result, s.view.indicator),
                    "Near 1, the choice of measure does not change the story.",
                    half=True,
                ),
            ],
        ),
    ],
    method=(
        "Each indicator is the spread of one monthly variable across the countries, following "
        "Bagliano and Morana (2024), section 2. Recessions and financial crises are dated as there."
    ),
)
