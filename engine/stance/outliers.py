"""Location-shift outliers (Verdinelli and Wasserman 1991).

With a small probability a shock carries a shift from a wide normal distribution. The other steps
see only the variance that this adds, which is to integrate the shift out.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.numerics.jit import Booleans, Floats
from engine.stance.equations import EQUATION, EQUATIONS
from engine.stance.inputs import Sample
from engine.stance.priors import ROW
from engine.stance.settings import Settings
from engine.stance.system import System, lagged


class Kind(NamedTuple):
    """The equation that is shifted, and the standard deviation of a shift."""

    equation: str
    sd: float


KINDS = {
    "growth": Kind("output", 10.0),
    "inflation": Kind("phillips", 10.0),
    "unemployment": Kind("u_star", 2.0),
}
LOCKDOWNS = ("2020Q1", "2021Q3")


class Outliers:
    """Which observations are shifted, and by how much: kinds x quarters x countries."""

    def __init__(self, sample: Sample, system: System, settings: Settings) -> None:
        self._system = system
        self._log_odds = logit(settings.outlier_probability)
        self._changes = np.stack(
            [
                sample.growth,
                sample.inflation - lagged(sample.inflation),
                sample.unemployment - lagged(sample.unemployment),
            ]
        )
        self.possible = np.isfinite(self._changes)
        self._certain = np.zeros_like(self.possible)
        if settings.lockdowns:
            locked = (sample.quarters >= LOCKDOWNS[0]) & (sample.quarters <= LOCKDOWNS[1])
            self._certain[0, locked] = self.possible[0, locked]
        equations = [EQUATION[kind.equation] for kind in KINDS.values()]
        self._usual = system.extra[equations, :, : system.count]
        self._wide = np.array([kind.sd**2 for kind in KINDS.values()])[:, None, None]
        self.present = np.zeros_like(self.possible)
        self.shifts = np.zeros_like(self._changes)

    def start(self, threshold: float) -> None:
        """Begin with the changes that lie this many robust standard deviations from the median."""
        far = np.zeros_like(self.possible)
        for kind, place in np.argwhere(self.possible.any(axis=1)):
            changes = self._changes[kind, :, place]
            distance = np.abs(changes - np.nanmedian(changes))
            far[kind, :, place] = distance > threshold * 1.4826 * np.nanmedian(distance)
        self.impose(far)

    def draw(self, values: Floats, rng: np.random.Generator) -> None:
        """Update the outliers given the system's shocks."""
        shocks = np.stack([self._system.shocks(kind.equation) for kind in KINDS.values()])
        rows = [ROW[str(EQUATIONS[kind.equation][0])] for kind in KINDS.values()]
        usual = values[rows, None] ** 2
        share = self._wide / (self._wide + usual)
        evidence = (np.log1p(-share) + share * shocks**2 / usual) / 2
        self.impose(self.possible & (rng.random(shocks.shape) < expit(self._log_odds + evidence)))
        self.shifts = self.present * share * shocks
        """Their means given this draw's shocks."""

    def impose(self, present: Booleans) -> None:
        """Shift these observations, and those that always are."""
        self.present = present | self._certain
        extras = self._usual + self._wide * self.present
        for kind, extra in zip(KINDS.values(), extras, strict=True):
            self._system.set_extra(kind.equation, extra)
