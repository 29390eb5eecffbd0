"""The Divergence page."""

from typing import Literal

from pydantic import field_validator

from dashboard.charts.common import EPISODE_NAMES
from dashboard.components import model_page
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, Choice, MultiSelect, Select
from dashboard.components.model_page import ModelPage, Tab
from dashboard.components.page import APART
from dashboard.models.divergence import checks, country, crises, indicators, who, words
from engine import countries, periods
from engine.divergence import Result, findings
from engine.divergence.inputs import INDICATOR_NAMES, INDICATORS, OVERALL
from engine.episodes import Kind
from engine.settings import Countries, PeriodText, option
from engine.wording import listing


class View(model_page.View):
    """What is looked at."""

    indicator: Literal["rd", "ld", "nd", "cd", "bd", "sd", "fd", "od"] = option("od", "Indicator")
    base: int | None = option(None, "Scale")
    shade: tuple[Kind, ...] = option(tuple(EPISODE_NAMES), "Shading", labels=EPISODE_NAMES)
    month: PeriodText | None = option(None, "Month")
    highlight: Countries = option((), "Pick out")
    geo: str = option("", "Country")
    over: Literal["year", "all"] = option(
        "year", "Over", labels={"year": "The last twelve months", "all": "The whole sample"}
    )

    @field_validator("geo")
    @classmethod
    def _known_country(cls, geo: str) -> str:
        return countries.resolve([geo])[0] if geo and geo.upper() not in countries.GROUPS else ""

    @property
    def chosen(self) -> tuple[str, ...]:
        """The countries that the sentences are about, if any."""
        return self.highlight or ((self.geo,) if self.geo else ())


Context = model_page.Context[Result, View]


def headline(context: Context) -> str:
    """The latest reading, what it depends on, and who is behind it."""
    result, indicator = context.result, context.view.indicator
    finding, sentences = words.reading(result, indicator), [words.latest(result, indicator)]
    if not finding.quotable:
        return sentences[0]
    if others := words.other_benchmarks(finding):
        sentences.append(f"It was {listing(others)}.")
    if indicator == OVERALL and len(result.dimensions) < len(INDICATORS):
        sentences.append(f"It has only {len(result.dimensions)} of its seven dimensions.")
    shares = findings.contributions(result, indicator)
    sentences.append(f"In the year to that month, {words.who_added(shares, context.view.chosen)}.")
    if indicator == OVERALL and (tail := result.findings.get("provisional_divergence")):
        sentences.append(f"{words.provisional(tail)}.")
    return " ".join(sentences)


def _geo(context: Context) -> str:
    covered = context.result.contributions(OVERALL).columns
    usual = "DE" if "DE" in covered else covered[0]
    return context.view.geo or next(iter(context.view.highlight), usual)


def _indicator(context: Context) -> list[AnyControl]:
    return [Select("indicator", {code: INDICATOR_NAMES[code] for code in context.result.paths()})]


def _main_controls(context: Context) -> list[AnyControl]:
    years = context.result.paths().dropna().index.year.unique()
    return [
        *_indicator(context),
        Select("benchmark", width=220),
        MultiSelect("highlight", _countries(context), 220),
        Select("base", {None: "Levels"} | {year: f"{year} = 100" for year in years}, width=120),
        MultiSelect("shade", width=380),
    ]


def _month(context: Context) -> list[AnyControl]:
    months = indicators.months_of(context.result, context.view.indicator)[::-1]
    options = dict(zip(periods.labels(months), months.strftime("%B %Y"), strict=True))
    latest = words.reading(context.result, context.view.indicator).period
    return [Select("month", options, value=context.view.month or latest)]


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
    topic=APART,
    caveats=words.CAVEATS,
    for_country=lambda geo: f"highlight={geo}",
    instant=True,
    main=[
        Card(
            "indicator",
            lambda s: indicators.over_time(s.result, s.view.indicator, s.view.base, s.view.shade),
            "The higher the line, the further apart the countries are. The overall index averages "
            "seven dimensions, each first divided by its usual level. Its dashed end is carried on "
            "from the dimensions that have later data. Click a point to see the countries behind "
            "it, in the tab below.",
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
                    lambda s: who.ranking(
                        s.result, s.view.indicator, s.view.chosen, s.view.over == "year"
                    ),
                    _CONTRIBUTION,
                    controls=lambda s: [Choice("over")],
                    half=True,
                ),
                Card(
                    "map",
                    lambda s: who.on_map(
                        s.result, s.data, s.view.indicator, s.view.chosen, s.view.over == "year"
                    ),
                    f"{_CONTRIBUTION} Click a country to see its series.",
                    click={"tab": "behind", "highlight": "{id}"},
                    half=True,
                ),
                Card(
                    "contributions",
                    lambda s: who.over_time(s.result, s.view.indicator, s.view.chosen),
                    f"{_CONTRIBUTION} Click a month to see the countries' values.",
                    click=_TO_MONTH,
                ),
            ],
        ),
        Tab(
            "behind",
            "The countries' figures",
            [
                Card(
                    "series",
                    lambda s: country.all_series(
                        s.result, s.view.indicator, s.view.month, s.view.chosen
                    ),
                    "Each line is a country. Unless you pick some, the three that added most to "
                    "divergence in the chosen month (the dotted line) are in colour.",
                    controls=_month,
                    click={"month": "{month}"},
                ),
                Card(
                    "month",
                    lambda s: country.in_month(
                        s.result, s.view.indicator, s.view.month, s.view.chosen
                    ),
                    "The figures behind the indicator, as they are published. A change in "
                    "unemployment of 25% is a rate that went from 8% to 10%.",
                ),
            ],
        ),
        Tab(
            "country",
            "One country",
            [
                Card(
                    "country",
                    lambda s: country.against_others(s.result, _geo(s), s.view.highlight),
                    "Where the line leaves the grey band, the country is in the highest or the "
                    "lowest quarter of the members.",
                    controls=lambda s: [Select("geo", _countries(s), value=_geo(s))],
                ),
            ],
        ),
        Tab(
            "crises",
            "Crises and checks",
            [
                Card(
                    "episodes",
                    lambda s: crises.episodes(s.result),
                    "Red cells are episodes in which countries were further apart than usual. "
                    "Financial calm leaves out both financial stress and the war.",
                ),
                Card(
                    "regression",
                    lambda s: crises.regression(s.result),
                    "The first row is the level in normal times; each other row is what that "
                    "episode adds. Overlapping episodes add up: a month of the war has the "
                    "pandemic's step too.",
                ),
                Card(
                    "benchmarks",
                    lambda s: checks.benchmarks(s.result, s.view.indicator),
                    "Countries were further apart before they joined. Counting them from the start "
                    "raises the past average, so the present looks closer. Among the members of "
                    "the time, each entry can cause a step.",
                ),
                Card(
                    "measures",
                    lambda s: checks.measures(s.result, s.view.indicator),
                    "The standard deviation reacts most to one outlying country, and the median "
                    "absolute deviation least. The weighted measure discounts small economies.",
                    controls=lambda s: [Select("measure", width=260)],
                    half=True,
                ),
                Card(
                    "correlations",
                    lambda s: checks.correlations(s.result, s.view.indicator),
                    "Near 1, the choice of measure does not change the story.",
                    half=True,
                ),
            ],
            also=("measures",),
        ),
    ],
    method=(
        "Each indicator is the spread of one monthly variable across the countries, following "
        "Bagliano and Morana (2024), section 2. Recessions and financial crises are dated as there."
    ),
)
