"""The Gibbs sampler for a block of pairs, `WIDTH` of them at a time."""

import math

import numpy as np
from numpy.typing import NDArray

from engine.numerics.jit import kernel
from engine.numerics.lanes import WIDTH, Rows, Streams, compiled, load, spread, store
from engine.parallel import Block
from engine.regions import conditionals as steps
from engine.regions.filtering import (
    FORGETTING_MEAN,
    Chain,
    Chains,
    Filtered,
    Growth,
    Means,
    average_models,
    draw_forgetting,
    filter_regimes,
    take_logs,
)

QUARTILES = (0.25, 0.5, 0.75)
BINS = 128
"""Draws are counted, not kept; a quartile is interpolated within its bin."""
PARTS = 250
"""A quartile is stored in one byte, as so many parts of this."""


def sample_block(block: Block) -> Block:
    """Estimate each pair of a block.

    In: `growth` (pairs x 2 x years, NaN where missing; at least three years in common), `prior`
    (pairs x 4: the means of `Means`), `sweeps` (discarded, kept) and `seed` (a few integers);
    `forgetting`, if the factor is to be fixed.
    Out: the synchronisation's posterior `mean` (pairs x years), its `quartiles` (pairs x 3 x years,
    in `PARTS`) and its `drift` between the chain's two halves; the mean `forgetting` factor.
    """
    count, _, years = block["growth"].shape
    groups = math.ceil(count / WIDTH)
    order = np.arange(groups * WIDTH).reshape(groups, WIDTH) % count
    seen = ~np.isnan(block["growth"].sum(axis=1))
    inputs = np.concatenate([np.where(seen[:, None], block["growth"], 0), seen[:, None]], axis=1)
    series = np.ascontiguousarray(inputs[order].transpose(0, 2, 3, 1), np.float32)
    priors = np.ascontiguousarray(block["prior"][order].transpose(0, 2, 1), np.float32)
    seeds = np.random.SeedSequence(block["seed"].tolist()).generate_state(4 * order.size)
    streams = seeds.reshape(groups, 4, WIDTH)
    discarded, kept = map(int, block["sweeps"])
    fixed = float(block.get("forgetting", math.nan))

    quartiles = np.empty((groups, WIDTH, len(QUARTILES), years), np.float32)
    halves = np.zeros((groups, 2, years, WIDTH), np.float32)
    forgetting = np.zeros((groups, 1, WIDTH), np.float32)
    for group in range(groups):
        counts = np.zeros((years, WIDTH, BINS), np.uint16)
        _run_chains(
            series[group], priors[group], streams[group], discarded, kept, fixed, counts,
            halves[group], forgetting[group],
        )  # fmt: skip
        _read_quartiles(counts, kept, quartiles[group])
    early, late = halves.transpose(1, 0, 3, 2).reshape(2, -1, years)[:, :count] / kept
    parts = np.rint(quartiles * PARTS).astype(np.uint8)
    return {
        "mean": (early + late).astype(np.float16),
        "quartiles": parts.reshape(-1, len(QUARTILES), years)[:count],
        "drift": 2 * np.abs(early - late).mean(axis=1),
        "forgetting": forgetting.ravel()[:count],
    }


@kernel()
def _run_chains(
    series: NDArray[np.float32],
    priors: Rows,
    streams: Streams,
    discarded: int,
    kept: int,
    fixed_forgetting: float,
    counts: NDArray[np.uint16],
    halves: NDArray[np.float32],
    mean_forgetting: Rows,
) -> None:
    y = Growth(series[0], series[1], series[2])
    prior = Means(load(priors, 0), load(priors, 1), load(priors, 2), load(priors, 3))
    work = np.ones((13, len(y.seen), WIDTH), np.float32)
    filtered = Filtered((work[0], work[1], work[2], work[3]), (work[4], work[5]), work[6])
    log_evidence, weight, spare = work[7], work[8], work[9]
    path_a, path_b, shared_path = work[10], work[11], work[12]

    estimated = math.isnan(fixed_forgetting)
    forgetting = spread(FORGETTING_MEAN if estimated else fixed_forgetting)
    start = Chain(spread(0.2), spread(0.1))
    mean, chains, total = prior, Chains(start, start, start), spread(0.0)
    for sweep in range(-discarded, kept):
        precision = steps.draw_precision(y, path_a, path_b, mean, streams)
        filter_regimes(y, mean, precision, chains, filtered)
        take_logs(filtered.evidence, log_evidence)
        if estimated:
            forgetting = draw_forgetting(
                filtered.evidence, log_evidence, forgetting, weight, spare, streams
            )
        else:
            average_models(filtered.evidence, log_evidence, forgetting, weight)
        steps.draw_joint_regimes(filtered, weight, chains, path_a, path_b, streams)
        steps.draw_shared_regimes(filtered, chains.shared, shared_path, streams)
        chains = Chains(
            steps.draw_chain(path_a, streams),
            steps.draw_chain(path_b, streams),
            steps.draw_chain(shared_path, streams),
        )
        mean = steps.draw_means(y, path_a, path_b, precision, prior, mean, streams)
        if sweep >= 0:
            total += forgetting
            _record(weight, counts, halves[2 * sweep // kept])
    store(mean_forgetting, 0, total / kept)


@compiled
def _record(weight: Rows, counts: NDArray[np.uint16], sums: Rows) -> None:
    for t in range(len(weight)):
        store(sums, t, load(sums, t) + load(weight, t))
        for lane in range(WIDTH):
            place = np.uint32(np.int32(weight[t, lane] * np.float32(BINS)))
            counts[t, lane, min(place, np.uint32(BINS - 1))] += 1


@kernel()
def _read_quartiles(counts: NDArray[np.uint16], kept: int, out: NDArray[np.float32]) -> None:
    for t in range(len(counts)):
        for lane in range(WIDTH):
            place, below = 0, 0
            for which in range(len(QUARTILES)):
                wanted = QUARTILES[which] * kept
                while below + counts[t, lane, place] < wanted:
                    below += counts[t, lane, place]
                    place += 1
                out[lane, which, t] = (place + (wanted - below) / counts[t, lane, place]) / BINS
