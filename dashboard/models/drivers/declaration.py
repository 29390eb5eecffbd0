"""What the Drivers model offers to the pages that span models."""

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index
from dashboard.charts.marks import Bars
from dashboard.charts.wording import DAGGER
from dashboard.components.declaration import Model, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.drivers import history, words
from dashboard.models.drivers.account import account
from dashboard.models.drivers.page import PAGE
from engine import periods
from engine.divergence.inputs import OVERALL
from engine.drivers import Result
from engine.drivers.factors import BLOCKS
from engine.drivers.patterns import PATTERNS
from engine.drivers.settings import MOST_FACTORS


def tile(result: Result) -> Tile:
    """The shocks behind the overall index's change over its last twelve months."""
    span = history.window(result, None, None)
    every = history.named_only(result, history.changes(result, OVERALL, span)).iloc[-1]
    parts = every.drop(words.UNEXPLAINED).sort_values(key=abs, ascending=False).iloc[:3]
    parts["All the rest"] = every.sum() - parts.sum()
    said = account(result, OVERALL, span)
    tentative = parts.index.str.contains("tentative").any()
    chart = Chart(
        "What drives divergence",
        f"Contributions to the index's change since {periods.in_words(span[0])}",
        [Bars(parts, "Contribution", roles=common.by_sign(parts))],
        x=Index(
            "Shock", labels={name: name.replace("(tentative)", DAGGER) for name in parts.index}
        ),
        decimals=2,
        signed=True,
        message=said.message,
        findings=said.findings,
        caveats=(f"{DAGGER} Some of the shocks' names are tentative.",) if tentative else (),
    )
    return Tile(chart, "index points, on a year earlier")


def _over_a_year(title: str) -> Quantity:
    return Quantity(title, "index points over a year", 2, 1)


_SHOCKS = {code: f"{pattern.name.lower()} shock" for code, pattern in PATTERNS.items()} | {
    f"{word}_{number}": f"{word} shock {number}"
    for word in BLOCKS.values()
    for number in range(1, MOST_FACTORS + 1)
}

MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        "change": _over_a_year("Change in divergence to be explained"),
        **{f"{code}_push": _over_a_year(f"Push from {name}") for code, name in _SHOCKS.items()},
    },
    glossary={
        "Anchored factors": "Factors that are turned to match those of a reference window, so that "
        "they keep their meaning as months are added.",
        "FAVAR": "A factor-augmented vector autoregression: a model in which a few factors move "
        "over time, and every series follows them.",
        "Historical decomposition": "A series split into what each past shock contributed to it.",
        "Impulse response": "The path that a variable takes after one shock, with nothing else "
        "happening.",
        "Shock": "A movement that the model did not expect, and that is unrelated to its other "
        "shocks. It is named for what it does to the economy.",
        "Tentative name": "A shock's name that rests on uncertain responses, or that fails in over "
        "a tenth of the re-runs with one variable fewer or an earlier end.",
        "Trend and cycle": "The slow, medium-to-long-term part of a series, and the short-term "
        "swings around it.",
        "Variance decomposition (FEVD)": "The share of a variable's forecast errors that each "
        "shock accounts for, at a given horizon.",
    },
    briefing={"What drives divergence": CardAddress("drivers", "lately", "causes=named")},
)
