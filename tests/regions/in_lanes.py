"""The engine's filter, called with plain arrays."""

from engine.numerics.lanes import compiled, load
from engine.regions import filtering


@compiled
def filter_in_lanes(series, p, work):
    """`p` has a row for each of the four means, three precisions and six chances of leaving."""
    filtered = filtering.Filtered((work[0], work[1], work[2], work[3]), (work[4], work[5]), work[6])
    chains = filtering.Chains(
        filtering.Chain(load(p, 7), load(p, 8)),
        filtering.Chain(load(p, 9), load(p, 10)),
        filtering.Chain(load(p, 11), load(p, 12)),
    )
    filtering.filter_regimes(
        filtering.Growth(series[0], series[1], series[2]),
        filtering.Means(load(p, 0), load(p, 1), load(p, 2), load(p, 3)),
        filtering.Precision(load(p, 4), load(p, 5), load(p, 6)),
        chains,
        filtered,
    )
    return filtered, chains
