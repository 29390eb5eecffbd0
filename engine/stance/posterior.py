"""Each country's posterior given the common states, with its own states integrated out."""

from collections.abc import Collection

import numpy as np

from engine.numerics.jit import Floats
from engine.stance.priors import COUNTRY, add_prior, constrain
from engine.stance.system import System

_PROBE = 1e-4


class CountryPosterior:
    """A function of positions on the real line (parameters x countries); see `priors.constrain`."""

    def __init__(self, system: System, fixed: Collection[str] = ()) -> None:
        self._system = system
        self.count = system.count
        self.free = np.array([name not in fixed for name in COUNTRY])

    def gradient(self, position: Floats) -> Floats:
        """The slopes of the log density, which are zero in the fixed parameters."""
        values = constrain(position)
        slopes = add_prior(position, values, self._system.gradient(values))[1]
        return np.asarray(slopes * self.free[:, None])

    def log_density(self, position: Floats) -> Floats:
        """Each country's, up to a constant."""
        values = constrain(position)
        prior = add_prior(position, values, np.zeros_like(values))[0]
        return prior + self._system.log_likelihood(values)

    def curvature(self, position: Floats) -> Floats:
        """Countries x parameters x parameters: minus the Hessian, made positive definite."""
        here = self.gradient(position)
        hessian = np.zeros((self.count, len(COUNTRY), len(COUNTRY)))
        for row in np.flatnonzero(self.free):
            probe = position.copy()
            probe[row] += _PROBE
            hessian[:, row] = (here - self.gradient(probe)).T / _PROBE
        sizes, axes = np.linalg.eigh((hessian + hessian.mT) / 2)
        # Away from the mode the surface may be flat, or curve the wrong way.
        return np.asarray(axes * np.maximum(np.abs(sizes), 0.25)[:, None] @ axes.mT)
