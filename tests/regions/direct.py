"""The posterior of the model-averaged likelihood by random-walk Metropolis, with no regimes drawn.

It is slow, but owes nothing to the Gibbs steps, so it shows how near they come to their target.
"""

import numpy as np

from engine.numerics.jit import Floats, kernel
from tests.regions.plain import plain_filter, plain_weights

START = (-0.7, -0.3, 0.5, 1.4, 2.2, 1.4, 2.2, 1.4, 2.2, 1.0)


@kernel()
def log_posterior(z: Floats, y: Floats, prior: Floats) -> tuple[float, Floats]:
    """The log density and the synchronisation at `z`.

    `z` holds the four means; the log root precisions of a's error and of b's given a's, and the
    slope between them; and the logits of the six staying probabilities and the forgetting factor.
    """
    if z[1] <= 0 or z[3] <= 0:
        return -np.inf, np.zeros(len(y))
    own, given, slope = np.exp(2 * z[4]), np.exp(2 * z[5]), z[6]
    precision = np.array([[own + slope**2 * given, -slope * given], [-slope * given, given]])
    shares = 1 / (1 + np.exp(-z[7:]))
    stay, alpha = shares[:6].copy().reshape(3, 2), shares[6]
    delta, fit = plain_weights(plain_filter(y, z[:4], precision, stay)[2], alpha)
    fit += np.isfinite(y[:, 0] + y[:, 1]).sum() * (z[4] + z[5])

    # The paper's priors, each with the Jacobian of its transformation.
    fit -= 0.5 * ((z[:4] - prior) ** 2).sum()
    fit += z[5] - z[4] - 0.5 * np.trace(precision)
    fit += (8 * np.log(stay[:, 0]) + 2 * np.log(1 - stay[:, 0])).sum()
    fit += (9 * np.log(stay[:, 1]) + np.log(1 - stay[:, 1])).sum()
    fit += np.log(alpha * (1 - alpha)) - (alpha - 0.9) ** 2 / 0.2
    return fit, delta


def direct_mean(y: Floats, prior: Floats, steps: int, rng: np.random.Generator) -> Floats:
    """The mean synchronisation by year. The first half of the steps tunes the proposal."""
    z = np.array([*prior, *START])
    density, delta = log_posterior(z, y, prior)
    root, visited, total = 0.05 * np.eye(len(z)), np.empty((steps, len(z))), np.zeros(len(y))
    for step in range(steps):
        if 0 < step < steps / 2 and step % 1000 == 0:
            covariance = np.cov(visited[step // 3 : step].T)
            root = 0.5 * np.linalg.cholesky(covariance + 1e-5 * np.eye(len(z)))
        proposed = z + root @ rng.standard_normal(len(z))
        other_density, other_delta = log_posterior(proposed, y, prior)
        if np.log(rng.random()) < other_density - density:
            z, density, delta = proposed, other_density, other_delta
        visited[step] = z
        if step >= steps / 2:
            total += delta
    return total / (steps // 2)
