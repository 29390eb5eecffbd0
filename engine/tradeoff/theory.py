"""The New Keynesian model of appendix A, in closed form."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.settings import Options, option


class Outcome(NamedTuple):
    """Where a policy lands, and the central bank's loss there."""

    inflation_variance: float
    output_variance: float
    loss: float


class Theory(Options):
    """An economy with serially uncorrelated supply and demand shocks (A.1 and A.2)."""

    supply_variance: float = option(1.0, "Variance of supply shocks", ge=0.01, le=100)
    demand_variance: float = option(1.0, "Variance of demand shocks", ge=0, le=100)
    output_weight: float = option(0.5, "Weight on output", ge=0.001, le=100)
    phillips_slope: float = option(0.5, "Slope of the Phillips curve", ge=0.01, le=10)
    inflation_response: float = option(1.5, "Rule's response to inflation", ge=1, le=100)
    risk_aversion: float = option(1.0, "Inverse elasticity of substitution", ge=0.1, le=10)

    def optimum(self) -> Outcome:
        """Optimal policy under discretion, which offsets demand shocks entirely."""
        weight, slope = self.output_weight, self.phillips_slope
        scale = self.supply_variance / (weight + slope**2) ** 2
        return self._outcome(weight**2 * scale, slope**2 * scale)

    def taylor_rule(self) -> Outcome:
        """The interest rate responds to inflation alone."""
        return self._under_rule(self.inflation_response)

    def frontier(self, points: int = 101) -> pd.DataFrame:
        """The optimum for every weight on output, from none (stable inflation) to all."""
        # The share of a supply shock that is let into inflation: weight / (weight + slope²).
        share = np.linspace(0, 1, points)
        return pd.DataFrame(
            {
                "inflation_variance": self.supply_variance * share**2,
                "output_variance": self.supply_variance * ((1 - share) / self.phillips_slope) ** 2,
            }
        )

    def rules(self, strongest: float = 5, points: int = 41) -> pd.DataFrame:
        """Where Taylor rules land, as their response to inflation rises from one."""
        responses = np.geomspace(1, strongest, points)
        outcomes = pd.DataFrame([self._under_rule(response) for response in responses])
        return outcomes.assign(inflation_response=responses)

    def _under_rule(self, response: float) -> Outcome:
        lean, slope = response / self.risk_aversion, self.phillips_slope
        damping = (1 + lean * slope) ** 2
        return self._outcome(
            (self.supply_variance + slope**2 * self.demand_variance) / damping,
            (lean**2 * self.supply_variance + self.demand_variance) / damping,
        )

    def _outcome(self, inflation: float, output: float) -> Outcome:
        return Outcome(inflation, output, inflation + self.output_weight * output)
