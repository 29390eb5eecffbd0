import pytest

from engine import divergence


@pytest.fixture(scope="session")
def on_demo(economy):
    return divergence.estimate(economy)


@pytest.fixture(scope="session")
def on_europe(europe):
    return divergence.estimate(europe)


@pytest.fixture(scope="session")
def on_later(later):
    return divergence.estimate(later)
