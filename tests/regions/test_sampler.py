"""The sampler in lanes, against the plain one-pair version and the paper's simulations."""

import numba
import numpy as np
import pytest

from engine.numerics.lanes import WIDTH, load, store
from engine.regions import filtering
from engine.regions.pairs import prior_means
from engine.regions.sampler import PARTS, QUARTILES, sample_block
from tests.regions.in_lanes import filter_in_lanes
from tests.regions.plain import plain_filter, plain_sampler, plain_weights
from tests.regions.simulation import score, simulate


@numba.njit
def filter_and_weigh(series, p, out):
    evidence = filter_in_lanes(series, p, out)[0].evidence
    store(out[8], 0, filtering.average_models(evidence, np.log(evidence), load(p, 13), out[7]))


def test_the_filter_equals_the_plain_one():
    rng = np.random.default_rng(0)
    growth = simulate(WIDTH, 34, 3, 1, rng)[0]
    growth[::2, :, 7] = np.nan
    ends = [(-2, 0), (1, 4)] * 2 + [(0.6, 1.5), (-0.5, 0.5), (0.6, 1.5)] + [(0.03, 0.5)] * 6
    p = np.array([rng.uniform(*each, WIDTH) for each in [*ends, (0.3, 1)]], np.float32)
    series = np.hstack([np.nan_to_num(growth), ~np.isnan(growth[:, :1])]).transpose(1, 2, 0)
    out = np.zeros((9, 34, WIDTH), np.float32)
    filter_and_weigh(np.ascontiguousarray(series, np.float32), p, out)
    for lane, own in enumerate(p.T.astype(float, order="C")):
        precision, stay = own[[[4, 5], [5, 6]]], 1 - own[7:13].reshape(3, 2)
        apart, shared, likelihood = plain_filter(growth[lane].T.copy(), own[:4], precision, stay)
        delta, fit = plain_weights(likelihood, own[13])
        expected = [*apart.reshape(-1, 4).T, *shared.T, delta]
        np.testing.assert_allclose(out[[0, 1, 2, 3, 4, 5, 7], :, lane], expected, atol=2e-5)
        assert out[8, 0, lane] == pytest.approx(fit - np.log(likelihood[:, 0]).sum(), abs=1e-3)


def run(growth, sweeps, seed=0, **block):
    block |= {"sweeps": np.array(sweeps), "seed": np.array([seed])}
    return sample_block({**block, "growth": growth, "prior": prior_means(growth)})


def test_the_posterior_equals_the_plain_samplers():
    rng = np.random.default_rng(1)
    growth = simulate(6, 34, 4, 2, rng)[0] + 1
    growth[:3, 1] += 0.5 * growth[:3, 0]
    growth[::2, :, [3, 20, 21]] = np.nan
    fast = run(growth, (1000, 30_000))
    for pair, prior in enumerate(prior_means(growth).astype(float)):
        deltas, alphas = plain_sampler(growth[pair].T.copy(), prior, 1000, 30_000, rng)
        np.testing.assert_allclose(fast["mean"][pair], deltas.mean(axis=0), atol=0.015)
        # Compared as shares of the draws: between two modes, a quartile's position is ill defined.
        for level, quartile in zip(QUARTILES, fast["quartiles"][pair] / PARTS, strict=True):
            assert ((deltas < quartile - 0.01).mean(axis=0) < level + 0.015).all()
            assert ((deltas < quartile + 0.01).mean(axis=0) > level - 0.015).all()
        assert fast["forgetting"][pair] == pytest.approx(alphas.mean(), abs=0.01)


@pytest.mark.parametrize(("gap", "variance", "published"), [(0.5, 1, 0.25), (2, 0.5, 0.18)])
def test_the_scores_of_table_1(gap, variance, published):
    assert score(30, gap, variance, 1000, (100, 400)) == pytest.approx(published, abs=0.03)


def test_longer_samples_beat_the_published_score():
    assert score(100, 2, 0.5, 300, (100, 400)) < 0.17


def test_wild_data_gives_proper_weights():
    growth = np.random.default_rng(2).normal(2, 2, (5, 2, 40))
    growth[0, 0, 10] = 900
    growth[1, 1] = growth[1, 0]
    growth[2] *= 1e-3
    growth[3, 1] = -30 * growth[3, 0]
    growth[4] = np.abs(growth[4])
    outcome = run(growth, (100, 2000))
    assert ((outcome["mean"] >= 0) & (outcome["mean"] <= 1)).all()
    assert ((outcome["forgetting"] > 0) & (outcome["forgetting"] < 1)).all()
    assert (np.diff(outcome["quartiles"].astype(int), axis=1) >= 0).all()


def test_a_fixed_forgetting_factor_is_kept_and_sets_the_memory():
    growth = simulate(WIDTH, 34, 4, 1, np.random.default_rng(3))[0]
    short, long = (run(growth, (100, 400), forgetting=np.array(each)) for each in (0.1, 0.99))
    np.testing.assert_allclose(long["forgetting"], 0.99, rtol=1e-4)
    assert np.abs(long["mean"] - 0.5).mean() > 2 * np.abs(short["mean"] - 0.5).mean()


def test_priors_are_the_regimes_levels_as_a_level_and_a_gap():
    growth = np.array([[[-1, -3, 2, 4, np.nan], [1, 2, 3, 6, np.nan]]])
    np.testing.assert_allclose(prior_means(growth), [[-2, 5, 1, 2]])
