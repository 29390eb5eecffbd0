"""One chain of the Gibbs sampler."""

import numpy as np

from engine.numerics.jit import Floats
from engine.stance import common, priors
from engine.stance.hamiltonian import Hamiltonian
from engine.stance.inputs import Sample
from engine.stance.jumps import Jumps
from engine.stance.outliers import Outliers
from engine.stance.posterior import CountryPosterior
from engine.stance.priors import ROW
from engine.stance.rule import Rule
from engine.stance.settings import Settings
from engine.stance.states import StateSampler
from engine.stance.system import System

PATHS = ("r_star", "pi_star", "trend_growth", "output_gap", "natural_unemployment", "yield_cycle")
STARTS = {
    "phi1": (0.8, 0.98), "phi2": (-0.8, -0.3), "psi1": (0.8, 0.98), "psi2": (-0.6, -0.1),
    "rho_pi": (0.7, 0.95), "rho_r": (0.7, 0.95), "beta": (0.2, 0.7), "kappa": (0.05, 0.3),
    "lambda1": (-0.1, 0), "lambda2": (-0.1, 0), "gamma1": (-0.15, 0), "gamma2": (-0.15, 0),
    "theta1": (-0.35, -0.1), "theta2": (-0.35, -0.1), "delta_y": (0.1, 1.5), "delta_c": (0.3, 4),
    "delta_u": (0.05, 1), "delta_pi": (0.8, 1.2), "delta_r": (1, 2.5), "mu_y": (-0.2, 0.2),
    "mu_u": (-0.05, 0.05), "sd_okun": (0.05, 0.2), "sd_inflation": (0.7, 2),
    "sd_term_premium": (0.05, 0.2), "sd_yield_cycle": (0.2, 0.6), "sd_trend_output": (0.4, 1.2),
    "sd_gap": (0.2, 0.6), "sd_trend_unemployment": (0.1, 0.4), "sd_trend_inflation": (0.02, 0.06),
    "sd_natural_rate": (0.05, 0.2), "common_phi1": (0.8, 0.98), "common_phi2": (-0.8, -0.3),
    "omega": (0.2, 1.4), "rho_rule": (0.6, 0.95), "alpha_pi": (1.1, 2), "alpha_y": (0.2, 1.2),
    "sd_survey": (0.03, 0.15), "sd_rule": (0.2, 0.8),
}  # fmt: skip
"""Each chain draws every parameter's first value evenly from its range. Of two lags, the first's
range is for the autocorrelation, so that every start is stationary."""
_FIRST_JUMP, _SETTLING = 10, 36
"""Sweeps."""


def dispersed_start(count: int, rng: np.random.Generator) -> tuple[Floats, common.Common]:
    """First values of the parameters of `count` countries, and of the common ones."""
    drawn = {name: rng.uniform(*ends, count) for name, ends in STARTS.items()}
    for lags in ("phi", "psi", "common_phi"):
        drawn[f"{lags}1"] *= 1 - drawn[f"{lags}2"]
    values = np.array([drawn[name] for name in priors.COUNTRY])
    return values, {name: float(drawn[name][0]) for name in priors.COMMON}


class Chain:
    """The sampler's current values. Each `advance` leaves a draw from their joint posterior."""

    def __init__(self, sample: Sample, settings: Settings, rng: np.random.Generator) -> None:
        self._sample, self._rng = sample, rng
        self._system = System(sample)
        self._rule = Rule(sample)
        self._states = StateSampler(sample, self._system, self._rule)
        self._posterior = CountryPosterior(self._system, settings.fixed)
        self._hamiltonian = Hamiltonian(self._posterior)
        self._jumps: Jumps | None = None
        self.sweeps = 0
        self.outliers = Outliers(sample, self._system, settings)
        self.outliers.start(rng.uniform(3, 6))
        self.values, self.common = dispersed_start(len(sample.geos), rng)
        for name, value in settings.fixed.items():
            self.values[ROW[name]] = value
        self.paths = self._states.draw(self.values, self.common, rng)

    def advance(self, *, tune: bool = False) -> None:
        """One sweep. The first ones must `tune` the steps, and are then no draws."""
        system, rng, paths = self._system, self._rng, self.paths
        self.outliers.draw(self.values, rng)
        common.draw_parameters(self._sample, paths, self.common, rng)
        self._rule.draw_parameters(system, paths["rate"], self.common, rng)
        common.rebalance(paths, self.values, self.common, rng)
        self._states.impose(paths)
        self._rule.split(system, paths["rate"], self.common, rng)
        self._move_countries(tune)
        self.paths = self._states.draw(self.values, self.common, rng, paths)
        self.sweeps += 1

    def country_paths(self) -> dict[str, Floats]:
        """The countries' states in this draw (quarters x countries), by their public names."""
        state = self._system.state
        drift = np.outer(self.paths["growth_drift"], self.values[ROW["delta_y"]])
        return {
            "r_star": state("r_star"),
            "pi_star": state("pi_star"),
            "output_gap": state("gap"),
            "yield_cycle": state("yield_cycle"),
            "natural_unemployment": state("u_star"),
            "trend_growth": 4 * (drift + self.values[ROW["mu_y"]]),
        }

    def _move_countries(self, tune: bool) -> None:
        position = priors.unconstrain(self.values)
        if tune:
            self._learn_shapes(position)
        density = self._posterior.log_density(position)
        if self._jumps:
            position, density = self._jumps.move(position, density, self._rng)
        position, chance = self._hamiltonian.move(position, density, self._rng)
        free = self._posterior.free
        self.values[free] = priors.constrain(position)[free]
        if tune:
            self._hamiltonian.learn_step(chance, min(0.7, 0.1 + 10 / (self.sweeps + 1)))

    def _learn_shapes(self, position: Floats) -> None:
        """The start is soon forgotten; later shapes are averaged over more sweeps."""
        sweeps = self.sweeps
        early = sweeps < _SETTLING
        if sweeps < 4 or sweeps % 8 == 0:
            self._hamiltonian.learn_shape(position, 1 if sweeps == 0 else 0.5 if early else 0.25)
        if sweeps == _FIRST_JUMP:
            self._jumps = Jumps(self._posterior, position)
        elif self._jumps:
            if sweeps % 16 == 0:
                self._jumps.learn_shapes(1 if early else 0.5)
            self._jumps.learn_centres(0.5 if early else 0.2)
