"""The paper's figures, on real data."""

import pytest
from numpy.testing import assert_allclose

from engine.drivers.split import CRITICAL_VALUES


@pytest.mark.parametrize(
    ("block", "paper", "points"), [("mlt", [40.0, 26.9, 15.6], 4), ("st", [24.9, 20.8, 13.7], 3)]
)
def test_the_components_shares(on_europe, block, paper, points):
    shares = on_europe.tables["variance_shares"].query("block == @block")["share"]
    assert_allclose(100 * shares[:3], paper, atol=points)
    assert shares.sum() == pytest.approx(1)


def test_trends_explain_two_fifths_and_leave_stationary_cycles(on_europe):
    tests = on_europe.tables["stationarity"]
    assert len(tests) == 28
    assert 0.35 < tests["r2"].mean() < 0.47
    assert (tests["kpss_cycle"] < CRITICAL_VALUES["kpss_cycle"]).all()


def test_trend_factors_are_slow_cycle_factors_fast_and_neither_is_noisy(on_europe):
    factors = on_europe.tables["factor_dynamics"].set_index("block")
    assert (factors.loc["mlt", "period_years"] > 10).all()
    assert factors.loc["st", "period_years"].between(3, 5).all()
    assert (factors["noise_to_signal"] < 1e-3).all()


def test_one_shock_accounts_for_most_of_the_inflation_cycle_and_raises_it(on_europe):
    rows = on_europe.tables["fevd"].query("variable == 'pi' and horizon == 60 and block == 'st'")
    largest = rows.loc[rows["share_of_block"].idxmax()]
    assert largest["share_of_block"] > 0.5
    assert (on_europe.responses("pi", largest["shock"]).loc[:36, "lower"] > 0).all()


def test_cycle_shocks_do_not_move_trend_factors(on_europe):
    cycle = on_europe.tables["shocks"].query("block == 'st'")["shock"]
    irf = on_europe.tables["irf"]
    rows = irf[irf["variable"].str.startswith("trend_factor") & irf["shock"].isin(cycle)]
    assert len(rows) == 3 * 3 * 61
    assert (rows[["median", "lower", "upper"]] == 0).all(axis=None)


def test_the_notes_say_what_was_filled_and_what_is_not_named(on_europe):
    notes = " ".join(on_europe.notes)
    assert "sovereign stress (103)" in notes
    assert "from annual data" in notes
    for name in on_europe.tables["shocks"].query("standing != 'firm'")["name"]:
        assert name.lower() in notes
