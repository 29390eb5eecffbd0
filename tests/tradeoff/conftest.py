import numpy as np
import pytest

from engine import Dataset, tradeoff
from engine.data.folder import Contents
from engine.demo import tradeoff as generator


@pytest.fixture(scope="session")
def simulate():
    """The demo's tradeoff series, with the euro's cost scaled and any series rewritten."""

    def dataset(cost=1.0, **edits):
        contents = Contents()
        generator.add_to(np.random.default_rng(0), contents, cost)
        for name, edit in edits.items():
            rows = contents.series.pop(name)
            if edit is not None:
                contents.series[name] = edit(rows)
        return Dataset(contents, simulated=True)

    return dataset


@pytest.fixture(scope="session")
def small():
    """The fewest countries and no other specifications."""
    return tradeoff.Settings(countries="DE,FR,IT,JP,UK,US", robustness=False)


@pytest.fixture(scope="session")
def real(europe):
    return tradeoff.estimate(europe)
