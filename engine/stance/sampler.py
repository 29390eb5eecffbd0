"""Run several chains from dispersed starts, and keep their draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.errors import EstimationError
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.progress import Progress
from engine.stance import priors
from engine.stance.chain import PATHS, Chain
from engine.stance.inputs import Sample
from engine.stance.outliers import KINDS
from engine.stance.settings import Settings

LENGTHS = {"draft": (130, 370), "full": (500, 4000)}
"""Sweeps of warm-up, and then of draws, in each chain."""
MOST_PATHS = 1600
"""Whole paths are thinned to about this many, which bounds the memory."""
_ROUND = 40


@dataclass(frozen=True)
class Draws:
    """Every array starts with the axes chain and draw."""

    values: Floats
    """x `priors.COUNTRY` x countries."""
    common: Floats
    """x `priors.COMMON`."""
    last_neutral: Floats
    """x countries: the neutral rate in the last quarter."""
    last_rate: Floats
    paths: NDArray[np.float32]
    """Thinned; x `PATHS` x quarters x countries."""
    rate: Floats
    """Thinned; x quarters."""
    outliers: Floats
    """Not by draw: each chain's sums of the indicators and of the shifts, x 2 x `KINDS` x quarters
    x countries."""


def lengths(settings: Settings) -> tuple[int, int]:
    """The sweeps of warm-up and the draws of each chain. A short run has a short warm-up."""
    warm_up, draws = LENGTHS[settings.effort]
    draws = settings.draws or draws
    return min(warm_up, max(draws, 40)), draws


def sample_posterior(sample: Sample, settings: Settings, progress: Progress) -> Draws:
    """Each chain has its own random stream, so the number of threads does not matter."""
    warm_up, count = lengths(settings)
    thinning = -(-count * settings.chains // MOST_PATHS)
    kept = -(-count // thinning)
    quarters, places = sample.member.shape

    def empty(*shape: int, kind: Any = float) -> Any:
        return np.zeros((settings.chains, *shape), kind)

    draws = Draws(
        values=empty(count, len(priors.COUNTRY), places, kind=np.float32),
        common=empty(count, len(priors.COMMON)),
        last_neutral=empty(count, places),
        last_rate=empty(count),
        paths=empty(kept, len(PATHS), quarters, places, kind=np.float32),
        rate=empty(kept, quarters),
        outliers=empty(2, len(KINDS), quarters, places),
    )

    def start(number: int) -> Chain:
        rng = np.random.default_rng([settings.seed, number])
        return Chain(sample, settings, warm_up, rng)

    def run(number: int) -> None:
        chain = chains[number]
        for _ in range(min(max(_ROUND, count // 60), warm_up + count - chain.sweeps)):
            chain.advance()
            if (draw := chain.sweeps - warm_up - 1) >= 0:
                _record(chain, draws, number, draw, thinning)

    progress(0, "Starting the chains")
    try:
        chains = map_threads(start, range(settings.chains))
        while (done := chains[0].sweeps) < warm_up + count:
            doing = "Warming up" if done < warm_up else "Drawing from"
            progress(done / (warm_up + count), f"{doing} {settings.chains} chains")
            map_threads(run, range(settings.chains))
    except np.linalg.LinAlgError:
        raise EstimationError(
            "The sampler broke down on this data. Check that rates are in percent and that GDP "
            "and prices are levels."
        ) from None
    return draws


def _record(chain: Chain, draws: Draws, number: int, draw: int, thinning: int) -> None:
    paths = chain.country_paths()
    draws.values[number, draw] = chain.values
    draws.common[number, draw] = [chain.common[name] for name in priors.COMMON]
    draws.last_neutral[number, draw] = paths["r_star"][-1] + paths["pi_star"][-1]
    draws.last_rate[number, draw] = chain.paths["rate"][-1]
    draws.outliers[number] += chain.outliers.present, chain.outliers.shifts
    if draw % thinning == 0:
        draws.paths[number, draw // thinning] = [paths[name] for name in PATHS]
        draws.rate[number, draw // thinning] = chain.paths["rate"]
