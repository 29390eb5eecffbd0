"""The Gibbs steps of the paper's appendix A, in lanes."""

from engine.numerics.lane_math import beta, gamma, normal, smaller, uniform
from engine.numerics.lanes import Lanes, Rows, Streams, compiled, load, spread, sqrt, store, where
from engine.regions.filtering import Chain, Growth, Means, Precision

STAY_LOW, LEAVE_LOW, STAY_HIGH, LEAVE_HIGH = 8.0, 2.0, 9.0, 1.0
"""The beta priors of the transition probabilities."""


@compiled
def draw_regimes(high: Rows, chain: Chain, streams: Streams) -> Chain:
    """Replace filtered probabilities by a path of regimes (32), and draw its chain anew (35)."""
    last = len(high) - 1
    later = where(uniform(streams) < load(high, last), 1.0, 0.0)
    store(high, last, later)
    from_high, to_high, stayed_high = spread(0.0), spread(0.0), spread(0.0)
    for t in range(last - 1, -1, -1):
        p = load(high, t)
        if_high = p * where(later > 0.5, 1.0 - chain.down, chain.down)
        if_low = (1.0 - p) * where(later > 0.5, chain.up, 1.0 - chain.up)
        now = where(uniform(streams) * (if_high + if_low) < if_high, 1.0, 0.0)
        store(high, t, now)
        from_high += now
        to_high += later
        stayed_high += now * later
        later = now
    rose, fell = to_high - stayed_high, from_high - stayed_high
    return Chain(
        beta(LEAVE_LOW + rose, STAY_LOW + (last - from_high - rose), streams),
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
