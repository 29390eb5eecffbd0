"""The Gibbs sampler against dense algebra, statsmodels and known volatility."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.suites.tradeoff import peer_sample
from engine.tradeoff import sampler, varx

MIXING = np.array([[1, 0, 0], [0.5, 1, 0], [-0.3, 0.4, 1]])
DYNAMICS = np.array([[0.7, 0.1, 0], [0, 0.5, 0.2], [0.1, 0, 0.8]])


def simulate(log_variance, seed=0, lags=1, persistence=0.95):
    rng = np.random.default_rng(seed)
    outside = rng.standard_normal((len(log_variance), 1))
    y = (np.exp(log_variance / 2) * rng.standard_normal(log_variance.shape)) @ MIXING.T
    y += outside * [0.5, 0, -0.5]
    for t in range(1, len(y)):
        y[t] += DYNAMICS @ y[t - 1]
    return varx.specify(y, outside, lags, 0.2, persistence)


def normal(precision, shift, z):
    factor = np.linalg.cholesky(precision)
    return np.linalg.solve(precision, shift) + np.linalg.solve(factor.T, z)


def dense_sweep(model, a, path, phi, normals, uniforms, gammas):
    """Every conditional written out in full."""
    y, x, gamma = model.y, model.x, model.persistence
    (n, quarters), k = y.shape, len(x)
    variance = model.scale[:, None] * np.exp(path)
    precision = np.diag(model.prior_precision.ravel())
    shift = precision @ model.prior_mean.ravel()
    for t in range(quarters):
        design, weight = np.kron(np.eye(n), x[:, t]), a.T @ np.diag(1 / variance[:, t]) @ a
        precision = precision + design.T @ weight @ design
        shift = shift + design.T @ weight @ y[:, t]
    b = normal(precision, shift, normals[:, :k].ravel()).reshape(n, k)
    u, a, path, phi = y - b @ x, np.eye(n), path.copy(), phi.copy()
    difference = np.eye(quarters) - gamma * np.eye(quarters, k=-1)
    difference[0, 0] = np.sqrt(max(1 - gamma**2, sampler.LEAST_START_PRECISION))
    for i in range(n):
        z, w = normals[i, k + n :], u[:i] / variance[i]
        if i:
            prior = sampler.LOADING_PRECISION * np.eye(i)
            a[i, :i] = normal(w @ u[:i].T + prior, -w @ u[i], normals[i, k : k + i])
        squares = np.log((a[i] @ u) ** 2 / model.scale[i] + sampler.OFFSET)
        odds = sampler.MIXTURE_WEIGHTS * stats.norm.pdf(
            (squares - path[i])[:, None], sampler.MIXTURE_MEANS, sampler.MIXTURE_VARIANCES**0.5
        )
        chosen = [
            np.searchsorted(o.cumsum() / o.sum(), v)
            for o, v in zip(odds, uniforms[i, :-1], strict=True)
        ]
        seen, noise = squares - sampler.MIXTURE_MEANS[chosen], sampler.MIXTURE_VARIANCES[chosen]
        drawn = normal(
            difference.T @ difference / phi[i] + np.diag(1 / noise), seen / noise, z[:-1]
        )
        innovations = difference @ drawn
        proposal = innovations @ innovations / 2 / gammas[i]

        def log_weight(value, innovations=innovations):
            target = stats.norm.logpdf(innovations, scale=np.sqrt(value)).sum()
            target += stats.chi2.logpdf(value, 1, scale=sampler.PHI_PRIOR_MEAN)
            scale = innovations @ innovations / 2
            return target - stats.invgamma.logpdf(value, (quarters - 1) / 2, scale=scale)

        if np.log(uniforms[i, -1]) < log_weight(proposal) - log_weight(phi[i]):
            phi[i] = proposal
        unit = drawn / np.sqrt(phi[i])
        sharpness = np.array([[unit**2 @ (1 / noise) + 1 / sampler.PHI_PRIOR_MEAN]])
        root = normal(sharpness, np.array([unit @ (seen / noise)]), z[-1:])[0]
        path[i], phi[i] = root * unit, root**2
    return b, a, path, phi


@pytest.mark.parametrize("persistence", [0.0, 0.85, 1.0])
def test_sweeps_equal_dense_algebra(persistence):
    model = simulate(np.linspace(-2, 2, 50)[:, None] * [1, -1, 0], lags=2, persistence=persistence)
    (n, quarters), k, draws = model.y.shape, len(model.x), 12
    chain = varx.sample(model, draws, 0, np.random.default_rng(1))
    rng = np.random.default_rng(1)
    normals = rng.standard_normal((draws, n, k + n + quarters + 1))
    uniforms = rng.random((draws, n, quarters + 1))
    gammas = rng.standard_gamma((quarters - 1) / 2, (draws, n))
    state = (np.eye(n), np.zeros((n, quarters)), np.full(n, 0.1))
    for draw in range(draws):
        expected = dense_sweep(model, *state, normals[draw], uniforms[draw], gammas[draw])
        for ours, theirs in zip(chain, expected, strict=True):
            np.testing.assert_allclose(ours[draw], theirs, rtol=1e-6, atol=1e-7)
        state = expected[1:]


def test_the_mixture_is_the_log_of_a_chi_squared():
    grid = np.linspace(-15, 3, 400)
    parts = stats.norm.pdf(grid[:, None], sampler.MIXTURE_MEANS, sampler.MIXTURE_VARIANCES**0.5)
    exact = stats.chi2.pdf(np.exp(grid), 1) * np.exp(grid)
    np.testing.assert_allclose(parts @ sampler.MIXTURE_WEIGHTS, exact, atol=5e-4)


def test_the_posterior_agrees_with_statsmodels_simulation_smoother():
    model = simulate(np.linspace(-1.5, 1.5, 80)[:, None] * [1, -1, 0])
    ours = varx.sample(model, 8000, 300, np.random.default_rng(0)).log_volatility
    theirs = peer_sample(model, 1300, "kfs", np.random.default_rng(0))[100:]
    assert np.abs(ours.mean(axis=0) - theirs.mean(axis=0)).mean() < 0.05
    assert theirs.std(axis=0).mean() == pytest.approx(ours.std(axis=0).mean(), rel=0.1)


def test_a_known_volatility_path_is_recovered():
    t = np.arange(401)
    truth = np.column_stack([1.5 * np.sin(t / 25), np.where(t < 200, -1.2, 1.2), 0 * t])
    model = simulate(truth)
    chain = varx.sample(model, 2000, 500, np.random.default_rng(0))
    drawn, truth = chain.log_volatility + np.log(model.scale)[:, None], truth[1:].T
    mean = drawn.mean(axis=0)
    assert min(np.corrcoef(mean[i], truth[i])[0, 1] for i in (0, 1)) > 0.85
    assert np.sqrt(np.mean((mean - truth) ** 2)) < 0.45
    lower, upper = np.quantile(drawn, [0.05, 0.95], axis=0)
    assert np.mean((lower < truth) & (truth < upper)) > 0.85
    np.testing.assert_allclose(chain.coefficients.mean(axis=0)[:, :3], DYNAMICS, atol=0.1)
    np.testing.assert_allclose(chain.coefficients.mean(axis=0)[:, 4], [0.5, 0, -0.5], atol=0.12)
    np.testing.assert_allclose(np.linalg.inv(chain.unmixing).mean(axis=0), MIXING, atol=0.1)


def test_constant_volatility_looks_constant():
    chains = [
        varx.sample(simulate(np.zeros((401, 3)), seed), 1000, 250, np.random.default_rng(0))
        for seed in range(4)
    ]
    assert np.mean([chain.log_volatility.mean(axis=0).std(axis=1) for chain in chains]) < 0.1


def test_the_minnesota_prior_tightens_with_the_lag_and_across_variables():
    model = simulate(np.zeros((200, 3)), lags=3)
    deviation = model.prior_precision**-0.5
    np.testing.assert_allclose(deviation[1, [1, 4, 7]], [0.2, 0.1, 0.2 / 3])
    assert deviation[0, 1] * deviation[1, 0] == pytest.approx(0.1**2)
    assert deviation[:, 9:].min() > 10
    np.testing.assert_array_equal(model.prior_mean, 0.8 * np.eye(3, 11))
