import numpy as np
import pytest

from dashboard.pages.explore.subject import offered, subject
from dashboard.render.json import to_json
from engine import EurolensError
from tests.reader import faults_in, words_of


@pytest.fixture(scope="module")
def explore(reader_of, later):
    return lambda query: reader_of(later).chart("explore", "chart", query)


def test_its_numbers_are_exactly_the_published_ones(explore, later):
    chart = explore("series=hicp_inflation&geo=DE,FR,IT&from=2019")
    table = chart.table().set_index("Month")
    assert list(table) == ["Germany", "France", "Italy"]
    assert table.index[0] == "2019-01"
    assert table.loc["2022-10", "Germany"] == 11.6
    assert np.array_equal(table, later.wide("hicp_inflation").loc["2019":, ["DE", "FR", "IT"]])
    assert "World Bank" not in chart.source
    assert "Eurolens" not in chart.source


def test_changes_are_percentages_of_levels_and_differences_of_rates(explore, later):
    gdp, jobless = later.series("real_gdp", "ES"), later.series("unemployment_rate", "ES")
    growth = explore("series=real_gdp&geo=ES&measure=year").table().set_index("Quarter")["Spain"]
    assert growth["2020-Q2"] == pytest.approx(100 * (gdp["2020Q2"] / gdp["2019Q2"] - 1))
    change = explore("series=unemployment_rate&geo=ES&measure=quarter")
    assert change.table().set_index("Month").loc["2009-03", "Spain"] == pytest.approx(
        jobless["2009-03"] - jobless["2008-12"]
    )
    assert change.unit == "Percentage points"


def test_an_index_starts_where_the_chart_does(explore):
    chart = explore("series=real_gdp&geo=PT,ES&measure=index&from=2019-Q4")
    assert chart.unit == "2019 Q4 = 100"
    assert chart.table().iloc[0].tolist() == ["2019-Q4", pytest.approx(100), pytest.approx(100)]


def test_a_gap_is_to_the_chosen_place(explore, later):
    yields = later.wide("yield_10y").loc["2012-01"]
    table = explore("series=yield_10y&geo=PT,DE&versus=DE").table().set_index("Month")
    assert table.loc["2012-01"].to_dict() == {"Portugal": yields["PT"] - yields["DE"]}


def test_a_ranking_and_a_map_show_one_period(explore):
    bars, shown = (explore(f"show={form}&period=2022-10") for form in ("bars", "map"))
    assert bars.table().iloc[0].tolist() == shown.table().iloc[0].tolist() == ["Estonia", 22.5]
    assert bars.message.startswith("In October 2022 it was highest at 22.5% in Estonia and lowest")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("series=wealth", "no series 'wealth'"),
        ("geo=DE,XY", "no place 'XY'"),
        ("geo=JP", "no values for Japan"),
        ("from=2040", "no data from 2040"),
        ("show=bars&period=1950", "no values in 1950"),
        ("measure=index", "“Index” makes no sense for consumer price inflation"),
        ("series=core_hicp&measure=quarter", "makes no sense"),
        ("series=real_gdp&versus=EA", "gap makes no sense"),
        ("series=share_prices&show=map", "cannot be compared"),
        ("geo=DE&versus=DE", "gap to itself"),
    ],
)
def test_what_cannot_be_shown_is_said_plainly(explore, reader_of, later, query, words):
    with pytest.raises(EurolensError, match=words):
        explore(query)
    page = reader_of(later).page("explore", **dict(pair.split("=") for pair in query.split("&")))
    assert words in to_json(page).decode()


def test_everything_on_offer_can_be_drawn_in_every_way_offered(reader_of, economy):
    reader, faults = reader_of(economy), []
    for code in offered(economy):
        found = subject(code, reader.request)
        queries = [f"measure={measure}" for measure in found.measures]
        queries += ["show=bars", "show=map"] if found.can_be_ranked else []
        for query in queries:
            chart = reader.chart("explore", "chart", f"series={code}&{query}")
            assert chart.table().iloc[:, 1].count(), (code, query)
            faults += [fault for text in words_of(chart) for fault in faults_in(text)]
    assert faults == []


def test_the_opening_sentence_names_every_line(explore):
    for query in ("", "from=2019&to=2022"):
        assert all(name in explore(query).message for name in ("euro area", "Germany", "Spain"))


def test_a_world_series_is_not_called_the_euro_areas(reader_of, later):
    for page, card in (("explore", "chart"), ("data", "series")):
        chart = reader_of(later).chart(page, card, "series=gold_price")
        assert list(chart.table()) == ["Month", "World"]
        assert "euro area" not in chart.message.lower()
    assert chart.exported_table()["Euro area"].equals(chart.table()["World"])
