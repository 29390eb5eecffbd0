"""Cohesion over time: Europe's, the countries', and the scale that it is read by."""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart
from dashboard.charts.colours import SECONDARY, Scale, category
from dashboard.charts.common import episodes, picked_out
from dashboard.charts.marks import Columns, Heatmap, Line, Mark, Rule
from dashboard.models.regions import words
from engine import DataError, SettingsError, countries, periods
from engine.findings import Finding
from engine.regions import Result, findings
from engine.regions.network import EUROPE
from engine.regions.scale import NO_EVIDENCE
from engine.wording import listing, spans

TREATIES = {
    1986: "Single European Act",
    1992: "Maastricht Treaty",
    1999: "The euro",
    2004: "Eastern enlargement",
}
EVEN_ODDS = Rule(value=NO_EVIDENCE)
PICKED_OUT = 4
_CARRIED = "Where a region has a gap in its data, its pairs carry on from the year before."


@lru_cache(maxsize=1)
def cohesions(result: Result) -> pd.DataFrame:
    """Years x (Europe and the countries of several regions)."""
    return words.by_year(result.tables["cohesion"], "geo", "cohesion")


def sentence(result: Result, geo: str, year: int | None = None) -> tuple[str, list[Finding]]:
    """A year's cohesion (by default the latest) against its average and peak, and its finding."""
    path = cohesions(result)[geo].dropna().rename(lambda period: period.year)
    year = path.index[-1] if year is None else year
    subject = "Europe's regions" if geo == EUROPE else f"the regions of {words.name(result, geo)}"
    if not (found := findings.cohesion(result, geo, year)):
        return f"The cohesion of {subject} is not measured in {year}.", []
    # Years that agree to the digits shown share the peak: the draws could order them either way.
    peaks = path.index[path.round(2) == path.round(2).max()]
    against = f"against an average of {words.score(path.mean())} since {path.index[0]}"
    if year in peaks:
        against = f"at its peak, {against}"
    else:
        against += f" and a peak of {words.score(path.max())} in {listing(spans(peaks))}"
    when = words.when(year, path.index[-1])
    return f"The cohesion of {subject} was {words.score(found.value)} in {when}, {against}.", [
        found
    ]


@lru_cache(maxsize=2)
def european(result: Result) -> Chart:
    """Europe's cohesion, with the treaties and recessions."""
    rows = result.tables["cohesion"]
    rows = rows[rows["geo"] == EUROPE]
    frame = pd.DataFrame(
        {
            "All regions": words.by_year(rows, "geo", "cohesion")[EUROPE],
            "Regions with data throughout": words.by_year(rows, "geo", "same_regions")[EUROPE],
            "Number of regions": words.by_year(rows, "geo", "regions")[EUROPE].astype("Int64"),
        }
    )
    everyone, constant = frame.columns[:2]
    lines = [Line(frame[everyone], everyone, weight="thick")]
    if (frame[everyone] - frame[constant]).abs().max() > 1e-9:
        lines.append(Line(frame[constant], constant, SECONDARY, weight="thin", dashed=True))
    fewest, most = rows["regions"].min(), rows["regions"].max()
    count = f"From {fewest} to {most}" if fewest < most else str(most)
    message, quoted = sentence(result, EUROPE)
    return Chart(
        "How closely Europe's regions move together",
        f"Cohesion: the average score of all pairs, weighted by GDP; {words.SCALE}",
        [*lines, Columns(frame), *history(labelled=True), EVEN_ODDS],
        decimals=2,
        message=message,
        findings=quoted,
        note=f"{words.scale_sentence(result, int(quoted[0].period))} {count} regions. {_CARRIED}",
    )


def national(result: Result, highlight: Sequence[str], place: str) -> Chart:
    """Each country's cohesion in grey. Picked out by default: that of `place`, and the largest."""
    frame = _national(result)
    if absent := [geo for geo in highlight if geo not in frame]:
        raise SettingsError(
            f"Cohesion within a country needs two regions, and this estimate does not have them "
            f"for {countries.names(absent)}."
        )
    sizes = result.tables["conduits"].groupby(result.tables["conduits"]["geo"].str[:2])["weight"]
    by_size = sizes.sum()[frame.columns].sort_values(ascending=False).index
    chosen = list(highlight or sorted(by_size, key=lambda geo: geo != place[:2])[:PICKED_OUT])
    message, quoted = sentence(result, chosen[0])
    return Chart(
        "Cohesion within each country",
        f"Average score of a country's own pairs of regions; {words.SCALE}",
        [*picked_out(frame, chosen), *history(), EVEN_ODDS],
        order=("Year", *map(countries.name, frame)),
        decimals=2,
        height=470,
        message=message,
        findings=quoted,
        also_shown=[result.findings.named("cohesion")[geo] for geo in chosen[1:]],
        note="Upright dotted lines: treaties, the euro and the eastern enlargement.",
    )


@lru_cache(maxsize=2)
def national_grid(result: Result) -> Chart:
    """The same for all countries at once."""
    frame, averages = _national(result), findings.average_cohesions(result)
    frame = frame[frame.mean().sort_values(ascending=False).index].rename(columns=countries.name)
    sound = [each for each in averages if each.standing == "sound"]
    clauses = [
        f"{end} within {countries.in_sentence(found.geo)} ({words.score(found.value)})"
        for end, found in common.extremes(sound).items()
    ]
    if len(sound) > 1 and clauses:
        message = f"Among countries of three regions or more, cohesion averaged {listing(clauses)}."
    else:
        low, high = (words.score(end(each.value for each in averages)) for end in (min, max))
        between = low if low == high else f"from {low} to {high}"
        message = f"Cohesion within a country averaged {between} over the years."
    return Chart(
        "Which countries hold together, and when",
        f"Cohesion within the country, the highest on average first; {words.SCALE}",
        [Heatmap(frame, Scale(0.1, 0.9, NO_EVIDENCE, worry=0))],
        decimals=2,
        height=520,
        message=message,
        also_shown=averages,
        note="Each country is averaged over its own years. Grey: no data. Countries of one region "
        "are not shown.",
    )


def scale(result: Result) -> Chart:
    """Europe's cohesion between the scores of a perfect partner and of an unrelated one."""
    frame = words.over_time(result.tables["scale"].set_index("period"))
    year = words.latest_year(result)
    own_copy, unrelated = quoted = findings.scale(result, year)
    lines = [
        Line(frame["own_copy"], "Against its own copy", category(0)),
        Line(cohesions(result)[EUROPE], "Europe's cohesion"),
        Line(frame["unrelated"], "Against random numbers", category(1)),
    ]
    return Chart(
        "What the scale means in practice",
        f"The average region's score; {words.SCALE}",
        [*lines, *episodes(), EVEN_ODDS],
        decimals=2,
        message=(
            f"In {words.when(year, year)}, the average region scored "
            f"{words.score(own_copy.value)} against its own copy, and "
            f"{words.score(unrelated.value)} against random numbers."
        ),
        findings=quoted,
        note="The copy's score is no ceiling: a pair scores higher where a shared recession stands "
        "out from the ups and downs that the two do not share.",
    )


def history(*, labelled: bool = False) -> list[Mark]:
    """The euro area's recessions, shaded, and the treaties, ruled."""
    treaties = [
        Rule(at=periods.parse(str(year)), label=name if labelled else "")
        for year, name in TREATIES.items()
    ]
    return [*episodes(), *treaties]


def _national(result: Result) -> pd.DataFrame:
    frame = cohesions(result).drop(columns=EUROPE)
    if frame.columns.empty:
        raise DataError("No country in this estimate has two regions.")
    return frame
