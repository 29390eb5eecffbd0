"""The benchmarks' runner, on suites that measure nothing."""

import sys
from types import SimpleNamespace

import pytest

from benchmarks import __main__ as runner
from benchmarks.measuring import Measurement, Skipped, speedup


def met():
    yield speedup("Ours against theirs", 1, 4, at_least=2, differs="Theirs also plots.")
    raise Skipped("It needs a plotter.")


def broken():
    yield Measurement("Memory", 11, "MB", at_most=10)
    raise ValueError("a bug")


@pytest.fixture(autouse=True)
def suites(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "EUROPE", tmp_path)
    for name, run in {"server": met, "pages": broken}.items():
        monkeypatch.setitem(sys.modules, f"benchmarks.suites.{name}", SimpleNamespace(run=run))


def test_a_named_suite_runs_alone_and_passes(capsys):
    runner.main(["server"])
    printed = capsys.readouterr().out
    assert "| 4 × | ≥ 2 | 1,000 ms against 4,000 ms | Theirs also plots. |" in printed
    assert ("It needs a plotter." in printed, "Memory" in printed) == (True, False)


def test_a_miss_and_a_broken_suite_are_named_at_the_end(capsys):
    with pytest.raises(SystemExit, match=r"Missed in pages: Memory\nThe suite pages broke off"):
        runner.main(["pages", "server"])
    assert "Ours against theirs" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="No suite weather"):
        runner.main(["weather"])
