"""What the Divergence model offers to the pages that span models."""

from dataclasses import replace

from dashboard.charts.marks import Line, Rule, Shade
from dashboard.charts.wording import capital
from dashboard.components.declaration import Model, ModelPath, Quantity, Tile
from dashboard.components.page import CardAddress
from dashboard.models.divergence import indicators, words
from dashboard.models.divergence.page import PAGE
from engine import periods
from engine.divergence import Result
from engine.divergence.findings import NAMES
from engine.divergence.inputs import OVERALL
from engine.wording import number


def tile(result: Result) -> Tile:
    """The overall index against its history."""
    chart = indicators.over_time(result, OVERALL, None, ["recession"])
    index, average, *tail = chart.every(Line)
    # Under one name, so that no legend takes the little room there is.
    lines = [
        replace(line, name=index.name, heading=line.name, labelled=False) for line in (index, *tail)
    ]
    chart = replace(
        chart,
        title="Divergence",
        unit=f"Overall {words.level_unit(result, OVERALL)}"
        + ("; dotted end provisional" if tail else ""),
        marks=[*lines, Rule(value=average.values.iloc[0]), *chart.every(Shade)],
    )
    change = result.findings.named("divergence_change")["EA"]
    return Tile(chart, f"against its average; {number(change.value, 0, signed=True)}% on the year")


def _year_to(month: str) -> str:
    return f"year to {periods.parse(month).strftime('%b %Y')}"


_AGAINST_AVERAGE = Quantity("", "% against its average", 0, 1, "%")

MODEL = Model(
    page=PAGE,
    tile=tile,
    quantities={
        NAMES[OVERALL]: _AGAINST_AVERAGE._replace(title="Overall divergence"),
        "provisional_divergence": _AGAINST_AVERAGE._replace(title="Provisional overall divergence"),
        "added_divergence": Quantity(
            "Adds to divergence",
            "% of the index",
            1,
            1,
            "%",
            _year_to,
            noun="the twelve-month contribution to divergence",
        ),
        "divergence_change": Quantity("Change in divergence", "% on a year earlier", 0, 1, "%"),
        **{
            name: _AGAINST_AVERAGE._replace(title=capital(words.subject(code)))
            for code, name in NAMES.items()
            if code != OVERALL
        },
        "stands_out": Quantity("Largest distance from the members", "standard deviations"),
    },
    columns={"divergence": "added_divergence"},
    glossary={
        "Divergence": "How far apart the countries are on one variable in one month, usually their "
        "standard deviation. The overall index averages seven such measures.",
        "Adds to divergence": "How much lower a divergence indicator would be without one country. "
        "With its sign turned, it is the country's net contribution.",
        "Countries counted": "Whose past the present divergence is set against: today's members "
        "throughout, the members of the time, or the eleven founders.",
        "Provisional divergence": "The overall index after its last complete month, carried on "
        "from the dimensions that have later data. It will be revised.",
    },
    briefing={
        "Overall divergence": CardAddress("divergence", "indicator"),
        "Divergence by dimension": CardAddress("divergence", "dimensions"),
    },
    profile=lambda geo: {
        "Against the other members": CardAddress("divergence", "country", f"tab=country&geo={geo}")
    },
    paths={
        "added_divergence": ModelPath(
            "Adds to overall divergence",
            "points of the index",
            lambda result: -result.contributions(OVERALL),
        )
    },
)
