"""`eurolens import`: a dry run, precedence, merging and undo."""

import json

import pytest

from dashboard.workspace import Workspace
from engine import Dataset
from engine.data.folder import data_files
from tests.data.replay import zipped


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    rows = [f"reer,{geo},2024-0{month},{month}" for geo in ("DE", "FR") for month in (1, 2)]
    (folder / "own.csv").write_text(
        "\n".join(["series,geo,period,value", "m3,EA,2024-01,1", *rows])
    )
    (folder / "sources.csv").write_text("series,provider\nreer,BIS")
    return folder


@pytest.fixture
def run(tmp_path, folder, eurolens):
    def run_(content, *arguments):
        path = tmp_path / "new.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return eurolens("import", path, "--data", folder, *arguments)

    return run_


def reer(folder):
    return {geo: list(values.dropna()) for geo, values in Dataset.open(folder).wide("reer").items()}


def test_a_dry_run_prints_tidy_csv_and_writes_nothing(run, folder):
    ran = run(
        "Monat;Griechenland;Brazil\nFeb 24;1.234,5;1\nJan 24;2;1", "--series", "reer", "--dry-run"
    )
    assert ran.out == "series,geo,period,value\nreer,EL,2024-01,2.0\nreer,EL,2024-02,1234.5\n"
    assert "'Brazil'" in ran.err
    assert run("day,x\n2024-01-02,3", "--dry-run").out.endswith(",,2024-01-02,3.0\n")
    assert len(list(folder.iterdir())) == 2


def test_an_import_covers_its_places_until_it_is_undone(run, folder, eurolens):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    old = Dataset.open(folder)
    ran = run("date,DE\n2024-02,200", "--series", "reer")
    assert "The file lacks 1 of those" in ran.err
    assert "100 times the present ones" in ran.err
    assert reer(folder) == {"DE": [200], "FR": [1, 2]}
    new = Dataset.open(folder)
    assert new.fingerprint(["reer"]) != old.fingerprint(["reer"])
    assert new.fingerprint(["m3"]) == old.fingerprint(["m3"])
    assert set(new.providers(["reer"])) == {"BIS", "Own data"}
    assert json.loads((folder / "eurolens.json").read_text()) == {"format": 1}
    assert eurolens("import", "--undo", "--data", folder).code == 0
    assert Dataset.open(folder).fingerprint(["reer"]) == old.fingerprint(["reer"])
    assert all(path.read_bytes() == content for path, content in before.items())
    assert "no import to undo" in eurolens("import", "--undo", "--data", folder).err


def test_merging_keeps_the_other_periods(run, folder):
    run("date,DE\n2024-02,2.5\n2024-03,3", "--series", "reer", "--merge")
    assert reer(folder) == {"DE": [1, 2.5, 3], "FR": [1, 2]}
    assert "cannot merge" in run("date,DE\n2025,3", "--series", "reer", "--merge").err


def test_a_file_may_name_its_own_series(run, folder):
    run("series,geo,period,value\nreer,IT,2024-01,7\nVSTOXX,EA,2024-01,8\nfoo,EA,2024,9")
    assert Dataset.open(folder).names == ("m3", "reer", "vstoxx")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "Name it with --series"),
        (["--series", "rer"], "Did you mean reer"),
        (["--series", "../../reer2"], "There is no series"),
        (["--series", "reer"], "--choose dates=day-first"),
        (["--series", "reer", "--choose", "dates"], "KEY=VALUE"),
        (["--series", "reer", "--choose", "dates=odd"], "There is no dates 'odd'"),
    ],
)
def test_a_mistake_is_one_line_and_changes_nothing(run, folder, arguments, words):
    ran = run("date,DE\n01/02/2024,1\n01/03/2024,1", *arguments)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert words in ran.err
    assert len(list(folder.iterdir())) == 2


def test_names_in_a_file_never_choose_a_path_or_start_a_formula(run, folder, tmp_path):
    table = "geo,unit,date,value\nDE,=cmd|calc,2024-01,1"
    assert run(zipped({"../../escaped.csv": table}), "--series", "reer").code == 0
    assert not list(tmp_path.parent.rglob("escaped.csv"))
    assert {path.name for path in data_files(folder)} == {"own.csv", "series.csv", "sources.csv"}
    assert "=" not in (folder / "imports" / "0001" / "sources.csv").read_text()


def test_the_first_import_ends_the_demo_and_nothing_simulated_stays(tmp_path, eurolens):
    workspace = Workspace()
    assert workspace.data.simulated
    (tmp_path / "vstoxx.csv").write_text("date,value\n2024-01,20")
    assert eurolens("import", tmp_path / "vstoxx.csv").code == 0
    workspace.refresh()
    assert (workspace.data.simulated, workspace.data.names) == (False, ("vstoxx",))
    eurolens("import", "--undo")
    workspace.refresh()
    assert workspace.data.simulated
