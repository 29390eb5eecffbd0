"""From an empty folder, through every provider's format, to every model."""

import os

import pandas as pd
import pytest

from engine import Dataset, models
from engine.data.providers.sources import load_sources
from engine.data.providers.updating import update
from tests.data.replay import QUICK, Replay

SMALL = {
    "growth": {"countries": "DE,ES,FR,IT"},
    "regions": {"countries": "AT,PT"},
    "stance": {"countries": "DE,FR,IT"},
}
RESHAPED = {"house_price_to_income", "house_price_to_rent", "fiscal_balance_to_gdp"}
"""Annual in the reference data, and replayed as quarterly."""


@pytest.fixture(scope="module")
def fetched(later, reference, tmp_path_factory):
    source, folder = reference / "data" / "europe-later", tmp_path_factory.mktemp("fetched")
    whole = [*source.glob("*.geojson"), *source.glob("ea-md-qd/*")]
    files = {path.relative_to(source).as_posix(): path.read_bytes() for path in whole}
    series = {name: later.rows(name) for name in later.names}
    with Replay(series, files) as server, pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            patch.delenv(name)
        patch.setenv("EUROLENS_MIRROR", server.url)
        outcomes = update(folder, timeouts=QUICK)
    assert [outcome for outcome in outcomes if not outcome.answered] == []
    assert server.count("sdmx.oecd") <= 15, "four updates an hour must fit the OECD's limit"
    return Dataset.open(folder)


def test_every_value_arrives(fetched, later):
    assert fetched.problems == ()
    assert set(fetched.names) == load_sources().series.keys() - {"ea-md-qd", "nuts0", "nuts2"}
    for name in set(fetched.names) - RESHAPED:
        found, expected = fetched.wide(name), later.wide(name)
        if name == "current_account_to_gdp":
            expected = expected.rolling(4).mean().dropna()
        pd.testing.assert_frame_equal(found, expected, obj=name)
    assert {geo: panel.digest for geo, panel in fetched.panels.items()} == {
        geo: panel.digest for geo, panel in later.panels.items()
    }
    assert fetched.boundaries("nuts2") == later.boundaries("nuts2")


@pytest.mark.parametrize("name", models.NAMES)
def test_every_model_runs_without_the_upload_only_series(name, fetched):
    model = models.load(name)
    result = model.estimate(fetched, model.Settings(**SMALL.get(name, {})))
    assert not result.simulated
    assert result.sources
    assert any(len(table) for table in result.tables.values())
