"""The skew-t against numerical integration, simulation and a general optimiser."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from engine.numerics import skew_t
from engine.numerics.skew_t import FITTED_LEVELS, SkewT


def one(*parameters):
    return SkewT(*map(np.asarray, map(float, parameters)))


@given(st.floats(-10, 10), st.floats(2, 50), st.floats(0.002, 0.998))
def test_quantile_probability_and_shortfall_agree_with_integration(slant, degrees, level):
    ours = one(0.3, 0.7, slant, degrees)
    quantile = float(ours.quantile(level))

    def below(function):
        middle = min(quantile, 0.3)
        tail = integrate.quad(function, -np.inf, middle)[0]
        return tail + integrate.quad(function, middle, quantile)[0]

    mass = below(ours.density)
    assert mass == pytest.approx(level, abs=3e-4)
    assert ours.probability(quantile) == pytest.approx(mass, abs=1e-6)
    mean = below(lambda x: x * ours.density(x)) / mass
    assert ours.shortfall(level) == pytest.approx(mean, rel=0.005, abs=0.005)


def test_it_is_azzalinis_distribution():
    rng = np.random.default_rng(0)
    draws = stats.skewnorm.rvs(-2, size=400_000, random_state=rng)
    draws /= np.sqrt(rng.chisquare(4, len(draws)) / 4)
    ours = one(0, 1, -2, 4).quantile(FITTED_LEVELS)
    assert ours == pytest.approx(np.quantile(draws, FITTED_LEVELS), abs=0.02)
    assert one(0, 1, 0, 3).quantile(0.05) == pytest.approx(stats.t.ppf(0.05, 3), abs=1e-3)


def test_far_outcomes_have_probability_zero_or_one():
    assert one(0, 0.01, 3, 50).probability(np.array([-20.0, 20.0])) == pytest.approx(
        [0, 1], abs=1e-3
    )


@pytest.mark.parametrize("true", [(1.05, 0.63, -1.88, 3), (0.3, 0.5, 0.02, 2), (-1, 2, 4, 8)])
def test_the_fit_recovers_known_parameters(true):
    quantiles = one(*true).quantile(FITTED_LEVELS)
    fitted = skew_t.fit(quantiles[::-1])
    assert fitted.parameters == pytest.approx(true, rel=0.06, abs=0.03)
    assert skew_t.fit_error(quantiles, fitted) < 0.004 * true[1]


def test_no_start_of_an_optimiser_fits_much_better():
    for quantiles in np.sort(np.random.default_rng(1).standard_t(3, (5, 5))):
        best = min(
            optimize.least_squares(
                lambda p, q=quantiles: one(*p).quantile(FITTED_LEVELS) - q,
                [0, 1, slant, 5],
                bounds=([-50, 1e-3, -10, 2], [50, 50, 10, 50]),
            ).cost
            for slant in (-3, 0.1, 3)
        )
        assert skew_t.fit_error(quantiles, skew_t.fit(quantiles)) < np.sqrt(2 * best / 5) + 0.003


def test_equal_quantiles_give_a_spike():
    assert skew_t.fit(np.full(5, 0.4)).quantile(0.05) == pytest.approx(0.4, abs=1e-4)
