"""Synchronisation over time: Europe's cohesion, the countries' and a pair's."""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd

from dashboard.charts.chart import Axis, Chart
from dashboard.charts.colours import SECONDARY, Scale
from dashboard.charts.common import episodes, picked_out
from dashboard.charts.marks import (
    Band,
    Columns,
    Heatmap,
    Line,
    Mark,
    Rule,
)
from dashboard.charts.wording import capital
from dashboard.models.regions import words
from engine import DataError, SettingsError, countries, periods
from engine.regions import Result
from engine.regions.inputs import spans
from engine.regions.network import EUROPE
from engine.wording import listing, number

TREATIES = {
    1986: "Single European Act",
    1992: "Maastricht Treaty",
    1999: "The euro",
    2004: "Eastern enlargement",
}
_CARRIED = "Where a region has a gap in its data, its pairs carry on from the year before."


@lru_cache(maxsize=1)
def cohesions(result: Result) -> pd.DataFrame:
    """Years x (Europe and the countries of several regions)."""
    return words.by_year(result.tables["cohesion"], "geo", "cohesion")


def cohesion_sentence(result: Result, geo: str, year: int | None = None) -> str:
    """A year's cohesion (by default the latest) against its peak and its average."""
    path = cohesions(result)[geo].dropna().rename(lambda period: period.year)
    year = path.index[-1] if year is None else year
    subject = "Europe's regions" if geo == EUROPE else f"the regions of {words.name(result, geo)}"
    if year not in path.index:
        return f"The cohesion of {subject} is not measured in {year}."
    # Years that agree to the digits shown share the peak: the draws could order them either way.
    peaks = path.index[path.round(2) == path.round(2).max()]
    when = listing(spans(peaks).split(", "))
    usual = f"an average of {number(path.mean(), 2)} since {path.index[0]}"
    peak = (
        f"at its peak, against {usual}"
        if year in peaks
        else f"against {usual} and a peak of {number(path.max(), 2)} in {when}"
    )
    return f"The cohesion of {subject} was {number(path[year], 2)} in {year}, {peak}."


def european(result: Result) -> Chart:
    """Europe's cohesion, with the treaties and crises."""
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
    return Chart(
        "How closely Europe's regions move together",
        f"Cohesion: the GDP-weighted average over all pairs; {words.SCALE}",
        [*lines, Columns(frame), *_history(labelled=True)],
        decimals=2,
        sample=words.sample(frame.index),
        note=f"From {rows['regions'].min()} to {rows['regions'].max()} regions. {_CARRIED}",
        message=cohesion_sentence(result, EUROPE),
    )


def national(result: Result, highlight: Sequence[str]) -> Chart:
    """Each country's internal cohesion in grey, with a few picked out."""
    frame = _national(result)
    if absent := [geo for geo in highlight if geo not in frame]:
        raise SettingsError(
            f"Cohesion within a country needs two regions, and this estimate does not have them "
            f"for {countries.names(absent)}."
        )
    sizes = result.tables["conduits"].groupby(result.tables["conduits"]["geo"].str[:2])["weight"]
    chosen = list(highlight or sizes.sum()[frame.columns].nlargest(4).index)
    return Chart(
        "Cohesion within each country",
        f"Average over a country's own pairs of regions; {words.SCALE}",
        [*picked_out(frame, chosen), *_history()],
        order=("Year", *map(countries.name, frame)),
        decimals=2,
        sample=words.sample(frame.index),
        height=470,
        note="Shaded: crises. Dotted: treaties, the euro and the eastern enlargement.",
        message=cohesion_sentence(result, chosen[0]),
    )


def national_grid(result: Result) -> Chart:
    """The same for all countries at once."""
    frame = _national(result)
    means = frame.mean().sort_values(ascending=False)
    frame = frame[means.index].rename(columns=countries.name)
    return Chart(
        "Which countries hold together, and when",
        "Cohesion within the country, the highest on average first",
        [Heatmap(frame, Scale(0.3, 0.8, None))],
        decimals=2,
        sample=words.sample(frame.index),
        height=520,
        note="Colours stop at 0.3 and 0.8. Grey: no data. Countries of one region are not shown.",
        message=(
            f"On average, cohesion is highest within {frame.columns[0]} "
            f"({number(means.iloc[0], 2)}) and lowest within {frame.columns[-1]} "
            f"({number(means.iloc[-1], 2)})."
        ),
    )


def pair_of(result: Result, place: str, other: str) -> tuple[str, str]:
    """The chosen pair. The main conduits stand in for what is not chosen."""
    conduits = result.tables["conduits"]["geo"].tolist()
    place = conduits[0] if place == EUROPE else place
    partners = result.synchronisation(place).notna().any()
    if other and other != place:
        return place, other
    usable = [code for code in conduits if partners[code]] or conduits
    return place, next((code for code in usable if not code.startswith(place)), usable[0])


def pair(result: Result, place: str, other: str) -> Chart:
    """One pair's synchronisation with its quartile band."""
    place, other = pair_of(result, place, other)
    path = result.pair(place, other)
    path = words.over_time(path.loc[path.first_valid_index() : path.last_valid_index()])
    quartiles = "Lower quartile", "Upper quartile"
    marks: list[Mark] = [
        Line(path["mean"], "Mean", points=True),
        Band(
            path["lower"], path["upper"], "Middle half of the draws", of="Mean", headings=quartiles
        ),
        Columns(path["median"].to_frame("Median")),
    ]
    both, last = f"{words.name(result, place)} and {words.name(result, other)}", path.iloc[-1]
    return Chart(
        capital(both),
        f"Synchronisation; {words.SCALE}",
        [*marks, *_history()],
        y=Axis(include=(0, 1), limits=(0, 1)),
        order=("Year", "Mean", quartiles[0], "Median"),
        decimals=2,
        sample=words.sample(path.index),
        height=380,
        note="Shaded: crises. Dotted: treaties, the euro and the eastern enlargement.",
        message=(
            f"The synchronisation of {both} was {number(last['mean'], 2)} in {path.index[-1]} "
            f"(quartiles {number(last['lower'], 2)} to {number(last['upper'], 2)}), against "
            f"{number(path['mean'].mean(), 2)} on average."
        ),
    )


def _national(result: Result) -> pd.DataFrame:
    frame = cohesions(result).drop(columns=EUROPE)
    if frame.columns.empty:
        raise DataError("No country in this estimate has two regions.")
    return frame


def _history(*, labelled: bool = False) -> list[Mark]:
    """The euro area's recessions, shaded, and the treaties, ruled."""
    treaties = [
        Rule(at=periods.parse(str(year)), label=name if labelled else "")
        for year, name in TREATIES.items()
    ]
    return [*episodes(), *treaties]
