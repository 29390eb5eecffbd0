"""The sampler for one pair, written in the paper's own terms: the oracle, and the benchmark's peer.

It shares no code with the engine: double precision, library functions and NumPy's generator.
"""

import numpy as np

from engine.numerics.jit import Floats, Integers, kernel


@kernel()
def plain_filter(
    y: Floats, mu: Floats, precision: Floats, stay: Floats
) -> tuple[Floats, Floats, Floats]:
    """Equations 8-13 for y (years x 2). `stay[k, s]` is chain k's (a, b, shared) in regime s.

    Returns the filtered probabilities of the independent model (years x 2 x 2) and of the
    dependent one (years x 2), and their predictive likelihoods (years x 2).
    """
    years = len(y)
    move, ergodic = np.empty((3, 2, 2)), np.empty((3, 2))
    for k in range(3):
        for s in range(2):
            move[k, s, s], move[k, s, 1 - s] = stay[k, s], 1 - stay[k, s]
            ergodic[k, s] = (1 - stay[k, 1 - s]) / (2 - stay[k, 0] - stay[k, 1])
    apart, shared = np.zeros((years + 1, 2, 2)), np.zeros((years + 1, 2))
    likelihood = np.zeros((years, 2))
    for i in range(2):
        shared[0, i] = ergodic[2, i]
        for j in range(2):
            apart[0, i, j] = ergodic[0, i] * ergodic[1, j]
    for t in range(years):
        for i in range(2):
            for j in range(2):
                ea, eb = y[t, 0] - mu[0] - mu[1] * i, y[t, 1] - mu[2] - mu[3] * j
                q = precision[0, 0] * ea**2 + 2 * precision[0, 1] * ea * eb
                density = 1.0 if np.isnan(q) else np.exp(-(q + precision[1, 1] * eb**2) / 2)
                for g in range(2):
                    for h in range(2):
                        predicted = apart[t, g, h] * move[0, g, i] * move[1, h, j]
                        apart[t + 1, i, j] += predicted * density
                    if i == j:
                        shared[t + 1, i] += shared[t, g] * move[2, g, i] * density
                likelihood[t, 0] += apart[t + 1, i, j]
            likelihood[t, 1] += shared[t + 1, i]
        for i in range(2):
            shared[t + 1, i] /= likelihood[t, 1]
            for j in range(2):
                apart[t + 1, i, j] /= likelihood[t, 0]
    return apart[1:], shared[1:], likelihood


@kernel()
def plain_weights(likelihood: Floats, alpha: float) -> tuple[Floats, float]:
    """Equations 11 and 14: the dependent model's weight, and the averaged log likelihood."""
    delta, total = np.empty(len(likelihood)), 0.0
    apart, shared = 0.5, 0.5
    for t in range(len(likelihood)):
        apart, shared = apart**alpha, shared**alpha
        predicted = apart + shared
        apart, shared = apart * likelihood[t, 0], shared * likelihood[t, 1]
        updated = apart + shared
        apart, shared = apart / updated, shared / updated
        delta[t] = shared
        total += np.log(updated / predicted)
    return delta, total


@kernel()
def plain_joint_regimes(
    apart: Floats,
    shared: Floats,
    delta: Floats,
    stay: Floats,
    regime: Integers,
    rng: np.random.Generator,
) -> None:
    """Fill in the first two rows of `regime` from equations 15 and 31, on all four states."""
    years, mass = len(delta), np.empty(4)
    for t in range(years - 1, -1, -1):
        for state in range(4):
            i, j = divmod(state, 2)
            own = (1 - delta[t]) * apart[t, i, j]
            common = delta[t] * shared[t, i] if i == j else 0.0
            if t < years - 1:
                g, h = regime[0, t + 1], regime[1, t + 1]
                own *= _move(stay, 0, i, g) * _move(stay, 1, j, h)
                common *= _move(stay, 2, i, g) if g == h else 0.0
            mass[state] = own + common
        state, left = 0, rng.random() * mass.sum()
        while state < 3 and left > mass[state]:
            left -= mass[state]
            state += 1
        regime[0, t], regime[1, t] = divmod(state, 2)


@kernel()
def _move(stay: Floats, chain: int, now: int, later: int) -> float:
    return float(stay[chain, now] if now == later else 1 - stay[chain, now])


@kernel()
def plain_sampler(
    y: Floats, prior: Floats, discarded: int, kept: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draws of the synchronisation (kept x years) and of the forgetting factor."""
    years = len(y)
    seen = np.flatnonzero(~np.isnan(y[:, 0] + y[:, 1]))
    mu, alpha = prior.copy(), 0.9
    precision = np.diag(1 / np.array([1 + y[seen, 0].var(), 1 + y[seen, 1].var()]))
    stay = np.array([[0.8, 0.9]] * 3)
    regime = np.empty((3, years), np.int64)
    deltas, alphas = np.empty((kept, years)), np.empty(kept)
    for sweep in range(-discarded, kept):
        apart, shared, likelihood = plain_filter(y, mu, precision, stay)
        delta, fit = plain_weights(likelihood, alpha)
        proposed = rng.beta(2, 1)
        other, other_fit = plain_weights(likelihood, proposed)
        log_prior = ((alpha - 0.9) ** 2 - (proposed - 0.9) ** 2) / (2 * 0.1)
        if np.log(rng.random()) < other_fit - fit + log_prior + np.log(alpha / proposed):
            alpha, delta = proposed, other

        plain_joint_regimes(apart, shared, delta, stay, regime, rng)
        for t in range(years - 1, -1, -1):
            low, high = shared[t, 0], shared[t, 1]
            if t < years - 1:
                low *= _move(stay, 2, 0, regime[2, t + 1])
                high *= _move(stay, 2, 1, regime[2, t + 1])
            regime[2, t] = rng.random() <= high / (high + low)
        for k in range(3):
            moves = np.array([[8.0, 2.0], [1.0, 9.0]])
            for t in range(years - 1):
                moves[regime[k, t], regime[k, t + 1]] += 1
            for s in range(2):
                stay[k, s] = rng.beta(moves[s, s], moves[s, 1 - s])

        information, score, x = np.eye(4), prior.copy(), np.ones(4)
        for t in seen:
            x[1], x[3] = regime[0, t], regime[1, t]
            for i in range(4):
                score[i] += x[i] * (precision[i // 2, 0] * y[t, 0] + precision[i // 2, 1] * y[t, 1])
                for j in range(4):
                    information[i, j] += x[i] * precision[i // 2, j // 2] * x[j]
        covariance = np.linalg.inv(information)
        drawn = covariance @ score + np.linalg.cholesky(covariance) @ rng.standard_normal(4)
        if drawn[1] > 0 and drawn[3] > 0:
            mu = drawn

        squares = np.eye(2)
        for t in seen:
            for i in range(2):
                x[i] = y[t, i] - mu[2 * i] - mu[2 * i + 1] * regime[i, t]
                for j in range(i + 1):
                    squares[i, j] += x[i] * x[j]
        squares[0, 1] = squares[1, 0]
        bartlett = np.zeros((2, 2))
        bartlett[0, 0] = np.sqrt(rng.chisquare(len(seen)))
        bartlett[1, 1] = np.sqrt(rng.chisquare(len(seen) - 1))
        bartlett[1, 0] = rng.standard_normal()
        root = np.linalg.cholesky(np.linalg.inv(squares)) @ bartlett
        precision = root @ root.T
        if sweep >= 0:
            deltas[sweep], alphas[sweep] = delta, alpha
    return deltas, alphas
