"""Run several chains from dispersed starts, and keep their draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.errors import EstimationError
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.progress import Progress
from engine.stance import convergence, priors
from engine.stance.chain import PATHS, Chain
from engine.stance.inputs import Sample
from engine.stance.outliers import KINDS
from engine.stance.settings import Settings

LENGTHS = {"draft": (100, 220), "full": (400, 2000)}
"""Sweeps of warm-up, and then of draws, in each chain."""
EXTENSIONS = (1, 1.3, 1.6)
"""The multiples of those draws at which the chains stop if they have converged."""
MOST_PATHS = 2600
"""Whole paths are thinned to at most about this many, which bounds the memory."""
_ROUND = 40


@dataclass(frozen=True)
class Draws:
    """Every array starts with the axes chain and draw."""

    values: Floats
    """x `priors.COUNTRY` x countries."""
    common: Floats
    """x `priors.COMMON`."""
    last_neutral: Floats
    """x the countries and the euro area: the neutral rate in the last quarter."""
    last_rate: Floats
    paths: NDArray[np.float32]
    """Thinned; x `PATHS` x quarters x countries."""
    rate: Floats
    """Thinned; x quarters."""
    outliers: Floats
    """Not by draw: each chain's sums of the indicators and of the shifts, x 2 x `KINDS` x quarters
    x countries."""


def warm_up(settings: Settings) -> int:
    """The sweeps that each chain discards. A short run has a short warm-up."""
    usual, draws = LENGTHS[settings.effort]
    return min(usual, max(settings.draws or draws, 40))


def sample_posterior(sample: Sample, settings: Settings, progress: Progress) -> Draws:
    """Each chain has its own random stream, so the number of threads does not matter.

    Unless the settings fix the draws, chains that have not converged run on, for a while.
    """
    planned, discarded = LENGTHS[settings.effort][1], warm_up(settings)
    stops = [settings.draws] if settings.draws else [int(planned * more) for more in EXTENSIONS]
    thinning = -(-stops[-1] * settings.chains // MOST_PATHS)
    draws = _allocate(sample, settings.chains, stops[-1], thinning)

    def start(number: int) -> Chain:
        return Chain(sample, settings, discarded, np.random.default_rng([settings.seed, number]))

    def run(number: int) -> None:
        chain = chains[number]
        for _ in range(min(max(_ROUND, stop // 60), discarded + stop - chain.sweeps)):
            chain.advance()
            if (draw := chain.sweeps - discarded - 1) >= 0:
                _record(chain, draws, number, draw, thinning)

    progress(0, "Starting the chains")
    try:
        chains, done = map_threads(start, range(settings.chains)), 0.0
        for stop in stops:
            while (sweeps := chains[0].sweeps) < discarded + stop:
                doing = "Warming up" if sweeps < discarded else "Drawing from"
                more = ", which do not agree yet" * (stop > stops[0])
                done = max(done, sweeps / (discarded + stop))
                progress(done, f"{doing} {settings.chains} chains{more}")
                map_threads(run, range(settings.chains))
            kept = _first(draws, stop, thinning)
            if convergence.of_latest(kept.last_rate[..., None] - kept.last_neutral)[
                "converged"
            ].all():
                break
    except np.linalg.LinAlgError:
        raise EstimationError(
            "The sampler broke down on this data. Check that rates are in percent and that GDP "
            "and prices are levels."
        ) from None
    return kept


def _allocate(sample: Sample, chains: int, count: int, thinning: int) -> Draws:
    (quarters, places), thinned = sample.member.shape, -(-count // thinning)

    def empty(*shape: int, kind: Any = float) -> Any:
        return np.zeros((chains, *shape), kind)

    return Draws(
        values=empty(count, len(priors.COUNTRY), places, kind=np.float32),
        common=empty(count, len(priors.COMMON)),
        last_neutral=empty(count, places + 1),
        last_rate=empty(count),
        paths=empty(thinned, len(PATHS), quarters, places, kind=np.float32),
        rate=empty(thinned, quarters),
        outliers=empty(2, len(KINDS), quarters, places),
    )


def _first(draws: Draws, count: int, thinning: int) -> Draws:
    thinned = -(-count // thinning)
    every = (draws.values, draws.common, draws.last_neutral, draws.last_rate)
    values, common, neutral, rate = (array[:, :count] for array in every)
    return Draws(
        values,
        common,
        neutral,
        rate,
        draws.paths[:, :thinned],
        draws.rate[:, :thinned],
        draws.outliers,
    )


def _record(chain: Chain, draws: Draws, number: int, draw: int, thinning: int) -> None:
    paths = chain.country_paths()
    neutral = paths["r_star"][-1] + paths["pi_star"][-1]
    draws.values[number, draw] = chain.values
    draws.common[number, draw] = [chain.common[name] for name in priors.COMMON]
    draws.last_neutral[number, draw] = [*neutral, neutral @ chain.last_weights]
    draws.last_rate[number, draw] = chain.paths["rate"][-1]
    draws.outliers[number] += chain.outliers.present, chain.outliers.shifts
    if draw % thinning == 0:
        draws.paths[number, draw // thinning] = [paths[name] for name in PATHS]
        draws.rate[number, draw // thinning] = chain.paths["rate"]
