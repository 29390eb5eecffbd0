"""Hamiltonian steps on each country's parameters, with its states integrated out.

Drawn given the states, loadings and small variances would hardly move. All countries leap
together, since one pass of the kernels serves them all, but each is accepted on its own.
"""

from collections.abc import Collection

import numpy as np

from engine.numerics.jit import Floats
from engine.stance.priors import COUNTRY, add_prior, constrain, unconstrain
from engine.stance.system import System

LEAPS = (6, 6, 18)
"""One is picked for each move. Six cross a normal posterior; the long paths are for countries
whose own cycle may be either short-lived or persistent."""
TARGET_ACCEPTANCE = 0.8
_PROBE = 1e-4


class Hamiltonian:
    """Keeps each country's step size and the shape of its posterior, both learnt in the warm-up."""

    def __init__(self, system: System, fixed: Collection[str] = ()) -> None:
        self._system = system
        self._free = np.array([name not in fixed for name in COUNTRY])
        self._curvature = np.zeros((system.count, len(COUNTRY), len(COUNTRY)))
        self._root = self._curvature
        self._step = np.full(system.count, 0.2)

    def move(self, values: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The next parameters, and the probability with which each country's were accepted."""
        with np.errstate(all="ignore"):  # a path that overflows is rejected
            position = unconstrain(values)
            prior, force = self._force(position)
            momentum = rng.standard_normal(force.shape)
            before = prior + self._system.log_likelihood() - (momentum**2).sum(axis=1) / 2
            # Now and then a short step, which gets a country out of a narrow corner.
            step = (self._step * rng.random(len(self._step)) ** 0.25)[:, None]
            for _ in range(rng.choice(LEAPS)):
                momentum += step * force / 2
                position = position + np.einsum("cij,cj->ic", self._root, step * momentum)
                prior, force = self._force(position)
                momentum += step * force / 2
            after = prior + self._system.log_likelihood() - (momentum**2).sum(axis=1) / 2
            chance = np.where(np.isfinite(after), np.exp(np.minimum(after - before, 0)), 0)
            moved = self._free[:, None] & (rng.random(len(chance)) < chance)
            return np.where(moved, constrain(position), values), chance

    def learn_step(self, chance: Floats, rate: float) -> None:
        """Lengthen the steps of countries that are accepted too often, and shorten the others'."""
        self._step *= np.exp(rate * (chance - TARGET_ACCEPTANCE))

    def learn_shape(self, values: Floats, weight: float) -> None:
        """Average the log posterior's curvature here into the one that scales the steps."""
        position = unconstrain(values)
        here = self._gradient(position)[1]
        probes = position + _PROBE * np.eye(len(COUNTRY))[:, :, None]
        hessian = np.stack([here - self._gradient(probe)[1] for probe in probes]).T / _PROBE
        hessian *= np.outer(self._free, self._free)
        sizes, axes = np.linalg.eigh((hessian + hessian.mT) / 2)
        # Away from the mode the surface may be flat, or curve the wrong way.
        curvature = axes * np.maximum(np.abs(sizes), 0.25)[:, None] @ axes.mT
        self._curvature += weight * (curvature - self._curvature)
        self._root = np.linalg.inv(np.linalg.cholesky(self._curvature)).mT * self._free[:, None]

    def _gradient(self, position: Floats) -> tuple[Floats, Floats]:
        values = constrain(position)
        return add_prior(position, values, self._system.gradient(values))

    def _force(self, position: Floats) -> tuple[Floats, Floats]:
        prior, gradient = self._gradient(position)
        return prior, np.einsum("cij,ic->cj", self._root, gradient)
