"""Join each model's simulated series into one dataset."""

import zlib
from collections.abc import Callable
from functools import lru_cache
from importlib.resources import files

import numpy as np
import pandas as pd

from engine.data.catalogue import CATALOGUE
from engine.data.dataset import Dataset
from engine.data.folder import SOURCE_COLUMNS, Contents
from engine.demo import divergence, drivers, everyday, growth, regions, stance, tradeoff

Generator = Callable[[np.random.Generator, Contents], None]

GENERATORS: tuple[Generator, ...] = (
    divergence.add_to,
    drivers.add_to,
    growth.add_to,
    stance.add_to,
    regions.add_to,
    tradeoff.add_to,
    everyday.add_to,  # last, since it follows the others' series
)


@lru_cache(maxsize=2)
def economy(seed: int = 0) -> Dataset:
    """The demo economy. Everything estimated on it is marked as simulated."""
    contents = Contents()
    contents.boundaries["nuts0"] = (files("engine.demo") / "outlines.geojson").read_bytes()
    for add_to in GENERATORS:
        # A stream of its own, so that changing one generator leaves the others' draws alone.
        add_to(np.random.default_rng([seed, zlib.crc32(add_to.__module__.encode())]), contents)
    contents.sources = pd.DataFrame(
        [(name, "", "Eurolens", "Simulated", CATALOGUE[name].unit, "") for name in contents.series],
        columns=SOURCE_COLUMNS,
    )
    return Dataset(contents, simulated=True)
