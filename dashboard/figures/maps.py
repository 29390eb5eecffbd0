"""Equal-area maps of Europe that need no network."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import orjson
import pandas as pd
import shapely

from dashboard.figures import marks, theme
from dashboard.figures.chart import Figure, to_json
from engine import Dataset, countries

EUROPE = shapely.box(-25, 34, 45, 72)
OFFICIAL_CREDIT = "© EuroGeographics for the administrative boundaries"
EURO_AREA_FRAME = {"lon": (-9, 32), "lat": (33.5, 70.5)}

GEOJSON: dict[str, bytes] = {}
"""Every drawn set of shapes by its digest. A figure names it as `shapes/DIGEST.json`, so that
a browser fetches it once; `self_contained` puts it into a figure that must stand alone."""


@dataclass(frozen=True)
class Shapes:
    """Boundaries ready to draw."""

    address: str
    geometries: dict[str, Any]
    names: dict[str, str]
    credit: str


@lru_cache(maxsize=4)
def shapes(data: Dataset, level: str) -> Shapes:
    """A dataset's boundaries, cut to Europe and wound as Plotly needs: outer rings clockwise."""
    collection = data.boundaries(level)
    geometries, names = {}, {}
    for feature in collection["features"]:
        code = feature["properties"]["NUTS_ID"]
        whole = shapely.make_valid(shapely.geometry.shape(feature["geometry"]))
        parts = shapely.get_parts(shapely.set_precision(whole & EUROPE, 0.01))
        if polygons := [p for p in parts if p.geom_type == "Polygon" and not p.is_empty]:
            geometries[code] = shapely.orient_polygons(
                shapely.MultiPolygon(polygons), exterior_cw=True
            )
            own_name = str(feature["properties"].get("NAME_LATN") or code).strip()
            names[code] = countries.NAMES.get(code, own_name)
    features = [
        {"type": "Feature", "id": code, "geometry": shapely.geometry.mapping(geometry)}
        for code, geometry in geometries.items()
    ]
    content = to_json({"type": "FeatureCollection", "features": features})
    address = f"shapes/{hashlib.sha256(content).hexdigest()[:16]}.json"
    GEOJSON[address] = content
    return Shapes(address, geometries, names, f"{collection.get('credit', OFFICIAL_CREDIT)}.")


def geo_layout(frame: dict[str, Any] = EURO_AREA_FRAME) -> dict[str, Any]:
    """Lambert's equal-area projection, centred as the EU's official maps are, with no base map."""
    return {
        "visible": False,
        "projection": {"type": "azimuthal equal area", "rotation": {"lon": 10, "lat": 52}},
        "lonaxis": {"range": frame["lon"]},
        "lataxis": {"range": frame["lat"]},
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
    known = values[values.notna() & values.index.isin(list(outlines.names))]
    rest = [code for code in outlines.names if code not in known.index]

    def layer(codes: list[str]) -> marks.Trace:
        return {
            "type": "choropleth",
            "geojson": outlines.address,
            "locations": codes,
            "text": [marks.plain(outlines.names[code]) for code in codes],
            "marker": {"line": {"color": "white", "width": 0.6}},
        }

    grey = {
        **layer(rest),
        "z": np.zeros(len(rest)),
        "colorscale": theme.scale((theme.NO_DATA, theme.NO_DATA)),
        "showscale": False,
        "hovertemplate": "%{text}: no data<extra></extra>",
    }
    coloured = {
        **layer(list(known.index)),
        "z": marks.rounded(known),
        "marker": {"line": {"color": "#8a94a0", "width": 0.5}},
        "hovertemplate": "%{text}: %{z:.2f}<extra></extra>",
        **marks.colour_range(known, diverging, limit),
        **trace,
    }
    return marks.figure([grey, coloured], geo=geo_layout(), margin={"l": 0, "r": 0, "t": 0, "b": 0})


def self_contained(figure: Figure) -> Figure:
    """The figure with its shapes inside it."""
    traces = [
        {**trace, "geojson": orjson.Fragment(GEOJSON[trace["geojson"]])}
        if isinstance(trace.get("geojson"), str)
        else trace
        for trace in figure["data"]
    ]
    return {**figure, "data": traces}
