"""The page's figures and sentences, without a browser."""

import datetime

import pytest

from dashboard.charts import wording
from dashboard.charts.marks import Heatmap
from dashboard.components.model_page import Context
from dashboard.models.divergence.page import PAGE, View
from engine import Dataset, SettingsError, countries, divergence
from engine.data.folder import Contents
from tests.reader import faults_in, words_of


@pytest.fixture(autouse=True)
def in_june_2026(monkeypatch):
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2026, 6, 1))


@pytest.fixture
def draw(on_europe, europe):
    def chart(card, **view):
        drawn = PAGE.cards[card].chart(Context(on_europe, View(**view), europe))
        return PAGE.stamp(drawn, on_europe, europe)

    return chart


def test_the_headline_is_dated_and_says_what_it_depends_on(on_europe, draw):
    said = PAGE.headline(Context(on_europe, View(), None))
    assert said.startswith("In December 2023 (2 years ago), overall divergence was 15% below")
    assert "3% above among the members of the time" in said
    assert "provisional reading for May 2025" in said
    chart = draw("indicator")
    assert "founders, divergence was 2% above" in chart.footer
    assert "real effective exchange rate" in chart.footer
    assert chart.table().iloc[-1][["Month", "Provisional, indicators"]].tolist() == ["2025-05", 4]
    assert "depends" not in PAGE.headline(Context(on_europe, View(indicator="bd"), None))


def test_the_tail_takes_the_scale_of_the_index(draw):
    level, rebased = (draw("indicator", base=base).table() for base in (None, 2010))
    ratios = (rebased[name] / level[name] for name in ("Overall divergence", "Provisional"))
    assert next(ratios).dropna().iloc[0] == pytest.approx(next(ratios).dropna().iloc[-1])


def test_german_inflation_is_the_published_figure_on_every_card(draw, europe):
    view = {"indicator": "nd", "month": "2022-10", "highlight": "DE"}
    assert draw("month", **view).table().set_index("Country").loc["Germany", "Inflation"] == 11.6
    assert draw("series", **view).table().set_index("Month").loc["2022-10", "Germany"] == 11.6
    assert "inflation was 11.6% in Germany" in draw("series", **view).message
    profile = draw("country", geo="DE").table().set_index("Month").loc["2022-10"]
    assert profile["Consumer price inflation"] == 11.6
    assert profile["Financial stress"] == pytest.approx(europe.series("clifs", "DE")["2022-10"])


def test_every_column_of_the_months_figures_has_its_unit(draw):
    (heatmap,) = draw("month").every(Heatmap)
    assert all("%" in heading or "0 to 1" in heading for heading in heatmap.cells)


def test_a_provisional_month_shows_the_figures_that_it_has(draw):
    table = draw("month", month="2025-05").table()
    assert "Inflation" in table and "Competitiveness" not in table
    assert draw("series", month="2025-05").message.startswith("In May 2025")


def test_the_headline_names_the_countries_that_the_chart_ranks_clearly_first(on_europe, draw):
    table = draw("ranking").table()
    first = table["Country"][:2].tolist()
    assert "{} and {} added most".format(*first) in PAGE.headline(Context(on_europe, View(), None))
    shares = on_europe.findings.named("added_divergence").values()
    assert table["Adds to divergence"].tolist() == [share.value for share in shares]
    assert draw("ranking", over="all").message.startswith(
        "From January 1999 to December 2023, Greece"
    )


def test_the_headline_follows_the_countries_chosen(on_europe):
    said = PAGE.headline(Context(on_europe, View(indicator="sd", highlight="PT,CY"), None))
    assert "without Portugal; Cyprus was not counted" in said
    assert "added most" not in said


def test_each_dimension_is_described_as_of_its_own_last_month(draw):
    assert draw("dimensions").message == (
        "At its latest readings (December 2023 to March 2026), divergence was nowhere above its "
        "average."
    )


def test_a_chart_credits_only_its_own_sources(draw, europe):
    providers = ", ".join(europe.providers(["hicp_inflation"]))
    assert (
        draw("indicator", indicator="nd").source == f"Source: {providers}; Eurolens calculations."
    )


def test_every_members_sentence_has_its_own_date(draw):
    for geo in countries.GROUPS["EA"]:
        chart = draw("country", geo=geo)
        assert chart.message.startswith("In the twelve months to December 2023 (2 years ago)")
        assert [fault for text in words_of(chart) for fault in faults_in(text)] == []


def test_a_country_near_the_middle_is_not_said_to_stand_out(on_later):
    chart = PAGE.cards["country"].chart(Context(on_later, View(geo="PT"), None))
    assert "Portugal was close to the average member" in chart.message


def test_an_unknown_country_is_explained():
    with pytest.raises(SettingsError, match="'XX' is not a country code"):
        View(geo="XX")


@pytest.mark.parametrize(
    ("dropped", "said"),
    [
        ("geo == 'DE'", "Germany was not counted"),
        ("series == 'reer' and period > '2020'", "In December 2019 (6 years ago)"),
        ("series == 'clifs'", "only 6 of its seven dimensions"),
        ("series != 'hicp_inflation'", "no reading of overall divergence"),
    ],
)
def test_sentences_hold_when_data_are_missing(economy, dropped, said):
    rows = {name: economy.rows(name).assign(series=name) for name in divergence.Result.inputs}
    kept = {
        name: each.query(f"not ({dropped})").drop(columns="series") for name, each in rows.items()
    }
    data = Dataset(Contents({name: each for name, each in kept.items() if len(each)}))
    result = divergence.estimate(data)
    assert said in PAGE.headline(Context(result, View(highlight="DE"), economy))
    for card in PAGE.cards.values():
        chart = PAGE.stamp(card.chart(Context(result, View(), economy)), result, data)
        assert [fault for text in words_of(chart) for fault in faults_in(text)] == []
