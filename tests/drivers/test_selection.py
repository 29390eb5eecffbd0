"""Quantiles by selection, against NumPy's."""

import numpy as np
import pytest

from engine.numerics import selection

SHARES = (0.5, 0.05, 0.95, 0, 1)


@pytest.mark.parametrize("count", [1, 2, 7, 288, 5000])
def test_they_equal_numpys_with_ties_heavy_tails_and_any_scale(count):
    rng = np.random.default_rng(0)
    normal = rng.standard_normal(count)
    rows = [normal, rng.standard_cauchy(count) ** 3, normal.round(), 0 * normal + 3]
    rows += [1e-42 * normal, 1e37 * normal, 1e6 + normal, np.sort(normal)]
    draws = np.array(rows, np.float32).reshape(2, 4, count)
    expected = np.moveaxis(np.quantile(draws.astype(float), SHARES, axis=-1), 0, -1)
    np.testing.assert_allclose(selection.quantiles(draws, SHARES), expected, rtol=1e-10)


def test_a_row_that_is_not_finite_spoils_only_itself():
    draws = np.array([[1, np.nan, 3], [1, np.inf, 3], [1, 2, 3]], np.float32)
    np.testing.assert_array_equal(selection.quantiles(draws, [0.5]), [[np.nan], [np.nan], [2]])
