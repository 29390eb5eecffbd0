"""The words follow the numbers, and the doubts travel with them."""

from dataclasses import replace

import numpy as np
import pytest

from dashboard.components.model_page import Context
from dashboard.models.tradeoff import words
from dashboard.models.tradeoff.declaration import MODEL
from dashboard.models.tradeoff.page import PAGE, View
from dashboard.render.table import in_words
from engine import EurolensError, SettingsError, tradeoff
from engine.tradeoff import findings
from tests.reader import faults_in, words_of


@pytest.fixture
def chart(real, europe):
    def draw(card, result=real, data=europe, **view):
        return PAGE.stamp(PAGE.cards[card].chart(Context(result, View(**view), data)), result, data)

    return draw


def altered(result, **columns):
    """A result with some columns (`table__column`) overwritten, and its findings made anew."""
    tables = dict(result.tables)
    for key, value in columns.items():
        table, column = key.split("__")
        tables[table] = tables[table].assign(**{column: value})
    changed = replace(result, tables=tables)
    return changed.with_findings(findings.find(changed))


def test_the_headline_is_about_the_founders_and_takes_the_variances_apart(real):
    shift, output = (real.findings.get(name).value for name in ("curve_shift", "output_variance"))
    text = words.headline(real)
    assert f"founding members' inflation-output tradeoff was {shift:.0f}% worse" in text
    assert f"output's variance was {output:.0f}% higher" in text
    assert "the change in inflation's" in text and "cannot be told from zero" in text


def test_an_effect_that_cannot_be_told_from_zero_is_called_that(real):
    unclear = altered(
        real, effects__lower=-1.0, separate_effects__lower=-1.0, robustness__p_bootstrap=0.06
    )
    for phrase in ("was not clearly different", "neither variance", "none of them clearly"):
        assert phrase in words.headline(unclear)


def test_the_words_follow_sign_strength_groups_and_drift(real):
    firm = {"effects__lower": -30.0, "effects__upper": -10.0, "robustness__p_bootstrap": 0.01}
    better = altered(real, effects__percent=-20.0, robustness__percent=-9.0, **firm)
    assert "20% better with the euro." in words.headline(better)
    assert "clearly show an improvement" in words.headline(better)
    assert "cannot be told apart" in words.for_whom(better)
    assert better.findings.get("curve_shift").standing == "sound"
    drifting = altered(real, tests__p_bootstrap=0.01)
    assert "already moved apart before the euro" in words.headline(drifting)
    assert "fared differently" in words.for_whom(drifting)


def test_the_fragility_goes_wherever_the_effect_does(real, europe, chart):
    tile = PAGE.stamp(MODEL.tile(real).chart, real, europe)
    for quoting in (tile, chart("effect"), chart("curve")):
        assert "on fragile evidence" in quoting.message
        assert "Provisional" in quoting.badges
    for drawing in (chart("curve", country="PT"), chart("apart"), chart("event_study")):
        assert any("fragile" in caveat for caveat in drawing.caveats)


def test_the_words_stay_clean_in_another_view(chart):
    view = {"country": "UK", "points": "observed", "group": "periphery", "method": "ldv"}
    texts = [text for card in PAGE.cards for text in words_of(chart(card, **view))]
    assert [fault for text in texts for fault in faults_in(text)] == []


def test_the_tables_hold_the_results_numbers(real, chart):
    exported = chart("robustness").table().set_index(["Specification", "Method"])["Effect, %"]
    for row in real.tables["robustness"].itertuples():
        assert exported[row.specification, words.METHOD_NAMES[row.method]] == row.percent
    euro, regressions = real.tables["coefficients"].iloc[0], chart("regressions")
    first = regressions.table().iloc[0]
    assert (first["Pooled"], first["Pooled: standard error"]) == (euro.estimate, euro.std_error)
    assert in_words(regressions).set_index("Term").at["Rows", "Pooled"] == "200"


def test_inflation_is_the_published_rate_and_only_the_series_used_are_credited(chart, europe):
    series = chart("series", country="IT")
    prices = europe.wide("oecd_cpi", frequency="Q")["IT"]
    shown = series.table().set_index("Quarter")["Inflation"]
    np.testing.assert_allclose(shown["1985-Q1"], 100 * prices.pct_change(4)["1985Q1"])
    assert "Krippner" in series.source and "Xia" not in series.source


def test_a_sampler_that_has_not_settled_is_marked_on_its_countrys_cards(real, chart):
    doubted = altered(real, chains__r_hat=np.where(real.tables["chains"]["geo"] == "ES", 1.3, 1))
    for card in ("responses", "decomposition", "volatility"):
        assert "Provisional" in chart(card, doubted, country="ES").badges
        assert "Provisional" not in chart(card, doubted, country="IT").badges


def test_the_smallest_study_draws_what_it_can_and_explains_the_rest(chart, simulate, small):
    data = simulate()
    result = tradeoff.estimate(data, small.replace(financial_stress=True))
    messages = [chart(card, result, data).message for card in PAGE.cards]
    assert [
        fault for text in [words.headline(result), *messages] for fault in faults_in(text)
    ] == []
    assert "no other variant" in chart("effect", result, data).footer.lower()
    for card, view in (("event_study", {"group": "core"}), ("regressions", {"method": "ldv"})):
        with pytest.raises(EurolensError, match=r"too few|could not be estimated"):
            chart(card, result, data, **view)


def test_a_countrys_own_record_is_not_called_the_euros_effect(real, chart):
    rows = real.tables["variances"].query("geo == 'IT'")
    before, after = rows.groupby("euro")["inflation_variance"].mean()
    italy = chart("curve", country="IT")
    assert f"and inflation's {100 - 100 * after / before:.0f}% lower" in italy.message
    assert "not the euro's effect" in italy.footer


def test_a_country_outside_the_study_is_named_and_has_no_profile_card(chart):
    with pytest.raises(SettingsError, match="does not cover Greece"):
        chart("curve", country="EL")
    assert not MODEL.profile("EL") and MODEL.profile("PT")
