"""The Gibbs steps of the paper's appendix A, in lanes."""

from engine.numerics.lane_math import beta, gamma, larger, normal, smaller, uniform
from engine.numerics.lanes import (
    Lanes,
    Rows,
    Streams,
    compiled,
    inlined,
    load,
    spread,
    sqrt,
    store,
    where,
)
from engine.regions.filtering import Chain, Chains, Filtered, Growth, Means, Precision

STAY_LOW, LEAVE_LOW, STAY_HIGH, LEAVE_HIGH = 8.0, 2.0, 9.0, 1.0
"""The beta priors of the transition probabilities."""
LEAST_WEIGHT = 1e-7
"""Of independent cycles. Rounded to zero, it could leave no way into a year of unlike regimes."""


@compiled
def draw_joint_regimes(
    filtered: Filtered, weight: Rows, chains: Chains, a: Rows, b: Rows, streams: Streams
) -> None:
    """Fill in both regions' regimes, drawn together from the last year back (equations 15, 31).

    The paper's equation 29 draws each region's path from its own margin. With correlated errors
    that is no Gibbs step: it invents years of unlike regimes, and the closest pairs collapse.
    """
    # The chance of moving on to next year's regimes, from the low regime and from the high one.
    a_low = a_high = b_low = b_high = shared_low = shared_high = spread(1.0)
    for t in range(len(weight) - 1, -1, -1):
        delta = load(weight, t)
        apart = larger(1.0 - delta, LEAST_WEIGHT)
        p00 = apart * load(filtered.apart[0], t) * a_low * b_low
        p01 = apart * load(filtered.apart[1], t) * a_low * b_high
        p10 = apart * load(filtered.apart[2], t) * a_high * b_low
        p11 = apart * load(filtered.apart[3], t) * a_high * b_high
        p00 += delta * load(filtered.shared[0], t) * shared_low
        p11 += delta * load(filtered.shared[1], t) * shared_high

        u = uniform(streams) * ((p00 + p01) + (p10 + p11))
        now_a = where(u > p00 + p01, 1.0, 0.0)
        now_b = where(u > where(now_a > 0.5, p00 + p01 + p10, p00), 1.0, 0.0)
        store(a, t, now_a)
        store(b, t, now_b)

        a_low, a_high = _chances_of(now_a, chains.a)
        b_low, b_high = _chances_of(now_b, chains.b)
        shared_low, shared_high = _chances_of(now_a, chains.shared)
        alike = 1.0 - (now_a - now_b) * (now_a - now_b)
        shared_low, shared_high = alike * shared_low, alike * shared_high


@compiled
def draw_shared_regimes(filtered: Filtered, chain: Chain, path: Rows, streams: Streams) -> None:
    """Fill in the regimes of the model with one cycle (equations 30-32)."""
    from_low = from_high = spread(1.0)
    for t in range(len(path) - 1, -1, -1):
        low = load(filtered.shared[0], t) * from_low
        high = load(filtered.shared[1], t) * from_high
        now = where(uniform(streams) * (low + high) < high, 1.0, 0.0)
        store(path, t, now)
        from_low, from_high = _chances_of(now, chain)


@inlined
def _chances_of(regime: Lanes, chain: Chain) -> tuple[Lanes, Lanes]:
    """The chance of moving to `regime` from the low regime, and from the high one."""
    is_high = regime > 0.5
    return where(is_high, chain.up, 1.0 - chain.up), where(is_high, 1.0 - chain.down, chain.down)


@compiled
def draw_chain(path: Rows, streams: Streams) -> Chain:
    """The transition probabilities, given a path of regimes (equation 35)."""
    moves = len(path) - 1
    from_high, to_high, stayed_high = spread(0.0), spread(0.0), spread(0.0)
    for t in range(moves):
        now, later = load(path, t), load(path, t + 1)
        from_high += now
        to_high += later
        stayed_high += now * later
    rose, fell = to_high - stayed_high, from_high - stayed_high
    return Chain(
        beta(LEAVE_LOW + rose, STAY_LOW + (moves - from_high - rose), streams),
        beta(LEAVE_HIGH + fell, STAY_HIGH + stayed_high, streams),
    )


@compiled
def draw_means(
    y: Growth, a: Rows, b: Rows, precision: Precision, prior: Means, old: Means, streams: Streams
) -> Means:
    """Equation 38, given the regimes `a` and `b`. A draw with a negative gap is discarded."""
    n = n_a = n_b = n_ab = spread(0.0)
    r0, r1, r2, r3 = prior
    for t in range(len(a)):
        seen, ya, yb = load(y.seen, t), load(y.a, t), load(y.b, t)
        sa, sb = load(a, t) * seen, load(b, t) * seen
        n, n_a, n_b, n_ab = n + seen, n_a + sa, n_b + sb, n_ab + sa * sb
        ua, ub = precision.aa * ya + precision.ab * yb, precision.ab * ya + precision.bb * yb
        r0, r1, r2, r3 = r0 + ua, r1 + sa * ua, r2 + ub, r3 + sb * ub

    # L is the Cholesky factor of the posterior precision; the prior's is the identity.
    l00 = sqrt(1.0 + precision.aa * n)
    l10, l20, l30 = precision.aa * n_a / l00, precision.ab * n / l00, precision.ab * n_b / l00
    l11 = sqrt(1.0 + precision.aa * n_a - l10 * l10)
    l21, l31 = (precision.ab * n_a - l20 * l10) / l11, (precision.ab * n_ab - l30 * l10) / l11
    l22 = sqrt(1.0 + precision.bb * n - l20 * l20 - l21 * l21)
    l32 = (precision.bb * n_b - l30 * l20 - l31 * l21) / l22
    l33 = sqrt(1.0 + precision.bb * n_b - l30 * l30 - l31 * l31 - l32 * l32)

    # The draw solves L'μ = L⁻¹r + z.
    w0 = r0 / l00
    w1 = (r1 - l10 * w0) / l11
    w2 = (r2 - l20 * w0 - l21 * w1) / l22
    w3 = (r3 - l30 * w0 - l31 * w1 - l32 * w2) / l33
    gap_b = (w3 + normal(streams)) / l33
    low_b = (w2 + normal(streams) - l32 * gap_b) / l22
    gap_a = (w1 + normal(streams) - l21 * low_b - l31 * gap_b) / l11
    low_a = (w0 + normal(streams) - l10 * gap_a - l20 * low_b - l30 * gap_b) / l00
    kept = smaller(gap_a, gap_b) > 0.0
    return Means(
        where(kept, low_a, old.low_a),
        where(kept, gap_a, old.gap_a),
        where(kept, low_b, old.low_b),
        where(kept, gap_b, old.gap_b),
    )


@compiled
def draw_precision(y: Growth, a: Rows, b: Rows, mean: Means, streams: Streams) -> Precision:
    """The Wishart of equation 39, as a's variance and the regression of b's error on a's."""
    n: Lanes = spread(0.0)
    aa, ab, bb = spread(1.0), spread(0.0), spread(1.0)
    for t in range(len(a)):
        seen = load(y.seen, t)
        ea = (load(y.a, t) - mean.low_a - mean.gap_a * load(a, t)) * seen
        eb = (load(y.b, t) - mean.low_b - mean.gap_b * load(b, t)) * seen
        n, aa, ab, bb = n + seen, aa + ea * ea, ab + ea * eb, bb + eb * eb
    own = 2.0 * gamma(0.5 * (n - 1.0), streams) / aa
    given = 2.0 * gamma(0.5 * n, streams) / (bb - ab * ab / aa)
    slope = ab / aa + normal(streams) / sqrt(given * aa)
    return Precision(own + slope * slope * given, -1.0 * slope * given, given)
