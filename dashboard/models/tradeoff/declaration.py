"""What the Tradeoff model offers to the Overview, the profiles and the briefings."""

import pandas as pd

from dashboard.charts.chart import Chart, Index
from dashboard.charts.marks import Dots
from dashboard.components.declaration import Model, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.tradeoff import effects, words
from dashboard.models.tradeoff.page import PAGE
from engine.tradeoff import Result, groups


def tile(result: Result) -> Tile:
    """The shift of the tradeoff, for all founding members and by group."""
    shifts = {words.GROUP_NAMES[group]: each for group, each in words.shifts(result).items()}
    rows = pd.DataFrame(
        [(each.value, *words.ends(each)) for each in shifts.values()], shifts.keys()
    )
    dots = Dots(rows[0], "Effect, %", low=rows[1], high=rows[2], headings=("Lower, %", "Upper, %"))
    overall = words.shifts(result)["all"]
    chart = Chart(
        "The euro and the tradeoff",
        "Above zero is a worse tradeoff, %",
        [dots],
        x=Index("Group"),
        y=effects.PER_CENT,
        decimals=0,
        signed=True,
        message=words.main_effect(result),
        findings=[overall],
        note="Against countries outside the euro, with 95% intervals.",
    )
    return Tile(chart, f"95% interval {words.interval(overall)}")


def _profile(geo: str) -> dict[str, CardAddress]:
    if geo not in groups.PAPER:
        return {}
    return {"Inflation and output": CardAddress("tradeoff", "curve", f"country={geo}")}


def _per_cent(title: str) -> Quantity:
    return Quantity(title, "%", 0, worry=1, suffix="%")


MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        "curve_shift": _per_cent("Worsening of the founding members' tradeoff"),
        "output_variance": _per_cent("The euro's effect on the variance of output"),
        "inflation_variance": _per_cent("The euro's effect on the variance of inflation"),
        "curve_shift_core": _per_cent("Worsening of the core's tradeoff"),
        "curve_shift_periphery": _per_cent("Worsening of the periphery's tradeoff"),
        "observed_output_variance": _per_cent("Variance of output, against before the euro"),
        "observed_inflation_variance": _per_cent("Variance of inflation, against before the euro"),
    },
    glossary={
        "Difference-in-differences": "The change in euro members after they joined, less the "
        "change in other countries over the same years.",
        "Inflation-output tradeoff": "Policy can steady inflation only by letting output swing "
        "more, and the reverse. The tradeoff is 50% worse when, for the same shocks and the same "
        "balance between the two, both variances would be 50% higher.",
        "Phillips curve": "The link from economic slack to inflation. A steep curve means that "
        "inflation reacts strongly.",
        "Taylor rule": "A rule that sets the policy rate from inflation and the output gap.",
        "Variance": "A measure of how widely something swings around its average.",
    },
    briefing={"The euro and the tradeoff": CardAddress("tradeoff", "effect")},
    profile=_profile,
)
