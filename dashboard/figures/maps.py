"""Equal-area maps of Europe that need no network."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import orjson
import pandas as pd
import shapely
import shapely.affinity

from dashboard.figures import marks, theme
from dashboard.figures.chart import Figure, to_json
from dashboard.render.plotly.maps import GEOJSON
from engine import DataError, Dataset, countries

EUROPE = shapely.box(-25, 34, 45, 72)
OFFICIAL_CREDIT = "© EuroGeographics for the administrative boundaries"
EURO_AREA_FRAME = {"lon": (-12.5, 32.5), "lat": (34.5, 70), "centre": (12.35, 53.85)}
EUROPE_FRAME = {"lon": (-16.5, 36.5), "lat": (34.5, 70), "centre": (15.9, 53.85)}
"""The ranges give Plotly only the window's size; the centre places it, in degrees of arc."""
MALTA = shapely.affinity.scale(shapely.Point(14.4, 35.8).buffer(0.33, quad_segs=4), xfact=1.23)
"""A dot: at its true size Malta's colour could not be seen, nor clicked."""
DETAIL = 0.07
"""Degrees: about a pixel."""
CLEAR = "rgba(0,0,0,0)"


@dataclass(frozen=True)
class Shapes:
    """Boundaries ready to draw."""

    address: str
    geometries: dict[str, Any]
    names: dict[str, str]
    credit: str

    @cached_property
    def labels(self) -> dict[str, str]:
        """The names, safe to put into a figure."""
        return {code: marks.plain(name) for code, name in self.names.items()}


@lru_cache(maxsize=4)
def shapes(data: Dataset, level: str) -> Shapes:
    """A dataset's boundaries, cut to Europe."""
    collection = data.boundaries(level)
    geometries, names = {}, {}
    for feature in collection["features"]:
        code = feature["properties"]["NUTS_ID"]
        whole = shapely.make_valid(shapely.geometry.shape(feature["geometry"]))
        whole = MALTA if code in ("MT", "MT00") else whole & EUROPE
        parts = shapely.get_parts(shapely.set_precision(whole, 0.01))
        if polygons := [p for p in parts if p.geom_type == "Polygon" and not p.is_empty]:
            geometries[code] = shapely.MultiPolygon(polygons)
            own_name = str(feature["properties"].get("NAME_LATN") or code).strip()
            names[code] = countries.NAMES.get(code, own_name)
    return _publish(_simplified(geometries), names, f"{collection.get('credit', OFFICIAL_CREDIT)}.")


@lru_cache(maxsize=2)
def national_borders(data: Dataset) -> Shapes:
    """The countries as their regions add up, and any others that have an outline."""
    regions = shapes(data, "nuts2")
    try:
        geometries = dict(shapes(data, "nuts0").geometries)
    except DataError:
        geometries = {}
    for country in dict.fromkeys(code[:2] for code in regions.geometries):
        own = [shape for code, shape in regions.geometries.items() if code[:2] == country]
        parts = shapely.get_parts(shapely.union_all(shapely.buffer(own, 0)))
        # Rounding leaves slivers between regions; they would be drawn as borders.
        geometries[country] = shapely.MultiPolygon([shapely.Polygon(p.exterior) for p in parts])
    return _publish(geometries, {code: countries.name(code) for code in geometries}, regions.credit)


def _simplified(geometries: dict[str, Any]) -> dict[str, Any]:
    """Without detail below a pixel: Plotly projects every point again at each move of a slider.

    Neighbours keep their common border, and a place keeps its largest part however small.
    """
    simple = shapely.coverage_simplify(list(geometries.values()), DETAIL) if geometries else []
    kept = {}
    for code, geometry in zip(geometries, simple, strict=True):
        parts = shapely.get_parts(geometry)
        areas = shapely.area(parts)
        kept[code] = shapely.MultiPolygon(list(parts[areas >= min(DETAIL**2, areas.max())]))
    return kept


def _publish(geometries: dict[str, Any], names: dict[str, str], credit: str) -> Shapes:
    """Give shapes an address, wound as Plotly needs: outer rings clockwise."""
    wound = shapely.orient_polygons(list(geometries.values()), exterior_cw=True)
    features = [
        {"type": "Feature", "id": code, "geometry": shapely.geometry.mapping(geometry)}
        for code, geometry in zip(geometries, wound, strict=True)
    ]
    content = to_json({"type": "FeatureCollection", "features": features})
    address = f"shapes/{hashlib.sha256(content).hexdigest()[:16]}.json"
    GEOJSON[address] = content
    return Shapes(address, geometries, names, credit)


def geo_layout(frame: dict[str, Any] = EURO_AREA_FRAME) -> dict[str, Any]:
    """Lambert's equal-area projection, centred as the EU's official maps are, with no base map."""
    return {
        "visible": False,
        "projection": {"type": "azimuthal equal area", "rotation": {"lon": 10, "lat": 52}},
        "center": dict(zip(("lon", "lat"), frame["centre"], strict=True)),
        "lonaxis": {"range": frame["lon"]},
        "lataxis": {"range": frame["lat"]},
    }


def on_europe(traces: list[marks.Trace], frame: dict[str, Any] = EURO_AREA_FRAME) -> Figure:
    """A map of these layers, the first at the bottom."""
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    return marks.figure(traces, geo=geo_layout(frame), margin=margin, showlegend=False)


def colour_bar(**bar: Any) -> dict[str, Any]:
    """A bar centred under the map. One at the side would stray from it in a wide picture."""
    return {
        "orientation": "h",
        "x": 0.5,
        "y": 0,
        "yanchor": "top",
        "ypad": 4,
        "lenmode": "pixels",
        "len": 320,
        "thickness": 10,
        "outlinewidth": 0,
        "tickfont": {"size": 11, "color": theme.MUTED},
        "tickangle": 0,
        "nticks": 6,
        **bar,
    }


def flat(
    outlines: Shapes,
    codes: list[str],
    fill: str = theme.NO_DATA,
    line: tuple[str, float] = ("white", 0.6),
    hover: str = "",
) -> marks.Trace:
    """A layer of places in one colour. Without `hover` text, the pointer passes through it."""
    pointer = {"text": _labels(outlines, codes), "hovertemplate": f"{hover}<extra></extra>"}
    return {
        **_layer(outlines, codes, line),
        "z": np.zeros(len(codes), int),
        "colorscale": theme.scale((fill, fill)),
        "showscale": False,
        **(pointer if hover else {"hoverinfo": "skip"}),
    }


def choropleth(
    outlines: Shapes,
    values: pd.Series,
    *,
    diverging: bool = True,
    limit: float | None = None,
    **trace: Any,
) -> Figure:
    """Colour each place by its value; places without one are grey."""
    drawn = [code in outlines.names for code in values.index.tolist()]
    known = values[values.notna().to_numpy() & np.array(drawn, bool)]
    codes = known.index.tolist()
    rest = sorted(outlines.names.keys() - codes)
    coloured = {
        **_layer(outlines, codes, ("#8a94a0", 0.5)),
        "text": _labels(outlines, codes),
        "z": marks.rounded(known),
        "hovertemplate": "%{text}: %{z:.2f}<extra></extra>",
        **marks.colour_range(known, diverging, limit),
        **trace,
        "colorbar": colour_bar(**trace.get("colorbar", {})),
    }
    return on_europe([flat(outlines, rest, hover="%{text}: no data"), coloured])


def _layer(outlines: Shapes, codes: list[str], line: tuple[str, float]) -> marks.Trace:
    return {
        "type": "choropleth",
        "geojson": outlines.address,
        "locations": codes,
        "marker": {"line": {"color": line[0], "width": line[1]}},
    }


def _labels(outlines: Shapes, codes: list[str]) -> list[str]:
    return [outlines.labels[code] for code in codes]


def self_contained(figure: Figure) -> Figure:
    """The figure with its shapes inside it."""
    traces = [
        {**trace, "geojson": orjson.Fragment(GEOJSON[trace["geojson"]])}
        if isinstance(trace.get("geojson"), str)
        else trace
        for trace in figure["data"]
    ]
    return {**figure, "data": traces}
