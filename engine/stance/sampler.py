"""Run several chains from dispersed starts, and keep their draws."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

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


class Lengths(NamedTuple):
    """Sweeps of each chain."""

    tuning: int
    draws: int


LENGTHS = {"draft": Lengths(80, 200), "full": Lengths(120, 520)}
EXTENSIONS = (1, 1.4, 1.9)
"""The multiples of those draws at which the chains may stop."""
WINDOW = 40
"""The sweeps over which chains are compared in the warm-up, and tuned again if it went on."""
LONGEST_WAIT = 1000
"""Sweeps. A run that asks for few draws waits five times as many at most."""
MOST_DRAWS = 4000
"""Longer runs are thinned to this many, which bounds the memory."""
_ROUND = 20
_LOADINGS = [priors.ROW[name] for name in ("delta_y", "delta_c", "delta_u", "delta_r")]


@dataclass(frozen=True)
class Draws:
    """Every array but `outliers` starts with the axes chain and draw."""

    values: NDArray[np.float32]
    """x `priors.COUNTRY` x countries."""
    common: Floats
    """x `priors.COMMON`."""
    paths: NDArray[np.float32]
    """x `PATHS` x quarters x countries."""
    rate: Floats
    """x quarters."""
    outliers: Floats
    """Each chain's sums of the indicators and of the shifts, x 2 x `KINDS` x quarters x
    countries."""
    warm_up: int
    """The sweeps that each chain discarded."""
    sweeps: int
    """Those that followed, before any thinning."""


def sample_posterior(sample: Sample, settings: Settings, progress: Progress) -> Iterator[Draws]:
    """The planned draws; then, if the caller asks and the settings leave it open, more.

    Each chain has its own random stream, so the number of threads does not matter.
    """
    usual = LENGTHS[settings.effort]
    stops = [settings.draws] if settings.draws else [int(usual.draws * n) for n in EXTENSIONS]
    thinning = math.ceil(stops[-1] * settings.chains / MOST_DRAWS)
    kept = _Recorder(sample, settings.chains, math.ceil(stops[-1] / thinning))

    def start(number: int) -> Chain:
        return Chain(sample, settings, np.random.default_rng([settings.seed, number]))

    def run(sweeps: range, number: int) -> None:
        for sweep in sweeps:
            chains[number].advance()
            if sweep % thinning == 0:
                kept.add(chains[number], number, sweep // thinning)

    progress(0, "Starting the chains")
    try:
        chains = map_threads(start, range(settings.chains))
        tuning, wait = min(usual.tuning, max(stops[0], WINDOW)), min(5 * stops[0], LONGEST_WAIT)
        warm_up = _warm_up(chains, tuning, wait, lambda done, doing: progress(0.4 * done, doing))
        for begin, stop in zip([0, *stops], stops, strict=False):
            doing = "Drawing more, since the chains do not agree yet" if begin else "Drawing"
            for first in range(begin, stop, _ROUND):
                progress(0.4 + 0.6 * min(first / stops[0], 1), doing)
                sweeps = range(first, min(first + _ROUND, stop))
                map_threads(partial(run, sweeps), range(settings.chains))
            yield kept.first(math.ceil(stop / thinning), warm_up, stop)
    except np.linalg.LinAlgError:
        raise EstimationError(
            "The sampler broke down on this data. Check that rates are in percent and that GDP "
            "and prices are levels."
        ) from None


def _warm_up(
    chains: list[Chain], tuning: int, longest_wait: int, progress: Callable[[float, str], None]
) -> int:
    """Tune the chains, and discard their sweeps for as long as they are in different modes.

    No chain is moved, restarted or told where the others are. One that begins in a mode with
    little mass leaves it by the sampler's own steps, and seldom returns.
    """
    recent: list[Floats] = []

    def run(count: int, tune: bool, chain: Chain) -> Floats:
        loadings = []
        for _ in range(count):
            chain.advance(tune=tune)
            loadings.append(chain.values[_LOADINGS])
        return np.array(loadings)

    def advance(count: int, doing: str, *, tune: bool) -> None:
        for done in range(0, count, _ROUND):
            progress(chains[0].sweeps / (chains[0].sweeps + tuning), doing)
            work = partial(run, min(_ROUND, count - done), tune)
            recent.append(np.array(map_threads(work, chains)))

    advance(tuning, f"Warming up {len(chains)} chains", tune=True)
    while chains[0].sweeps < tuning + longest_wait:
        if not convergence.in_different_modes(np.concatenate(recent, axis=1)[:, -WINDOW:]):
            break
        advance(_ROUND, "Warming up until the chains find the same mode", tune=False)
    if chains[0].sweeps > tuning:
        advance(WINDOW, "Tuning the chains where they met", tune=True)
    return chains[0].sweeps


class _Recorder:
    """Room for every draw that may be made. What is not written takes no memory."""

    def __init__(self, sample: Sample, chains: int, count: int) -> None:
        quarters, places = sample.member.shape
        self._values = np.zeros((chains, count, len(priors.COUNTRY), places), np.float32)
        self._common = np.zeros((chains, count, len(priors.COMMON)))
        self._paths = np.zeros((chains, count, len(PATHS), quarters, places), np.float32)
        self._rate = np.zeros((chains, count, quarters))
        self._outliers = np.zeros((chains, 2, len(KINDS), quarters, places))

    def add(self, chain: Chain, number: int, draw: int) -> None:
        paths = chain.country_paths()
        self._values[number, draw] = chain.values
        self._common[number, draw] = [chain.common[name] for name in priors.COMMON]
        self._paths[number, draw] = [paths[name] for name in PATHS]
        self._rate[number, draw] = chain.paths["rate"]
        self._outliers[number] += chain.outliers.present, chain.outliers.shifts

    def first(self, count: int, warm_up: int, sweeps: int) -> Draws:
        return Draws(
            values=self._values[:, :count],
            common=self._common[:, :count],
            paths=self._paths[:, :count],
            rate=self._rate[:, :count],
            outliers=self._outliers,
            warm_up=warm_up,
            sweeps=sweeps,
        )
