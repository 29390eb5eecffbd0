"""The Outlook page's figures and words, and what stands in for it."""

import numpy as np
import pytest

from dashboard.components.controls import Presets, Remark
from dashboard.components.model_page import Context
from dashboard.models.outlook import scenario
from dashboard.models.outlook.page import PAGE
from dashboard.models.outlook.view import View
from engine import DataError, SettingsError, countries, demo, outlook
from engine.wording import number
from tests.reader import faults_in, words_of


def context(result, **view):
    return Context(result, View(**view), demo.economy())


def chart(result, card, **view):
    return PAGE.stamp(PAGE.cards[card].chart(context(result, **view)), result, demo.economy())


def faults(result, **view):
    words = [PAGE.headline(context(result, **view))]
    for card in PAGE.cards:
        try:
            words += words_of(chart(result, card, **view))
        except DataError as error:
            words.append(str(error))
    return [fault for text in words for fault in faults_in(text)]


@pytest.mark.parametrize(
    "view",
    [
        {"horizon": "1", "measure": "gar", "replay": "2011"},
        {"geo": "LU", "horizon": "year", "member": "FI", "measure": "median"},
        {
            "geo": "IE",
            "horizon": "4",
            "sentiment": 1,
            "change": "gar",
            "compare": "A~,B~replay:2022",
        },
    ],
)
def test_every_sentence_is_clean_at_the_ragged_edge(real, view):
    assert faults(real, **view) == []


def test_no_sentence_breaks_without_a_record_a_replay_or_the_areas_gdp(changed):
    data = changed(real_gdp=lambda frame: frame.drop(columns=["EA", "AT"]), share_prices=None)
    result = outlook.estimate(data, outlook.Settings(end="2008-Q1"))
    assert PAGE.headline(context(result)).startswith("Growth in Belgium")
    assert faults(result) == faults(result, replay="2008") == []
    with pytest.raises(DataError, match="does not cover Austria: it has too little GDP"):
        chart(result, "fan", geo="AT")


def test_the_headline_is_the_forecast_and_never_of_a_known_quarter(real):
    row = real.tables["forecasts"].query("geo == 'EA' and horizon == '2'").iloc[0]
    headline = PAGE.headline(context(real))
    assert f"is put at {number(row['median'])}% in 2026 Q2" in headline
    assert f"contraction at {row['contraction']:.0%}" in headline
    assert f"worse) at {number(row['gar'])}%. In 2026 Q1 growth was 0.3%." in headline
    assert "is out: growth in the euro area was 0.3%" in PAGE.headline(context(real, horizon="1"))
    assert "Euro area" not in set(chart(real, "ranking").table()["Place"])


def test_a_forecast_carries_its_own_record_and_names_what_it_lacks(real):
    row = real.tables["record"].query("geo == 'FI' and horizon == '1'").iloc[0]
    remark = PAGE.cards["fan"].controls(context(real, geo="FI"))[-1]
    assert f"{row['hits']} of {row['forecasts']} past forecasts" in remark.text
    assert f"{row['ratio'] - 1:.0%} larger" in remark.text
    drawn = chart(real, "fan", geo="FI")
    assert drawn.badges == ("Provisional",)
    assert "without current share prices and industrial production" in drawn.footer
    assert f"breached {row['hit_rate']:.0%} of the time" in drawn.footer
    assert "may flatter" in chart(real, "fan", geo="LV", horizon="year").footer


def test_a_slider_that_can_do_nothing_is_disabled_with_the_reason(real, complete):
    def state(result, **view):
        controls = scenario.controls(context(result, **view))
        disabled = [each.name for each in controls if getattr(each, "disabled", False)]
        said = " ".join(each.text for each in controls if isinstance(each, Remark))
        return disabled, said, [each for each in controls if isinstance(each, Presets)][-1].options

    disabled, said, origins = state(real)
    assert disabled == ["shares"] and "share prices ends in November 2025" in said
    assert list(origins.values()) == [{"end": "2025-Q2", "months": "2"}]
    disabled, said, _ = state(real, member="FI")
    assert disabled == ["sentiment", "shares"] and "Finland ends in August 2025" in said
    disabled, said, _ = state(complete)
    assert disabled == [] and "6 points less sentiment" in said


def test_the_ranking_is_by_the_change_beside_what_happened(complete, real):
    drawn = chart(complete, "scenario", replay="2008")
    table = drawn.table().set_index("Place")
    assert table["Change, points"].is_monotonic_increasing and len(table) == 22
    assert f"most in {table.index[0]}" in drawn.message
    assert table.loc["Germany", "Growth in the year to 2009 Q2, %"] == pytest.approx(-6.7, abs=0.05)
    assert "under half of the real shortfall" in drawn.footer and not drawn.badges
    drawn = chart(complete, "scenario", replay="2011")
    assert "not the debt crisis" in drawn.footer and "Greece" in drawn.footer
    assert drawn.badges == ("Provisional",)
    drawn = chart(real, "scenario", replay="2008")
    assert "Finland" not in set(drawn.table()["Place"])
    assert "for want of current sentiment: Bulgaria" in drawn.footer


def test_a_scenario_that_does_nothing_or_cannot_be_says_which(real):
    assert chart(real, "scenarios", sentiment=0).message.endswith("to 2026 Q4 as it is.")
    with pytest.raises(DataError, match="move Estonia, for want of current sentiment"):
        chart(real, "scenarios", geo="EE")
    with pytest.raises(DataError, match="GDP for 2026 Q1 is out for the euro area"):
        chart(real, "scenarios", horizon="1")


def test_a_member_whose_gdp_is_late_still_moves_itself_and_the_area(real):
    drawn = chart(real, "scenario", member="EL")
    assert "most in Greece" in drawn.message
    assert drawn.table().set_index("Place").loc["Euro area", "Change, points"] < 0


def test_breaches_come_in_crises(real):
    rates = chart(real, "breaches").table().set_index("Period")["Breached, %"]
    assert rates["2008 and 2009"] > 25 and rates["At other times"] < 5


def test_the_scorecard_has_a_figure_for_every_member(real):
    found = real.findings.named("gar")
    assert set(found) == {*countries.GROUPS["EA"], "EA"}
    assert all(each.quotable for each in found.values())


@pytest.mark.parametrize(
    ("view", "message"),
    [
        ({"geo": "US"}, "not the code of a euro-area member"),
        ({"sentiment": -200}, "sentiment"),
        ({"replay": "1929"}, "Replay"),
        ({"compare": "A~severity:99"}, "no setting 'severity'"),
    ],
)
def test_a_mangled_address_is_explained(view, message):
    with pytest.raises(SettingsError, match=message):
        View(**view)


def test_without_sentiment_estimating_all_succeeds_and_says_so(eurolens, reference, monkeypatch):
    monkeypatch.setattr("engine.models.NAMES", ("outlook", "growth"))
    quick = ("--data", reference / "data" / "europe", "--set", "countries=DE")
    ran = eurolens("estimate", "all", *quick, "--set", "backtest=false")
    assert ran.code == 0
    assert "economic sentiment" in ran.err and "stand in its place" in ran.err
    assert eurolens("estimate", "outlook", *quick).code == 2


def test_without_sentiment_the_papers_figures_stand_in_with_their_record(reader_of, europe):
    reader = reader_of(europe)
    tile = reader.chart("overview", "growth")
    assert "breached in 16% of quarters" in tile.footer
    assert np.isfinite(tile.table()["Growth-at-risk"]).all()
    mapped = reader.chart("overview", "map", "measure=gar").also_shown
    (portugal,) = (each for each in mapped if each.geo == "PT")
    assert portugal == reader.chart("growth", "fan", "geo=PT").findings[0]
