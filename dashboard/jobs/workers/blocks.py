"""Split a model's blocks across the workers.

The run's own worker lays the blocks out in Redis and invites the others. All of them take one block
at a time, so a fast machine does more. At the end the run's worker does any block that has not come
back, so it never waits for a helper, and a helper's death costs only time.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import cast

from dashboard.jobs.workers import broker
from engine.parallel import Block, block_mapper, map_threads, thread_count
from engine.progress import Progress
from engine.storage.packing import pack_block, unpack_block

Work = Callable[[Block], Block]


@contextmanager
def shared(run: str, worker: str) -> Iterator[None]:
    """Within this, `map_blocks` uses the other workers too."""
    token = block_mapper.set(partial(_spread, broker.RemoteRun(run), worker))
    try:
        with broker.explained():
            yield
    finally:
        block_mapper.reset(token)


def assist(name: str, batch: str) -> None:
    """Work on another worker's blocks until none is left."""
    run = broker.RemoteRun(name)
    work = _find(batch.partition(" ")[2])
    if work is None:
        return

    def keep_taking(_: int) -> None:
        while (index := run.pop(f"{batch} todo")) is not None:
            if packed := run.take(f"{batch} block {index}"):
                run.put(f"{batch} outcome {index}", pack_block(work(unpack_block(packed))))
                run.push(f"{batch} done", index)

    with broker.explained():
        map_threads(keep_taking, range(thread_count()))


def _spread(
    run: broker.RemoteRun,
    me: str,
    work: Work,
    blocks: Sequence[Block],
    progress: Progress,
    message: str,
) -> list[Block]:
    name = f"{work.__module__}:{getattr(work, '__name__', '')}"
    helpers = [worker for worker, same in broker.workers().items() if same and worker != me]
    if not helpers or len(blocks) < 2 or _find(name) is not work:
        return map_threads(work, blocks, progress, message)
    batch = f"{secrets.token_hex(4)} {name}"
    for index, block in enumerate(blocks):
        run.put(f"{batch} block {index}", pack_block(block))
    run.push(f"{batch} todo", *range(len(blocks)))
    for helper in helpers:
        broker.send(helper, broker.HELP, run.name, batch)
    outcomes: dict[int, Block] = {}

    def do(index: int | None) -> None:
        if index is None:
            return
        while (done := run.pop(f"{batch} done")) is not None:
            if packed := run.take(f"{batch} outcome {done}"):
                outcomes[done] = unpack_block(packed)
        if index not in outcomes:
            outcomes[index] = work(blocks[index])

    def report(fraction: float, message: str) -> None:
        progress(len(outcomes) / len(blocks), message)

    map_threads(lambda _: do(run.pop(f"{batch} todo")), blocks, report, message)
    map_threads(do, [n for n in range(len(blocks)) if n not in outcomes], report, message)
    broker.client().delete(*(run.key(f"{batch} block {n}") for n in range(len(blocks))))
    return [outcomes[n] for n in range(len(blocks))]


def _find(name: str) -> Work | None:
    """A function by `module:name`. Only the engine's own can be named."""
    module, _, function = name.partition(":")
    found = getattr(import_module(module), function, None) if module.startswith("engine.") else None
    return cast(Work, found) if getattr(found, "__module__", None) == module else None
