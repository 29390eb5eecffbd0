import pytest

from dashboard.pages.country import published
from dashboard.render.table import in_words
from engine import SettingsError


def test_a_profile_opens_with_the_published_figures(reader_of, later):
    chart = reader_of(later).chart("country", "published", "geo=PT&versus=ES,EA")
    table = chart.table().set_index("Indicator")
    assert list(table)[:5] == ["Unit", "Date", "Portugal", "Spain", "Euro area"]
    assert list(table.index) == [each.title for each in published.INDICATORS]
    for title, series in (("Inflation", "hicp_inflation"), ("Government debt", "government_debt")):
        latest = later.series(series, "PT").dropna()
        assert table.loc[title, "Portugal"] == latest.iloc[-1]
        assert table.loc[title, "Spain"] == later.series(series, "ES")[latest.index[-1]]
    gdp, yields = later.series("real_gdp", "PT"), later.wide("yield_10y").loc["2026-03"]
    assert table.loc["GDP growth", "Portugal"] == pytest.approx(
        100 * (gdp["2025Q4"] / gdp["2024Q4"] - 1)
    )
    assert table.loc["Spread over Germany", "Portugal"] == yields["PT"] - yields["DE"]


def test_a_comparator_with_older_figures_has_its_own_date_and_is_not_quoted(later):
    ends = later.rows("real_gdp").groupby("geo")["period"].max()
    late = ends.index[ends == "2025-Q3"][0]
    chart = published.table(later, ["PT", late, "EA"])
    assert in_words(chart).iloc[0, 4].endswith(" (2025 Q3)")
    assert chart.message.count("% in") == 1


def test_a_folder_without_the_newer_series_says_what_it_lacks(europe):
    chart = published.table(europe, ["PT", "EA"])
    assert chart.note == "Not in the data: government debt, budget balance and current account."


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("geo=US", "'US' is not the code of a euro-area member"),
        ("versus=ES,FR,IT,NL", "3 countries"),
    ],
)
def test_a_faulty_choice_is_named(reader_of, economy, query, words):
    with pytest.raises(SettingsError, match=words):
        reader_of(economy).chart("country", "published", query)


@pytest.mark.parametrize(
    "card",
    [
        "divergence-country", "stance-stance", "stance-stars", "growth-fan", "growth-history",
        "regions-map", "tradeoff-curve",
    ],
)  # fmt: skip
def test_a_released_card_of_a_profile_is_still_about_its_country(reader_of, economy, card):
    chart = reader_of(economy).chart("country", card, "geo=IT")
    assert "Italy" in chart.title + chart.message


def test_a_cut_profile_chart_still_has_a_message(reader_of, later):
    chart = reader_of(later).chart("country", "compared", "geo=PT&versus=ES&from=2019&to=2026")
    assert chart.message == (
        "From January 2019 to May 2026, inflation went from 0.6% to 3.1% in Portugal, from 1.0% "
        "to 3.6% in Spain and from 1.4% to 3.2% in the euro area."
    )
    assert reader_of(later).chart("country", "gdp", "geo=PT&from=2019").message == (
        "From 2019 Q1 to 2025 Q4, GDP growth went from 2.8% to 1.9% in Portugal and from 1.9% to "
        "1.2% in the euro area."
    )
