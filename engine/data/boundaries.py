"""NUTS boundaries in any of GISCO's forms and projections, as GeoJSON in degrees."""

import re
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import orjson

from engine import countries
from engine.data.readers.choices import Choices, choose, quoted
from engine.data.readers.packing import DEEPEST, File, extract, members, unzipped
from engine.errors import DataError
from engine.wording import listing

_PROJECTIONS = ["3035", "3857"]
"""GISCO's, besides degrees."""
_KEPT = ["NUTS_ID", "NAME_LATN", "NUTS_NAME", "CNTR_CODE", "LEVL_CODE"]
_SHAPES = re.compile(r"(?i)\.(geojson|gpkg|shp|shp\.zip)$")
_MOST_NAMED = 30


def boundaries_in(file: File, choices: Choices | None = None) -> dict[str, bytes]:
    """GeoJSON of NUTS levels 0 and 2, by its name in a data folder; none for another file."""
    choices = choices or {}
    for _ in range(DEEPEST):
        if not (names := list(filter(_SHAPES.search, members(file)))):
            break
        # GISCO's bulk zip also holds lines (BN), label points (LB) and the other levels.
        areas = [name for name in names if not re.search(r"_(BN|LB)_|LEVL_[13]", name)] or names
        problem = f"{file.name} holds several sets of boundaries."
        member = choose(choices if len(areas) > 1 else {}, "file", areas, problem)
        if member.lower().endswith(".shp"):
            return _by_level(_through_gdal(file, member), Path(member).name, choices)
        file = unzipped(extract(file, member))
    if file.content.startswith(b"SQLite format 3\x00") and file.content[68:70] == b"GP":
        return _by_level(_through_gdal(file), file.name, choices)
    if file.content.startswith(b"\x00\x00\x27\x0a"):
        raise DataError(f"{file.name} is one part of a shapefile. Import a zip of all its parts.")
    content = file.content.removeprefix(b"\xef\xbb\xbf")
    if not content[:100].lstrip().startswith(b"{"):
        return {}
    if b'"Topology"' in content and b'"arcs"' in content:
        raise DataError(f"{file.name} is TopoJSON. Use GISCO's GeoJSON, GeoPackage or shapefile.")
    return _geojson(File(file.name, content), choices) if b'"FeatureCollection"' in content else {}


def in_degrees(geojson: bytes) -> bool:
    """Whether the first point of some GeoJSON is a longitude and a latitude, or there is none."""
    point = re.search(rb'"coordinates"\s*:[\s\[]*(-?\d{1,12})[^,]*,\s*(-?\d{1,12})', geojson)
    return not point or (abs(int(point[1])) <= 180 and abs(int(point[2])) <= 90)


def codes_in(geojson: bytes) -> set[str]:
    """The NUTS codes of boundaries that have been checked."""
    return {feature["properties"]["NUTS_ID"] for feature in orjson.loads(geojson)["features"]}


def unmatched(with_data: Collection[str], drawn: Collection[str]) -> list[str]:
    """Notes on the regions that data and boundaries of different NUTS versions do not share."""
    regions = {code for code in with_data if len(code) == 4}
    if not (lost := regions - set(drawn)):
        return []
    notes = [
        "These regions have data but no boundary, so the Regions page leaves them out: "
        f"{_named(lost, regions)}."
    ]
    affected = {code[:2] for code in lost}
    if empty := {code for code in set(drawn) - regions if code[:2] in affected}:
        notes[0] += (
            f" These have a boundary but no data: {_named(empty, set())}. The data and the "
            "boundaries seem to be of different NUTS versions."
        )
    return notes


def _named(codes: set[str], regions: set[str]) -> str:
    """The codes, but a large country's name if they are all of its regions."""
    items = []
    for country in sorted({code[:2] for code in codes}):
        own = sorted(code for code in codes if code[:2] == country)
        whole = len(own) > 4 and len(own) == sum(code[:2] == country for code in regions)
        items += [f"all {len(own)} of {countries.in_sentence(country)}"] if whole else own
    return listing(items, most=_MOST_NAMED)


def _geojson(file: File, choices: Choices) -> dict[str, bytes]:
    """A file that is as a data folder keeps it stays as it is."""
    try:
        document = orjson.loads(file.content)
        features = document["features"]
        codes = [feature["properties"]["NUTS_ID"] for feature in features]
        kinds = {feature["geometry"]["type"] for feature in features}
        sizes = {len(code) if isinstance(code, str) else 0 for code in codes}
        drawn = all(feature["geometry"]["coordinates"] for feature in features)
    except (ValueError, LookupError, TypeError):
        raise DataError(f"{file.name} is not GeoJSON with a NUTS_ID for each shape.") from None
    plain = drawn and kinds <= {"Polygon", "MultiPolygon"} and in_degrees(file.content)
    if plain and sizes in ({2}, {4}):
        return {f"nuts{sizes.pop() - 2}.geojson": file.content}
    import geopandas  # slow to load, and seldom needed

    try:
        stated = re.search(r"EPSG\D+(\d{4,5})\b", str(document.get("crs")))
        projection = int(stated[1]) if stated and stated[1] != "4326" else None
        shapes = geopandas.GeoDataFrame.from_features(features, crs=projection)
    except Exception as error:
        raise _damaged(file, error) from None
    return _by_level(shapes, file.name, choices)


def _through_gdal(file: File, shapefile: str = "") -> Any:
    """GDAL sees only files whose kind we have checked, under names of ours."""
    import geopandas

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shapes.shp" if shapefile else "shapes.gpkg")
        if shapefile:
            parts = {name.lower(): name for name in members(file)}
            for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
                if member := parts.get(shapefile.lower()[:-4] + suffix):
                    path.with_suffix(suffix).write_bytes(extract(file, member).content)
                elif suffix in (".shx", ".dbf"):
                    raise DataError(f"{file.name} lacks the {suffix} file of its shapefile.")
            if not path.read_bytes().startswith(b"\x00\x00\x27\x0a"):
                raise DataError(f"{file.name} holds a .shp file that is no shapefile.")
        else:
            path.write_bytes(file.content)
        try:
            return geopandas.read_file(path, layer=0)
        except Exception as error:
            raise _damaged(file, str(error).replace(folder, "")) from None


def _by_level(shapes: Any, name: str, choices: Choices) -> dict[str, bytes]:
    shapes = shapes.rename(columns=lambda c: c.upper() if c.upper() in _KEPT else c)
    if "NUTS_ID" not in shapes or "geometry" not in shapes:
        raise DataError(f"{name} does not have a NUTS_ID for each shape.")
    sizes = shapes["NUTS_ID"].map(lambda code: len(code) if isinstance(code, str) else 0)
    shapes = shapes.loc[sizes.isin([2, 4]), [*(c for c in _KEPT if c in shapes), "geometry"]]
    if shapes.empty:
        raise DataError(f"{name} has no shapes of NUTS level 0 or level 2.")
    if not shapes.geom_type.isin(["Polygon", "MultiPolygon"]).all() or shapes.is_empty.any():
        raise DataError(f"{name} holds points or lines, not areas. Use GISCO's file named NUTS_RG.")
    if not _within_the_globe(shapes) and (shapes.crs is None or shapes.crs.is_geographic):
        options = [code for code in _PROJECTIONS if code in name] or _PROJECTIONS
        problem = f"{name} is projected, but does not say how. Which EPSG code is it?"
        code = int(choose(choices, "projection", options, problem))
        shapes = shapes.set_crs(code, allow_override=True)
    if shapes.crs is not None:
        try:
            shapes = shapes.to_crs(4326)
        except RuntimeError as error:
            raise DataError(f"{name} has a projection that is unknown: {quoted(error)}.") from None
    if not _within_the_globe(shapes):
        raise DataError(f"{name} has points that lie outside its projection.")
    import shapely

    metres = shapely.transform(shapes.geometry.array, lambda points: points.round(5))
    shapes = shapes.set_geometry(metres)
    return {
        f"nuts{size - 2}.geojson": level.to_json(drop_id=True, separators=(",", ":")).encode()
        for size, level in shapes.groupby(sizes)
    }


def _within_the_globe(shapes: Any) -> bool:
    return bool((abs(shapes.total_bounds) <= [181, 90, 181, 90]).all())


def _damaged(file: File, error: object) -> DataError:
    return DataError(f"{file.name} is damaged, or holds no boundaries ({quoted(error)}).")
