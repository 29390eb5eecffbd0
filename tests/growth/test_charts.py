"""The Growth page's figures and words, and the addresses that lead to them."""

import datetime

import numpy as np
import pytest

from dashboard.charts import wording
from dashboard.components.model_page import Context
from dashboard.models.growth.page import PAGE
from dashboard.models.growth.view import View, focus_controls, scenario_controls
from engine import EurolensError, SettingsError, demo, growth
from engine.growth.settings import COVERED
from engine.wording import number
from tests.reader import faults_in, words_of


def context(result, **view):
    return Context(result, View(**view), demo.economy())


def chart(result, card, **view):
    return PAGE.stamp(PAGE.cards[card].chart(context(result, **view)), result, demo.economy())


@pytest.fixture(scope="module")
def real(reader_of, europe):
    return reader_of(europe).result("growth")


@pytest.mark.parametrize(
    "view",
    [
        {"geo": "ie", "horizon": 4, "quantile": 1, "outcome": -50, "score_pandemic": False},
        {"origin": "2000-Q2", "replay": "2020-Q2", "quantile": 50, "all_countries": True},
        {"shocks": "0,0,0,0,0", "compare": "A%2C b~outcome:-3,C~shocks:1_-1_0_0_2,D~"},
    ],
)
def test_unusual_views_have_numbers_and_sound_words(simulated, view):
    for card in PAGE.cards:
        drawn = chart(simulated, card, **view)
        assert len(drawn.table()) > 1, card
        assert [fault for text in words_of(drawn) for fault in faults_in(text)] == []


def test_the_headline_quotes_the_risk_table_and_the_outcome(simulated):
    risk = simulated.stress(0.99, quantile=0.1, factors="macro")
    row = risk.query("geo == 'ES' and horizon == 2 and period == '2009-Q2'").iloc[0]
    gar, gis, actual = (number(100 * np.expm1(row[c] / 100)) for c in ("gar", "gis", "actual"))
    view = {"geo": "ES", "origin": "2008-Q4", "horizon": 2, "quantile": 10}
    assert PAGE.headline(context(simulated, **view, severity=99, stress="macro")) == (
        f"For Spain in 2009 Q2, the paper's model put a 10% chance on growth below {gar}%, or "
        f"{gis}% under macro stress at 99% severity. Growth was {actual}%. The model put the "
        f"chance of a contraction at {wording.chance(row['contraction'])}, and at "
        f"{wording.chance(row['stressed_contraction'])} in the scenario."
    )


def test_a_quarter_that_is_over_is_said_to_be(real, monkeypatch):
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2026, 2, 1))
    assert "has ended" not in chart(real, "fan").footer
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2027, 2, 1))
    drawn = chart(real, "fan")
    assert "2026 Q1 (11 months ago)" in drawn.message
    assert "2026 Q1 has ended" in drawn.footer


def test_countries_are_ranked_by_what_they_lose(real):
    drawn = chart(real, "countries", replay="2012-Q2")
    changes = drawn.table().set_index("Country")["Change, points"]
    assert changes.index[0] == "Spain" and changes["Germany"] > 0
    assert "most in Spain" in drawn.message and "Unreliable" in drawn.badges
    assert "breached in 16% of quarters" in drawn.footer
    readings = {c.name: c.reading for c in scenario_controls(context(real, replay="2012-Q2"))[2:4]}
    assert readings["severity"] == "not in use"


def test_an_unreliable_forecast_stays_out_of_the_headline(real):
    assert "%" not in PAGE.headline(context(real, geo="ES", horizon=4))
    drawn = chart(real, "fan", geo="ES", horizon=4)
    assert "Unreliable" in drawn.badges and "fallen in 18% of quarters" in drawn.footer
    assert "For 2026 Q4 the scenario raises growth-at-risk" in chart(real, "fan").footer


def test_the_fan_draws_published_growth(real):
    table = chart(real, "fan", geo="ES", origin="2020-Q3").table().set_index("Quarter")
    assert table.loc["2020-Q2", "Actual"] == pytest.approx(-17.8, abs=0.05)


def test_a_country_outside_the_papers_four_has_one_answer():
    problems = []
    assert PAGE.read({"geo": "PT"}, problems)[0].countries == COVERED
    assert PAGE.read({"geo": "FI"}, problems)[1].geo is None
    assert problems == ["The paper's data does not cover Finland; the Outlook does."]


@pytest.mark.parametrize(
    ("tab", "card"),
    [
        ("history", "history"),
        ("countries", "countries"),
        ("causes", "contributions"),
        ("compare", "scenarios"),
        ("backtest", "backtest"),
        ("factors", "loadings"),
        ("regressions", "coefficients"),
        ("specification", "scree"),
    ],
)
def test_released_tabs_lead_to_their_cards(tab, card):
    (opened,) = [each for each in PAGE.tabs if tab in (each.name, *each.also)]
    assert PAGE.cards[card] in opened.cards


@pytest.mark.parametrize(
    ("outcome", "said"),
    [(-4, "The mildest scenario"), (2, "takes no stress"), (-50, "No scenario")],
)
def test_reverse_stress_says_what_it_found(real, outcome, said):
    assert said in PAGE.headline(context(real, outcome=outcome))


def test_the_track_record_stands_beside_the_fan(simulated):
    rows = simulated.tables["backtest"].query("geo == 'DE' and horizon == 1 and quantile == 0.05")
    ours, theirs = (rows.set_index("model").loc[model] for model in ("factors", "ar"))
    finding = focus_controls(context(simulated))[-1].text
    assert f"in {ours['hits']} of {ours['forecasts']} quarters" in finding
    gap = abs(ours["pinball"] / theirs["pinball"] - 1)
    assert f"errors were {gap:.0%}" in chart(simulated, "backtest").footer


def test_contributions_add_up_to_the_gap(simulated):
    table = PAGE.cards["contributions"].chart(context(simulated)).table()
    effects = table.set_index("Factor")["Effect, points"]
    assert effects["Total"] == pytest.approx(simulated.findings.get("stress_change", "DE").value)
    assert effects.iloc[:-1].sum() == pytest.approx(effects["Total"])
    assert effects.iloc[:5].sum() == pytest.approx(effects["Total"], abs=0.2)


def test_without_a_backtest_the_page_says_why(economy):
    settings = growth.Settings(countries="EL", backtest=False, estimator="regularised")
    shown = context(growth.estimate(economy, settings))
    assert "switched off" in focus_controls(shown)[-1].text
    for tab in PAGE.tabs:
        for card in tab.cards:
            if tab.name == "backtest":
                with pytest.raises(EurolensError, match="switched off"):
                    card.chart(shown)
            else:
                assert card.chart(shown).message


@pytest.mark.parametrize(
    ("view", "message"),
    [
        ({"geo": "FI"}, "does not cover Finland"),
        ({"origin": "1990-Q1"}, "1990 Q1 is outside the sample"),
        ({"shocks": "1,2"}, "moves 2 factors, but this estimate has 5"),
        ({"stress": "macro_3"}, "no stress 'macro_3'"),
    ],
)
def test_a_view_that_does_not_fit_the_result_is_explained(simulated, view, message):
    with pytest.raises(EurolensError, match=message):
        PAGE.cards["fan"].chart(context(simulated, **view))
    assert focus_controls(context(simulated, **view))
    if "shocks" in view or "stress" in view:
        assert scenario_controls(context(simulated, **view))


@pytest.mark.parametrize(
    ("view", "message"),
    [
        ({"severity": 100}, "Severity"),
        ({"geo": "EA"}, "is a group"),
        ({"outcome": -2, "replay": "2008-Q4"}, "not several"),
        ({"compare": "A~,B~,C~,D~"}, "at most 3"),
        ({"compare": "A~,A~severity:9"}, "same name"),
        ({"compare": "nameless"}, "not a named scenario"),
        ({"compare": "A~severity:high"}, "in 'A', severity"),
    ],
)
def test_a_mangled_address_is_explained(view, message):
    with pytest.raises(SettingsError, match=message):
        View(**view)
