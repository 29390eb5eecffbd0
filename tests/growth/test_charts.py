"""Every card's chart, table and words, and the addresses that lead to them."""

import re

import pytest

from dashboard.components.model_page import Context
from dashboard.models.growth import words
from dashboard.models.growth.page import PAGE
from dashboard.models.growth.view import View, focus_controls, scenario_controls
from engine import EurolensError, SettingsError, growth
from engine.wording import number


def context(result, **view):
    return Context(result, View(**view), None)


@pytest.mark.parametrize(
    "view",
    [
        {},
        {"geo": "ie", "horizon": 4, "quantile": 1, "outcome": -50, "score_pandemic": False},
        {"origin": "2000-Q2", "replay": "2020-Q2", "quantile": 50, "all_countries": True},
        {"shocks": "0,0,0,0,0", "compare": "A%2C b~outcome:-3,C~shocks:1_-1_0_0_2,D~"},
    ],
)
def test_every_card_has_numbers_and_words(simulated, view):
    for card in PAGE.cards.values():
        chart = card.chart(context(simulated, **view))
        assert len(chart.table()) > 1, card.name
        assert chart.message.endswith("."), card.name
        assert not re.search(r"\bnan\b|_", f"{chart.title} {chart.message} {chart.note}"), card.name


def test_the_headline_quotes_the_risk_table(simulated):
    risk = simulated.stress(0.99, quantile=0.1, factors="macro")
    row = risk.query("geo == 'ES' and horizon == 2 and period == '2009-Q2'").iloc[0]
    view = {"geo": "ES", "origin": "2008-Q4", "horizon": 2, "quantile": 10}
    headline = PAGE.headline(context(simulated, **view, severity=99, stress="macro"))
    assert headline == (
        f"Spain has a 10% chance of growth below {number(row['gar'])}% in 2009 Q2; under macro "
        f"stress at 99% severity that figure is {number(row['gis'])}%. The chance of a contraction "
        f"is {words.chance(row['contraction'])}, and {words.chance(row['stressed_contraction'])} "
        "in the scenario."
    )


@pytest.mark.parametrize(
    ("outcome", "said"),
    [(-2, "The mildest scenario"), (2, "takes no stress"), (-50, "No scenario")],
)
def test_reverse_stress_says_what_it_found(simulated, outcome, said):
    assert said in PAGE.headline(context(simulated, outcome=outcome))


def test_the_track_record_stands_beside_the_fan(simulated):
    rows = simulated.tables["backtest"].query("geo == 'DE' and horizon == 1 and quantile == 0.05")
    ours, theirs = (rows.set_index("model").loc[model] for model in ("factors", "ar"))
    finding = focus_controls(context(simulated))[-1].text
    assert f"in {ours['hits']} of {ours['forecasts']} quarters" in finding
    assert f"loss was {abs(ours['pinball'] / theirs['pinball'] - 1):.0%}" in finding


def test_contributions_add_up_to_the_gap(simulated):
    table = PAGE.cards["contributions"].chart(context(simulated)).table()
    effects = table.set_index("Factor")["Effect, points"]
    row = simulated.tables["risk"].query("geo == 'DE' and horizon == 1").iloc[-1]
    assert effects["Total"] == pytest.approx(row["gis"] - row["gar"])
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
