"""Data that tests share. The real statistics are read in place, from beside the repository."""

import os
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from dashboard import cli
from engine import Dataset, demo
from engine.storage.store import Store

# Every download address goes through this, so no test can reach a provider.
os.environ["EUROLENS_MIRROR"] = "refuse"

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

REFERENCE = Path(os.environ.get("EUROLENS_REFERENCE", Path(__file__).parents[2] / "shared"))


@pytest.fixture(scope="session")
def reference():
    """The folder of reference data and papers."""
    if not (REFERENCE / "data" / "europe").is_dir():
        pytest.skip("no real data: ../shared/data is missing (or set EUROLENS_REFERENCE)")
    return REFERENCE


@pytest.fixture(scope="session")
def europe(reference):
    return Dataset.open(reference / "data" / "europe")


@pytest.fixture(scope="session")
def later(reference):
    return Dataset.open(reference / "data" / "europe-later")


@pytest.fixture(scope="session")
def economy():
    return demo.economy()


@pytest.fixture(scope="session")
def shared_home(tmp_path_factory, worker_id):
    """One store for the whole run, so that no default run is estimated twice."""
    base = tmp_path_factory.getbasetemp()
    return (base if worker_id == "master" else base.parent) / "shared-home"


@pytest.fixture(scope="session")
def reader_of(shared_home):
    """From a dataset to a `Reader` of the dashboard on it."""
    from tests.reader import Reader  # it loads every model, which most tests can do without

    return cache(lambda data: Reader(data, Store(shared_home / "store")))


@pytest.fixture(scope="session")
def every_chart(reader_of, economy):
    """Every card of every page on the demo, by 'page/card'."""
    return reader_of(economy).every_chart()


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test touches the user's own data or store."""
    monkeypatch.setenv("EUROLENS_HOME", str(tmp_path / "home"))


@pytest.fixture
def eurolens(monkeypatch, capsys):
    """Run the command in this process; gives its `code`, `out` and `err`."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["eurolens", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code or 0, out=out, err=err)

    return run


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("EUROLENS_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped where nothing may be: {report.longrepr}"
    return report


def pytest_make_parametrize_id(val, argname):
    """Bytes never name a test: a workbook's hold the time, and workers must collect alike."""
    return argname if isinstance(val, bytes) else None
