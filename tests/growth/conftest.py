"""Estimates that several tests read."""

import pytest

from engine import Dataset, growth
from engine.data.folder import Contents
from engine.data.panel import Panel, Sheets
from engine.demo.growth import panels

SEED = 7


@pytest.fixture(scope="session")
def simulate():
    """Simulated panels, each first passed through `change(geo, data, info)`."""

    def dataset(change=lambda geo, data, info: None, **shape):
        def changed(geo, panel):
            data, info = (sheet.copy() for sheet in panel.sheets)
            change(geo, data, info)
            return Sheets(data, info)

        made = {
            geo: Panel("test", lambda geo=geo, panel=panel: changed(geo, panel))
            for geo, panel in panels(SEED, **shape).items()
        }
        return Dataset(Contents(panels=made), simulated=True)

    return dataset


@pytest.fixture(scope="session")
def simulated(simulate):
    return growth.estimate(simulate(), growth.Settings(countries="DE,ES,IE", first_window=76))


@pytest.fixture(scope="session")
def vintage(reference):
    return Dataset.open(reference / "data" / "vintages" / "2025-04")
