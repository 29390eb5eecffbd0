"""The variables, their trends and cycles, and the factors' dynamics."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.structural import UnobservedComponents

from engine.drivers import dynamics, sample, split
from engine.drivers.variables import VARIABLES, monthly
from engine.numerics import var


def periodic(values, start, name="wages"):
    return pd.Series(values, pd.period_range(pd.Period(start), periods=len(values)), float, name)


def test_quarters_sit_in_their_last_month_and_no_spline_bridges_a_gap():
    months = monthly(periodic([0, 3, 6, np.nan, 12, 15], "2000Q1"))
    assert_allclose(months["2000-03":"2000-09"], np.arange(7), atol=1e-12)
    assert months["2000-10":"2001-02"].isna().all()
    assert months["2001-04"] == pytest.approx(13)


def test_years_sit_in_june_but_a_yearly_balance_in_december():
    assert monthly(periodic([1, 5, 2], "2000"))["2001-06"] == pytest.approx(5)
    annual = monthly(periodic([-1, -5, -2], "2000", "fiscal_balance_to_gdp"))
    seasonal = np.repeat([-1, -5, -2], 4) + np.tile([3, -1, -2, 0], 3)
    quarterly = monthly(periodic(seasonal, "2000Q1", "fiscal_balance_to_gdp"))
    assert annual["2001-12"] == pytest.approx(-5) == quarterly["2001-12"]


def test_energy_prices_are_turned_into_euro_and_deflated():
    dollars, rate = periodic([100] * 12 + [150], "2000-01"), periodic([1] * 12 + [1.2], "2000-01")
    growth = VARIABLES["re"].make(dollars, rate, periodic([5] * 13, "2000-01"))
    assert len(VARIABLES) == 28
    assert growth["2001-01"] == pytest.approx(100 * np.log(1.5 / 1.2 / 1.05))


def test_filled_months_follow_the_truth_and_join_without_a_jump(on_demo):
    true = on_demo.tables["series"].pivot(index="period", columns="variable", values="value")
    holed, notes = true.copy(), []
    holed.loc["2008-06":"2009-11", "nc"] = np.nan
    filled = sample._fill(holed, notes)
    errors = (filled - true).loc["2008-06":"2009-11", "nc"] / true["nc"].std()
    assert errors.abs().mean() < 0.3
    assert abs(errors.iloc[0]) < 0.2
    assert filled.drop(columns="nc").equals(true.drop(columns="nc"))
    assert notes == ["Months filled from the other variables: systemic stress (18)."]


@pytest.mark.parametrize("prune", [False, True])
def test_a_known_trend_is_found_on_an_uneven_clock(prune):
    pace = np.linspace(1, 1.5, 300)
    clock = pace.cumsum() / pace.sum()
    trend = 1 + 2 * np.cos(np.pi * clock) - np.sin(4 * np.pi * clock)
    values = pd.DataFrame({"g": trend + np.random.default_rng(0).normal(0, 0.3, 300)})
    parts = split.split(values, clock, 2, prune)
    assert_allclose(parts.trend["g"], trend, atol=0.12)
    assert_allclose(parts.trend + parts.cycle, values)
    assert len(parts.terms) == (3 if prune else 6)


def test_the_stationarity_tests_have_their_size_and_power():
    noise = pd.DataFrame(np.random.default_rng(0).standard_normal((300, 400)))
    critical = pd.Series(split.CRITICAL_VALUES)

    def rejected(values):
        return (split.stationarity(values, values)[critical.index] > critical).mean()

    assert rejected(noise).between(0.02, 0.09).all()
    few = noise.iloc[:, :40]
    assert rejected(few.cumsum())["kpss"] > 0.7
    wavy = rejected(few.add(np.cos(2 * np.pi * np.arange(300) / 300), axis=0))
    assert wavy["kpss_linear"] > 0.9 > 0.2 > wavy["becker_enders_lee"]


def stochastic_cycle(persistence, frequency, noise, months):
    rng, (c, s) = np.random.default_rng(1), (np.cos(frequency), np.sin(frequency))
    turn = persistence * np.array([[[c, s], [-s, c]]])
    signal = var.propagate(turn, rng.standard_normal((months, 2, 1)))[:, 0, 0]
    return signal + np.sqrt(noise) * rng.standard_normal(months)


def test_the_likelihood_is_that_of_statsmodels():
    values = stochastic_cycle(0.9, 0.3, 0.5, 200)
    model = UnobservedComponents(
        values, irregular=True, cycle=True, stochastic_cycle=True, damped_cycle=True
    )
    model.ssm.initialize_stationary()
    model.loglikelihood_burn = 0
    theirs = max(model.loglike([0.5 * s, s, 0.3, 0.9]) for s in np.linspace(0.6, 1.3, 141))
    assert dynamics.log_likelihood(values, 0.9, 0.3, 0.5) == pytest.approx(theirs, abs=1e-3)


def test_the_autoregression_is_that_of_statsmodels():
    values = stochastic_cycle(0.9, 0, 1, 400)
    theirs = UnobservedComponents(values, irregular=True, autoregressive=1).fit(disp=False)
    noise, innovation, persistence = theirs.params
    ours = dynamics.autoregression(values)
    assert ours.persistence == pytest.approx(persistence, abs=2e-3)
    assert ours.noise == pytest.approx(noise / innovation, rel=0.03)
    low, high = dynamics.persistence_quantiles(values, ours, np.array([0.16, 0.84]))
    assert (high - low) / 2 == pytest.approx(theirs.bse[2], rel=0.3)


def test_a_known_period_and_noise_are_recovered():
    found = dynamics.cycle(stochastic_cycle(0.96, 2 * np.pi / 48, 2, 3000))
    assert 2 * np.pi / found.frequency == pytest.approx(48, rel=0.1)
    assert found.noise == pytest.approx(2, rel=0.2)
