"""The five measures against plain, independent computations."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import median_abs_deviation

from engine.divergence.measures import MEASURE_NAMES, dispersion, net_contributions


def plain(measure, values, gdp):
    known = np.isfinite(values)
    x, weights = values[known], gdp[known] / gdp[known].sum()
    if measure == "sd":
        return x.std(ddof=1)
    if measure == "wsd":
        return np.sqrt(len(x) / (len(x) - 1) * weights @ (x - x.mean()) ** 2)
    if measure == "gmd":
        return np.mean([abs(a - b) for a, b in combinations(x, 2)])
    if measure == "mad":
        return median_abs_deviation(x, scale="normal")
    distances = np.abs(x[:, None] - x)
    centred = distances - distances.mean(0) - distances.mean(1)[:, None] + distances.mean()
    return np.sqrt((centred**2).mean())


@pytest.fixture
def sample():
    rng = np.random.default_rng(1)
    values = rng.standard_t(4, (30, 9))
    values[:10, :2] = np.nan
    return values, rng.uniform(1, 30, values.shape)


@pytest.mark.parametrize("measure", MEASURE_NAMES)
def test_measure_equals_its_definition(measure, sample):
    expected = [plain(measure, *month) for month in zip(*sample, strict=True)]
    assert dispersion(measure, *sample) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("measure", MEASURE_NAMES)
def test_contribution_is_the_change_from_leaving_a_country_out(measure, sample):
    values, gdp = sample
    found = net_contributions(measure, values, gdp)
    without = plain(measure, values[0, :-1], gdp[0, :-1])
    assert found[0, -1] == pytest.approx(without - plain(measure, values[0], gdp[0]), abs=1e-5)
    assert np.array_equal(np.isnan(found), np.isnan(values))


@given(
    st.sampled_from(list(MEASURE_NAMES)),
    st.lists(st.integers(-50, 50), min_size=3, max_size=12),
    st.floats(0.1, 10),
    st.floats(-100, 100),
)
def test_measures_follow_scale_and_ignore_level(measure, numbers, scale, shift):
    values = np.array([numbers], dtype=float)
    gdp = np.arange(1.0, len(numbers) + 1)[None]
    moved = dispersion(measure, scale * values + shift, gdp)
    assert moved == pytest.approx(scale * dispersion(measure, values, gdp), abs=1e-5)
