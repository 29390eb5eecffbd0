"""The Tradeoff page."""

from typing import Literal

from dashboard.components import model_page, places
from dashboard.components.card import Card
from dashboard.components.controls import AnyControl, Choice, Remark, Select, Slider
from dashboard.components.model_page import Basis, ModelPage, Tab
from dashboard.components.page import POLICY
from dashboard.models.tradeoff import curve, effects, regression, shocks, theory, words
from engine.settings import option
from engine.tradeoff import Result, Theory, groups


class View(model_page.View, Theory):
    """What is looked at, and the theoretical economy's parameters."""

    country: str | None = option(None, "Country")
    points: Literal["adjusted", "observed"] = option(
        "adjusted", "Points", labels={"adjusted": "Like for like", "observed": "As observed"}
    )
    group: Literal["all", "core", "periphery"] = option("all", "Group", labels=words.GROUP_NAMES)
    method: Literal["did", "ldv"] = option("did", "Method", labels=words.METHOD_NAMES)


Context = model_page.Context[Result, View]


def _country(context: Context) -> list[AnyControl]:
    options = places.options(curve.studied(context.result))
    chosen = context.view.country or curve.country_of(context.result, None)
    return [Select("country", options, value=chosen)]


def _sliders(context: Context) -> list[AnyControl]:
    return [
        Slider("supply_variance", 0.1, 3, 0.05, decimals=2),
        Slider("demand_variance", 0, 3, 0.05, decimals=2),
        Slider("output_weight", 0.02, 2, 0.02, decimals=2),
        Slider("phillips_slope", 0.1, 1.5, 0.02, decimals=2),
        Slider("inflation_response", 1, 5, 0.05, decimals=2),
        Remark("loss", theory.verdict(context.view)),
    ]


PAGE = ModelPage[Result, View](
    name="tradeoff",
    title="Tradeoff",
    question="Did the euro worsen the inflation-output tradeoff?",
    topic=POLICY,
    view=View,
    caveats=words.CAVEATS,
    basis=lambda result: Basis(words.sample(result), words.inputs(result)),
    for_country=lambda geo: f"country={geo}" if geo in groups.PAPER else "",
    headline=lambda s: words.headline(s.result),
    main=[
        Card(
            "curve",
            lambda s: curve.tradeoff(s.result, s.view.country, s.view.points == "adjusted"),
            "Along a curve, steadier inflation costs less steady output. A curve further from the "
            "lower left corner is worse on both counts. Each dot is a country in one period, and "
            "the numbers follow one country through time; click a dot to follow another. Like "
            "for like removes what the size of the shocks, the country and the period explain. "
            "Trust the gap between the curves more than their slope: the output variance stands "
            "on both sides of the regression, so noise alone would make them slope down.",
            controls=lambda s: [*_country(s), Choice("points")],
            click={"country": "{id}"},
            half=True,
        ),
        Card(
            "effect",
            lambda s: effects.for_whom(s.result),
            "How much further out the founding members' curve lies than it would have outside "
            "the euro: at the same balance between the two, both variances would be this much "
            "higher. The first comparison (difference-in-differences) assumes that members would "
            "have kept their distance from the outsiders; the second (lagged dependent variable), "
            "that they would have fared like outsiders with the same past. The table also gives "
            "the effect if one variance bore all of it.",
            half=True,
        ),
    ],
    tabs=[
        Tab(
            "periods",
            "What changed, and when",
            [
                Card(
                    "apart",
                    lambda s: effects.taken_apart(s.result),
                    "The shift of the tradeoff treats both variances alike by construction. Here "
                    "each is also compared with the outsiders' by itself, which shows where the "
                    "shift comes from.",
                ),
                Card(
                    "event_study",
                    lambda s: effects.event_study(s.result, s.view.group),
                    "Members against outsiders in each period, measured from their average gap "
                    "before the euro. Estimates to the left of the dotted line should be near "
                    "zero; if they are not, something other than the euro set members apart.",
                    controls=lambda s: [Choice("group")],
                ),
            ],
        ),
        Tab(
            "shocks",
            "A country's shocks",
            [
                Card(
                    "responses",
                    lambda s: shocks.responses(s.result, s.view.country),
                    "A column for each shock, a row for each variable. With sign restrictions, "
                    "the first quarter's direction is assumed, not found: supply moves output and "
                    "inflation apart, demand raises all three, and a tightening raises the rate "
                    "and lowers the other two.",
                    controls=_country,
                ),
                Card(
                    "decomposition",
                    lambda s: shocks.decomposition(s.result, s.view.country),
                    "The thicker a band, the more of that variable's surprises the shock explains. "
                    "Signs alone say little about sizes, and pull every share towards a third.",
                ),
                Card(
                    "volatility",
                    lambda s: shocks.volatility(s.result, s.view.country),
                    "At 2, shocks of that kind were twice their usual size. Signs cannot say "
                    "exactly which shock grew, so the three paths tend to look alike.",
                ),
                Card(
                    "series",
                    lambda s: shocks.series(s.result, s.view.country),
                    "The data behind the country's shocks and variances.",
                ),
            ],
        ),
        Tab(
            "theory",
            "Try the theory",
            [
                Card(
                    "frontier",
                    lambda s: theory.frontier(s.view),
                    "The best policy offsets demand shocks and splits supply shocks between "
                    "inflation and output, by the weight on output. A rule that looks only at "
                    "inflation lets demand shocks through and lands outside the frontier, as may a "
                    "member whose interest rate is set for the whole area. The loss is the "
                    "variance of inflation plus the weight times that of the output gap.",
                    panel=_sliders,
                )
            ],
        ),
        Tab(
            "diagnostics",
            "Diagnostics",
            [
                Card(
                    "robustness",
                    lambda s: effects.robustness(s.result),
                    "Each row changes one thing. The last rows drop the countries whose absence "
                    "moves the estimate most in either direction. The rows share their data, so "
                    "they are not independent pieces of evidence.",
                ),
                Card(
                    "regressions",
                    lambda s: regression.table(s.result, s.view.method),
                    "A negative coefficient means more variance. A euro coefficient of −0.5 "
                    "multiplies both variances by exp(0.5), a rise of 65%. The variance ratio's "
                    "coefficient would be near 0.5 even without a tradeoff, so it is weak evidence "
                    "of one. With so few countries, trust the bootstrap's p-values.",
                    controls=lambda s: [Choice("method")],
                ),
            ],
            also=("robustness", "regressions"),
        ),
    ],
    method=(
        "A Bayesian VAR with stochastic volatility finds each country's supply and demand shocks. "
        "A regression then asks whether, for shocks of the same size, the variances of inflation "
        "and the output gap rose by more in the euro's founding members than in countries outside. "
        "The design is rebuilt from the study's appendix, and may differ from it in detail."
    ),
)
