"""Stress, reverse stress and replay."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from engine import SettingsError
from engine.growth.result import model_of
from engine.storage.packing import pack, unpack


@pytest.fixture(scope="module")
def spain(simulated):
    return model_of(simulated, "ES")


@pytest.mark.parametrize(("factors", "free"), [("joint", [0, 1, 2, 3, 4]), ("macro", [0, 2, 3])])
def test_the_worst_case_is_the_minimum_on_the_contour(spain, factors, free):
    slopes = spain.coefficients[1, 0, 2:][free]
    precision = np.linalg.inv(spain.contour[np.ix_(free, free)])
    bound = stats.chi2.ppf(0.95, len(free))
    best = optimize.minimize(
        lambda shock: shock @ slopes,
        -slopes,
        constraints={"type": "ineq", "fun": lambda shock: bound - shock @ precision @ shock},
        tol=1e-12,
    )
    ours = spain.worst_case(0.95, factors, 2, 0.05)
    assert ours[free] == pytest.approx(best.x, abs=1e-4)
    assert not np.delete(ours, free).any()


def test_one_factor_goes_to_its_marginal_quantile(spain):
    shock = spain.worst_case(0.95, "financial_1", 1, 0.05)
    assert shock == pytest.approx([0, -1.6449 * np.sqrt(spain.contour[1, 1]), 0, 0, 0], abs=1e-3)
    assert spain.severity(spain.worst_case(0.9, "joint", 1, 0.1)) == pytest.approx(0.9)


def test_stress_deepens_with_severity_and_a_stored_result_can_do_it(simulated):
    stored, risk = unpack(pack(simulated)), simulated.tables["risk"]
    pd.testing.assert_frame_equal(stored.stress(), risk)
    none, severe = stored.stress(level=0), stored.stress(level=0.99)
    assert none["gis"].to_numpy() == pytest.approx(risk["gar"])
    assert (severe["gis"] < risk["gis"]).all()
    assert (risk["gis"] < risk["gar"]).mean() > 0.99
    assert (risk["shortfall"] < risk["gar"]).all()
    assert ((risk["contraction"] > 0.05) == (risk["gar"] < 0)).mean() > 0.995
    assert stored.stress(quantile=0.5)["gar"].to_numpy() == pytest.approx(risk["median"])


def test_reverse_stress_inverts_stress(simulated):
    last = simulated.stress(0.9).query("horizon == 1 and period == '2026-Q1' and geo == 'ES'")
    row = simulated.reverse_stress(last["gis"].item()).set_index("geo").loc["ES"]
    assert row["reached"]
    assert row["level"] == pytest.approx(0.9, abs=0.003)
    assert row["gis"] == pytest.approx(last["gis"].item(), abs=0.01)


def test_reverse_stress_says_when_nothing_or_no_scenario_will_do(simulated):
    easy, impossible = simulated.reverse_stress(3), simulated.reverse_stress(-60)
    assert easy["reached"].all()
    assert (easy["level"] == 0).all()
    assert not impossible["reached"].any()
    assert (impossible["gis"] > -60).all()


def test_a_replay_puts_the_past_factors_in_todays_place(simulated, spain):
    rows = simulated.replay("2008-Q4").query("geo == 'ES'")
    shock = rows[list(spain.factor_names)].iloc[0].to_numpy()
    assert spain.factors[-1] + shock == pytest.approx(spain.factors[spain.quarters == "2008Q4"][0])
    assert list(rows["period"]) == ["2026-Q1", "2026-Q2", "2026-Q3", "2026-Q4"]
    assert rows["gis"].iloc[0] < rows["gar"].iloc[0] - 1
    assert 1 <= rows["quarters_as_unusual"].iloc[0] <= 5
    today = simulated.replay("2025-Q4")
    assert today["gis"].to_numpy() == pytest.approx(today["gar"])


def test_rarity_is_measured_on_the_factors_history(spain):
    assert spain.rarity(0, -spain.factors[0]) == pytest.approx((103, 1), abs=1e-3)
    assert spain.rarity(0, np.full(5, 20.0)) == pytest.approx((0, 0))
    counts = sorted(spain.rarity(origin, np.zeros(5)).as_unusual for origin in range(103))
    assert counts == list(range(1, 104))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.stress(95), "level of stress must be from 0 to below 1"),
        (lambda r: r.stress(quantile=5), "quantile at risk must be"),
        (lambda r: r.stress(factors="oil"), "no stress 'oil'. Choose joint"),
        (lambda r: r.reverse_stress(-2, horizon=5), "horizon must be from 1 to 4"),
        (lambda r: r.reverse_stress(float("nan")), "must be a number"),
        (lambda r: r.replay("1992-Q3"), "1992 Q3 is outside the sample"),
        (lambda r: r.replay("soon"), "not a period"),
        (lambda r: r.replay("2008-Q4", quantile=0), "quantile at risk must be"),
    ],
)
def test_impossible_scenarios_are_explained(simulated, call, message):
    with pytest.raises(SettingsError, match=message):
        call(simulated)
