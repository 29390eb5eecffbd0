"""The factor model, its uncertainty and the test for a shared factor, on simulated data."""

from dataclasses import replace

import numpy as np
import pytest

from engine import growth
from engine.growth.cleaning import clean
from engine.growth.common_factor import shared_factor_test
from engine.growth.factor_model import Layout, fit_factors, maximise, starting_values
from engine.growth.factors import extract, subsample_size, uncertainty
from engine.growth.sample import read_sample
from engine.numerics.kalman import smooth
from engine.progress import silent

LAYOUT = Layout((30, 25, 35), 1, 2)


def draw(periods, seed=0):
    rng = np.random.default_rng(seed)
    factors = rng.standard_normal((periods, 7))
    for t in range(1, periods):
        factors[t] = 0.6 * factors[t - 1] + 0.8 * factors[t]
    loadings = np.zeros((90, 7))
    for rows, states in LAYOUT.blocks:
        loadings[rows, states] = rng.standard_normal(loadings[rows, states].shape)
    loadings[:, 0] += 1
    noise = rng.uniform(0.3, 2, 90)
    values = factors @ loadings.T + np.sqrt(noise) * rng.standard_normal((periods, 90))
    return values, factors, loadings, noise


def test_known_factors_and_parameters_are_recovered():
    values, factors, loadings, noise = draw(600)
    fit = fit_factors(values, LAYOUT, 1e-6)
    assert fit.converged
    assert fit.noise == pytest.approx(noise, rel=0.25)
    assert (fit.loadings[loadings == 0] == 0).all()
    for rows, states in LAYOUT.blocks:
        ours, own = fit.factors[:, states], fit.loadings[rows, states]
        unexplained = np.linalg.lstsq(ours, factors[:, states])[1] / (factors[:, states] ** 2).sum(
            0
        )
        assert unexplained.max() < 0.1
        assert ours.T @ ours / 600 == pytest.approx(np.eye(ours.shape[1]))
        assert own.T @ own == pytest.approx(np.diag((own**2).sum(axis=0)), abs=1e-8)


def test_em_ends_at_a_maximum_of_the_likelihood():
    values = draw(120)[0]
    model = starting_values(values, LAYOUT)
    for _ in range(1500):
        model = maximise(values, LAYOUT, smooth(values, model))
    best = smooth(values, model).log_likelihood
    assert np.diag(model.transition) == pytest.approx(0.6, abs=0.3)
    for name, parameter in model._asdict().items():
        for scale in (0.95, 1.05):
            moved = model._replace(**{name: scale * parameter})
            assert smooth(values, moved).log_likelihood < best


def test_the_likelihood_never_falls_on_real_data(vintage):
    settings = growth.Settings(tolerance=1e-6)
    sample = read_sample(vintage, settings, [])
    for sector in extract(clean(sample, settings), sample.geos, settings):
        assert len(sector.fit.log_likelihoods) > 30
        assert np.diff(sector.fit.log_likelihoods).min() > 0


def test_the_contour_is_not_divided_by_n_and_ignores_signs(simulate):
    settings = growth.Settings(countries="DE,FR")
    sample = read_sample(simulate(), settings, [])
    sectors = extract(clean(sample, settings), sample.geos, settings)
    spread, macro = uncertainty(sectors, settings, silent), sectors[0]
    signal = macro.fit.loadings[:, 0] ** 2 / macro.fit.noise
    assert spread.contour[:, 0, 0] == pytest.approx(1 / signal.mean(), rel=0.02)
    assert 1 / signal.sum() < spread.errors[0, 0] ** 2 < 3 / signal.sum()
    assert (spread.contour[0, 0, 1:] == 0).all()
    flipped = [replace(s, fit=replace(s.fit, factors=-s.fit.factors)) for s in sectors]
    assert uncertainty(flipped, settings, silent).errors == pytest.approx(spread.errors)


def test_subsample_sizes_follow_the_paper():
    assert [subsample_size(series, 98, 1) for series in (25, 81)] == [22, 78]


@pytest.mark.parametrize(("correlation", "fewest", "most"), [(1.0, 0, 3), (0.8, 19, 20)])
def test_the_sector_test_has_size_and_power(correlation, fewest, most):
    rejected = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        first, second = rng.standard_normal((2, 60, 2))
        second[:, 0] = correlation * first[:, 0] + np.sqrt(1 - correlation**2) * second[:, 0]
        panels = [
            f @ rng.standard_normal((2, 40)) + rng.standard_normal((60, 40))
            for f in (first, second)
        ]
        panels = [(panel - panel.mean(axis=0)) / panel.std(axis=0) for panel in panels]
        rejected += shared_factor_test(panels, [2, 2], 39, seed).p_value <= 0.05
    assert fewest <= rejected <= most
