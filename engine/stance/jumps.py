"""Metropolis jumps between two readings of a country's own cycle: short-lived, or persistent.

Many countries' posteriors have a mode at each, with different variances and rate effects, and
Hamiltonian steps pass between them only once in hundreds of sweeps. The warm-up fits a normal
distribution to each reading. A jump maps a point of one to the matching point of the other, and
is accepted by the posterior itself, so a poor fit costs speed and nothing else.
"""

import numpy as np

from engine.numerics.jit import Floats, Integers
from engine.stance.posterior import CountryPosterior
from engine.stance.priors import COUNTRY, ROW

_FIRST_LAG, _SECOND_LAG = ROW["phi1"], ROW["phi2"]
_READINGS = np.arctanh([[0.8, 0.1], [0.98, -0.8]])
"""The partial autocorrelations of a short-lived cycle and of a persistent one, as positions."""
_TETHER = 4.0
"""The precision that ties each fit's second lag to its reading, so that the two stay apart."""
_LONGEST_STEP = 2.0
"""Of a centre in one sweep, in standard deviations."""


class Jumps:
    """Arrays have the two readings on their first axis."""

    def __init__(self, posterior: CountryPosterior, position: Floats) -> None:
        self._posterior = posterior
        self._centres = np.stack([position, position])
        self._centres[:, [_FIRST_LAG, _SECOND_LAG]] = _READINGS[..., None]
        self._curvatures = np.zeros((2, posterior.count, len(COUNTRY), len(COUNTRY)))
        self.learn_shapes(1)

    def move(
        self, start: Floats, density: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """From a position with this log density: the next position, and its log density."""
        countries, here = np.arange(len(density)), self._reading(start)
        there = 1 - here
        offset = start.T - self._centres[here, :, countries]
        scores = np.einsum("cij,cj->ci", self._inverse_roots[here, countries], offset)
        position = np.einsum("cij,cj->ic", self._roots[there, countries], scores)
        position += self._centres[there, :, countries].T
        log_jacobian = self._log_volumes[there, countries] - self._log_volumes[here, countries]
        with np.errstate(all="ignore"):  # a point that overflows is rejected
            reached = self._posterior.log_density(position)
            gain = np.where(np.isfinite(reached), reached - density + log_jacobian, -np.inf)
        # Only from the other reading would the same rule lead back.
        accepted = (self._reading(position) == there) & (gain > -rng.exponential(size=len(gain)))
        return np.where(accepted, position, start), np.where(accepted, reached, density)

    def learn_shapes(self, weight: float) -> None:
        """Average the curvature at each centre into its fit."""
        for centre, kept in zip(self._centres, self._curvatures, strict=True):
            curvature = self._posterior.curvature(centre)
            curvature[:, _SECOND_LAG, _SECOND_LAG] += _TETHER
            kept += weight * (curvature - kept)
        sizes, axes = np.linalg.eigh(self._curvatures)
        # Symmetric roots, so that a parameter's own deviation carries over as far as it can.
        self._roots = axes / np.sqrt(sizes)[..., None, :] @ axes.mT
        self._inverse_roots = axes * np.sqrt(sizes)[..., None, :] @ axes.mT
        self._log_volumes = -np.log(sizes).sum(axis=2) / 2

    def learn_centres(self, rate: float) -> None:
        """Move each centre by this share of a Newton step toward its mode."""
        for centre, root, reading in zip(self._centres, self._roots, _READINGS, strict=True):
            gradient = self._posterior.gradient(centre)
            gradient[_SECOND_LAG] -= _TETHER * (centre[_SECOND_LAG] - reading[1])
            step = rate * np.einsum("cij,ic->jc", root, gradient)
            step /= np.maximum(np.linalg.norm(step, axis=0) / _LONGEST_STEP, 1)
            centre += np.einsum("cij,jc->ic", root, step)

    def _reading(self, position: Floats) -> Integers:
        border = self._centres[:, _SECOND_LAG].mean(axis=0)
        return np.asarray(position[_SECOND_LAG] < border, dtype=np.int64)
