import numpy as np
import pytest
from scipy.signal import lfilter

from engine.numerics.mcmc import effective_size, r_hat


@pytest.fixture
def noise():
    return np.random.default_rng(0).standard_normal((4, 4000, 6))


@pytest.mark.parametrize("persistence", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression(noise, persistence):
    draws = lfilter([1], [1, -persistence], noise, axis=1)
    expected = 16000 * (1 - persistence) / (1 + persistence)
    assert effective_size(draws).mean() == pytest.approx(expected, rel=0.1)
    assert r_hat(draws).max() < 1.02


def test_a_chain_in_another_place_is_caught(noise):
    noise[0] += 1
    assert r_hat(noise).min() > 1.05
    assert effective_size(noise).max() < 100


def test_a_chain_with_another_spread_is_caught(noise):
    noise[0] *= 4
    assert r_hat(noise).min() > 1.05


def test_a_drift_that_all_chains_share_is_caught(noise):
    assert r_hat(noise + np.linspace(0, 3, 4000)[:, None]).min() > 1.05


def test_chains_that_never_move_pass_no_threshold():
    still = np.ones((4, 100))
    assert not r_hat(still) < 1.05
    assert not effective_size(still) > 0
