"""Single pairs: one pair's path, and a place's closest partners."""

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.marks import Band, Columns, Dots, Line, Mark
from dashboard.models.regions import words
from dashboard.models.regions.cohesion import EVEN_ODDS, history
from engine import DataError
from engine.findings import leaders
from engine.regions import Result, findings
from engine.regions.network import EUROPE
from engine.wording import number

SHOWN = 12
CORRELATION = "Correlation of growth"
_QUARTILES = "Lower quartile", "Upper quartile"


def pair_of(result: Result, place: str, other: str) -> tuple[str, str]:
    """The chosen pair. The main conduits stand in for what is not chosen."""
    conduits = result.tables["conduits"]["geo"].tolist()
    place = conduits[0] if place == EUROPE else place
    paired = result.synchronisation(place).notna().any()
    if other and other != place:
        return place, other
    usable = [code for code in conduits if paired[code]] or conduits
    return place, next((code for code in usable if not code.startswith(place)), usable[0])


def pair(result: Result, place: str, other: str) -> Chart:
    """One pair's synchronisation with its quartile band, beside their plain correlation."""
    place, other = pair_of(result, place, other)
    path = result.pair(place, other)
    path = words.over_time(path.loc[path.first_valid_index() : path.last_valid_index()])
    latest, correlation = findings.pair(result, place, other)
    undrawn = path["median"].to_frame("Median").assign(**{CORRELATION: correlation.value})
    marks: list[Mark] = [
        Line(path["mean"], "Score", heading="Mean"),
        Band(path["lower"], path["upper"], "50% band", of="Score", headings=_QUARTILES),
        Columns(undrawn),
    ]
    both = f"{words.name(result, place)} and {words.name(result, other)}"
    return Chart(
        wording.capital(both),
        f"Synchronisation; {words.SCALE}",
        [*marks, *history(), EVEN_ODDS],
        y=Axis(include=(0, 1), limits=(0, 1)),
        order=("Year", "Mean", _QUARTILES[0], "Median"),
        decimals=2,
        height=380,
        message=(
            f"{wording.capital(both)} scored {words.score(latest.value)} in "
            f"{wording.dated(latest.period)} and {words.score(path['mean'].mean())} on average; "
            f"the plain correlation of their growth was {number(correlation.value, 2)}."
        ),
        findings=[latest],
        note=f"{words.scale_sentence(result, int(latest.period))} Upright dotted lines: treaties, "
        "the euro and the eastern enlargement.",
        sample=words.sample(path.index),
    )


def partners(result: Result, place: str) -> Chart:
    """The regions most in step with a place, on average over their common years."""
    paths, name = result.synchronisation(place), words.name(result, place)
    if not (ranked := findings.partners(result, place)):
        raise DataError(f"No region has enough years in common with {name}.")
    codes = [each.geo for each in ranked]
    labels = [words.label(result, code) for code in codes]
    table = pd.DataFrame(
        {
            "Years": paths.count()[codes].to_numpy(),
            "Average synchronisation": [each.value for each in ranked],
            CORRELATION: result.correlation(place)[codes].to_numpy(),
        },
        labels,
    )
    top = table.head(SHOWN)
    dots = Dots(
        top["Average synchronisation"],
        "Average synchronisation",
        ids=pd.Series(codes[:SHOWN], top.index),
        aside=top[CORRELATION].map(lambda value: number(value, 2)),
    )
    best = words.score(ranked[0].value)
    if leaders(ranked):
        leader = words.name(result, codes[0])
        message = f"The region most in step with {name} was {leader}, with an average of {best}."
    else:
        message = f"No region stands out as the most in step with {name}; the top score was {best}."
    return Chart(
        f"The regions most in step with {name}",
        f"Average synchronisation; {words.SCALE}",
        [Columns(table), dots, EVEN_ODDS],
        x=Index("Region", labels=words.short_labels(result, codes[:SHOWN])),
        order=("Region", dots.name),
        decimals=2,
        height=470,
        message=message,
        findings=ranked[:1],
        note="Among the regions with data for at least three quarters of these years. A high "
        "score with a low correlation rests on one or two shared recessions.",
        sample=words.sample(paths.dropna(how="all").index),
    )
