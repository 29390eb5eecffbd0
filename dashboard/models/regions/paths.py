"""Synchronisation over time: Europe's cohesion, the countries' and a pair's."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, Figure
from dashboard.models.regions import words
from engine import DataError, SettingsError, countries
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
CRISES = {
    (1992, 1993): "ERM crisis",
    (2008, 2009): "Great Recession",
    (2011, 2013): "Debt crisis",
    (2020, 2020): "Pandemic",
}
_CARRIED = "Where a region has a gap in its data, its pairs carry on from the year before."


@lru_cache(maxsize=1)
def cohesions(result: Result) -> pd.DataFrame:
    """Years x (Europe and the countries of several regions)."""
    return words.by_year(result.tables["cohesion"], "geo", "cohesion")


def cohesion_sentence(result: Result, geo: str, year: int | None = None) -> str:
    """A year's cohesion (by default the latest) against its peak and its average."""
    path = cohesions(result)[geo].dropna()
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
    lines = [marks.line(frame[everyone], everyone, width=2.6)]
    if (frame[everyone] - frame[constant]).abs().max() > 1e-9:
        lines.append(marks.line(frame[constant], constant, theme.PALETTE[5], width=1.5, dash="dot"))
    return Chart(
        "How closely Europe's regions move together",
        f"Cohesion: the GDP-weighted average over all pairs; {words.SCALE}",
        _timeline(lines, frame.index, labelled=True),
        frame.reset_index,
        words.sample(frame.index),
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
    lines = [
        marks.line(frame[geo], countries.name(geo), theme.FAINT, width=0.7, showlegend=False)
        for geo in frame
        if geo not in chosen
    ] + [marks.line(frame[geo], countries.name(geo), theme.country_colour(geo)) for geo in chosen]
    return Chart(
        "Cohesion within each country",
        f"Average over a country's own pairs of regions; {words.SCALE}",
        _timeline(lines, frame.index),
        lambda: frame.rename(columns=countries.name).reset_index(),
        words.sample(frame.index),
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
        marks.heatmap(frame, diverging=False, zmin=0.3, zmax=0.8),
        frame.reset_index,
        words.sample(frame.index),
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
    path = path.loc[path.first_valid_index() : path.last_valid_index()]
    runs = path.dropna().groupby(path["mean"].isna().cumsum())
    bands = [
        marks.band(run["lower"], run["upper"], "Middle half of the draws", showlegend=not count)
        for count, (_, run) in enumerate(runs)
    ]
    line = {**marks.line(path["mean"], "Mean"), "mode": "lines+markers", "marker": {"size": 4}}
    figure = _timeline([*bands, line], path.index, range=[0, 1])
    both, last = f"{words.name(result, place)} and {words.name(result, other)}", path.iloc[-1]
    headings = {"lower": "Lower quartile", "upper": "Upper quartile"}
    return Chart(
        both[0].upper() + both[1:],
        f"Synchronisation; {words.SCALE}",
        figure,
        lambda: path.rename(columns=headings).reset_index().rename(columns=str.capitalize),
        words.sample(path.index),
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


def _timeline(
    traces: list[marks.Trace], years: pd.Index, *, labelled: bool = False, **yaxis: Any
) -> Figure:
    """Lines over the years, with the crises shaded and the treaties ruled."""
    first, last = years.min(), years.max()
    shapes, labels = [], []
    for (start, end), name in CRISES.items():
        if start <= last and end >= first:
            shapes.append(
                {
                    **marks.rule(x=start - 0.5, width=0),
                    "type": "rect",
                    "x1": end + 0.5,
                    "fillcolor": marks.SHADING["recession"][1],
                    "layer": "below",
                }
            )
            text = name.replace(" ", "<br>")
            labels.append({"x": (start + end) / 2, "y": 0, "yanchor": "bottom", "text": text})
    for year, name in TREATIES.items():
        if first <= year <= last:
            shapes.append({**marks.rule(x=year), "y0": 0.12 * labelled})
            text = name.replace(" ", "<br>", 1)
            labels.append(
                {
                    "x": year,
                    "y": 1,
                    "xanchor": "right",
                    "yanchor": "top",
                    "align": "right",
                    "xshift": -2,
                    "text": text,
                }
            )
    style = {"yref": "paper", "font": {"size": 11, "color": theme.MUTED}}
    if labelled:
        values = pd.concat([pd.Series(trace["y"]) for trace in traces])
        room = 0.2 * (values.max() - values.min()) or 0.1
        yaxis = {"range": [values.min() - room, values.max() + room], **yaxis}
    return marks.figure(
        traces,
        xaxis={"range": [first - 0.5, last + 0.5], "tickformat": "d"},
        yaxis=yaxis,
        shapes=shapes,
        annotations=[label | style for label in labels if labelled],
        showlegend=True,
    )
