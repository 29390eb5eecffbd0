"""What the Regions model offers to the Overview, the profiles and the briefings."""

from dashboard.charts.chart import Chart
from dashboard.charts.common import episodes
from dashboard.charts.marks import Line
from dashboard.components.declaration import Model, ModelPath, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.regions import cohesion, words
from dashboard.models.regions.page import PAGE
from engine.regions import Result
from engine.regions.network import EUROPE

_SCORE = "score, 0.5 is no evidence"


def tile(result: Result) -> Tile:
    """Europe's cohesion."""
    path = cohesion.cohesions(result)[EUROPE].dropna()
    message, quoted = cohesion.sentence(result, EUROPE)
    chart = Chart(
        "Regional cohesion",
        words.SCALE,
        [Line(path, "Cohesion"), cohesion.EVEN_ODDS, *episodes()],
        decimals=2,
        message=message,
        findings=quoted,
        sample=words.sample(path.index),
    )
    own_copy = result.findings.named("own_copy")[EUROPE]
    return Tile(chart, f"A region's own copy scores {words.score(own_copy.value)}")


MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        "cohesion": Quantity("Regional cohesion", _SCORE, 2),
        "with_europe": Quantity(
            "Regions in step with Europe",
            "0 to 1",
            2,
            noun="the regions' synchronisation with Europe",
        ),
        "sharing": Quantity("Regions that likely share Europe's cycle", "%", 0, suffix="%"),
        "own_copy": Quantity("A region against its own copy", _SCORE, 2),
        "unrelated": Quantity("A region against random numbers", _SCORE, 2),
        "border_effect": Quantity("Gain from sharing a country", "points of the score", 3),
        "sectoral_effect": Quantity("Gain from having the same sectors", "points of the score", 2),
    },
    columns={"regions": "with_europe"},
    glossary={
        "Border effect": "How much more in step two regions are for lying in the same country.",
        "Cohesion": "The average synchronisation over all pairs of regions, in Europe or within "
        "one country. It has nothing to do with the EU's cohesion policy.",
        "NUTS2": "Eurostat's basic regions, with about one to three million people each.",
        "Regions in step with Europe": "The average synchronisation of a country's regions with "
        "all other regions.",
        "Synchronisation": "The weight that the data give to two regions sharing one cycle of "
        "expansion and recession, against each having its own. At 0.5 there is no evidence either "
        "way. Even a region's own copy scores well below 1.",
    },
    briefing={
        "Regional cohesion": CardAddress("regions", "cohesion"),
        "Map of the regions": CardAddress("regions", "map"),
    },
    profile=lambda geo: {"Regions in step with it": CardAddress("regions", "map", f"place={geo}")},
    paths={
        "cohesion": ModelPath(
            "Cohesion of the country's regions",
            _SCORE,
            lambda result: cohesion.cohesions(result).drop(columns=EUROPE),
            "cohesion",
        )
    },
)
