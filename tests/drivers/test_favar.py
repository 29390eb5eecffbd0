"""Estimation, identification and draws, on data simulated from a known FAVAR."""

from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import block_diag, sqrtm
from statsmodels.tsa.vector_ar.var_model import ma_rep

from engine import EstimationError
from engine.drivers import bands, decompositions, dynamics, favar, kernels, monte_carlo, system
from engine.drivers.factors import Factors
from engine.drivers.identification import paired_orderings, recursive_impacts, thick_impact
from engine.drivers.sample import Sample
from engine.numerics import var

PERSISTENCE = np.array([0.97, 0.95, 0.93, 0.9, 0.8, 0.7])
WITHIN = sqrtm(np.array([[1, 0.3, 0.1], [0.3, 1, -0.2], [0.1, -0.2, 1]]))
IMPACT = block_diag(0.3 * WITHIN, 0.6 * WITHIN)
IMPACT[3:, :3] = [[0.2, 0, 0], [0, -0.1, 0], [0.1, 0, 0.1]]
MACRO, INDICATORS = ["g", "u", "pi"], ["nd", "rd"]
LAGS = {"macro": [1, 2, 3], "divergence": [1, 2, 3]}


def simulate(months, seed, indicator_lag=((0.6, 0.2), (-0.1, 0.5)), own_lag=0.5):
    """Six factors, three macro variables and two indicators as one VAR(1)."""
    fixed = np.random.default_rng(99)
    lag = block_diag(np.diag(PERSISTENCE), np.diag([own_lag, 0.7, 0.2]), indicator_lag)
    lag[6:, :6] = fixed.normal(0, 0.3, (5, 6))
    impact = block_diag(IMPACT, [[0.5, 0, 0], [0.3, 0.4, 0], [0, 0.2, 0.4]], [[0.4, 0], [0.2, 0.3]])
    impact[6:, :6] = fixed.normal(0, 0.3, (5, 6))
    shocks = np.random.default_rng(seed).standard_normal((months, 11))
    values = var.propagate(lag[None], (shocks @ impact.T)[..., None])[..., 0]
    index = pd.period_range("1800-01", periods=months, freq="M")
    macro = pd.DataFrame(2 + values[:, 6:9], index, MACRO)
    indicators = pd.DataFrame(9 + values[:, 9:], index, INDICATORS)
    fits = tuple(dynamics.autoregression(column.copy()) for column in values[:, :6].T)
    return SimpleNamespace(
        sample=Sample(macro, macro.isna(), indicators.assign(od=indicators @ [0.2, 0.3]), None),
        factors=Factors(values[:, :6], 3, {}, {}, fits),
        shocks=shocks,
        responses=ma_rep(lag[None], 60) @ impact,
    )


@pytest.fixture(scope="module")
def long():
    truth = simulate(4000, 0)
    return truth, system.fit(truth.sample, truth.factors, LAGS, [])


def test_known_shocks_are_recovered(long):
    truth, fitted = long
    found = decompositions.common_shocks(fitted)
    assert np.diag(np.corrcoef(found.T, truth.shocks[3:, :6].T)[:6, 6:]).min() > 0.99
    assert_allclose(fitted.drivers.persistence, PERSISTENCE, atol=0.03)


def test_known_responses_and_variance_shares_are_recovered(long):
    truth, fitted = long
    drawn = bands.simulate(fitted, 40, 0)
    for row, code in enumerate([*MACRO, *INDICATORS], start=6):
        assert_allclose(drawn.quantiles[code][:, :6, 0], truth.responses[:, row, :6], atol=0.13)
    assert_allclose(drawn.quantiles["rd"][:, 6:, 0], truth.responses[:, 10, 9:], atol=0.03)
    overall = np.array([0.2, 0.3]) @ truth.responses[:60, 9:][..., [0, 1, 2, 3, 4, 5, 9, 10]]
    variances = decompositions.variances(fitted, fitted.divergence)[-1, 0]
    true = (overall**2).sum(axis=0)
    assert_allclose(variances / variances.sum(), true / true.sum(), atol=0.05)


def test_the_bands_cover_the_truth_about_as_often_as_they_claim():
    inside = []
    for seed in range(1, 26):
        truth = simulate(300, seed)
        drawn = bands.simulate(system.fit(truth.sample, truth.factors, LAGS, []), 40, seed)
        for row, code in enumerate([*MACRO, *INDICATORS], start=6):
            true, band = truth.responses[[0, 3, 12], row, :6], drawn.quantiles[code][[0, 3, 12], :6]
            inside.append((band[..., 1] < true) & (true < band[..., 2]))
    # Above 90%, because the bands also span the orderings.
    assert 0.88 < np.mean(inside) < 0.98


def test_sur_is_generalised_least_squares_on_the_whole_system():
    truth = simulate(80, 1)
    values, drivers = (
        truth.sample.macro.to_numpy(),
        favar.Drivers(truth.factors.scores, PERSISTENCE, 2),
    )
    designs = [
        np.column_stack([np.ones(78), drivers.previous, values[1:-1, i], values[:-2, i]])
        for i in range(3)
    ]
    first = [sm.OLS(values[2:, i], design).fit().resid for i, design in enumerate(designs)]
    errors = np.column_stack([drivers.innovations, *first])
    targets = np.concatenate([drivers.innovations.T.ravel(), values[2:].T.ravel()])
    design = np.vstack([np.zeros((6 * 78, 27)), block_diag(*designs)])
    whole = sm.GLS(targets, design, np.kron(errors.T @ errors / 78, np.eye(78))).fit()
    groups = favar.fit(values, drivers, 2, 1)
    assert_allclose(np.ravel([g.estimates for g in groups]), whole.params, atol=1e-6)
    spread = groups[1].spread
    assert_allclose(spread @ spread.T, whole.normalized_cov_params[9:18, 9:18], atol=1e-7)


def test_the_akaike_criterion_finds_the_lag_length(long):
    truth, fitted = long
    noise = np.random.default_rng(0).standard_normal((4000, 2, 1))
    third = var.propagate(np.array([0.3, 0, 0.4])[:, None, None] * np.eye(2), noise)[..., 0]
    assert favar.best_lag(third, fitted.drivers, 8, 1) == 3
    assert favar.best_lag(truth.sample.indicators[INDICATORS].to_numpy(), fitted.drivers, 8, 2) == 1


def test_the_drawing_kernel_agrees_with_statsmodels(long):
    _, fitted = long
    group = fitted.divergence.versions[2]
    coefficients, impact = favar.structural_form(group, fitted.drivers, np.eye(6))
    parts = (*group.unpack(), impact[6:], fitted.drivers.persistence)
    paths = kernels.respond(*(np.ascontiguousarray(p[..., None], "f4") for p in parts), 60)
    expected = (ma_rep(coefficients, 60) @ impact)[:, 6:]
    assert_allclose(paths[..., 0].swapaxes(0, 1), expected, atol=1e-4)


def test_draws_have_the_right_distribution():
    rng, covariance = np.random.default_rng(0), IMPACT @ IMPACT.T
    draws = monte_carlo._inverse_wishart(covariance, 40, 20_000, rng)
    assert_allclose(draws.mean(axis=0), covariance * 40 / (40 - 6 - 1), atol=0.004)
    values = rng.standard_normal((4, 333)).astype("f4")
    expected = np.quantile(values, monte_carlo.BAND, axis=1).T
    assert_allclose(monte_carlo.quantiles(values), expected, atol=1e-6)


def test_six_pairs_of_orderings_stand_for_all_thirty_six():
    covariance = IMPACT @ IMPACT.T
    every = np.array([a + b for a, b in product(permutations(range(3)), permutations(range(3, 6)))])
    whole = recursive_impacts(covariance, every)
    paired = recursive_impacts(covariance, paired_orderings(3, 3, 1, np.random.default_rng())[0])
    assert_allclose(np.sort(whole, axis=0)[::6], np.sort(paired, axis=0), atol=1e-12)
    assert_allclose(whole[0], np.linalg.cholesky(covariance))


def test_the_thick_impact_keeps_the_covariance_and_ignores_the_order():
    root = np.random.default_rng(3).standard_normal((6, 12))
    covariance, order = root @ root.T, [2, 0, 1, 4, 5, 3]
    impact = thick_impact(covariance, 3)
    assert_allclose(impact @ impact.T, covariance)
    assert (impact[:3, 3:] == 0).all()
    shuffled = thick_impact(covariance[np.ix_(order, order)], 3)
    assert_allclose(shuffled, impact[np.ix_(order, order)], atol=1e-10)


def test_an_unstable_variable_loses_its_responses_and_says_so():
    truth, notes = simulate(200, 0, own_lag=1.04), []
    fitted = system.fit(truth.sample, truth.factors, LAGS, notes)
    assert list(fitted.macro) == ["u", "pi"]
    assert "GDP growth is unstable at lag length 1, 2 and 3 (largest root 1.040)" in notes[0]


def test_unstable_indicators_are_an_error():
    truth = simulate(200, 0, indicator_lag=((1.04, 0), (0, 0.5)))
    with pytest.raises(EstimationError, match="divergence indicators is unstable"):
        system.fit(truth.sample, truth.factors, LAGS, [])
