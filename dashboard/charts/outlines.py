"""Boundaries of countries and regions, cut to Europe and ready to draw."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import orjson
import shapely
import shapely.affinity

from engine import DataError, Dataset, countries

EUROPE = shapely.box(-25, 34, 45, 72)
OFFICIAL_CREDIT = "© EuroGeographics for the administrative boundaries"
MALTA = shapely.affinity.scale(shapely.Point(14.4, 35.8).buffer(0.33, quad_segs=4), xfact=1.23)
"""A dot: at its true size Malta's colour could not be seen, nor clicked."""
DETAIL = 0.07
"""Degrees: about a pixel."""


@dataclass(frozen=True, eq=False)
class Outlines:
    """Multipolygons in degrees, and names, by code."""

    geometries: Mapping[str, Any]
    names: Mapping[str, str]
    credit: str

    @cached_property
    def geojson(self) -> bytes:
        """Wound as Plotly needs: outer rings clockwise."""
        wound = shapely.orient_polygons(list(self.geometries.values()), exterior_cw=True)
        features = [
            {"type": "Feature", "id": code, "geometry": shapely.geometry.mapping(geometry)}
            for code, geometry in zip(self.geometries, wound, strict=True)
        ]
        return orjson.dumps({"type": "FeatureCollection", "features": features})

    @cached_property
    def digest(self) -> str:
        """Names these shapes."""
        return hashlib.sha256(self.geojson).hexdigest()[:16]

    def bounds(self, country: str) -> tuple[float, float, float, float]:
        """West, south, east and north of a country's places."""
        own = [shape for code, shape in self.geometries.items() if code.startswith(country)]
        west, south, east, north = shapely.total_bounds(own).tolist()
        return west, south, east, north


@lru_cache(maxsize=4)
def outlines(data: Dataset, level: str) -> Outlines:
    """A dataset's boundaries: `nuts0` or `nuts2`."""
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
    return Outlines(_simplified(geometries), names, f"{collection.get('credit', OFFICIAL_CREDIT)}.")


@lru_cache(maxsize=2)
def national_borders(data: Dataset) -> Outlines:
    """The countries as their regions add up, and any others that have an outline."""
    regions = outlines(data, "nuts2")
    try:
        geometries = dict(outlines(data, "nuts0").geometries)
    except DataError:
        geometries = {}
    for country in dict.fromkeys(code[:2] for code in regions.geometries):
        own = [shape for code, shape in regions.geometries.items() if code[:2] == country]
        parts = shapely.get_parts(shapely.union_all(shapely.buffer(own, 0)))
        # Rounding leaves slivers between regions; they would be drawn as borders.
        geometries[country] = shapely.MultiPolygon([shapely.Polygon(p.exterior) for p in parts])
    return Outlines(geometries, {code: countries.name(code) for code in geometries}, regions.credit)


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
