"""The cards show the result's numbers, their sentences stay true, and a refusal says why."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from dashboard.charts import colours
from dashboard.charts.marks import Bespoke, Dots, Map
from dashboard.charts.outlines import national_borders, outlines
from dashboard.components.model_page import Context
from dashboard.models.regions import words
from dashboard.models.regions.page import PAGE, View, headline
from engine import DataError, EurolensError
from engine.regions import Settings, estimate
from tests.reader import faults_in, words_of


@pytest.fixture
def chart(some_countries, economy):
    def draw(card, result=some_countries, data=economy, **view):
        return PAGE.stamp(PAGE.cards[card].chart(Context(result, View(**view), data)), result, data)

    return draw


@pytest.mark.parametrize(
    "view",
    [
        {"place": "es", "year": 1981, "threshold": 1, "highlight": "SK", "sector": "business"},
        {"place": "SK01", "show": "change", "since": 1990, "other": "NL", "threshold": 0.05},
        {"place": "LU", "other": "ES", "estimator": "local_linear"},
    ],
)
def test_the_words_stay_clean_in_other_views(chart, view):
    texts = [text for card in PAGE.cards for text in words_of(chart(card, **view))]
    assert [fault for text in texts for fault in faults_in(text)] == []


def test_the_map_shows_the_results_values_on_one_scale(chart, some_countries):
    early, late = (chart("map", place="ES30", year=year).every(Map)[0] for year in (1990, 2009))
    expected = some_countries.synchronisation("ES30")
    np.testing.assert_allclose(late.values, expected.loc[2009, late.values.index])
    assert early.scale.stops(early.values) == late.scale.stops(late.values)
    assert set(late.values.index) - set(early.values.index) == {"SK01", "SK02", "SK03", "SK04"}
    change = chart("map", place="ES30", show="change", since=2009, year=1990).every(Map)[0].values
    np.testing.assert_allclose(change, (expected.loc[2009] - expected.loc[1990])[change.index])


@pytest.mark.parametrize("place", ["Europe", "ES"])
def test_no_evidence_has_the_neutral_colour(chart, place):
    (shown,) = chart("map", place=place).every(Map)
    neutral = colours.colour_at(0, colours.Scale().stops([-1, 1]))
    assert colours.colour_at(0.5, shown.scale.stops(shown.values)) == neutral


def test_a_score_comes_with_the_scale_and_the_plain_correlation(chart, some_countries):
    rows = some_countries.tables["pairs"].query("geo == 'ES51' and other == 'ES'")
    correlation = rows["correlation"].item()
    own_copy = some_countries.tables["scale"]["own_copy"].iloc[-1]
    for pair in (chart("pair", place="ES51", other="ES"), chart("pair", place="ES", other="ES51")):
        assert f"correlation of their growth was {correlation:.2f}" in pair.message
        assert f"{own_copy:.2f} against its own copy" in pair.footer
    assert (
        chart("map", place="ES").x.labels["Catalonia"].endswith(f"(correlation {correlation:.2f})")
    )
    for card, label in (("map", "Catalonia"), ("partners", "Catalonia, Spain")):
        table = chart(card, place="ES").table().set_index("Region")
        assert table.at[label, "Correlation of growth"] == correlation


def test_partners_are_drawn_and_exported_in_order(chart, some_countries):
    drawn = chart("partners", place="NL")
    (dots,), table = drawn.every(Dots), drawn.table()
    assert table["Average synchronisation"].is_monotonic_decreasing
    assert list(table["Region"][:12]) == list(dots.values.index)
    np.testing.assert_allclose(dots.values, some_countries.synchronisation("NL").mean()[dots.ids])


def test_the_long_tables_hold_every_row_of_the_result(chart, some_countries):
    curves = some_countries.tables["kernel_regressions"].query("estimator == 'local_constant'")
    for card, heading, values in (
        ("yearly", "Coefficient", some_countries.tables["yearly_regressions"]["estimate"]),
        ("sectors", "Difference", curves.query("sector != 'all'")["difference"]),
    ):
        np.testing.assert_array_equal(np.sort(chart(card).table()[heading]), np.sort(values))


def test_the_threshold_decides_the_lines_drawn_and_the_hub_is_named(chart, some_countries):
    for threshold in (0.1, 0.4):
        traces = chart("links", year=2020, threshold=threshold).every(Bespoke)[0].figure["data"]
        points = sum(len(trace["lon"]) for trace in traces if trace.get("mode") == "lines")
        strong = some_countries.links(2020, threshold)
        assert points == 3 * len(strong) > 0
        hub = strong[["geo", "other"]].stack().value_counts().index[0]
        assert some_countries.names[hub] in traces[-1]["text"]


def test_the_headline_follows_the_year_and_the_place(some_countries, economy):
    rows = some_countries.tables["cohesion"].query("geo == 'Europe' and period == '2001'")
    text = headline(Context(some_countries, View(year=2001), economy))
    assert f"was {rows['cohesion'].item():.2f} in 2001," in text
    scores = some_countries.synchronisation("AT").loc[2001]
    text = headline(Context(some_countries, View(year=2001, place="AT"), economy))
    assert f"Austria averaged {scores.filter(like='AT').mean():.2f} with its own regions" in text


def test_across_three_seeds_a_sentence_names_the_same_places_or_none(chart, three_seeds):
    places = "|".join(map(re.escape, words.names(three_seeds[0]).values()))
    for card in ("map", "national", "partners", "conduits", "links"):
        messages = [chart(card, result, place="ES30").message for result in three_seeds]
        named = {frozenset(re.findall(places, text)) - {"Madrid"} for text in messages}
        assert len(named - {frozenset()}) <= 1, messages


def test_a_country_whose_data_ends_early_is_shown_in_its_own_last_year(chart, levels, dataset):
    levels.loc["2011":, "BE10":] = np.nan
    data = dataset(levels, levels.columns)
    result = estimate(data)
    assert chart("map", result, data, place="BE").title.endswith("Belgium in 2010")
    for card, view in (("map", {}), ("pair", {"other": "AT11"}), ("national", {})):
        assert re.search(
            r"2010 \(\d+ years ago\)", chart(card, result, data, place="BE", **view).message
        )
    assert chart("map", result, data, place="BE", year=2014).message.startswith(
        "There is no usable"
    )


def test_a_pair_that_has_not_settled_is_marked_wherever_it_shows(chart, some_countries):
    noisy = {**some_countries.arrays, "noise": some_countries.arrays["noise"] + 1}
    result = replace(some_countries, arrays=noisy)
    for card in ("map", "pair", "partners"):
        assert "had not settled" in chart(card, result, place="ES30").footer
    assert chart("partners", result, place="ES30").message.startswith("No region stands out")


def test_regions_are_found_by_their_english_and_their_own_names(europe):
    result = estimate(europe, Settings(countries="ES,DE", start="2010"))
    assert words.search_label(result, "ES51") == "Catalonia (Cataluña), Spain"
    assert words.search_label(result, "DE27") == "Swabia (Schwaben, Bavaria), Germany"
    assert words.search_label(result, "DE30") == "Berlin, Germany"
    bavarian = {code for code in result.names if "Bavaria" in words.search_label(result, code)}
    assert bavarian == {f"DE2{digit}" for digit in range(1, 8)}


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
def test_with_gdp_alone_the_other_cards_still_draw(chart, levels, dataset, columns):
    data = dataset(levels.iloc[:, columns])
    result, refused = estimate(data, Settings()), {}
    for card in PAGE.cards:
        try:
            assert faults_in(chart(card, result, data).message) == []
        except DataError as error:
            refused[card] = str(error)
    assert not {"cohesion", "pair", "partners", "conduits", "scale", "left-out"} & set(refused)
    assert "no boundaries" in refused["map"]
    assert "employment_agriculture" in refused["kernel"]
    assert "10 regions" in refused["regression"]
    assert "10 regions" in refused["border"]


@pytest.mark.parametrize("source", ["economy", "europe"])
def test_simplified_shapes_keep_every_region_wound_clockwise(source, request):
    data = request.getfixturevalue(source)
    regions = outlines(data, "nuts2")
    overseas = ("FRY", "ES70", "PT20", "PT30", "NO0B")
    codes = {code for code in data.wide("regional_gdp") if not code.startswith(overseas)}
    assert codes <= set(regions.names)
    for shapes in (regions, national_borders(data)):
        for feature in json.loads(shapes.geojson)["features"]:
            parts = shapely.geometry.shape(feature["geometry"]).geoms
            assert len(parts) and all(p.area > 0 and not p.exterior.is_ccw for p in parts)
