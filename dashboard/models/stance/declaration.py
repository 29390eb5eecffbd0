"""What the stance model offers to the Overview, the profiles, Explore and the briefings."""

from functools import partial

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart
from dashboard.charts.marks import Columns
from dashboard.components.declaration import Model, ModelPath, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.stance import history, stars, words
from dashboard.models.stance.bands import badges, with_band
from dashboard.models.stance.page import PAGE
from engine.stance import Result
from engine.stance.groups import AREA

QUANTITIES = {
    "stance": Quantity(
        "Monetary stance",
        "points, + is tight",
        worry=1,
        noun="the policy rate's excess over neutral",
    ),
    "probability_tight": Quantity(
        "Chance of being tight",
        "%",
        0,
        suffix="%",
        chance=True,
        noun="the chance of tight policy",
    ),
    "policy_rate": Quantity("Main refinancing rate, quarterly average", "%", 2, suffix="%"),
    "neutral_rate": Quantity("Neutral rate", "%", suffix="%"),
    "natural_rate": Quantity("Natural real rate", "%", suffix="%"),
    "trend_inflation": Quantity("Trend inflation", "% a year", suffix="%"),
    "trend_growth": Quantity("Trend growth", "% a year", suffix="%"),
    "cycle": Quantity("Model's cycle", "% of trend output", suffix="%"),
    "natural_unemployment": Quantity("Natural unemployment rate", "%", suffix="%"),
    "yield_cycle": Quantity("Yield cycle", "points"),
    "stance_dispersion": Quantity("Spread of the members' stances", "points"),
    "rate_effect_output": Quantity("Effect of a one-point rise on output", "%", 2, -1, "%"),
    "rate_effect_unemployment": Quantity(
        "Effect of a one-point rise on unemployment", "points", 2, 1
    ),
    "rate_effect_inflation": Quantity("Effect of a one-point rise on core inflation", "points", 2),
    "yield_effect": Quantity("Effect of higher bond yields on unemployment", "points", 2, 1),
    "stance_revision": Quantity("Typical revision of the stance", "points"),
    "cycle_revision": Quantity("Typical revision of the model's cycle", "points"),
}
GLOSSARY = {
    "Chains and convergence": "A Bayesian model is explored by several random walks, or chains. "
    "They have converged when they tell the same story: R-hat, which compares them, is then under "
    "1.05.",
    "Core inflation": "Consumer price inflation without energy and food.",
    "Debt-crisis countries": "Greece, Ireland, Italy, Portugal and Spain.",
    "Effective draws": "How many independent draws the chains' correlated draws are worth. Two "
    "hundred pin down a median well.",
    "Main refinancing rate": "The rate at which the ECB lends to banks for a week, and the policy "
    "rate of the stance model. Its deposit rate, which now steers markets, is a little lower.",
    "Model's cycle": "How far output is from its trend, as the stance model reads it from "
    "unemployment and inflation. One-off shifts such as the lockdowns count as trend, so it is not "
    "an output gap.",
    "Neutral rate": "The policy rate that would neither restrain nor stimulate a country: its "
    "natural real rate, r*, plus trend inflation.",
    "Output gap": "How far output is above or below its potential, in per cent, as the European "
    "Commission estimates it.",
    "Prior and posterior": "What is assumed about a parameter before, and what is known after, "
    "seeing the data.",
    "Shadow rate": "The policy rate that would have been set if rates could fall freely "
    "below zero.",
    "Stance": "The policy rate less a country's neutral rate. Above zero, policy is tight for that "
    "country; below zero, loose.",
}
_IF_THE_ECB_MOVES = CardAddress("stance", "effects", "tab=shocks")


def tile(result: Result) -> Tile:
    """The euro area's stance."""
    path, spread = history.as_member(result, AREA), history.spread(result)
    across = spread[["median", "lower", "upper"]].rename(columns=str.capitalize)
    chart = Chart(
        "The euro area's monetary stance",
        f"{history.UNIT}; 90% band",
        [Columns(across), *with_band(path, "Stance")],
        y=Axis(include=(0,)),
        decimals=1,
        signed=True,
        message=words.reading(result),
        findings=[words.finding(result, "stance")],
        note="In the table, Median, Lower and Upper are the spread of the members' stances.",
        sample=wording.sample_of(path.index),
        badges=badges(path),
    )
    return Tile(chart, "points; above zero is tight")


def profile(geo: str) -> dict[str, CardAddress]:
    """A member's stance, its neutral rate, and what a move of the ECB would do to it."""
    return {
        "Monetary stance": CardAddress("stance", "stance", f"highlight={geo}"),
        "Neutral rate": CardAddress("stance", "rates", f"tab=neutral&geo={geo}"),
        "If the ECB moves": CardAddress("stance", "effects", f"tab=shocks&highlight={geo}"),
    }


def _path(title: str, unit: str, variable: str, finding: str) -> ModelPath:
    return ModelPath(title, unit, partial(stars.medians, variable=variable), finding)


MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities=QUANTITIES,
    glossary=GLOSSARY,
    briefing={
        "Monetary stance": CardAddress("stance", "stance"),
        "Stance by country": CardAddress("stance", "ranking"),
        "If the ECB moves": _IF_THE_ECB_MOVES,
    },
    profile=profile,
    questions={"What if the ECB raises by a point?": _IF_THE_ECB_MOVES},
    columns={"stance": "stance", "tight": "probability_tight"},
    paths={
        "stance": _path("Monetary stance", "points, + is tight", "stance", "stance"),
        "neutral_rate": _path("Neutral rate", "% a year", "neutral_rate", "neutral_rate"),
        "natural_rate": _path("Natural real rate", "% a year", "r_star", "natural_rate"),
        "trend_growth": _path("Trend growth", "% a year", "trend_growth", "trend_growth"),
        "cycle": _path("Model's cycle", "% of trend output", "output_gap", "cycle"),
    },
)
