import json

import numpy as np
import pandas as pd
import pytest

from engine import Dataset, regions
from engine.data.folder import Contents
from engine.data.transforms import tidy


@pytest.fixture(scope="session")
def some_countries(economy):
    """A large and a small country, one with a single region, and one that starts late."""
    return regions.estimate(economy, regions.Settings(countries="AT,ES,LU,NL,SK"))


@pytest.fixture(scope="session")
def three_seeds(some_countries, economy):
    others = (some_countries.settings.replace(seed=seed) for seed in (1, 2))
    return [some_countries, *(regions.estimate(economy, settings) for settings in others)]


@pytest.fixture
def levels():
    """GDP of six regions in two countries, to be spoiled by a test."""
    growth = np.random.default_rng(5).normal(2, 2, (30, 6))
    years = pd.period_range("1985", periods=30, freq="Y")
    codes = ["AT11", "AT12", "AT13", "BE10", "BE21", "BE22"]
    return pd.DataFrame(1000 * np.exp(growth.cumsum(axis=0) / 100), years, codes)


@pytest.fixture
def dataset():
    """A dataset of these levels, with a square boundary for each of the `drawn` codes."""

    def build(levels, drawn=None):
        contents = Contents(series={"regional_gdp": tidy(levels)})
        if drawn is not None:
            features = [
                {
                    "properties": {"NUTS_ID": code, "NAME_LATN": f"Name of {code}\xa0"},
                    "geometry": {
                        "type": "Polygon",
                        "coordinates": [[[x, 45], [x + 1, 45], [x + 1, 46], [x, 46], [x, 45]]],
                    },
                }
                for x, code in enumerate(drawn)
            ]
            contents.boundaries["nuts2"] = json.dumps({"features": features}).encode()
        return Dataset(contents)

    return build
