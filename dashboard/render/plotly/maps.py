"""Equal-area maps of Europe that need no network."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import orjson

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.colours import CHOSEN, NO_DATA
from dashboard.charts.marks import Map
from dashboard.charts.outlines import Outlines
from dashboard.render.plotly.style import (
    SMALL,
    Figure,
    Trace,
    colouring,
    floats,
    plain,
    rounded,
    styled,
)
from engine.wording import number

EURO_AREA_FRAME = {"lon": (-12.5, 32.5), "lat": (34.5, 70), "centre": (12.35, 53.85)}
EUROPE_FRAME = {"lon": (-16.5, 36.5), "lat": (34.5, 70), "centre": (15.9, 53.85)}
"""The ranges give Plotly only the window's size; the centre places it, in degrees of arc."""
CLEAR = "rgba(0,0,0,0)"

GEOJSON: dict[str, bytes] = {}
"""Every drawn set of shapes by its address, `shapes/DIGEST.json`, so that a browser fetches it
once; `self_contained` puts it into a figure that must stand alone."""


def figure(mark: Map, chart: Chart, width: int) -> Figure:
    """Each place in its value's colour."""
    shapes, borders = mark.outlines, mark.borders
    names = {**shapes.names, **mark.names}
    pairs = zip(mark.values.index.tolist(), floats(mark.values).tolist(), strict=True)
    known = {
        code: value for code, value in sorted(pairs) if code in shapes.names and not np.isnan(value)
    }
    values = list(known.values())
    decimals = wording.decimals_for(values) if chart.decimals is None else chart.decimals
    stops = mark.scale.stops(values)
    edge = ("rgba(255,255,255,0.55)", 0.4) if borders else ("#8a94a0", 0.5)
    coloured = {
        **_layer(shapes, list(known), edge),
        "z": rounded(values),
        "hovertext": list(known),
        "text": [
            f"{plain(chart.x.labels.get(names[code], names[code]))}: "
            f"{number(value, decimals, signed=chart.signed)}{mark.scale.suffix}"
            for code, value in known.items()
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "colorbar": _colour_bar(mark, stops, values, width),
        **colouring(stops),
    }
    absent = sorted(shapes.names.keys() - known.keys())
    layers = [flat(shapes, absent, hover="no data", names=names), coloured]
    layers += _flags(mark, chart, [code for code in known if names[code] in chart.x.labels])
    if borders:
        undivided = borders.names.keys() - {code[:2] for code in shapes.names}
        # The chosen region is filled; so is a country that is a single region.
        own = [code for code in shapes.names if mark.chosen and code.startswith(mark.chosen)]
        layers = [
            flat(borders, sorted(undivided), hover="no data"),
            *layers,
            flat(shapes, own if len(own) == 1 else [], CHOSEN, hover="chosen", names=names),
            flat(borders, list(borders.names), CLEAR, ("#39434e", 0.8)),
        ]
    if mark.chosen in (countries := borders or shapes).names:
        layers.append(flat(countries, [mark.chosen], CLEAR, (CHOSEN, 2.2)))
    drawn = on_europe(
        [layer for layer in layers if layer.get("locations", True)],
        EUROPE_FRAME if borders else EURO_AREA_FRAME,
    )
    if mark.zoom:
        drawn["layout"]["geo"] = _zoomed(shapes.bounds(mark.zoom))
    drawn["layout"]["height"] = min(chart.height, round(1.2 * width))
    return drawn


def on_europe(traces: list[Trace], frame: dict[str, Any] = EURO_AREA_FRAME) -> Figure:
    """These layers, the first at the bottom, in the projection of the EU's official maps."""
    geo = {
        "visible": False,
        "projection": {"type": "azimuthal equal area", "rotation": {"lon": 10, "lat": 52}},
        "center": dict(zip(("lon", "lat"), frame["centre"], strict=True)),
        "lonaxis": {"range": frame["lon"]},
        "lataxis": {"range": frame["lat"]},
    }
    return styled(traces, geo=geo, margin={"l": 0, "r": 0, "t": 0, "b": 0}, showlegend=False)


def flat(
    shapes: Outlines,
    codes: Sequence[str],
    fill: str = NO_DATA,
    line: tuple[str, float] = ("white", 0.6),
    hover: str = "",
    names: Mapping[str, str] | None = None,
) -> Trace:
    """A layer of places in one colour. Without `hover` words, the pointer passes through it."""
    layer = {
        **_layer(shapes, codes, line),
        "z": np.zeros(len(codes), int),
        "colorscale": [(0, fill), (1, fill)],
        "showscale": False,
    }
    if not hover:
        return layer | {"hoverinfo": "skip"}
    texts = [f"{plain((names or shapes.names)[code])}: {hover}" for code in codes]
    return layer | {"text": texts, "hovertemplate": "%{text}<extra></extra>"}


def self_contained(drawn: Figure) -> Figure:
    """The figure with its shapes inside it."""
    traces = [
        {**trace, "geojson": orjson.Fragment(GEOJSON[trace["geojson"]])}
        if isinstance(trace.get("geojson"), str)
        else trace
        for trace in drawn["data"]
    ]
    return {**drawn, "data": traces}


def _layer(shapes: Outlines, codes: Sequence[str], line: tuple[str, float]) -> Trace:
    address = f"shapes/{shapes.digest}.json"
    GEOJSON[address] = shapes.geojson
    return {
        "type": "choropleth",
        "geojson": address,
        "locations": list(codes),
        "marker": {"line": {"color": line[0], "width": line[1]}},
    }


def _flags(mark: Map, chart: Chart, codes: list[str]) -> list[Trace]:
    """A dagger on each place whose label has one."""
    names = {**mark.outlines.names, **mark.names}
    codes = [code for code in codes if wording.DAGGER in chart.x.labels[names[code]]]
    if not codes:
        return []
    largest = [max(mark.outlines.geometries[code].geoms, key=lambda p: p.area) for code in codes]
    points = [part.point_on_surface() for part in largest]
    where = {"lon": [point.x for point in points], "lat": [point.y for point in points]}
    return [
        {"type": "scattergeo", "mode": "text", "text": wording.DAGGER, "hoverinfo": "skip", **where}
    ]


def _zoomed(bounds: tuple[float, float, float, float]) -> dict[str, Any]:
    west, south, east, north = bounds
    middle = {"lon": (west + east) / 2, "lat": (south + north) / 2}
    room = max(0.06 * (north - south), 0.4)
    return {
        "visible": False,
        "projection": {"type": "azimuthal equal area", "rotation": middle},
        "center": middle,
        "lonaxis": {"range": [west - 2 * room, east + 2 * room]},
        "lataxis": {"range": [south - room, north + room]},
    }


def _colour_bar(
    mark: Map, stops: list[tuple[float, str]], values: list[float], width: int
) -> dict[str, Any]:
    """Centred under the map: one at the side would stray from it in a wide picture."""
    levels = [level for level, _ in stops][::2]
    decimals = wording.decimals_for(levels)
    texts = [number(level, decimals) + mark.scale.suffix for level in levels]
    if values and min(values) < levels[0] - 1e-9:
        texts[0] = f"≤ {texts[0]}"
    if values and max(values) > levels[-1] + 1e-9:
        texts[-1] = f"≥ {texts[-1]}"
    return {
        "orientation": "h",
        "x": 0.5,
        "y": 0,
        "yanchor": "top",
        "ypad": 4,
        "lenmode": "pixels",
        "len": min(320, width - 40),
        "thickness": 10,
        "outlinewidth": 0,
        "tickfont": SMALL,
        "tickangle": 0,
        "tickvals": levels,
        "ticktext": texts,
    }
