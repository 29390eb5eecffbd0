"""The filter of the paper's section 2.2, and the step for its forgetting factor, in lanes.

`Rows` have a row for each year. Regime 0 is low growth and regime 1 high growth.
"""

from typing import NamedTuple

from engine.numerics.lane_math import FLOOR, exp, larger, log, smaller, uniform
from engine.numerics.lanes import Lanes, Rows, Streams, compiled, load, spread, sqrt, store, where

FORGETTING_MEAN, FORGETTING_VARIANCE = 0.9, 0.1


class Growth(NamedTuple):
    """Two regions' growth. `seen` is 1 in their common years; elsewhere all three are 0."""

    a: Rows
    b: Rows
    seen: Rows


class Means(NamedTuple):
    """Each region's growth in its low regime, and what the high regime adds (equation 2)."""

    low_a: Lanes
    gap_a: Lanes
    low_b: Lanes
    gap_b: Lanes


class Precision(NamedTuple):
    """The inverse of the errors' covariance."""

    aa: Lanes
    ab: Lanes
    bb: Lanes


class Chain(NamedTuple):
    """The probabilities of leaving the low regime and of leaving the high one."""

    up: Lanes
    down: Lanes


class Chains(NamedTuple):
    """Each region's own chain, and that of a shared cycle."""

    a: Chain
    b: Chain
    shared: Chain


class Filtered(NamedTuple):
    """The regimes' probabilities under each model, given the years so far."""

    apart: tuple[Rows, Rows, Rows, Rows]
    """With independent cycles: both low, only b high, only a high, both high."""
    shared: tuple[Rows, Rows]
    """With one cycle: low, high."""
    evidence: Rows
    """The predictive likelihood of a shared cycle over that of independent ones."""


@compiled
def filter_regimes(
    y: Growth, mean: Means, precision: Precision, chains: Chains, out: Filtered
) -> None:
    """Hamilton's filter for both models, from their ergodic probabilities (equations 8-13)."""
    a, b, shared = chains
    high_a, high_b = a.up / (a.up + a.down), b.up / (b.up + b.down)
    low_a, low_b = a.down / (a.up + a.down), b.down / (b.up + b.down)
    p00, p01, p10, p11 = low_a * low_b, low_a * high_b, high_a * low_b, high_a * high_b
    d0, d1 = shared.down / (shared.up + shared.down), shared.up / (shared.up + shared.down)
    half_aa, half_bb = -0.5 * precision.aa, -0.5 * precision.bb
    for t in range(len(y.seen)):
        ea0, eb0 = load(y.a, t) - mean.low_a, load(y.b, t) - mean.low_b
        ea1, eb1 = ea0 - mean.gap_a, eb0 - mean.gap_b
        qa0, qa1 = half_aa * ea0 * ea0, half_aa * ea1 * ea1
        qb0, qb1 = half_bb * eb0 * eb0, half_bb * eb1 * eb1
        cross0, cross1 = precision.ab * ea0, precision.ab * ea1
        q00, q01 = qa0 + qb0 - cross0 * eb0, qa0 + qb1 - cross0 * eb1
        q10, q11 = qa1 + qb0 - cross1 * eb0, qa1 + qb1 - cross1 * eb1
        # Only ratios of densities matter. In a missing year they are all one.
        top, seen = larger(larger(q00, q01), larger(q10, q11)), load(y.seen, t)
        f00, f01 = exp((q00 - top) * seen), exp((q01 - top) * seen)
        f10, f11 = exp((q10 - top) * seen), exp((q11 - top) * seen)

        p00, p10 = _predict(p00, p10, a)
        p01, p11 = _predict(p01, p11, a)
        p00, p01 = _predict(p00, p01, b)
        p10, p11 = _predict(p10, p11, b)
        p00, p01, p10, p11 = p00 * f00, p01 * f01, p10 * f10, p11 * f11
        scale = 1.0 / ((p00 + p01) + (p10 + p11))
        p00, p01, p10, p11 = p00 * scale, p01 * scale, p10 * scale, p11 * scale

        d0, d1 = _predict(d0, d1, shared)
        d0, d1 = d0 * f00, d1 * f11
        likelihood = d0 + d1
        d0, d1 = d0 / likelihood, d1 / likelihood

        store(out.apart[0], t, p00)
        store(out.apart[1], t, p01)
        store(out.apart[2], t, p10)
        store(out.apart[3], t, p11)
        store(out.shared[0], t, d0)
        store(out.shared[1], t, d1)
        store(out.evidence, t, likelihood * scale)


@compiled
def _predict(low: Lanes, high: Lanes, chain: Chain) -> tuple[Lanes, Lanes]:
    return low * (1.0 - chain.up) + high * chain.down, low * chain.up + high * (1.0 - chain.down)


@compiled
def average_models(evidence: Rows, log_evidence: Rows, forgetting: Lanes, weight: Rows) -> Lanes:
    """Fill in the shared cycle's weight (equations 11 and 14), starting from even odds.

    Returns the model-averaged log likelihood, less that of independent cycles.
    """
    log_odds, log_likelihood = spread(0.0), spread(0.0)
    for t in range(len(evidence)):
        log_odds *= forgetting
        before = exp(smaller(log_odds, -FLOOR))
        after = before * load(evidence, t)
        log_odds += load(log_evidence, t)
        store(weight, t, after / (1.0 + after))
        log_likelihood += log((1.0 + after) / (1.0 + before))
    return log_likelihood


@compiled
def take_logs(rows: Rows, logs: Rows) -> None:
    """Fill in `logs`."""
    for t in range(len(rows)):
        store(logs, t, log(load(rows, t)))


@compiled
def draw_forgetting(
    evidence: Rows, log_evidence: Rows, current: Lanes, weight: Rows, other: Rows, streams: Streams
) -> Lanes:
    """A Metropolis step on the model-averaged likelihood; `weight` is left at its outcome.

    The paper's own step regresses a function of the factor on its input, and collapses to 1.
    Proposals have density 2α on (0, 1), which is close to the truncated prior. `other` is room
    for the proposal's weights.
    """
    proposed = sqrt(uniform(streams))
    gain = average_models(evidence, log_evidence, proposed, other)
    gain -= average_models(evidence, log_evidence, current, weight)
    was, now = current - FORGETTING_MEAN, proposed - FORGETTING_MEAN
    gain += (was * was - now * now) * (0.5 / FORGETTING_VARIANCE)
    accepted = log(uniform(streams) * proposed / current) < gain
    for t in range(len(evidence)):
        store(weight, t, where(accepted, load(other, t), load(weight, t)))
    return where(accepted, proposed, current)
