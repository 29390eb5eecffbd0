"""Whether Markov chains agree, and what their draws are worth (Vehtari et al. 2021).

Draws have the shape (chains, draws, ...); a diagnostic has the shape of the remaining axes.
A quantity that never moves has no diagnostic: it gets NaN, which passes no threshold.
"""

import numpy as np
from scipy import fft, special, stats

from engine.numerics.jit import Floats


def r_hat(draws: Floats) -> Floats:
    """Rank-normalised split R-hat: the worse of the chains' disagreement on centre and spread."""
    halves = _split(draws)
    folded = np.abs(halves - np.median(halves, axis=(0, 1)))
    return np.asarray(np.fmax(_ratio(_normal_scores(halves)), _ratio(_normal_scores(folded))))


def effective_size(draws: Floats) -> Floats:
    """The number of independent draws that would locate the centre as well (bulk ESS)."""
    scores = _normal_scores(_split(draws))
    chains, length = scores.shape[:2]
    within, total = _variances(scores)
    padded = fft.next_fast_len(2 * length)
    spectrum = fft.rfft(scores - scores.mean(axis=1, keepdims=True), padded, axis=1)
    covariances = fft.irfft((np.abs(spectrum) ** 2).mean(axis=0), padded, axis=0)[:length] / length
    with np.errstate(divide="ignore", invalid="ignore"):
        correlations = 1 - (within - covariances) / total
    correlations[0] = 1
    # Geyer's rule: sums of neighbouring correlations are positive and fall.
    pairs = correlations[: length - 1 : 2] + correlations[1::2]
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0), axis=0).sum(axis=0) - 1
    count = chains * length
    return np.where(total > 0, count / np.maximum(time, 1 / np.log10(count)), np.nan)


def _split(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    if half < 2:
        raise ValueError("a chain needs at least four draws")
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    count = draws.shape[0] * draws.shape[1]
    ranks = stats.rankdata(draws.reshape(count, -1), axis=0)
    return np.asarray(special.ndtri((ranks - 0.375) / (count + 0.25))).reshape(draws.shape)


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """The variance within chains, and the estimate that adds the variance between them."""
    length = draws.shape[1]
    within = draws.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (length - 1) / length + draws.mean(axis=1).var(axis=0, ddof=1)


def _ratio(draws: Floats) -> Floats:
    within, total = _variances(draws)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.sqrt(total / within))
