"""The maps: synchronisation with a place, its change, and the size-weighted links."""

from collections import Counter
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import shapely

from dashboard.figures import maps, marks, theme
from dashboard.figures.chart import Chart, Figure
from dashboard.models.regions import words
from engine import Dataset, countries
from engine.regions import Result
from engine.regions.network import EUROPE
from engine.wording import number

HEIGHT = 490
CHOSEN = "#e69f00"
MOST_LINKS = 1500

_LEVELS = {
    "zmin": 0.3,
    "zmax": 0.8,
    "colorbar": {
        "tickvals": [0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
        "ticktext": ["≤ 0.3", "0.4", "0.5", "0.6", "0.7", "≥ 0.8"],
    },
}
_CHANGES = {
    "limit": 0.3,
    "reversescale": True,
    "colorbar": {
        "tickvals": [-0.3, -0.15, 0, 0.15, 0.3],
        "ticktext": ["≤ −0.3", "−0.15", "0", "+0.15", "≥ +0.3"],
    },
}
_BORDER = ("#39434e", 0.8)
_STROKES = ((0.6, 0.3), (1.2, 0.55), (2.6, 0.8))
"""The width and opacity of weak, strong and very strong links."""

Point = tuple[float, float]


@lru_cache(maxsize=1)
def level(result: Result, data: Dataset, place: str, year: int | None) -> Chart:
    """Each region's synchronisation with a place, on one scale for all years.

    The last map is kept, because a slider in a tab asks for it again at every step.
    """
    year = words.year_of(result, year)
    values = result.synchronisation(place).loc[year].dropna().sort_values(ascending=False)
    return Chart(
        f"Synchronisation with {_subject(result, place)} in {year}",
        f"{words.SCALE}; 0.5 = no evidence either way",
        _map(result, data, place, values, diverging=False, **_LEVELS),
        lambda: _table(result, values.to_frame("Synchronisation")),
        words.sample(result.years),
        height=HEIGHT,
        note=_note(data, place),
        message=closest(result, place, year),
    )


def change(result: Result, data: Dataset, place: str, since: int, year: int | None) -> Chart:
    """The change in that synchronisation between two years."""
    first, last = sorted([words.year_of(result, since), words.year_of(result, year)])
    paths = result.synchronisation(place)
    before, after = paths.loc[first], paths.loc[last]
    values = (after - before).dropna().sort_values(ascending=False)
    subject = _subject(result, place)
    if first == last:
        message = "Choose two different years to see a change."
    elif values.empty:
        message = f"No region has a value against {subject} in both {first} and {last}."
    else:
        message = (
            f"From {first} to {last}, synchronisation with {subject} rose in "
            f"{(values > 0).sum()} of {len(values)} regions; the average change was "
            f"{number(values.mean(), 2, signed=True)}."
        )
    columns = {str(first): before, str(last): after, "Change": values}
    return Chart(
        f"Change in synchronisation with {subject}, {first} to {last}",
        "Points on the scale from 0 to 1; blue = more in step, red = less",
        _map(result, data, place, values, **_CHANGES),
        lambda: _table(result, pd.DataFrame(columns).loc[values.index]),
        words.sample(result.years),
        height=HEIGHT,
        note=_note(data, place),
        message=message,
    )


@lru_cache(maxsize=1)
def closest(result: Result, place: str, year: int) -> str:
    """Which regions were most and least in step with a place; for a country, those abroad."""
    values, name = result.synchronisation(place).loc[year].dropna(), words.name(result, place)
    abroad = values[~values.index.str.startswith(place)]
    which = "region abroad" if len(place) == 2 and len(abroad) else "region"
    values = abroad if len(abroad) else values
    if values.empty:
        return f"There is no usable growth rate for {name} in {year}."
    ends = (values.idxmax(), values.idxmin())
    most, least = (words.with_value(result, code, values[code]) for code in ends)
    return f"In {year}, the {which} most in step with {name} was {most}; the least was {least}."


def links(result: Result, data: Dataset, year: int | None, threshold: float) -> Chart:
    """Lines between the regions that are both large and in step (the paper's figure 6)."""
    year = words.year_of(result, year)
    strong, centres = result.links(year, threshold), _centres(data)
    ends = list(zip(strong["geo"].tolist(), strong["other"].tolist(), strict=True))
    counts = Counter(chain.from_iterable(ends)).most_common()
    strokes: list[list[Point]] = [[] for _ in _STROKES]
    for (a, b), link in zip(ends[:MOST_LINKS], strong["link"].tolist(), strict=False):
        if a in centres and b in centres:
            strokes[(link >= 0.25) + (link >= 0.5)] += [centres[a], centres[b], (np.nan, np.nan)]
    borders = maps.national_borders(data)
    covered = {code for code in borders.names if code in result.names}
    layers = [
        maps.flat(borders, sorted(borders.names.keys() - covered)),
        maps.flat(borders, sorted(covered), theme.SEQUENTIAL[0], ("#9aa4af", 0.6)),
        *(_lines(points, *style) for points, style in zip(strokes, _STROKES, strict=True)),
        _nodes(result, {code: count for code, count in counts if code in centres}, centres),
    ]
    if not counts:
        message = f"No link reached {threshold:g} in {year}."
    else:
        message = (
            f"{len(strong):,} {'link' if len(strong) == 1 else 'links'} reached {threshold:g} in "
            f"{year}; {result.names[counts[0][0]]} is at one end of {counts[0][1]}."
        )
    cut = f" Only the strongest {MOST_LINKS:,} are drawn." * (len(strong) > MOST_LINKS)
    return Chart(
        f"The main links between regions in {year}",
        f"Synchronisation weighted by both regions' GDP, from {threshold:g} up; 1 = the strongest "
        "in any year",
        maps.on_europe(layers, maps.EUROPE_FRAME),
        lambda: pd.DataFrame(
            {
                "Region": [words.label(result, code) for code in strong["geo"]],
                "Linked with": [words.label(result, code) for code in strong["other"]],
                "Link": strong["link"],
            }
        ),
        words.sample(result.years),
        height=HEIGHT,
        note=f"Lines thicken at 0.25 and 0.5.{cut} Grey: not covered. {borders.credit}",
        message=message,
    )


def _subject(result: Result, place: str) -> str:
    return "the rest of Europe" if place == EUROPE else words.name(result, place)


def _note(data: Dataset, place: str) -> str:
    chosen = "" if place == EUROPE else "Orange: the chosen place. "
    return f"{chosen}Grey: no data. {maps.shapes(data, 'nuts2').credit}"


def _table(result: Result, values: pd.DataFrame) -> pd.DataFrame:
    places = {
        "Region": [result.names[code] for code in values.index],
        "Country": [countries.name(code[:2]) for code in values.index],
        "Code": values.index,
    }
    return pd.DataFrame(places, values.index).join(values).reset_index(drop=True)


def _map(result: Result, data: Dataset, place: str, values: pd.Series, **colours: Any) -> Figure:
    regions, borders = maps.shapes(data, "nuts2"), maps.national_borders(data)
    # The chosen region is filled; so is a country that is a single region.
    own = [code for code in regions.names if code.startswith(place) and code in result.names]
    filled = own if len(own) == 1 else []
    grey, coloured = maps.choropleth(regions, values.sort_index(), **colours)["data"]
    coloured["marker"] = {"line": {"color": "rgba(255,255,255,0.55)", "width": 0.4}}
    coloured["customdata"] = coloured["locations"]
    undivided = borders.names.keys() - {code[:2] for code in regions.names}
    layers = [
        maps.flat(borders, sorted(undivided), hover="%{text}: no data"),
        grey,
        coloured,
        maps.flat(regions, filled, CHOSEN, hover="%{text}"),
        maps.flat(borders, list(borders.names), maps.CLEAR, _BORDER),
        maps.flat(borders, [place] * (place in borders.names), maps.CLEAR, (CHOSEN, 2.2)),
    ]
    return maps.on_europe([layer for layer in layers if layer["locations"]], maps.EUROPE_FRAME)


@lru_cache(maxsize=2)
def _centres(data: Dataset) -> dict[str, Point]:
    """By region: the longitude and latitude of a point within it."""
    geometries = maps.shapes(data, "nuts2").geometries
    points = shapely.get_coordinates(shapely.point_on_surface(list(geometries.values())))
    return dict(zip(geometries, map(tuple, points.round(2).tolist()), strict=True))


def _scatter(points: list[Point]) -> marks.Trace:
    return {"type": "scattergeo", "lon": [p[0] for p in points], "lat": [p[1] for p in points]}


def _lines(points: list[Point], width: float, opacity: float) -> marks.Trace:
    line = {"color": theme.translucent(theme.RED, opacity), "width": width}
    return {**_scatter(points), "mode": "lines", "line": line, "hoverinfo": "skip"}


def _nodes(result: Result, counts: dict[str, int], centres: dict[str, Point]) -> marks.Trace:
    return {
        **_scatter([centres[code] for code in counts]),
        "mode": "markers",
        "text": [f"{marks.plain(result.names[code])}: {count}" for code, count in counts.items()],
        "customdata": list(counts),
        "marker": {
            "size": [round(min(4 + 1.5 * count**0.5, 15), 1) for count in counts.values()],
            "color": theme.BLUE,
            "opacity": 1,
            "line": {"color": "white", "width": 0.8},
        },
        "hovertemplate": "Links of %{text}<extra></extra>",
    }
