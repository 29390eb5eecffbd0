"""`eurolens estimate`, from arguments to files."""

import json
import shlex
import shutil

import pandas as pd
import pytest


def test_tables_are_written_marked_and_repeatable(eurolens, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    done = eurolens("estimate", "divergence", "--set", "countries=DE,FR,IT,ES", "--out", first)
    assert (done.code, "simulated data" in done.out) == (0, True)
    record = json.loads((first / "divergence" / "run.json").read_text())
    assert record["settings"]["countries"] == ["DE", "ES", "FR", "IT"]
    assert eurolens(*shlex.split(record["command"])[1:], "--out", second).code == 0
    table, again = (pd.read_csv(out / "divergence" / "indicators.csv") for out in (first, second))
    assert table["simulated"].all()
    pd.testing.assert_frame_equal(table, again)


def test_the_recorded_command_names_the_data_wherever_it_is_run(
    eurolens, reference, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for name in ("my data", "a copy"):  # the second finds the first's result in the store
        shutil.copytree(reference / "data" / "europe", name)
        assert eurolens("estimate", "divergence", "--data", name, "--out", "first").code == 0
    record = json.loads((tmp_path / "first" / "divergence" / "run.json").read_text())
    arguments = shlex.split(record["command"])[1:]
    assert arguments[2:4] == ["--data", str(tmp_path / "a copy")]
    monkeypatch.chdir("first")
    assert eurolens(*arguments, "--out", "again").code == 0
    again = json.loads((tmp_path / "first" / "again" / "divergence" / "run.json").read_text())
    assert again == record


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["weather"], "no model 'weather'"),
        (["divergence", "--set", "seed"], "KEY=VALUE"),
        (["divergence", "--set", "start=soon"], "soon"),
        (["all", "--set", "colour=red"], "No model has a setting 'colour'"),
        (["divergence", "--data", "nowhere"], "nowhere"),
        (["divergence", "--set", "start=2010", "--set", "end=2010"], "too short"),
        (["divergence", "--fool"], "--fool"),
    ],
)
def test_a_mistake_is_one_line_and_exit_code_2(eurolens, arguments, words):
    done = eurolens("estimate", *arguments)
    assert done.code == 2
    assert words in done.err
    assert done.err.count("\n") == 1
