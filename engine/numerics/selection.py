"""Exact quantiles of many long rows, without sorting them.

A histogram tells which few bins hold the wanted ranks, and only those are sorted. NumPy's sort and
partition take several times as long, and on some processors ten times.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.numerics.jit import Floats, Integers, kernel

_PER_BIN = 8


def quantiles(draws: NDArray[np.float32], shares: Sequence[float]) -> Floats:
    """(..., shares): as `np.quantile` along the last axis. A row that is not finite gives NaN."""
    count = draws.shape[-1]
    rows = np.ascontiguousarray(draws).reshape(-1, count)
    places = np.array(shares) * (count - 1)
    ranks = np.concatenate([np.floor(places), np.ceil(places)]).astype(np.int64)
    lows, highs = rows.min(axis=1).astype(float), rows.max(axis=1).astype(float)
    below, above = np.split(_select(rows, lows, highs, ranks), 2, axis=1)
    return np.asarray(below + places % 1 * (above - below)).reshape(*draws.shape[:-1], -1)


@kernel()
def _select(rows: NDArray[np.float32], lows: Floats, highs: Floats, ranks: Integers) -> Floats:
    count = rows.shape[1]
    last = count // _PER_BIN
    found = np.full((len(rows), len(ranks)), np.nan)
    bins, kept = np.empty(count, np.uint32), np.empty(count, np.float32)
    sizes, wanted = np.empty(last + 1, np.uint32), np.empty(last + 1, np.bool_)
    among_kept = np.empty_like(ranks)
    for place in range(len(rows)):
        row, low, spread = rows[place], lows[place], highs[place] - lows[place]
        if not np.isfinite(spread):
            continue
        if spread == 0:
            found[place] = low
            continue
        scale = last / spread
        for i in range(count):
            bins[i] = np.int32((row[i] - low) * scale)
        sizes[:] = 0
        for i in range(count):
            sizes[bins[i]] += 1
        start = skipped = np.int64(0)
        for each in range(last + 1):
            size, holds = np.int64(sizes[each]), False
            for k in range(len(ranks)):
                if start <= ranks[k] < start + size:
                    among_kept[k], holds = ranks[k] - skipped, True
            wanted[each] = holds
            start, skipped = start + size, skipped + (0 if holds else size)
        taken = 0
        for i in range(count):
            if wanted[bins[i]]:
                kept[taken] = row[i]
                taken += 1
        kept[:taken].sort()
        for k in range(len(ranks)):
            found[place, k] = kept[among_kept[k]]
    return found
