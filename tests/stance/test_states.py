"""The joint draw and the likelihood, against statsmodels on a small system."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.stance_peer import StateSpace
from engine.stance import priors
from engine.stance.equations import EQUATION, SHARED, STATES
from engine.stance.posterior import CountryPosterior
from engine.stance.rule import Rule
from engine.stance.states import StateSampler
from engine.stance.system import System


def sampler_with_outliers(sample):
    system, shape = System(sample), sample.member.shape
    outliers = {name: np.zeros(shape) for name in ("output", "phillips", "u_star")}
    outliers["output"][15, 0] = outliers["phillips"][25, 2] = outliers["u_star"][12, 3] = 50
    for name, variance in outliers.items():
        system.set_extra(name, system.extra[EQUATION[name], :, : shape[1]] + variance)
    return system, StateSampler(sample, system, Rule(sample)), outliers


def stacked(system, paths):
    """Quarters x every state."""
    common = [paths[name] for name in (*SHARED, "growth_drift", "u_drift")]
    return np.column_stack([*common, *(system.state(name) for name in STATES)])


@pytest.fixture(scope="module")
def unbounded(small):
    """The rate is missing instead of censored, which a Kalman smoother can handle."""
    sample, values, common = small
    rate = np.where(sample.latent_rate, np.nan, sample.policy_rate)
    sample = replace(sample, policy_rate=rate)
    system, sampler, outliers = sampler_with_outliers(sample)
    peer = StateSpace(sample, values, common)
    smoothed = peer.smoother(outliers).smooth()
    common_rows = [peer.z[name] for name in (*SHARED, "growth_drift", "u_drift")]
    rows = np.vstack([*common_rows, *(peer.country[name] for name in STATES)])[:, 1:]
    mean = (rows @ smoothed.smoothed_state).T
    variance = np.einsum("ai,ijt,aj->ta", rows, smoothed.smoothed_state_cov, rows)
    # Before there is a policy rate, the peer's is a placeholder.
    mean[~sample.has_rate, SHARED.index("rate")] = variance[
        ~sample.has_rate, SHARED.index("rate")
    ] = 0
    return system, sampler, mean, variance


def test_the_mean_is_the_kalman_smoothers(small, unbounded):
    system, sampler, mean, _ = unbounded
    ours = stacked(system, sampler.draw(*small[1:], None))
    np.testing.assert_allclose(ours, mean, atol=1e-6)


@pytest.mark.parametrize("relaxed", [False, True])
def test_draws_have_the_smoothers_mean_and_variance(small, unbounded, relaxed):
    system, sampler, mean, variance = unbounded
    rng, paths, draws = np.random.default_rng(0), None, []
    for _ in range(700):
        paths = sampler.draw(*small[1:], rng, paths if relaxed else None)
        draws.append(stacked(system, paths))
    moves = variance > 1e-10
    scores = (np.array(draws) - mean)[:, moves] / np.sqrt(variance[moves])
    assert np.abs(scores.mean(axis=0)).max() < 4.5 / np.sqrt(700)
    # Over-relaxed draws are worth about a quarter as many for a variance.
    assert np.abs(scores.var(axis=0) - 1).max() < 4.5 * np.sqrt(2 / 700) * (1 + 1.2 * relaxed)
    assert scores.var(axis=0).mean() == pytest.approx(1, abs=0.03)


def test_the_shadow_rate_is_the_smoothers_cut_at_the_bound(small, unbounded):
    sample, values, common = small
    _, free, mean, _ = unbounded
    bound, rng = mean[30:36, SHARED.index("rate")].max() - 0.1, np.random.default_rng(0)
    tries = np.array([free.draw(values, common, rng)["rate"][30:36] for _ in range(900)])
    kept = tries[(tries <= bound).all(axis=1)]
    censored = Censored(sample, bound)
    _, sampler, _ = sampler_with_outliers(censored)
    draws = np.array([sampler.draw(values, common, rng)["rate"][30:36] for _ in range(300)])
    assert draws.max() <= bound
    error = kept.std(axis=0) * np.sqrt(1 / len(kept) + 1 / len(draws))
    assert (np.abs(draws.mean(axis=0) - kept.mean(axis=0)) < 4 * error).all()
    assert (np.abs(draws.mean(axis=0) - tries.mean(axis=0)) > 4 * error).any()


def test_the_most_probable_shadow_rate_obeys_the_bound(small, unbounded):
    sample, values, common = small
    free = unbounded[2][30:36, SHARED.index("rate")]
    for bound, expected in ((free.max() + 0.1, free.max()), (free.max() - 0.1, free.max() - 0.1)):
        _, sampler, _ = sampler_with_outliers(Censored(sample, bound))
        rate = sampler.draw(values, common, None)["rate"][30:36]
        assert rate.max() == pytest.approx(expected, abs=1e-6)


class Censored:
    """A sample whose censored quarters are known to lie under another bound."""

    def __init__(self, sample, bound):
        self._sample, self.lower_bound = sample, bound

    def __getattr__(self, name):
        return getattr(self._sample, name)


@pytest.fixture
def given_common(small):
    """The countries given one draw of the common states."""
    sample, values, common = small
    system, sampler, _ = sampler_with_outliers(sample)
    rng = np.random.default_rng(3)
    paths = sampler.draw(values, common, rng)
    return system, paths, rng


def test_the_likelihood_is_the_kalman_filters(small, given_common):
    """Changing a country's parameters changes both by as much, with the common states observed."""
    sample, values, common = small
    system, paths, rng = given_common
    outliers = sampler_with_outliers(sample)[2]

    def both(values):
        peer = StateSpace(
            replace(sample, area_inflation=sample.area_inflation * np.nan), values, common
        )
        return system.log_likelihood(values).sum(), peer.smoother(outliers, paths).loglike()

    other = priors.constrain(priors.unconstrain(values) + rng.normal(0, 0.05, values.shape))
    ours, theirs = np.subtract(both(other), both(values))
    assert abs(theirs) > 1
    assert ours == pytest.approx(theirs, abs=1e-5)


def test_the_gradient_is_the_posteriors(small, given_common):
    sample, values, common = small
    system, paths, rng = given_common
    Rule(sample).split(system, paths["rate"], common, rng)
    posterior = CountryPosterior(system)
    density = posterior.log_density
    here, steps = priors.unconstrain(values), 1e-5 * np.eye(len(values))[:, :, None]
    numeric = [(density(here + step) - density(here - step)) / 2e-5 for step in steps]
    np.testing.assert_allclose(posterior.gradient(here), numeric, rtol=1e-5, atol=1e-4)


def test_splitting_the_rule_keeps_the_states_distribution(small, given_common):
    """Given the common states, the countries' own rules give what the one rule gives."""
    sample, values, common = small
    system, paths, rng = given_common
    common = common | {"rho_rule": 0.3, "sd_rule": 0.3}
    rule, rate = Rule(sample), paths["rate"]
    shocks = []
    for _ in range(1500):
        rule.split(system, rate, common, rng)
        system.set_parameters(values)
        system.solve(rng)
        shocks.append(rule.shocks(system, rate, common))
    rule.join(system)
    free = []
    for _ in range(1500):
        system.solve(rng)
        free.append(rule.shocks(system, rate, common))
    # Normal updating of the rule's shocks without the rule, on the news that they are small.
    spread = np.cov(np.transpose(free))
    gain = spread @ np.linalg.inv(spread + 0.3**2 * np.eye(len(spread)))
    mean, variance = (
        np.mean(free, axis=0) - gain @ np.mean(free, axis=0),
        np.diag(spread - gain @ spread),
    )
    assert np.abs(np.mean(shocks[100:], axis=0) - mean).max() < 0.06
    assert np.abs(np.mean(free, axis=0) - mean).max() > 0.3
    assert (np.var(shocks[100:], axis=0) / variance).mean() == pytest.approx(1, abs=0.07)
