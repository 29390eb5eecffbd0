"""The VAR arithmetic against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from engine.numerics import var

TRUE = np.array(
    [[[0.5, 0.2, 0], [-0.1, 0.6, 0.1], [0.2, 0, 0.3]], [[0.2, 0, 0], [0, -0.2, 0], [0, 0.1, 0.3]]]
)


@pytest.fixture(scope="module")
def values():
    noise = np.random.default_rng(1).standard_normal((250, 3)) @ np.triu(np.ones((3, 3)))
    return 2 + var.propagate(TRUE, noise[..., None])[..., 0]


def test_estimates_responses_and_shares_match_statsmodels(values):
    ours, theirs = var.least_squares(values, 2), VAR(values).fit(2)
    assert_allclose(ours.coefficients, theirs.coefs)
    assert_allclose(ours.intercept, theirs.intercept)
    assert_allclose(ours.covariance, theirs.sigma_u)
    responses = var.impulse_responses(ours.coefficients, np.linalg.cholesky(ours.covariance), 24)
    assert_allclose(responses, theirs.irf(24).orth_irfs, atol=1e-12)
    assert_allclose(var.variance_shares(responses), theirs.fevd(25).decomp.swapaxes(0, 1))
    assert_allclose(var.largest_root(ours.coefficients), 1 / np.abs(theirs.roots).min())


def test_contributions_are_the_series_less_its_forecast_from_the_start(values):
    fit = var.least_squares(values, 2)
    impact = np.linalg.cholesky(fit.covariance)
    parts = var.contributions(fit.coefficients, impact, fit.residuals @ np.linalg.inv(impact).T)
    forecast = VAR(values).fit(2).forecast(values[:2], len(values) - 2)
    assert_allclose(parts.sum(axis=-1) + forecast, values[2:])


def test_draws_are_carried_through():
    draws = np.stack([TRUE, 0.5 * TRUE])
    together = var.impulse_responses(draws, np.eye(3)[:, :2], 5)
    assert together.shape == (2, 6, 3, 2)
    assert_allclose(together[1], var.impulse_responses(draws[1], np.eye(3)[:, :2], 5))


@pytest.mark.parametrize(("lags", "n"), [(1, 1), (5, 1), (3, 4)])
def test_the_quick_stability_check_agrees_with_the_roots(lags, n):
    draws = np.random.default_rng(2).normal(0, 0.8 / np.sqrt(lags * n), (1000, lags, n, n))
    stable = var.is_stable(draws)
    assert 0.05 < stable.mean() < 0.95
    assert (stable == (var.largest_root(draws) < 1)).all()
