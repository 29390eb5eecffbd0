"""The sampler's other steps, each against a distribution that is known."""

import numpy as np
import pytest
from scipy import integrate, signal, special, stats

from engine.stance import common, convergence, priors, responses
from engine.stance.hamiltonian import Hamiltonian
from engine.stance.jumps import Jumps
from engine.stance.posterior import CountryPosterior
from engine.stance.priors import ROW


class NoData:
    """A system whose likelihood is flat, so that the posterior is the prior."""

    count = 400

    def gradient(self, values):
        return np.zeros_like(values)

    def log_likelihood(self, values):
        return np.zeros(self.count)


def prior_quantile(name, share):
    grid = np.linspace(-12, 14, 400_001)
    return np.interp(
        share, integrate.cumulative_trapezoid(priors.density(name, grid), grid), grid[1:]
    )


def test_without_data_hamiltonian_steps_and_jumps_draw_from_the_prior(small):
    rng, posterior = np.random.default_rng(0), CountryPosterior(NoData())
    position = priors.unconstrain(np.repeat(small[1][:, :1], NoData.count, axis=1))
    sampler, jumps, draws = Hamiltonian(posterior), Jumps(posterior, position), []
    for sweep in range(170):
        if sweep in (0, 10, 20, 30, 40):
            sampler.learn_shape(position, 1 / (1 + sweep // 10))
        position, density = jumps.move(position, posterior.log_density(position), rng)
        position, chance = sampler.move(position, density, rng)
        if sweep < 100:  # all start in one corner, and some priors are wide
            sampler.learn_step(chance, 0.3)
            jumps.learn_centres(0.5)
        else:
            draws.append(priors.constrain(position))
    for name, drawn in zip(priors.COUNTRY, np.concatenate(draws, axis=1), strict=True):
        for share in (0.1, 0.5, 0.9):
            assert np.mean(drawn < prior_quantile(name, share)) == pytest.approx(
                share, abs=0.035
            ), name


class TwoModes(CountryPosterior):
    """Two normal modes, far apart and of different widths. The second has 80% of the mass."""

    def __init__(self):
        self.count, self.free = 500, np.ones(len(ROW), bool)
        self.centres = np.zeros((2, len(ROW), 1))
        self.centres[:, ROW["phi2"], 0] = 0.1, -1.1
        self.centres[:, ROW["phi1"], 0] = 1.1, 2.3
        self.sds = np.array([0.1, 0.07])[:, None, None]

    def parts(self, position):
        logs = stats.norm.logpdf(position, self.centres, self.sds).sum(axis=1)
        return logs + np.log([[0.2], [0.8]])

    def log_density(self, position):
        return special.logsumexp(self.parts(position), axis=0)

    def gradient(self, position):
        shares = special.softmax(self.parts(position), axis=0)[:, None]
        return (shares * (self.centres - position) / self.sds**2).sum(axis=0)


@pytest.mark.parametrize(("jumping", "share"), [(True, 0.8), (False, 0.0)])
def test_jumps_give_each_mode_its_mass_where_hamiltonian_steps_are_stuck(jumping, share):
    rng, posterior = np.random.default_rng(0), TwoModes()
    position = posterior.centres[0] + 0.1 * rng.standard_normal((len(ROW), posterior.count))
    sampler, jumps, second = Hamiltonian(posterior), Jumps(posterior, position), []
    sampler.learn_shape(position, 1)
    for _ in range(12):
        jumps.learn_centres(1)
    for _ in range(25):
        density = posterior.log_density(position)
        if jumping:
            position, density = jumps.move(position, density, rng)
        position, _ = sampler.move(position, density, rng)
        second.append(position[ROW["phi2"]] < -0.5)
    assert np.mean(second[10:]) == pytest.approx(share, abs=0.02)


def test_one_chain_in_another_mode_is_noticed_and_so_is_an_even_split():
    loadings = np.random.default_rng(0).standard_normal((4, 40, 4, 21))
    assert not convergence.in_different_modes(loadings)
    for chain in (0, 1):
        loadings[chain, :, 0, :8] += 4
        assert convergence.in_different_modes(loadings)


def test_seed_noise_covers_the_spread_of_medians_over_seeds():
    draws = signal.lfilter(
        [1], [1, -0.6], np.random.default_rng(0).standard_normal((4, 200, 500)), 1
    )
    spread = np.median(draws, axis=(0, 1)).std()
    assert spread < convergence.seed_noise(draws).mean() < 1.25 * spread
    stuck = draws + np.random.default_rng(1).standard_normal((4, 1, 500))
    assert convergence.seed_noise(stuck).mean() > 0.8 * np.median(stuck, axis=(0, 1)).std()


def test_rebalancing_keeps_the_prior_and_what_the_countries_see(small):
    """Draws from the prior, moved along the unseen directions, are still draws from the prior."""
    _, values, shared = small
    rng, length, names = np.random.default_rng(0), 6, [*common.VARIANCES]

    def shocks(vector):
        return common.standard_shocks(
            dict(zip(names, vector.reshape(-1, length), strict=True)), shared
        )

    size = len(names) * length
    offset = shocks(np.zeros(size))
    unwind = np.linalg.inv(np.column_stack([shocks(unit) - offset for unit in np.eye(size)]))
    rows = [ROW[name] for name in ("delta_y", "delta_c", "delta_u", "delta_r")]
    positive = stats.truncnorm(-0.5, np.inf, 1, 2)
    moved, loadings, stretches = [], [], []
    for _ in range(1200):
        vector = unwind @ (rng.standard_normal(size) - offset)
        paths = dict(zip(names, vector.reshape(-1, length), strict=True))
        values = values.copy()
        for name, prior in priors.COEFFICIENTS.items():
            values[ROW[name]] = rng.normal(prior.mean, prior.sd, values.shape[1])
        values[rows] = positive.rvs((len(rows), values.shape[1]), rng)

        def seen(paths=paths, values=values):
            growth = np.outer(paths["common_growth"], values[ROW["delta_y"]]) + values[ROW["mu_y"]]
            return growth, np.outer(paths["common_r"], values[ROW["delta_r"]])

        before, first = seen(), values[ROW["delta_c"], 0]
        common.rebalance(paths, values, shared, rng)
        np.testing.assert_allclose(seen(), before, atol=1e-9)
        moved.append(common.standard_shocks(paths, shared))
        loadings.append(values[rows])
        stretches.append(first / values[ROW["delta_c"], 0])
    assert np.log(stretches).std() > 0.15
    assert np.abs(np.mean(moved, axis=0)).max() < 0.11
    assert np.var(moved) == pytest.approx(1, abs=0.025)
    assert np.mean(loadings) == pytest.approx(positive.mean(), abs=0.04)
    assert np.std(loadings) == pytest.approx(positive.std(), abs=0.04)


def test_responses_follow_the_equations_by_hand(small):
    values = small[1]
    p = {name: values[row] for name, row in ROW.items()}
    pulse = responses.respond(values, np.eye(responses.HORIZON + 1)[0], 0)
    unemployment, inflation, output = pulse
    assert not pulse[:, 0].any()
    np.testing.assert_allclose(output[1], p["lambda1"])
    np.testing.assert_allclose(inflation[1], p["kappa"] * p["lambda1"])
    np.testing.assert_allclose(output[2], p["phi1"] * p["lambda1"] + p["lambda2"])
    np.testing.assert_allclose(unemployment[2], p["theta1"] * output[2] + p["theta2"] * output[1])
    # Lower inflation raises the real rate, two quarters on.
    own = p["phi1"] * output[2] + p["phi2"] * output[1]
    np.testing.assert_allclose(output[3], own - p["lambda1"] * p["beta"] * inflation[1])
    held = responses.respond(values, 1.0 * (np.arange(responses.HORIZON + 1) < 4), 0)
    np.testing.assert_allclose(responses.held_for(pulse, 4), held, atol=1e-12)
    output = responses.respond(values, np.zeros(responses.HORIZON + 1), 1)[2]
    np.testing.assert_allclose(output[2], (p["phi1"] + p["psi1"]) * p["gamma1"] + p["gamma2"])
