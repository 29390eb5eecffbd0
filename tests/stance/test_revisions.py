"""One-sided estimates, and the noise in the size of their revisions.

The draws are made here. A real chain's path depends on the processor's rounding, so a test of
three standard errors on it would fail on some machines whatever the code did.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from benchmarks.stance_peer import StateSpace
from engine import stance
from engine.findings import Finding
from engine.stance import priors, revisions, sampler

SETTINGS = stance.Settings(countries="DE,EE,EL,SK", chains=4)


def draws_about(small, factors):
    """The small sample's parameters, the countries' times (chains, draws, parameters, places)."""
    sample, values, common = small
    chains, count = factors.shape[:2]
    return sampler.Draws(
        values=values * factors,
        common=np.tile([common[name] for name in priors.COMMON], (chains, count, 1)),
        paths=None,
        rate=np.zeros((chains, count, 1)),
        outliers=np.zeros((chains, 2, 3, *sample.member.shape)),
        warm_up=0,
        sweeps=count,
    )


def test_a_one_sided_estimate_is_the_kalman_filters(small):
    sample, values, common = small
    sample = replace(sample, policy_rate=np.where(sample.latent_rate, np.nan, sample.policy_rate))
    rows = revisions.one_sided(sample, SETTINGS, draws_about(small, np.ones((1, 1, 1, 1)))).query(
        "geo == 'EL' and variable == 'output_gap'"
    )
    peer = StateSpace(sample, values, common)
    smoothed, at = peer.smoother().smooth(), sample.quarters.get_indexer(rows["period"])
    assert len(rows) >= 3
    for column, states in (("first", smoothed.filtered_state), ("final", smoothed.smoothed_state)):
        gap = peer.country["gap"][2, 1:] @ states
        np.testing.assert_allclose(rows[column], gap[at], atol=1e-5)


@pytest.mark.parametrize("independent", [40, 1], ids=["chains that mix", "chains that stay put"])
def test_another_seed_is_seldom_a_change_in_the_size_of_revisions(small, independent):
    """Greece's parameters are five times as uncertain as the others'."""
    sample, values, _ = small
    spread = np.array([1, 1, 5, 1]) * 0.004 * np.sqrt(independent)
    sizes, noises = [], []
    for seed in range(16):
        factors = np.random.default_rng(seed).normal(1, spread, (4, independent, *values.shape))
        draws = draws_about(small, factors.repeat(40 // independent, axis=1))
        sizes.append(revisions.sizes(revisions.one_sided(sample, SETTINGS, draws)))
        noises.append(revisions.noise(sample, SETTINGS, draws))
    ratios = np.median(noises, axis=0) / np.std(sizes, axis=0, ddof=1)
    assert ratios.min() > 2 / 3
    assert np.median(ratios) < 2
    runs = [
        [
            Finding("revision", "", "2016", size, "points", noise=noise)
            for size, noise in zip(*run, strict=True)
        ]
        for run in zip(sizes, noises, strict=True)
    ]
    differ = [
        first.differs_from(second)
        for pair in combinations(runs, 2)
        for first, second in zip(*pair, strict=True)
    ]
    assert np.mean(differ) < 0.01


def test_a_sample_too_short_for_revisions_has_no_noise(small):
    sample = small[0].until(20)
    draws = draws_about((sample, *small[1:]), np.ones((4, 20, 1, 1)))
    assert revisions.one_sided(sample, SETTINGS, draws).empty
    assert revisions.noise(sample, SETTINGS, draws).size == 0
