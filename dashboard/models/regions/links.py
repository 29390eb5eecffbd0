"""The size-weighted links: their map, which no mark describes, and the main conduits."""

import math
from collections import Counter
from functools import lru_cache
from itertools import chain

import pandas as pd
import shapely

from dashboard.charts import colours, wording
from dashboard.charts.chart import Chart, Index
from dashboard.charts.marks import Bars, Bespoke, Columns
from dashboard.charts.outlines import national_borders, outlines
from dashboard.models.regions import words
from dashboard.models.regions.maps import HEIGHT
from dashboard.render.plotly import maps
from dashboard.render.plotly.style import Trace, plain, translucent
from engine import Dataset
from engine.findings import Finding, leaders
from engine.regions import Result, findings
from engine.wording import listing

MOST_LINKS = 1500
STROKES = ((0.0, 0.6, 0.3), (0.25, 1.2, 0.55), (0.5, 2.6, 0.8))
"""From which strength a link has which width and opacity."""
COVERED = "#f1f6fb"
SHOWN, NAMED = 15, 12
NAME_ROOM = (8.0, 1.3)
"""The degrees of longitude and latitude that a dot's name keeps clear of other names."""

Point = tuple[float, float]


def links(result: Result, data: Dataset, year: int | None, threshold: float) -> Chart:
    """Lines between the regions that are both large and in step (the paper's figure 6)."""
    year = words.year_of(result, year)
    strong, borders = result.links(year, threshold), national_borders(data)
    ends = zip(strong["geo"].tolist(), strong["other"].tolist(), strict=True)
    counts = dict(Counter(chain.from_iterable(ends)).most_common())
    covered = borders.names.keys() & result.names.keys()
    layers = [
        maps.flat(borders, sorted(borders.names.keys() - covered)),
        maps.flat(borders, sorted(covered), COVERED, (colours.ZERO, 0.6)),
        *_lines(strong.head(MOST_LINKS), _centres(data)),
        _dots(result, counts, _centres(data)),
        _names(result, counts, _centres(data)),
    ]
    table = {
        "Region": [words.label(result, code) for code in strong["geo"]],
        "Linked with": [words.label(result, code) for code in strong["other"]],
        "Link": strong["link"],
    }
    when = words.when(year, words.latest_year(result))
    message = f"In {when}, {wording.counted(len(strong), 'link')} reached {threshold:g}"
    if not counts:
        message = f"In {when}, no link reached {threshold:g}"
    elif (main := leaders(_conduits(result))) and main[0].geo in counts:
        hub = main[0].geo
        message += f"; {words.name(result, hub)}, the main conduit, was at one end of {counts[hub]}"
    cut = f" Only the strongest {MOST_LINKS:,} are drawn." if len(strong) > MOST_LINKS else ""
    return Chart(
        f"The main links between regions in {year}",
        f"Synchronisation weighted by both regions' GDP, from {threshold:g} up; 1 = the strongest "
        "in any year",
        [Bespoke(maps.on_europe(layers, maps.EUROPE_FRAME), pd.DataFrame(table))],
        height=HEIGHT,
        note=f"Lines thicken at 0.25 and 0.5.{cut} Grey: not covered. {borders.credit}",
        message=f"{message}.",
    )


def conduits(result: Result) -> Chart:
    """The regions with the strongest size-weighted links."""
    rows, ranked = result.tables["conduits"], _conduits(result)
    rows = rows.set_axis([words.label(result, code) for code in rows["geo"]])
    table = {
        "Share of GDP, %": 100 * rows["weight"],
        "Links from 0.25 up": rows["strong_links"],
        "Sum of links": rows["link_strength"],
    }
    top = rows.head(SHOWN)
    named = leaders(ranked) or leaders(ranked, 2) or leaders(ranked, 3)
    who = listing(sorted(words.name(result, each.geo) for each in named))
    if not named:
        message = "No region stands out as the main conduit of Europe's cycle."
    else:
        role = "was the main conduit" if len(named) == 1 else "were the main conduits"
        message = f"{who} {role} of Europe's cycle from {words.sample(result.years)}."
    return Chart(
        "The main conduits of Europe's cycle",
        "Sum of a region's size-weighted links, on average over the years",
        [Columns(pd.DataFrame(table)), Bars(top["link_strength"], "Sum of links", ids=top["geo"])],
        x=Index("Region", labels=words.short_labels(result, top["geo"])),
        order=("Region", *reversed(table)),
        decimals=1,
        height=540,
        message=message,
        findings=named,
        caveats=("The order is nearly that of GDP. It does not show where shocks start.",),
    )


@lru_cache(maxsize=1)
def _conduits(result: Result) -> list[Finding]:
    """Kept, because each step of the map's sliders asks for them twice."""
    return findings.conduits(result)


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


def _names(result: Result, counts: dict[str, int], centres: dict[str, Point]) -> Trace:
    """The names of the dots with the most links, as far as there is room."""
    named: dict[str, Point] = {}
    for code in filter(centres.__contains__, counts):
        lon, lat = centres[code]
        crowded = any(
            abs(lon - other[0]) < NAME_ROOM[0] and abs(lat - other[1]) < NAME_ROOM[1]
            for other in named.values()
        )
        if not crowded and len(named) < NAMED:
            named[code] = lon, lat
    halo = ", ".join(["0 0 3px white"] * 4)
    return {
        **_scatter(list(named.values())),
        "mode": "text",
        "text": [plain(words.shortened(words.name(result, code), 28)) for code in named],
        "textposition": "top center",
        "textfont": {"size": 11, "color": colours.INK, "weight": "bold", "shadow": halo},
        "hoverinfo": "skip",
    }
