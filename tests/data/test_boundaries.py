"""Boundaries in GISCO's forms and projections, and of another NUTS version than the data."""

import json

import geopandas
import numpy as np
import pytest
import shapely

from engine import DataError, Dataset
from engine.data.importing import propose, review
from engine.data.readers import Ambiguous, File, load
from tests.data.replay import zipped

BOX = (9.0, 48.0, 10.5, 49.25)
SHAPES = geopandas.GeoDataFrame(
    {"NUTS_ID": ["DE", "DE1", "DE14"], "NAME_LATN": ["Deutschland", "Südwest", "Tübingen"]},
    geometry=[shapely.box(*BOX)] * 3,
    crs=4326,
)


def written(folder, suffix, projection, *, without=""):
    path = folder / f"shapes.{suffix}"
    SHAPES.to_crs(projection).to_file(path)
    if suffix != "shp":
        return File(path.name, path.read_bytes())
    parts = {p.name: p.read_bytes() for p in folder.glob("shapes.*") if p.suffix != without}
    return File("shapes.zip", zipped(parts))


def check(geojson):
    (feature,) = json.loads(geojson)["features"]
    assert feature["properties"] == {"NUTS_ID": "DE14", "NAME_LATN": "Tübingen"}
    np.testing.assert_allclose(shapely.geometry.shape(feature["geometry"]).bounds, BOX, atol=1e-5)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("projection", [4326, 3035, 3857])
def test_any_form_and_projection_gives_degrees(tmp_path, suffix, projection):
    file = written(tmp_path, suffix, projection)
    bundle = propose(file, None, {}).bundle
    assert list(bundle) == ["nuts0.geojson", "nuts2.geojson"]
    check(bundle["nuts2.geojson"])
    assert list(propose(file, "nuts2", {}).bundle) == ["nuts2.geojson"]


def test_a_projection_that_is_not_given_is_asked_for(tmp_path):
    file = written(tmp_path, "shp", 3857, without=".prj")
    with pytest.raises(Ambiguous, match="EPSG"):
        propose(file, None, {})
    check(propose(file, None, {"projection": "3857"}).bundle["nuts2.geojson"])


def test_projected_boundaries_may_lie_in_the_folder(tmp_path):
    SHAPES[2:].to_crs(3035).to_file(tmp_path / "nuts2.geojson")
    check(json.dumps(Dataset.open(tmp_path).boundaries("nuts2")))


def test_what_is_no_set_of_boundaries_says_why(tmp_path):
    points = SHAPES.set_geometry([shapely.Point(9, 48)] * 3).to_json()
    for file, words in [
        (File("a.json", points.encode()), "points or lines"),
        (File("a.json", SHAPES.to_json().replace("NUTS_ID", "CODE").encode()), "NUTS_ID"),
        (File("a.json", SHAPES[1:2].to_json().encode()), "level 0 or level 2"),
        (written(tmp_path, "shp", 4326, without=".dbf"), "lacks the .dbf"),
        (load(tmp_path / "shapes.shp"), "zip of all its parts"),
    ]:
        with pytest.raises(DataError, match=words):
            propose(file, None, {})


def test_nuts_2024_names_the_regions_that_lose_their_boundary(reference, europe):
    file = load(reference / "data/nuts-2024/nuts2_2024_20M_4326.geojson")
    proposal = review(propose(file, None, {}), europe, {}, merge=False)
    assert proposal.bundle == {"nuts2.geojson": file.content}
    (note,) = proposal.notes
    assert "NL31, NL33, PT16, PT17, PT18 and all 41 of the United Kingdom" in note
    assert "NL35, NL36, PT19, PT1A, PT1B, PT1C and PT1D" in note


def test_so_does_data_of_nuts_2024_on_older_boundaries(europe):
    file = File("a.csv", b"geo,2020\nNL32,5\nNL35,5")
    notes = review(propose(file, "regional_gdp", {}), europe, {}, merge=False).notes
    assert "leaves them out: NL35." in notes[0]
