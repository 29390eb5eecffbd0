"""Estimates that several tests read, and data with something changed."""

import pytest

from engine import Dataset, outlook
from engine.data.contents import Contents
from engine.data.transforms import tidy


@pytest.fixture(scope="session")
def changed(economy):
    """The demo's four series, with each named one passed through a function, or left out."""

    def dataset(**changes):
        series = {}
        for name in outlook.Result.inputs:
            change = changes.get(name, lambda frame: frame)
            if change is not None:
                series[name] = tidy(change(economy.wide(name)))
        contents = Contents(series=series)
        return Dataset(contents, simulated=True)

    return dataset


@pytest.fixture(scope="session")
def early():
    """An origin whose backtest is short, and so quick."""
    return outlook.Settings(end="2010-Q4", months=2)


@pytest.fixture(scope="session")
def simulated(economy, early):
    return outlook.estimate(economy, early)


@pytest.fixture(scope="session")
def real(reader_of, later):
    return reader_of(later).result("outlook")


@pytest.fixture(scope="session")
def complete(reader_of, later):
    """From the last origin with every indicator."""
    return reader_of(later).result("outlook", end="2025-Q2", months=2)
