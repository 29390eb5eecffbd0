"""A first download that partly fails: which pages work, and how to get the rest by hand."""

import re
import shlex

import pandas as pd
import pytest

from engine import Dataset, models
from engine.data.contents import Contents
from engine.data.inventory import LABELS
from engine.data.providers.by_hand import instructions
from engine.data.providers.sources import load_sources
from engine.readiness import readiness
from tests.data.replay import Replay, assert_holds, recent

SOURCES = load_sources()


def test_the_command_says_which_pages_work_and_its_steps_mend_the_rest(
    providers, eurolens, folder, europe, tmp_path
):
    names = ["unemployment_rate", "hicp_inflation", "regional_gdp"]
    server = providers({name: europe.rows(name) for name in names}, names=names)
    server.faults = {"ardeco|nama_10r|une_rt_m|LFSI": 404}
    said = eurolens("fetch", "--data", folder).out
    assert "Divergence works, but without: Unemployment rate." in said
    assert "Regions does not work yet. It lacks: Regional real GDP." in said
    assert "Regional real GDP, for Regions" in said

    server.faults = {}
    for link, command in re.findall(r"^  https://(\S+)\n.*\n  eurolens (.*)", said, re.MULTILINE):
        (tmp_path / "saved.csv").write_bytes(server.reply(link))
        ran = eurolens(*shlex.split(command.replace("FILE", str(tmp_path / "saved.csv"))))
        assert ran.code == 0, ran.err
    assert_holds(folder, "regional_gdp", europe.rows("regional_gdp"))
    assert not readiness(Dataset.open(folder))["regions"].problem


@pytest.mark.parametrize("name", LABELS)
def test_every_input_has_steps_and_all_but_one_a_link(name):
    how = instructions(SOURCES, name)
    assert how.steps.endswith(".")
    assert bool(how.links) == (name != "financial_stress_index")


@pytest.mark.parametrize(
    "name",
    [
        "policy_rate",
        "overnight_rate",
        "house_price_to_rent",
        "ff_size",
        "gold_price",
        "oecd_short_rate",
    ],
)
def test_the_linked_files_import_with_the_given_command(name, later, eurolens, folder, tmp_path):
    rows = later.rows(name) if name != "house_price_to_rent" else recent(["EA"], "Q", level=90)
    others = {"ff_market", "ff_value"}
    server = Replay({name: rows, **{other: later.rows(other) for other in others}})
    server.server_close()
    how = instructions(SOURCES, name)
    for link in how.links:
        (tmp_path / "saved").write_bytes(server.reply(link.removeprefix("https://")))
        ran = eurolens("import", tmp_path / "saved", *how.options, "--data", folder)
        assert ran.code == 0, ran.err
    found = Dataset.open(folder).rows(name)
    pd.testing.assert_frame_equal(found, rows, atol=0.09 if name == "overnight_rate" else 1e-8)


@pytest.mark.parametrize("model", models.NAMES)
def test_a_model_says_that_its_inputs_suffice_before_it_samples(model, later):
    """Otherwise finding out which pages work would compile and run the samplers."""

    def stop(fraction, message):
        if fraction > 0:
            raise InterruptedError

    def no_threads(*arguments, **options):
        pytest.fail("it had begun its draws")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr("engine.parallel.ThreadPoolExecutor", no_threads)
        models.load(model).estimate(later, models.load(model).Settings(), stop)


def test_with_one_unused_series_no_model_works():
    data = Dataset(Contents(series={"government_debt": recent(["DE"], "Y")}))
    assert [model for model, state in readiness(data).items() if not state.problem] == []
