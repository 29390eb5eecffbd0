"""The Stance page."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from dashboard.components import model_page, places
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, Choice, MultiSelect, Presets, Select, Slider
from dashboard.components.model_page import Basis, ModelPage, Tab
from dashboard.components.page import POLICY
from dashboard.models.stance import checks, history, parameters, shocks, stars, today, words
from dashboard.models.stance.bands import NOT_CONVERGED
from engine.settings import Countries, option
from engine.stance import Result
from engine.stance.groups import AREA
from engine.stance.inputs import INPUTS
from engine.stance.responses import LONGEST


class View(model_page.View):
    """What is looked at."""

    highlight: Countries = option((), "Countries (none: the three groups)")
    geo: Annotated[str, AfterValidator(places.country_or_area)] = option(AREA, "Country")
    rate: float | None = option(None, "If the policy rate were", ge=-10, le=20)
    variable: Literal[
        "r_star", "pi_star", "trend_growth", "output_gap", "natural_unemployment", "yield_cycle"
    ] = option("r_star", "Variable", labels={key: v.title for key, v in stars.VARIABLES.items()})
    rate_shock: float = option(1.0, "Change in the policy rate", ge=-3, le=3)
    duration: int = option(4, "Quarters that it lasts", ge=1, le=LONGEST)
    effect: Literal["output", "unemployment", "inflation"] = option(
        "output", "Effect on", labels=shocks.TITLES
    )
    yield_shock: float = option(1.0, "Shock to the bond yield", ge=-3, le=3)
    yield_unit: Literal["points", "sd"] = option(
        "points", "In", labels={"points": "Percentage points", "sd": "Own standard deviations"}
    )
    outliers: Literal["growth", "inflation", "unemployment"] = option(
        "growth", "Series", labels=checks.OUTLIERS
    )
    clusters: int = option(5, "Clusters", ge=2, le=8)
    block: Literal["common", "demand", "supply", "yields", "trends", "loadings"] = option(
        "common", "Parameters", labels={key: words for key, (words, _) in parameters.BLOCKS.items()}
    )


Context = model_page.Context[Result, View]


def headline(context: Context) -> str:
    """The latest stance of the chosen countries; or the euro area's, and for whom it is clear."""
    result, chosen = context.result, context.view.highlight
    answer = history.reading(result, chosen)
    if chosen or not words.finding(result, "stance").quotable:
        return answer
    return f"{answer} It was {today.for_whom(result)}."


def _names(context: Context) -> dict[str, str]:
    return places.options(context.result.geos)


def _place(context: Context) -> list[AnyControl]:
    return [Select("geo", places.options([AREA, *context.result.geos]))]


def _what_if(context: Context) -> list[AnyControl]:
    rate, actual = context.view.rate, round(words.actual_rate(context.result), 2)
    shown = actual if rate is None else rate
    chosen = "The actual rate" if rate is None else ""
    return [
        Slider("rate", min(-2, shown), max(6, shown), 0.05, "%", 2, value=shown),
        Presets("Back to", {"The actual rate": {"rate": None}}, chosen),
    ]


def _responding(context: Context) -> AnyControl:
    return MultiSelect("highlight", _names(context), label="Countries (none: the euro area)")


def _rate_move(context: Context) -> list[AnyControl]:
    size, duration = (
        Slider("rate_shock", -3, 3, 0.25, " points", 2),
        Slider("duration", 1, LONGEST, 1),
    )
    return [size, duration, _responding(context)]


def _parameter_country(context: Context) -> str:
    """The euro area has no parameters of a country's kind, so Germany or the first stands in."""
    geos = context.result.geos
    return context.view.geo if context.view.geo != AREA else "DE" if "DE" in geos else geos[0]


def _block(context: Context) -> list[AnyControl]:
    country = Select("geo", _names(context), value=_parameter_country(context))
    block = Select("block", width=260)
    return [block] if context.view.block == "common" else [block, country]


_TO_COUNTRY = {"tab": "neutral", "geo": "{location}"}

_TODAY: list[Card[Context]] = [
    Card(
        "ranking",
        lambda c: today.ranking(c.result, c.view.rate),
        "A dot is the rate less the country's neutral rate, and its bar holds 90% of the "
        "probability. Red is tight and blue is loose with a probability of 90% or more, which is "
        "what “very likely” means here. The slider leaves the neutral rates as estimated.",
        controls=_what_if,
        half=True,
    ),
    Card(
        "map",
        lambda c: today.on_map(c.result, c.data, c.view.rate),
        "The medians of the ranking; pale countries are close to neutral. Click a country to see "
        "its neutral rate.",
        click=_TO_COUNTRY,
        half=True,
    ),
]
_HISTORY: list[Card[Context]] = [
    Card(
        "heatmap",
        lambda c: history.heatmap(c.result),
        "Read down a column to compare countries in one quarter. The core comes first, then the "
        "debt-crisis countries, then the newcomers.",
    ),
    Card(
        "groups",
        lambda c: history.within_groups(c.result, c.view.highlight),
        "Each line starts when the country joined the euro. Countries "
        "chosen for the main chart are picked out here too.",
    ),
    Card(
        "dispersion",
        lambda c: history.dispersion(c.result),
        "All members face one rate, so this is the spread of their neutral rates. The higher it "
        "is, the less any single rate can suit them all. It includes differences that are likely "
        "to be there but cannot be pinned on a country, so it exceeds the spread of the medians.",
    ),
]
_NEUTRAL: list[Card[Context]] = [
    Card(
        "rates",
        lambda c: stars.rates(c.result, c.view.geo),
        "The neutral rate is the natural real rate plus trend inflation. At the lower bound, the "
        "shadow rate is the rate that the policy rule and the economy's behaviour imply.",
        controls=_place,
    ),
    Card(
        "stars",
        lambda c: stars.of_place(c.result, c.view.geo),
        "None of these is observed. The yield cycle is the passing part of the ten-year yield, "
        "and stands for the premium on sovereign risk.",
    ),
    Card(
        "compared",
        lambda c: stars.compared(c.result, c.view.variable, c.view.geo),
        "Each line is a country. The euro area is its members' average, weighted by GDP.",
        controls=lambda c: [Select("variable", width=220), *_place(c)],
    ),
    Card(
        "cycle",
        lambda c: stars.cycle(c.result, c.view.geo),
        "The model reads its cycle from unemployment and inflation, and counts one-off shifts such "
        "as the lockdowns as trend. The Commission works from a production function. For the "
        "output gap, quote the Commission.",
        controls=_place,
    ),
]
_SHOCKS: list[Card[Context]] = [
    Card(
        "effects",
        lambda c: shocks.ranked(
            c.result, c.view.effect, c.view.rate_shock, c.view.duration, c.view.highlight
        ),
        "The ECB holds its main refinancing rate higher, or lower, and then returns it. A dot is "
        "the furthest that a country then moves from where it would have been, and its bar holds "
        "90% of the probability. Only each country's own cycle responds: spillovers from its "
        "neighbours are left out.",
        controls=lambda c: [Choice("effect"), *_rate_move(c)],
    ),
    Card(
        "rate_shock",
        lambda c: shocks.to_rate(c.result, c.view.rate_shock, c.view.duration, c.view.highlight),
        "The rate is held away from its baseline and then returns to it, whatever the policy rule "
        "would do. Only each country's own cycle responds: in this model the rate does not move "
        "the common one. That higher rates restrain demand is assumed; how much is estimated.",
        controls=_rate_move,
    ),
    Card(
        "yield_shock",
        lambda c: shocks.to_yields(
            c.result, c.view.yield_shock, c.view.yield_unit == "sd", c.view.highlight
        ),
        "Each country's yield cycle is hit once and then runs its own course, while the policy "
        "rate stays put. The euro area's line has all members hit together.",
        controls=lambda c: [
            Slider("yield_shock", -3, 3, 0.25, "", 2),
            Choice("yield_unit"),
            _responding(c),
        ],
    ),
]
_CHECKS: list[Card[Context]] = [
    Card(
        "revisions",
        lambda c: checks.revisions(c.result, c.view.geo),
        "The latest estimate knows nothing of the quarters to come. The gaps between the lines "
        "show how far such estimates moved once those quarters were known.",
        controls=_place,
    ),
    Card(
        "outliers",
        lambda c: checks.outliers(c.result, c.view.outliers),
        "The model sets these moves aside as one-off shifts, so that they do not distort the "
        "cycles. Growth is on the quarter before, and inflation at an annual rate, both in "
        "logarithms: they are not the published figures.",
        controls=lambda c: [Choice("outliers")],
    ),
    Card(
        "clusters",
        lambda c: parameters.clusters(c.result, c.view.clusters),
        "A loading is how far a country's trend or cycle moves when the common one moves by one. "
        "Compare within a column. Countries between two lines have similar loadings.",
        controls=lambda c: [Slider("clusters", 2, 8, 1)],
    ),
    Card(
        "priors",
        lambda c: parameters.updated(c.result, c.view.block, _parameter_country(c)),
        "The dashed line is what was assumed before seeing the data. Where the solid curve "
        "follows it, the estimate comes from that assumption.",
        controls=_block,
    ),
    Card(
        "convergence",
        lambda c: checks.agreement(c.result),
        "Chains that start far apart should end up telling the same story. R-hat is 1 when they "
        "do. Effective draws are the number of independent draws that the chains are worth.",
    ),
]

PAGE = ModelPage[Result, View](
    name="stance",
    title="Stance",
    question="For whom is the one policy rate too tight, or too loose?",
    view=View,
    headline=headline,
    main=[
        Card(
            "stance",
            lambda c: history.over_time(c.result, c.view.highlight),
            "Above zero, the policy rate is higher than the rate that would neither slow nor "
            "spur the economy. At the lower bound an estimated shadow rate takes its place. "
            "Groups are their members' averages, weighted by GDP.",
            controls=lambda c: [MultiSelect("highlight", _names(c), width=420)],
        )
    ],
    tabs=[
        Tab("today", "For whom", _TODAY),
        Tab("shocks", "If the ECB moves", _SHOCKS),
        Tab("history", "Over time", _HISTORY),
        Tab("neutral", "The neutral rate", _NEUTRAL),
        Tab("checks", "Diagnostics", _CHECKS, also=("outliers", "clusters")),
    ],
    topic=POLICY,
    caveats=words.CAVEATS,
    basis=lambda result: Basis(inputs=INPUTS, badges=() if result.converged else (NOT_CONVERGED,)),
    for_country=lambda geo: f"highlight={geo}&geo={geo}",
    method=(
        "One Bayesian model of all the members' output, unemployment, core inflation and bond "
        "yields, with the ECB's policy rule and its survey of expectations, following "
        "González-Astudillo and Vilán (2025). A country's neutral rate is its natural real rate "
        "plus its trend inflation. The policy rate is the ECB's main refinancing rate, averaged "
        "over the quarter; its deposit rate is a little lower. Unlike the paper, we give all "
        "members the same trend inflation in the long run, unless the settings say otherwise. The "
        "natural rates mostly follow what bond yields have in common, so they move more than "
        "those of models without yields. On simulated data its bands are somewhat too narrow, so "
        "its probabilities are somewhat too sure."
    ),
)
