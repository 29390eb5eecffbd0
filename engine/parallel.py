"""Run independent pieces of an estimation on threads.

Kernels are serial (`cache=True, nogil=True`) and run on a pool, because numba's own
`parallel=True` aborts the process when two callers enter it at once.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, TypeVar

from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from engine.progress import Progress, silent
from engine.storage.home import whole_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Block = dict[str, NDArray[Any]]
BlockMapper = Callable[[Callable[[Block], Block], Sequence[Block], Progress, str], list[Block]]


def thread_count() -> int:
    """`EUROLENS_THREADS`, or every core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return whole_number("EUROLENS_THREADS", cores or 1)


def map_threads(
    work: Callable[[Item], Outcome],
    items: Sequence[Item],
    progress: Progress = silent,
    message: str = "",
) -> list[Outcome]:
    """Apply `work` to each item and return the outcomes in order.

    Seed each item on its own, so that the outcome does not depend on the number of threads.
    """
    outcomes: list[Outcome] = []
    with threadpool_limits(1):
        pool = ThreadPoolExecutor(thread_count())
        try:
            for outcome in pool.map(work, items):
                outcomes.append(outcome)
                progress(len(outcomes) / len(items), message)
        finally:
            pool.shutdown(cancel_futures=True)
    return outcomes


block_mapper: ContextVar[BlockMapper] = ContextVar("block_mapper", default=map_threads)
"""Who works through blocks. A team's server sets it, to spread them over machines."""


def map_blocks(
    work: Callable[[Block], Block],
    blocks: Sequence[Block],
    progress: Progress = silent,
    message: str = "",
) -> list[Block]:
    """Like `map_threads`, for work that can travel: a module's function from arrays to arrays."""
    return block_mapper.get()(work, blocks, progress, message)
