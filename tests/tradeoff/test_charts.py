"""The words follow the numbers, and every card can be drawn and exported."""

from dataclasses import replace

import pytest

from dashboard.components.model_page import Context
from dashboard.figures.chart import to_json
from dashboard.models.tradeoff import curve, words
from dashboard.models.tradeoff.page import PAGE, View
from engine import EurolensError, SettingsError, tradeoff


def altered(result, **columns):
    """A result with some columns (`table__column`) overwritten."""
    tables = dict(result.tables)
    for key, value in columns.items():
        table, column = key.split("__")
        tables[table] = tables[table].assign(**{column: value})
    return replace(result, tables=tables)


def test_an_effect_that_cannot_be_told_from_zero_is_called_that(real):
    unclear = altered(real, effects__p_bootstrap=0.06, robustness__p_bootstrap=0.06)
    assert words.headline(unclear).startswith("The euro's effect on the tradeoff cannot be told")
    assert "none can be told from zero" in words.headline(unclear)


def test_the_headline_follows_sign_strength_groups_and_drift(real):
    firm = {
        "effects__p_bootstrap": 0.01,
        "robustness__p_bootstrap": 0.01,
        "tests__p_bootstrap": 0.5,
    }
    better = words.headline(altered(real, effects__percent=-20.0, robustness__percent=-9.0, **firm))
    assert "20% lower with the euro" in better
    assert "clearly show an improvement" in better
    assert "cannot be told apart" in better
    one = [0.01] + [0.5] * (len(real.tables["robustness"]) - 1)
    shaky = words.headline(altered(real, robustness__p_bootstrap=one, tests__p_bootstrap=0.01))
    assert "fragile" in shaky
    assert "already moved apart before the euro" in shaky
    assert "fared differently" in shaky


@pytest.mark.parametrize("name", PAGE.cards)
def test_every_card_has_a_message_and_a_table(real, europe, name):
    for view in (View(), View(country="UK", points="observed", group="periphery", method="ldv")):
        chart = PAGE.cards[name].chart(Context(real, view, europe))
        assert chart.message.endswith(".")
        assert "nan" not in chart.message + chart.note
        assert len(chart.table()) > 3
        assert chart.figure is None or b'"data":[{' in to_json(chart.figure)


def test_the_smallest_study_draws_what_it_can_and_explains_the_rest(simulate, small):
    data = simulate()
    result = tradeoff.estimate(data, small.replace(financial_stress=True))
    assert "interval" in words.headline(result)
    for card in PAGE.cards.values():
        assert len(card.chart(Context(result, View(), data)).table())
    for name, view in (("event_study", View(group="core")), ("regressions", View(method="ldv"))):
        with pytest.raises(EurolensError, match=r"too few|could not be estimated"):
            PAGE.cards[name].chart(Context(result, view, data))


def test_a_country_outside_the_study_is_named(real):
    assert "in Italy went from" in curve.tradeoff(real, "IT", True).message
    with pytest.raises(SettingsError, match="does not cover Greece"):
        curve.tradeoff(real, "EL", True)
