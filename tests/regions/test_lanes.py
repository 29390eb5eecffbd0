"""The hand-built arithmetic and random draws, against NumPy and SciPy."""

import numba
import numpy as np
import pytest
from scipy import stats

from engine.numerics import lane_math
from engine.numerics.lanes import WIDTH, load, random_integer, spread, store


@numba.njit
def fill(kind, rows, streams, a, b):
    for row in range(len(rows)):
        if kind == 0:
            value = lane_math.exp(load(rows, row))
        elif kind == 1:
            value = lane_math.log(load(rows, row))
        elif kind == 2:
            value = random_integer(streams)
        elif kind == 3:
            value = lane_math.uniform(streams)
        elif kind == 4:
            value = lane_math.normal(streams)
        elif kind == 5:
            value = lane_math.gamma(spread(a), streams)
        else:
            value = lane_math.beta(spread(a), spread(b), streams)
        store(rows, row, value)


def seeded():
    return np.random.SeedSequence(1).generate_state(4 * WIDTH).reshape(4, WIDTH)


def run(kind, values, a=0.0, b=0.0):
    rows = np.array(values, np.float32).reshape(-1, WIDTH)
    fill(kind, rows, seeded(), float(a), float(b))
    return rows


def test_exp_and_log_are_good_to_single_precision():
    x = np.linspace(-40, 40, 500 * WIDTH, dtype=np.float32)
    np.testing.assert_allclose(run(0, x).ravel(), np.exp(x.astype(float)), rtol=4e-6)
    y = np.geomspace(1e-35, 1e35, 500 * WIDTH, dtype=np.float32)
    np.testing.assert_allclose(run(1, y).ravel(), np.log(y.astype(float)), rtol=5e-7, atol=2e-7)


def test_exp_stops_at_its_floor():
    np.testing.assert_allclose(run(0, [-1e6] * WIDTH), np.exp(lane_math.FLOOR), rtol=4e-6)


def test_each_lane_is_a_xoshiro_stream():
    s, expected = seeded(), []
    for _ in range(50):
        expected.append((s[0] + s[3]) >> 9)
        t = s[1] << 9
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= t
        s[3] = (s[3] << 11) | (s[3] >> 21)
    np.testing.assert_array_equal(run(2, np.zeros(50 * WIDTH)), expected)


@pytest.mark.parametrize(
    ("kind", "parameters", "law"),
    [
        (3, (), stats.uniform()),
        (4, (), stats.norm()),
        (5, (1,), stats.gamma(1)),
        (5, (17.5,), stats.gamma(17.5)),
        (5, (400,), stats.gamma(400)),
        (6, (1, 40), stats.beta(1, 40)),
        (6, (4, 11), stats.beta(4, 11)),
    ],
)
def test_draws_follow_their_distributions_independently(kind, parameters, law):
    draws = run(kind, np.zeros(10_000 * WIDTH), *parameters).astype(float)
    assert stats.kstest(draws.ravel(), law.cdf).pvalue > 0.001
    across_lanes_and_time = np.corrcoef(np.hstack([draws[1:], draws[:-1]]).T)
    assert np.abs(across_lanes_and_time - np.eye(2 * WIDTH)).max() < 0.045
