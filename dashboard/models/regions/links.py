"""The map of the size-weighted links, which no mark describes."""

import math
from collections import Counter
from functools import lru_cache
from itertools import chain

import pandas as pd
import shapely

from dashboard.charts import colours
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke
from dashboard.charts.outlines import national_borders, outlines
from dashboard.models.regions import words
from dashboard.models.regions.maps import HEIGHT
from dashboard.render.plotly import maps
from dashboard.render.plotly.style import Trace, plain, translucent
from engine import Dataset
from engine.regions import Result

MOST_LINKS = 1500
STROKES = ((0.0, 0.6, 0.3), (0.25, 1.2, 0.55), (0.5, 2.6, 0.8))
"""From which strength a link has which width and opacity."""
COVERED = "#f1f6fb"

Point = tuple[float, float]


def links(result: Result, data: Dataset, year: int | None, threshold: float) -> Chart:
    """Lines between the regions that are both large and in step (the paper's figure 6)."""
    year = words.year_of(result, year)
    strong, borders = result.links(year, threshold), national_borders(data)
    ends = zip(strong["geo"].tolist(), strong["other"].tolist(), strict=True)
    counts = Counter(chain.from_iterable(ends)).most_common()
    covered = borders.names.keys() & result.names.keys()
    layers = [
        maps.flat(borders, sorted(borders.names.keys() - covered)),
        maps.flat(borders, sorted(covered), COVERED, (colours.ZERO, 0.6)),
        *_lines(strong.head(MOST_LINKS), _centres(data)),
        _dots(result, dict(counts), _centres(data)),
    ]
    table = {
        "Region": [words.label(result, code) for code in strong["geo"]],
        "Linked with": [words.label(result, code) for code in strong["other"]],
        "Link": strong["link"],
    }
    if not counts:
        message = f"No link reached {threshold:g} in {year}."
    else:
        message = (
            f"{len(strong):,} {'link' if len(strong) == 1 else 'links'} reached {threshold:g} in "
            f"{year}; {result.names[counts[0][0]]} is at one end of {counts[0][1]}."
        )
    cut = f" Only the strongest {MOST_LINKS:,} are drawn." if len(strong) > MOST_LINKS else ""
    return Chart(
        f"The main links between regions in {year}",
        f"Synchronisation weighted by both regions' GDP, from {threshold:g} up; 1 = the strongest "
        "in any year",
        [Bespoke(maps.on_europe(layers, maps.EUROPE_FRAME), pd.DataFrame(table))],
        sample=words.sample(result.years),
        height=HEIGHT,
        note=f"Lines thicken at 0.25 and 0.5.{cut} Grey: not covered. {borders.credit}",
        message=message,
    )


@lru_cache(maxsize=2)
def _centres(data: Dataset) -> dict[str, Point]:
    """By region: the longitude and latitude of a point within it."""
    geometries = outlines(data, "nuts2").geometries
    points = shapely.get_coordinates(shapely.point_on_surface(list(geometries.values())))
    return dict(zip(geometries, map(tuple, points.round(2).tolist()), strict=True))


def _scatter(points: list[Point]) -> Trace:
    return {"type": "scattergeo", "lon": [p[0] for p in points], "lat": [p[1] for p in points]}


def _lines(strong: pd.DataFrame, centres: dict[str, Point]) -> list[Trace]:
    """A trace for each stroke, with a gap after each link."""
    points: dict[tuple[float, float, float], list[Point]] = {stroke: [] for stroke in STROKES}
    for a, b, link in strong.itertuples(index=False):
        if a in centres and b in centres:
            stroke = max(each for each in STROKES if link >= each[0])
            points[stroke] += [centres[a], centres[b], (math.nan, math.nan)]
    return [
        {
            **_scatter(own),
            "mode": "lines",
            "line": {"color": translucent(colours.BLUE, opacity), "width": width},
            "hoverinfo": "skip",
        }
        for (_, width, opacity), own in points.items()
    ]


def _dots(result: Result, counts: dict[str, int], centres: dict[str, Point]) -> Trace:
    codes = [code for code in counts if code in centres]
    return {
        **_scatter([centres[code] for code in codes]),
        "mode": "markers",
        "text": [f"{plain(words.name(result, code))}: {counts[code]}" for code in codes],
        "hovertext": codes,
        "marker": {
            "size": [round(min(4 + 1.5 * counts[code] ** 0.5, 15), 1) for code in codes],
            "color": colours.INK,
            "opacity": 1,
            "line": {"color": "white", "width": 0.8},
        },
        "hovertemplate": "Links of %{text}<extra></extra>",
    }
