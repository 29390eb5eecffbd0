import pytest

from engine import Dataset, drivers
from engine.data.folder import Contents


@pytest.fixture(scope="session")
def on_demo(reader_of, economy):
    return reader_of(economy).result("drivers")


@pytest.fixture(scope="session")
def on_europe(europe):
    return drivers.estimate(europe, drivers.Settings(countries="EA20", end="2023-11"))


@pytest.fixture(scope="session")
def on_later(later):
    return drivers.estimate(later)


@pytest.fixture
def altered(economy):
    """The demo economy with some series dropped (None) or passed through a function."""

    def build(**changes):
        series = {name: economy.rows(name) for name in drivers.Result.inputs}
        for name, change in changes.items():
            rows = series.pop(name)
            if change:
                series[name] = change(rows)
        return Dataset(Contents(series), simulated=True)

    return build
