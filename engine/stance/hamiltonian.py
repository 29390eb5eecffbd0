"""Hamiltonian steps on each country's parameters, with its states integrated out.

Drawn given the states, loadings and small variances would hardly move. All countries leap
together, since one pass of the kernels serves them all, but each is accepted on its own.
"""

import numpy as np

from engine.numerics.jit import Floats
from engine.stance.posterior import CountryPosterior
from engine.stance.priors import COUNTRY

LEAPS = (4, 4, 4, 4, 16)
"""One is picked for each move. Four cross a normal posterior; the long paths are for parameters
that the data hardly bounds."""
TARGET_ACCEPTANCE = 0.85


class Hamiltonian:
    """Keeps each country's step size and the shape of its posterior, both learnt in the warm-up."""

    def __init__(self, posterior: CountryPosterior) -> None:
        self._posterior = posterior
        self._curvature = np.zeros((posterior.count, len(COUNTRY), len(COUNTRY)))
        self._root = self._curvature
        self._step = np.full(posterior.count, 0.2)

    def move(
        self, start: Floats, density: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """From a position with this log density: the next, and each country's chance of moving."""
        momentum = rng.standard_normal(start.T.shape)
        before = density - (momentum**2).sum(axis=1) / 2
        # Now and then a short step, which gets a country out of a narrow corner.
        step = (self._step * rng.random(len(self._step)) ** 0.25)[:, None]
        with np.errstate(all="ignore"):  # a path that overflows is rejected
            position, force = start, self._force(start)
            for _ in range(rng.choice(LEAPS)):
                momentum += step * force / 2
                position = position + np.einsum("cij,cj->ic", self._root, step * momentum)
                force = self._force(position)
                momentum += step * force / 2
            after = self._posterior.log_density(position) - (momentum**2).sum(axis=1) / 2
            chance = np.where(np.isfinite(after), np.exp(np.minimum(after - before, 0)), 0)
        return np.where(rng.random(len(chance)) < chance, position, start), chance

    def learn_step(self, chance: Floats, rate: float) -> None:
        """Lengthen the steps of countries that are accepted too often, and shorten the others'."""
        self._step *= np.exp(rate * (chance - TARGET_ACCEPTANCE))

    def learn_shape(self, position: Floats, weight: float) -> None:
        """Average the log posterior's curvature here into the one that scales the steps."""
        self._curvature += weight * (self._posterior.curvature(position) - self._curvature)
        root = np.linalg.inv(np.linalg.cholesky(self._curvature)).mT
        self._root = np.ascontiguousarray(root * self._posterior.free[:, None])

    def _force(self, position: Floats) -> Floats:
        return np.asarray(np.einsum("cij,ic->cj", self._root, self._posterior.gradient(position)))
