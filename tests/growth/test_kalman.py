"""The smoother against statsmodels, and the imputation against known values."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from engine.numerics.imputation import impute
from engine.numerics.kalman import StateSpace, smooth
from engine.numerics.principal import leading_components


@pytest.mark.parametrize(("periods", "noise"), [(2, 1), (80, 0.3), (80, 50)])
def test_the_smoother_is_statsmodels(periods, noise):
    rng = np.random.default_rng(0)
    root = rng.standard_normal((3, 3))
    model = StateSpace(
        rng.standard_normal((12, 3)),
        noise * rng.uniform(0.5, 2, 12),
        0.6 * np.eye(3) + 0.2 * rng.standard_normal((3, 3)),
        root @ root.T + 0.1 * np.eye(3),
    )
    values = rng.standard_normal((periods, 12))
    peer = KalmanSmoother(12, 3, tolerance=0)
    peer.bind(values)
    peer["design"], peer["obs_cov"] = model.loadings, np.diag(model.noise)
    peer["transition"], peer["state_cov"] = model.transition, model.innovation
    peer["selection"] = np.eye(3)
    peer.initialize_known(np.zeros(3), np.eye(3))
    theirs, ours = peer.smooth(), smooth(values, model)
    assert ours.log_likelihood == pytest.approx(theirs.llf, rel=1e-10)
    assert ours.means == pytest.approx(theirs.smoothed_state.T, abs=1e-9)
    assert ours.covariances == pytest.approx(theirs.smoothed_state_cov.T, abs=1e-9)
    assert ours.cross == pytest.approx(theirs.smoothed_state_autocov.T[:-1], abs=1e-9)


@pytest.mark.parametrize("series", [20, 150])
def test_components_are_the_singular_vectors(series):
    values = np.random.default_rng(1).standard_normal((60, series))
    overlap = np.linalg.svd(values)[0][:, :3].T @ leading_components(values, 3) / np.sqrt(60)
    assert np.abs(overlap) == pytest.approx(np.eye(3), abs=1e-8)


@pytest.mark.parametrize("series", [30, 150])
def test_imputation_recovers_hidden_values_and_keeps_the_rest(series):
    rng = np.random.default_rng(2)
    true = 5 + rng.standard_normal((60, 2)) @ rng.standard_normal((2, series))
    true += 0.05 * rng.standard_normal(true.shape)
    gappy = true.copy()
    gappy[:10, :4] = gappy[-3:, 7] = np.nan
    filled, converged = impute(gappy, 2)
    assert converged
    assert (filled == true)[~np.isnan(gappy)].all()
    assert np.abs(filled - true).max() < 0.25
    assert not impute(gappy, 2, most_iterations=1).converged
