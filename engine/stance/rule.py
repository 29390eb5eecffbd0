"""The inertial Taylor rule on GDP-weighted aggregates (section 2.3)."""

import numpy as np

from engine.numerics.jit import Floats
from engine.numerics.truncated import draw_below
from engine.stance.common import Common, draw_noise, regression
from engine.stance.inputs import INFLATION_TARGET, Sample
from engine.stance.system import System


class Rule:
    """The rule in the quarters in which it applies."""

    def __init__(self, sample: Sample) -> None:
        self.quarters = np.flatnonzero(sample.ruled)
        self.weights = sample.weights[self.quarters]
        self._excess = sample.area_inflation[self.quarters] - INFLATION_TARGET
        self._shape = sample.member.shape

    def slopes(self, common: Common) -> dict[str, float]:
        """By how much each of the area's states moves the rate."""
        adjustment = 1 - common["rho_rule"]
        return {"gap": adjustment * common["alpha_y"], "pi_star": adjustment, "r_star": adjustment}

    def unexplained(self, rate: Floats, common: Common) -> Floats:
        """What inertia and inflation leave of the rate: the states' part and the shock."""
        inertia = common["rho_rule"]
        response = (1 - inertia) * common["alpha_pi"] * self._excess
        return np.asarray(rate[self.quarters] - inertia * rate[self.quarters - 1] - response)

    def shocks(self, system: System, rate: Floats, common: Common) -> Floats:
        """The rule's shocks at the system's states."""
        explained = (self.weights * self._by_country(system, common)).sum(axis=1)
        return np.asarray(self.unexplained(rate, common) - explained)

    def draw_parameters(
        self, system: System, rate: Floats, common: Common, rng: np.random.Generator
    ) -> None:
        """Update the responses (above one and zero), the inertia (0 to 1) and the noise."""
        gap, pi_star, r_star = (
            (self.weights * system.state(name)[self.quarters]).sum(axis=1)
            for name in ("gap", "pi_star", "r_star")
        )
        now, last = (rate[self.quarters - lag] - r_star - pi_star for lag in (0, 1))
        arguments, names = np.column_stack([self._excess, gap]), ("alpha_pi", "alpha_y")
        inertia, variance = common["rho_rule"], common["sd_rule"] ** 2
        mean, precision = regression(
            now - inertia * last, (1 - inertia) * arguments, variance, names
        )
        current = np.array([common[name] for name in names])
        responses = -draw_below(-mean, precision, np.array([-1.0, 0.0]), -current, rng, sweeps=4)
        common.update(zip(names, responses, strict=True))
        aim = arguments @ responses
        mean, precision = regression(now - aim, (last - aim)[:, None], variance, ("rho_rule",))
        if (drawn := draw_below(mean, precision, np.ones(1), np.array([inertia]), rng)[0]) >= 0:
            common["rho_rule"] = drawn
        common["sd_rule"] = draw_noise("sd_rule", self.shocks(system, rate, common), rng)

    def split(self, system: System, rate: Floats, common: Common, rng: np.random.Generator) -> None:
        """Give each country a rule of its own, so that they are independent.

        A member of weight w gets a shock of variance σ² / w, drawn so that the weighted average is
        the area's shock. That has the rule's distribution, so the posterior is unchanged.
        """
        variance = np.full(self._shape, np.inf)
        with np.errstate(divide="ignore"):
            variance[self.quarters] = common["sd_rule"] ** 2 / self.weights
        noise = np.sqrt(np.where(self.weights > 0, variance[self.quarters], 0))
        noise *= rng.standard_normal(noise.shape)
        noise += (self.shocks(system, rate, common) - (self.weights * noise).sum(axis=1))[:, None]
        shares = np.zeros(self._shape)
        shares[self.quarters] = self._by_country(system, common) + noise
        system.set_known("rule_share", shares)
        system.set_extra("rule", variance)
        system.set_rule(common["rho_rule"], common["alpha_y"])

    def join(self, system: System) -> None:
        """Take the countries' own rules away again."""
        system.set_extra("rule", np.full(self._shape, np.inf))

    def _by_country(self, system: System, common: Common) -> Floats:
        parts = [slope * system.state(name) for name, slope in self.slopes(common).items()]
        return np.asarray(np.sum(parts, axis=0)[self.quarters])
