"""Every card draws the result's numbers, or says why it cannot."""

import json

import numpy as np
import pytest
import shapely

from dashboard.components.model_page import Context
from dashboard.figures import maps
from dashboard.figures.chart import to_json
from dashboard.models.regions.page import PAGE, View, headline
from engine import DataError, EurolensError
from engine.regions import Settings, estimate


@pytest.fixture
def chart(some_countries, economy):
    return lambda card, **view: PAGE.cards[card].chart(
        Context(some_countries, View(**view), economy)
    )


def coloured(figure):
    return next(trace for trace in figure["data"] if "colorbar" in trace)


@pytest.mark.parametrize(
    "view",
    [
        {},
        {"place": "es", "year": 1981, "threshold": 1, "highlight": "SK", "sector": "business"},
        {"place": "SK01", "show": "change", "since": 1990, "other": "NL", "threshold": 0.05},
        {"place": "LU", "show": "change", "since": 2024, "estimator": "local_linear"},
    ],
)
@pytest.mark.parametrize("card", PAGE.cards)
def test_every_card_has_words_a_figure_and_a_table(chart, card, view):
    drawn = chart(card, **view)
    assert drawn.title and drawn.unit and drawn.message.endswith(".")
    assert " nan" not in drawn.message.lower()
    assert drawn.figure is None or to_json(maps.self_contained(drawn.figure))
    assert all(isinstance(heading, str) for heading in drawn.table().columns)


def test_the_map_shows_the_results_values_on_one_scale(chart, some_countries):
    early, late = (coloured(chart("map", place="ES30", year=year).figure) for year in (1990, 2009))
    expected = some_countries.synchronisation("ES30")
    np.testing.assert_allclose(late["z"], expected.loc[2009, late["locations"]], atol=1e-4)
    assert (early["zmin"], early["zmax"]) == (late["zmin"], late["zmax"])
    assert set(late["locations"]) - set(early["locations"]) == {"SK01", "SK02", "SK03", "SK04"}
    change = coloured(chart("map", place="ES30", show="change", since=2009, year=1990).figure)
    difference = (expected.loc[2009] - expected.loc[1990])[change["locations"]]
    np.testing.assert_allclose(change["z"], difference, atol=1e-4)


def test_the_threshold_decides_the_lines_drawn(chart, some_countries):
    for threshold in (0.1, 0.4):
        traces = chart("links", year=2020, threshold=threshold).figure["data"]
        points = sum(len(trace["lon"]) for trace in traces if trace.get("mode") == "lines")
        assert points == 3 * len(some_countries.links(2020, threshold)) > 0


def test_the_headline_quotes_the_chosen_year(some_countries, economy):
    rows = some_countries.tables["cohesion"].query("geo == 'Europe' and period == '2001'")
    text = headline(Context(some_countries, View(year=2001), economy))
    assert f"was {rows['cohesion'].item():.2f} in 2001" in text
    assert some_countries.names[some_countries.synchronisation().loc[2001].idxmax()] in text


@pytest.mark.parametrize(
    ("card", "view", "message"),
    [
        ("map", {"year": 1950}, "1950 is outside the sample"),
        ("map", {"place": "XX99"}, "no region or country 'XX99'"),
        ("pair", {"other": "Europe"}, "no region or country 'Europe'"),
        ("national", {"highlight": "LU"}, "needs two regions.*Luxembourg"),
    ],
)
def test_a_view_that_cannot_be_drawn_says_why(chart, card, view, message):
    with pytest.raises(EurolensError, match=message):
        chart(card, **view)


@pytest.mark.parametrize("columns", [slice(None), slice(2, 4)])
def test_with_gdp_alone_the_other_cards_still_draw(levels, dataset, columns):
    data = dataset(levels.iloc[:, columns])
    context, refused = Context(estimate(data, Settings()), View(), data), {}
    for name, card in PAGE.cards.items():
        try:
            card.chart(context).table()
        except DataError as error:
            refused[name] = str(error)
    assert not {"cohesion", "pair", "partners", "conduits", "left-out"} & set(refused)
    assert "no boundaries" in refused["map"]
    assert "employment_agriculture" in refused["kernel"]
    assert "10 regions" in refused["regression"]


@pytest.mark.parametrize("source", ["economy", "europe"])
def test_simplified_shapes_keep_every_region_wound_clockwise(source, request):
    data = request.getfixturevalue(source)
    regions = maps.shapes(data, "nuts2")
    overseas = ("FRY", "ES70", "PT20", "PT30", "NO0B")
    codes = {code for code in data.wide("regional_gdp") if not code.startswith(overseas)}
    assert codes <= set(regions.names)
    for outlines in (regions, maps.national_borders(data)):
        for feature in json.loads(maps.GEOJSON[outlines.address])["features"]:
            parts = shapely.geometry.shape(feature["geometry"]).geoms
            assert len(parts) and all(p.area > 0 and not p.exterior.is_ccw for p in parts)
