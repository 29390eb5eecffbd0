"""One Gibbs sweep of the VAR with Cogley-Sargent stochastic volatility (appendix B).

    y_t = B x_t + u_t,   F⁻¹ u_t = e_t,   e_it ~ N(0, s_i exp(λ_it)),   λ_it = γ λ_i,t-1 + N(0, φ_i)

T quarters, n equations, k regressors. Kernels take their random numbers, so that they can be
compared exactly with plain linear algebra.
"""

import numpy as np

from engine.numerics.jit import Floats, kernel

# Omori, Chib, Shephard and Nakajima's (2007) ten normals for the logarithm of a χ²(1) variable.
MIXTURE_WEIGHTS = np.array(
    [0.00609, 0.04775, 0.13057, 0.20674, 0.22715, 0.18842, 0.12047, 0.05591, 0.01575, 0.00115]
)
MIXTURE_MEANS = np.array(
    [1.92677, 1.34744, 0.73504, 0.02266, -0.85173, -1.97278, -3.46788, -5.55246, -8.68384, -14.65]
)
MIXTURE_VARIANCES = np.array(
    [0.11265, 0.17788, 0.26768, 0.40611, 0.62699, 0.98583, 1.57469, 2.54498, 4.16591, 7.33342]
)
_HEIGHTS = MIXTURE_WEIGHTS / np.sqrt(MIXTURE_VARIANCES)
_PRECISIONS = 1 / MIXTURE_VARIANCES

OFFSET = 1e-4
"""Added to squared standardised errors, so that a rate stuck at zero keeps a finite volatility."""
LOADING_PRECISION = 1e-4
"""Of the diffuse prior on F⁻¹."""
PHI_PRIOR_MEAN = 0.25
"""φ is this times a χ²(1) variable: zero is possible, and so are large swings."""
LEAST_START_PRECISION = 0.01
"""Relative to 1/φ. The first λ is stationary, or nearly diffuse for a random walk."""

_FAST = {"reassoc", "contract", "nsz", "arcp"}


@kernel()
def sweeps(
    y: Floats,
    x: Floats,
    prior_mean: Floats,
    prior_precision: Floats,
    scale: Floats,
    gamma: float,
    normals: Floats,
    uniforms: Floats,
    gammas: Floats,
    coefficients: Floats,
    unmixing: Floats,
    log_volatility: Floats,
    phi: Floats,
) -> None:
    """Fill draws 1, 2, ... of the last four arrays, starting from their draw 0.

    y: n x T. x: k x T. Priors: n x k.
    Random numbers, a draw and an equation: k + n + T + 1 normals, T + 1 uniforms, and a gamma
    of shape (T - 1) / 2. coefficients (B): n x k. unmixing (F⁻¹): n x n. log_volatility: n x T.
    """
    n, quarters = y.shape
    k = x.shape[0]
    weights, residuals = np.empty((n, quarters)), np.empty((n, quarters))
    squares = np.empty(quarters)
    for draw in range(normals.shape[0]):
        new = draw + 1
        for i in range(n):
            for t in range(quarters):
                weights[i, t] = np.exp(-log_volatility[draw, i, t]) / scale[i]
        b = coefficients[new]
        _draw_coefficients(
            y, x, prior_mean, prior_precision, unmixing[draw], weights, normals[draw], b
        )
        for i in range(n):
            for t in range(quarters):
                residuals[i, t] = y[i, t]
            for j in range(k):
                _add(residuals[i], -b[i, j], x[j])
        for i in range(n):
            z, row = normals[draw, i], unmixing[new, i]
            _draw_unmixing(residuals, weights[i], i, z[k:], row)
            for t in range(quarters):
                error = 0.0
                for j in range(i + 1):
                    error += row[j] * residuals[j, t]
                squares[t] = np.log(error * error / scale[i] + OFFSET)
            phi[new, i] = _draw_volatility(
                squares,
                log_volatility[draw, i],
                phi[draw, i],
                gamma,
                z[k + n :],
                uniforms[draw, i],
                gammas[draw, i],
                log_volatility[new, i],
            )


@kernel(fastmath=_FAST)
def _draw_coefficients(
    y: Floats,
    x: Floats,
    prior_mean: Floats,
    prior_precision: Floats,
    a: Floats,
    weights: Floats,
    normals: Floats,
    out: Floats,
) -> None:
    """All equations jointly. The precision is Σ_i (a_i a_i') ⊗ X'W_i X, with a_i a row of F⁻¹."""
    n, quarters = y.shape
    k = x.shape[0]
    precision, shift, z = np.zeros((n * k, n * k)), np.zeros(n * k), np.zeros(n * k)
    weighted = np.zeros(quarters)
    moments = np.zeros((k, k))
    target = np.zeros(quarters)
    for i in range(n):
        target[:] = 0.0
        for p in range(i + 1):
            _add(target, a[i, p], y[p])
        for r in range(k):
            cross = 0.0
            for t in range(quarters):
                weighted[t] = weights[i, t] * x[r, t]
                cross += weighted[t] * target[t]
            for c in range(r + 1):
                total = 0.0
                for t in range(quarters):
                    total += weighted[t] * x[c, t]
                moments[r, c] = moments[c, r] = total
            for p in range(i + 1):
                shift[p * k + r] += a[i, p] * cross
        for r in range(k):
            for p in range(i + 1):
                for q in range(p + 1):
                    both, row = a[i, p] * a[i, q], precision[p * k + r, q * k :]
                    for c in range(k):
                        row[c] += both * moments[r, c]
            precision[i * k + r, i * k + r] += prior_precision[i, r]
            shift[i * k + r] += prior_precision[i, r] * prior_mean[i, r]
            z[i * k + r] = normals[i, r]
    _draw_normal(precision, shift, z)
    for i in range(n):
        for r in range(k):
            out[i, r] = shift[i * k + r]


@kernel()
def _draw_unmixing(residuals: Floats, weights: Floats, i: int, z: Floats, row: Floats) -> None:
    """Row i of F⁻¹: a weighted regression of residual i on minus the earlier ones."""
    precision, shift = np.zeros((i, i)), np.zeros(i)
    for p in range(i):
        precision[p, p] = LOADING_PRECISION
        for t in range(len(weights)):
            weighted = weights[t] * residuals[p, t]
            shift[p] -= weighted * residuals[i, t]
            for q in range(p + 1):
                precision[p, q] += weighted * residuals[q, t]
    _draw_normal(precision, shift, z)
    for p in range(len(row)):
        row[p] = shift[p] if p < i else 1.0 if p == i else 0.0


@kernel()
def _draw_volatility(
    squares: Floats,
    previous: Floats,
    phi: float,
    gamma: float,
    z: Floats,
    uniforms: Floats,
    gamma_draw: float,
    path: Floats,
) -> float:
    """Draw the mixture's components, then the whole path of λ, and return a new φ."""
    quarters = len(squares)
    seen, sharpness = np.zeros(quarters), np.zeros(quarters)
    _draw_components(squares, previous, uniforms, seen, sharpness)

    # The path's precision is tridiagonal: factorise (LDL') and solve forwards, then draw backwards.
    start = max(1 - gamma * gamma, LEAST_START_PRECISION)
    link, step_precision = gamma / phi, 1 / phi
    pulls = np.zeros(quarters)
    pull = carried = 0.0
    for t in range(quarters):
        prior = (start if t == 0 else 1.0) + (gamma * gamma if t < quarters - 1 else 0.0)
        variance = 1 / (sharpness[t] + prior * step_precision - link * pull)
        carried = sharpness[t] * seen[t] + pull * carried
        path[t] = variance * carried + np.sqrt(variance) * z[t]
        pull = pulls[t] = link * variance
    innovations = 0.0
    for t in range(quarters - 2, -1, -1):
        path[t] += pulls[t] * path[t + 1]
        innovations += (path[t + 1] - gamma * path[t]) ** 2
    innovations += start * path[0] ** 2

    # φ given λ mixes badly when φ is small, and given λ/√φ when it is large: interweave the two.
    proposal = innovations / (2 * gamma_draw)
    if np.log(uniforms[quarters]) < (phi - proposal) / (2 * PHI_PRIOR_MEAN):
        phi = proposal
    root = np.sqrt(phi)
    precision = shift = 0.0
    for t in range(quarters):
        precision += sharpness[t] * path[t] * path[t]
        shift += sharpness[t] * seen[t] * path[t]
    precision = precision / phi + 1 / PHI_PRIOR_MEAN
    new_root = shift / root / precision + z[quarters] / np.sqrt(precision)
    stretch = new_root / root
    for t in range(quarters):
        path[t] *= stretch
    return float(new_root * new_root)


@kernel(fastmath=_FAST | {"nnan"})
def _draw_components(
    squares: Floats, path: Floats, uniforms: Floats, seen: Floats, sharpness: Floats
) -> None:
    """Pick each quarter's normal; fill what it then says about λ, and with what precision."""
    quarters = len(squares)
    odds = np.zeros((10, quarters))
    total = np.zeros(quarters)
    for m in range(10):
        mean, height, rate = MIXTURE_MEANS[m], _HEIGHTS[m], _PRECISIONS[m] / 2048
        for t in range(quarters):
            # exp(-1024 w) by a series and ten squarings, good to 1e-12 where it counts. Unlike
            # the library's exp it runs in vector lanes, and there are 4,200 of them a sweep.
            w = min((squares[t] - path[t] - mean) ** 2 * rate, 0.6)
            tail = 1 / 24 - w * (1 / 120 - w * (1 / 720 - w * (1 / 5040)))
            density = 1 - w * (1 - w * (1 / 2 - w * (1 / 6 - w * tail)))
            for _ in range(10):
                density *= density
            total[t] += height * density
            odds[m, t] = total[t]
    for t in range(quarters):
        chosen = 0
        for m in range(9):
            chosen += odds[m, t] <= uniforms[t] * total[t]
        seen[t], sharpness[t] = squares[t] - MIXTURE_MEANS[chosen], _PRECISIONS[chosen]


@kernel(fastmath=_FAST)
def _draw_normal(precision: Floats, shift: Floats, z: Floats) -> None:
    """Overwrite `shift` with a draw from N(P⁻¹ shift, P⁻¹), and P's lower half with its factor."""
    size = len(shift)
    for c in range(size):
        # Column by column, so that no sum waits for the one before it.
        pivot = 0.0
        for r in range(c, size):
            rest = precision[r, c]
            for m in range(c):
                rest -= precision[r, m] * precision[c, m]
            if r == c:
                pivot = 1 / np.sqrt(rest)
            precision[r, c] = rest * pivot
        rest = shift[c]
        for m in range(c):
            rest -= precision[c, m] * shift[m]
        shift[c] = rest * pivot
    for r in range(size):
        shift[r] += z[r]
    for r in range(size - 1, -1, -1):
        value = shift[r] = shift[r] / precision[r, r]
        for m in range(r):
            shift[m] -= precision[r, m] * value


@kernel(fastmath=_FAST)
def _add(target: Floats, factor: float, values: Floats) -> None:
    for t in range(len(target)):
        target[t] += factor * values[t]
