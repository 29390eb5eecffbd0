"""Every response's median and band."""

from typing import NamedTuple

import numpy as np

from engine.drivers import monte_carlo
from engine.drivers.identification import ORDERINGS_A_DRAW
from engine.drivers.kernels import Singles
from engine.drivers.system import Block, System
from engine.numerics.jit import Floats
from engine.parallel import map_threads
from engine.progress import Progress, silent
from engine.wording import listing

KEPT_DRAWS = 288
"""For a scenario's bands: sixteen for each ordering and lag length."""
OFTEN_UNSTABLE = 0.25


class Bands(NamedTuple):
    """By series, for shocks of one standard deviation."""

    quantiles: dict[str, Floats]
    """(horizons, shocks, 3). The indicators' own shocks follow the common ones."""
    kept: dict[str, Singles]
    """(horizons, common shocks, KEPT_DRAWS)."""
    unstable: dict[str, float]
    """By block: the share of draws that were set aside."""


def simulate(system: System, replications: int, seed: int, progress: Progress = silent) -> Bands:
    """Run the replications at each lag length and under every ordering."""
    common = monte_carlo.draw_common(system, replications, np.random.default_rng([seed, 0]))
    shocks, draws = common.persistence.shape
    picks = np.arange(KEPT_DRAWS)
    picks = picks % ORDERINGS_A_DRAW * draws + picks * draws // KEPT_DRAWS

    def to_common_shocks(paths: Singles) -> tuple[Floats, Singles]:
        """The band and the kept draws. A few horizons at a time stay in the processor's cache."""
        pieces = np.array_split(paths, min(len(paths), 1 + draws // 100))
        responses = (monte_carlo.to_shocks(piece, common) for piece in pieces)
        parts = [(monte_carlo.quantiles(each), each[..., picks]) for each in responses]
        band, kept = map(np.concatenate, zip(*parts, strict=True))
        return band, kept

    def summarise(numbered: tuple[int, Block]) -> Bands:
        stream, block = numbered
        drawn = monte_carlo.draw_block(system, block, common, np.random.default_rng([seed, stream]))
        part = Bands({}, {}, {block.name: drawn.unstable})
        for code, paths in zip(block.values, drawn.paths, strict=True):
            band, part.kept[code] = to_common_shocks(paths)
            own = [monte_carlo.quantiles(paths[:, shocks:])] if block is system.divergence else []
            part.quantiles[code] = np.hstack([band, *own])
        return part

    bands = Bands({}, {}, {})
    numbered = list(enumerate(system.blocks, start=1))
    for part in map_threads(summarise, numbered, progress, "Drawing the error bands"):
        bands.quantiles.update(part.quantiles)
        bands.kept.update(part.kept)
        bands.unstable.update(part.unstable)
    for code, paths in zip(system.factors.codes, monte_carlo.factor_paths(common), strict=True):
        bands.quantiles[code] = to_common_shocks(paths)[0]
    return bands


def stability_notes(bands: Bands) -> list[str]:
    """Where so many draws exploded that the bands are cut short."""
    often = [
        f"{name} ({share:.0%})" for name, share in bands.unstable.items() if share > OFTEN_UNSTABLE
    ]
    if not often:
        return []
    return [
        f"Many draws were unstable and were redrawn: {listing(often)}. The bands assume "
        "stability, and understate the uncertainty at long horizons."
    ]
