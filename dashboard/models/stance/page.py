"""The Stance page."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from dashboard.components import model_page
from dashboard.components.card import Card
from dashboard.components.controls import (
    AnyControl,
    Choice,
    MultiSelect,
    Presets,
    Remark,
    Select,
    Slider,
)
from dashboard.components.model_page import ModelPage, Tab
from dashboard.models.stance import gap, parameters, shocks, stars, today
from engine import countries
from engine.settings import Countries, option
from engine.stance import Result, convergence
from engine.stance.groups import AREA
from engine.stance.responses import LONGEST


def _one_place(code: str) -> str:
    codes = (AREA,) if code.upper() == AREA else countries.resolve([code])
    if len(codes) != 1:
        raise ValueError("choose one country, or EA")
    return codes[0]


class View(model_page.View):
    """What is looked at."""

    highlight: Countries = option((), "Countries (none: the three groups)")
    geo: Annotated[str, AfterValidator(_one_place)] = option(AREA, "Country")
    rate: float | None = option(None, "If the policy rate were", ge=-10, le=20)
    variable: Literal[
        "r_star", "pi_star", "trend_growth", "output_gap", "natural_unemployment", "yield_cycle"
    ] = option("r_star", "Variable", labels={key: v.title for key, v in stars.VARIABLES.items()})
    rate_shock: float = option(1.0, "Change in the policy rate", ge=-3, le=3)
    duration: int = option(4, "Quarters that it lasts", ge=1, le=LONGEST)
    yield_shock: float = option(1.0, "Shock to the bond yield", ge=-3, le=3)
    yield_unit: Literal["points", "sd"] = option(
        "points", "In", labels={"points": "Percentage points", "sd": "Own standard deviations"}
    )
    outliers: Literal["growth", "inflation", "unemployment"] = option(
        "growth", "Series", labels=stars.OUTLIERS
    )
    clusters: int = option(5, "Clusters", ge=2, le=8)
    block: Literal["common", "demand", "supply", "yields", "trends", "loadings"] = option(
        "common", "Parameters", labels={key: words for key, (words, _) in parameters.BLOCKS.items()}
    )


Context = model_page.Context[Result, View]


def headline(context: Context) -> str:
    """The euro area's latest stance, and the countries for which it is clear."""
    result = context.result
    for_whom = today.for_whom(result, result.tables["latest"])
    answer = f"{today.reading(result)} It was {for_whom}."
    return (
        answer
        if result.converged
        else f"The chains have not converged, so do not quote this. {answer}"
    )


def _names(context: Context) -> dict[str, str]:
    return {geo: countries.name(geo) for geo in countries.by_name(context.result.geos)}


def _place(context: Context) -> list[AnyControl]:
    return [Select("geo", {AREA: countries.name(AREA)} | _names(context))]


def _what_if(context: Context) -> list[AnyControl]:
    rate, actual = context.view.rate, round(today.actual_rate(context.result), 2)
    shown = actual if rate is None else rate
    return [
        Slider("rate", min(-2, shown), max(6, shown), 0.05, "%", 2, value=shown),
        Presets("Back to", {"The actual rate": {"rate": None}}, "The actual rate" * (rate is None)),
    ]


def _responding(context: Context) -> AnyControl:
    return MultiSelect("highlight", _names(context), label="Countries (none: the euro area)")


def _parameter_country(context: Context) -> str:
    """The euro area has no parameters of a country's kind, so Germany or the first stands in."""
    geos = context.result.geos
    return context.view.geo if context.view.geo != AREA else "DE" if "DE" in geos else geos[0]


def _block(context: Context) -> list[AnyControl]:
    country = Select("geo", _names(context), value=_parameter_country(context))
    return [Select("block", width=260), *[country] * (context.view.block != "common")]


_TO_COUNTRY = {"tab": "neutral", "geo": "{location}"}

_TODAY: list[Card[Context]] = [
    Card(
        "ranking",
        lambda s: today.ranking(s.result, s.view.rate),
        "A dot is the rate less the country's neutral rate, and its bar holds 90% of the "
        "probability. Red is tight and blue is loose with a probability of 90% or more, which is "
        "what “very likely” means here. The slider leaves the neutral rates as estimated.",
        controls=_what_if,
        half=True,
    ),
    Card(
        "map",
        lambda s: today.on_map(s.result, s.data, s.view.rate),
        "The medians of the ranking; pale countries are close to neutral. Click a country to see "
        "its neutral rate.",
        click=_TO_COUNTRY,
        half=True,
    ),
]
_HISTORY: list[Card[Context]] = [
    Card(
        "heatmap",
        lambda s: gap.heatmap(s.result),
        "Read down a column to compare countries in one quarter. The core comes first, then the "
        "GIIPS, then the newcomers.",
    ),
    Card(
        "groups",
        lambda s: gap.within_groups(s.result, s.view.highlight),
        "Each line starts when the country joined the euro; point at one for its name. Countries "
        "chosen for the main chart are picked out here too.",
    ),
    Card(
        "dispersion",
        lambda s: gap.dispersion(s.result),
        "All members face one rate, so this is the spread of their neutral rates. The higher it "
        "is, the less any single rate can suit them all. It includes differences that are likely "
        "to be there but cannot be pinned on a country, so it exceeds the spread of the medians.",
    ),
]
_NEUTRAL: list[Card[Context]] = [
    Card(
        "rates",
        lambda s: stars.rates(s.result, s.view.geo),
        "The neutral rate is the natural real rate plus trend inflation. At the lower bound, the "
        "shadow rate is the rate that the policy rule and the economy's behaviour imply.",
        controls=_place,
    ),
    Card(
        "stars",
        lambda s: stars.of_place(s.result, s.view.geo),
        "None of these is observed. The yield cycle is the passing part of the ten-year yield, "
        "and stands for the premium on sovereign risk.",
    ),
    Card(
        "compared",
        lambda s: stars.compared(s.result, s.view.variable, s.view.geo),
        "Each line is a country; point at one for its name. The euro area is its members' "
        "average, weighted by GDP.",
        controls=lambda s: [Select("variable", width=220), *_place(s)],
    ),
]
_SHOCKS: list[Card[Context]] = [
    Card(
        "rate_shock",
        lambda s: shocks.to_rate(s.result, s.view.rate_shock, s.view.duration, s.view.highlight),
        "The rate is held away from its baseline and then returns to it, whatever the policy rule "
        "would do. Only each country's own cycle responds: in this model the rate does not move "
        "the common one. That higher rates restrain demand is assumed; how much is estimated.",
        controls=lambda s: [
            Slider("rate_shock", -3, 3, 0.25, " points", 2),
            Slider("duration", 1, LONGEST, 1),
            _responding(s),
        ],
    ),
    Card(
        "yield_shock",
        lambda s: shocks.to_yields(
            s.result, s.view.yield_shock, s.view.yield_unit == "sd", s.view.highlight
        ),
        "Each country's yield cycle is hit once and then runs its own course, while the policy "
        "rate stays put. The euro area's line has all members hit together.",
        controls=lambda s: [
            Slider("yield_shock", -3, 3, 0.25, "", 2),
            Choice("yield_unit"),
            _responding(s),
        ],
    ),
]
_OUTLIERS = Card[Context](
    "outliers",
    lambda s: stars.outliers(s.result, s.view.outliers),
    "The model sets these moves aside as one-off shifts, so that they do not distort the cycles. "
    "Growth is on the quarter before, and inflation at an annual rate.",
    controls=lambda s: [Choice("outliers")],
)
_CLUSTERS = Card[Context](
    "clusters",
    lambda s: parameters.clusters(s.result, s.view.clusters),
    "A loading is how far a country's trend or cycle moves when the common one moves by one. "
    "Compare within a column. Countries between two lines have similar loadings.",
    controls=lambda s: [Slider("clusters", 2, 8, 1)],
)
_CHECKS: list[Card[Context]] = [
    Card(
        "priors",
        lambda s: parameters.updated(s.result, s.view.block, _parameter_country(s)),
        "The dashed line is what was assumed before seeing the data. Where the shaded curve "
        "follows it, the estimate comes from that assumption.",
        controls=_block,
    ),
    Card(
        "convergence",
        lambda s: parameters.agreement(s.result),
        "Chains that start far apart should end up telling the same story. R-hat is 1 when they "
        "do. Effective draws are the number of independent draws that the chains are worth.",
        controls=lambda s: [Remark("verdict", convergence.verdict(s.result.tables["latest"]))],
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
            lambda s: gap.over_time(s.result, s.view.highlight),
            "Above zero, the policy rate is higher than the rate that would neither slow nor "
            "spur the economy. At the lower bound an estimated shadow rate takes its place. "
            "Groups are their members' averages, weighted by GDP.",
            controls=lambda s: [MultiSelect("highlight", _names(s), width=420)],
        )
    ],
    tabs=[
        Tab("today", "Today, and what if", _TODAY),
        Tab("history", "Over time", _HISTORY),
        Tab("neutral", "The neutral rate", _NEUTRAL),
        Tab("shocks", "Shocks", _SHOCKS),
        Tab("outliers", "Outliers", [_OUTLIERS]),
        Tab("clusters", "Clusters", [_CLUSTERS]),
        Tab("checks", "Priors and convergence", _CHECKS),
    ],
    method=(
        "One Bayesian model of all the members' output, unemployment, core inflation and bond "
        "yields, with the ECB's policy rule and its survey of expectations, following "
        "González-Astudillo and Vilán (2025). A country's neutral rate is its natural real rate "
        "plus its trend inflation. The natural rates mostly follow what bond yields have in "
        "common, so they move more than those of models without yields."
    ),
)
