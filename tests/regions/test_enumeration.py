"""Both samplers' draws of the regimes, against every path of a four-year series."""

import itertools

import numba
import numpy as np
import pytest
from scipy import stats

from engine.numerics.lanes import WIDTH
from engine.regions import conditionals
from tests.regions.in_lanes import filter_in_lanes
from tests.regions.plain import plain_filter, plain_joint_regimes

GROWTH = np.array([[1.4, 0.9], [0.1, 0.5], [np.nan, np.nan], [-0.2, -0.7]])
MEANS = np.array([-0.5, 1.5, -0.4, 1.2])
COVARIANCE = np.array([[1.0, 0.72], [0.72, 0.8]])
STAY = np.array([[0.6, 0.8], [0.7, 0.65], [0.55, 0.9]])
"""The chains of a, of b and of a shared cycle: the chance of staying low, and high."""
YEARS, DRAWS = len(GROWTH), 10_000 * WIDTH
STATES = [(0, 0), (0, 1), (1, 0), (1, 1)]


def transitions(stay):
    return np.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])


APART = np.kron(transitions(STAY[0]), transitions(STAY[1]))
SHARED = np.zeros((4, 4))
SHARED[np.ix_([0, 3], [0, 3])] = transitions(STAY[2])


def posterior(moves, years=YEARS):
    """Prior times likelihood for each path through the first years, with an axis for each year."""
    ergodic = np.linalg.matrix_power(moves, 200)[0]
    errors = GROWTH[:, None] - MEANS[::2] - MEANS[1::2] * np.array(STATES)
    densities = np.nan_to_num(stats.multivariate_normal(cov=COVARIANCE).pdf(errors), nan=1)
    mass = np.empty((4,) * years)
    for path in itertools.product(range(4), repeat=years):
        prior = ergodic[path[0]] * moves[path[:-1], path[1:]].prod() if years > 1 else ergodic[path]
        mass[path] = prior * densities[range(years), path].prod()
    return mass / mass.sum()


def averaged(weight):
    """Equations 15 and 31 for every path, from each year's enumerated regime probabilities."""

    def joint(t):
        apart, shared = (posterior(m, t + 1).reshape(-1, 4).sum(axis=0) for m in (APART, SHARED))
        return (1 - weight[t]) * apart, weight[t] * shared

    mass = sum(joint(YEARS - 1))
    for t in reversed(range(YEARS - 1)):
        apart, shared = joint(t)
        backward = apart[:, None] * APART + shared[:, None] * SHARED
        mass = np.einsum("ij,j...->ij...", backward / backward.sum(axis=0), mass)
    return mass


@numba.njit
def fill(series, p, weight, work, streams, paths):
    filtered, chains = filter_in_lanes(series, p, work)
    for draw in range(len(paths)):
        path = paths[draw]
        conditionals.draw_joint_regimes(filtered, weight, chains, path[0], path[1], streams)
        conditionals.draw_shared_regimes(filtered, chains.shared, path[2], streams)


def in_every_lane(values):
    return np.repeat(np.asarray(values, np.float32)[..., None], WIDTH, axis=-1)


def draw_in_lanes(weight):
    """Draws x (a, b, shared) x years."""
    series = [*np.nan_to_num(GROWTH).T, np.isfinite(GROWTH[:, 0])]
    parameters = [*MEANS, *np.linalg.inv(COVARIANCE)[np.triu_indices(2)], *(1 - STAY).ravel()]
    streams = np.random.SeedSequence(0).generate_state(4 * WIDTH).reshape(4, WIDTH)
    paths = np.empty((DRAWS // WIDTH, 3, YEARS, WIDTH), np.float32)
    work = np.empty((7, YEARS, WIDTH), np.float32)
    fill(*map(in_every_lane, (series, parameters, weight)), work, streams, paths)
    return paths.transpose(0, 3, 1, 2).reshape(DRAWS, 3, YEARS).astype(int)


def draw_plainly(weight):
    apart, shared, _ = plain_filter(GROWTH, MEANS, np.linalg.inv(COVARIANCE), STAY)
    rng, paths = np.random.default_rng(0), np.empty((DRAWS // 4, 3, YEARS), int)
    for path in paths:
        plain_joint_regimes(apart, shared, np.array(weight, float), STAY, path, rng)
    return paths


def fit(a, b, exact):
    """The p-value of these paths' frequencies under the exact law. Rare paths are pooled."""
    numbers = np.ravel_multi_index((2 * a + b).T, exact.shape)
    found, expected = np.bincount(numbers, minlength=exact.size), len(a) * exact.ravel()
    assert not found[expected == 0].any()
    cell = np.where(expected < 5, expected.argmax(), np.arange(exact.size))
    found, expected = np.bincount(cell, found), np.bincount(cell, expected)
    return stats.chisquare(found[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize("draw", [draw_in_lanes, draw_plainly])
class TestDrawnPaths:
    def test_with_independent_cycles_they_follow_the_posterior(self, draw):
        paths = draw([0] * YEARS)
        assert fit(paths[:, 0], paths[:, 1], posterior(APART)) > 0.001

    def test_each_regions_path_drawn_by_itself_would_not(self, draw):
        paths = draw([0] * YEARS)
        assert fit(paths[:, 0], np.roll(paths[:, 1], 1, axis=0), posterior(APART)) < 1e-100

    def test_with_one_cycle_they_follow_the_posterior(self, draw):
        paths = draw([1] * YEARS)
        assert fit(paths[:, 0], paths[:, 1], posterior(SHARED)) > 0.001

    def test_in_between_they_follow_the_averaged_probabilities(self, draw):
        weight = [0.3, 0.9, 0.55, 0.2]
        paths = draw(weight)
        assert fit(paths[:, 0], paths[:, 1], averaged(weight)) > 0.001


def test_the_shared_cycles_own_path_follows_its_posterior():
    shared = draw_in_lanes([0.5] * YEARS)[:, 2]
    assert fit(shared, shared, posterior(SHARED)) > 0.001
