"""Known values, recovered from economies simulated from the model."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.stance_coverage import as_data, coverage
from engine import stance
from engine.demo.stance import RULE, simulate

GEOS = ("DE", "EL", "ES", "FR", "IT", "SK")


def test_bands_cover_the_truth_about_as_often_as_they_claim():
    """Errors move together within an economy, so ten leave a standard error of a few points."""
    shares = coverage(10, 40).mean()
    assert 0.8 < shares["r_star"] < 0.98
    assert (shares > 0.78).all()


@pytest.fixture(scope="module")
def crises():
    economy = simulate(np.random.default_rng(0), GEOS)
    settings = stance.Settings(countries=GEOS, chains=2, draws=70)
    return economy, stance.estimate(as_data(economy.series), settings)


@pytest.mark.parametrize(
    ("variable", "geo"),
    [("r_star", "DE"), ("stance", "FR"), ("output_gap", "ES"), ("yield_cycle", "EL")],
)
def test_paths_follow_the_truth(crises, variable, geo):
    economy, result = crises
    assert result.path(variable, geo)["median"].corr(economy.truth[variable][geo]) > 0.85


def test_the_shadow_rate_is_the_policy_rate_except_at_the_bound(crises):
    economy, result = crises
    shadow = result.path("shadow_rate")
    truth = economy.truth["shadow_rate"]["EA"][shadow.index]
    assert (truth < 0).sum() > 8
    np.testing.assert_allclose(shadow["median"][truth > 0], truth[truth > 0])
    assert (shadow["upper"][truth < 0] <= 0).all()
    assert truth.between(shadow["lower"], shadow["upper"])[truth < 0].mean() > 0.6


def test_the_rule_and_the_loadings(crises):
    economy, result = crises
    table = result.tables["parameters"].set_index(["parameter", "geo"])
    rule = table.xs("EA", level="geo").loc[list(RULE)]
    assert ((rule["mean"] - pd.Series(RULE)).abs() < 3 * rule["sd"]).all()
    for name in ("beta", "kappa", "theta1", "delta_r"):
        errors = (table.loc[name, "mean"] - economy.parameters[name]) / table.loc[name, "sd"]
        assert errors.abs().mean() < 2, name


def test_planted_outliers_are_found_with_their_sizes(small_economy):
    series = {name: frame.copy() for name, frame in small_economy.series.items()}
    series["real_gdp"].loc["2010Q2":, "DE"] *= np.exp(0.09)
    series["unemployment_rate"].loc["2013-01":, "SK"] -= 3
    series["core_hicp"].loc["2008-07":, "EL"] *= np.exp(0.03)
    settings = stance.Settings(countries="DE,EE,EL,SK", chains=2, draws=40)
    found = stance.estimate(as_data(series), settings).tables["outliers"].query("probability > 0.9")
    shifts = found.set_index(["geo", "variable", "period"])["shift"]
    assert shifts["DE", "growth", "2010-Q2"] == pytest.approx(9, abs=1.5)
    assert shifts["SK", "unemployment", "2013-Q1"] == pytest.approx(-3, abs=0.7)
    assert shifts["EL", "inflation", "2008-Q3"] == pytest.approx(12, abs=2.5)
    assert len(shifts) <= 4  # the jump in prices also leaves inflation too low the quarter after
