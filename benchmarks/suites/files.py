"""Reading files: time and memory against size and against pandas, the preview, and fuzzing."""

import gzip
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.fuzzing import reader_failures
from benchmarks.measuring import EUROPE, Measurement, fastest, run_command
from benchmarks.release import Cost, on_current
from engine import DataError, Dataset, countries
from engine.data.importing import propose
from engine.data.readers import load

SMALL, LARGE = 20, 190
"""Megabytes."""
FUZZED = 5000
REGIONS = [f"{country}{number}" for country in ("DE", "FR", "IT") for number in range(10, 100)]
YEARS = range(1980, 2020)

_READ = """
from pathlib import Path
from engine.data.importing import propose
from engine.data.readers import load
import pandas
"""
_PREVIEW = """
import os
from pathlib import Path
from engine import Dataset
from dashboard.pages.data import uploads
from dashboard.pages.data.context import DataContext, DataView
from dashboard.pages.data.preview import preview
data, path = Dataset.open(EUROPE), Path(os.environ["UPLOAD"])
"""
_UPLOAD = """
with path.open("rb") as stream:
    token = uploads.keep(path.name, stream, path.stat().st_size)
view = DataView(upload=token, target="yield_10y")
answer = "Latest values" in repr(preview(DataContext(None, data, view, {})))
"""


def run() -> Iterator[Measurement]:
    """The measurements."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _bulk(folder / "bulk.csv", _write_sdmx, "SDMX-CSV", ",")
        yield from _bulk(folder / "bulk.tsv", _write_tsv, "Eurostat's TSV", "\t")
        yield from _whole_tables(folder / "whole.csv")
        yield from _previews(folder)
        (folder / "bomb.gz").write_bytes(gzip.compress(b"0" * 10**7) * 1000)
        started = time.perf_counter()
        with suppress(DataError):
            propose(load(folder / "bomb.gz"), "reer", {})
        yield Measurement("Refusing a gzip of 10 GB", time.perf_counter() - started, "s", at_most=1)
    failures = reader_failures(seed=1, trials=FUZZED)
    cause = failures[0].splitlines()[-1] if failures else ""
    what = f"Of {FUZZED:,} damaged files, those with neither a result nor a one-line refusal"
    yield Measurement(what, len(failures), "", at_most=0, detail=cause)
    yield Measurement("Opening the reference folder", fastest(lambda: Dataset.open(EUROPE), 3), "s")


def _bulk(
    path: Path, write: Callable[[Path, int], None], kind: str, delimiter: str
) -> Iterator[Measurement]:
    """One item of a bulk download."""
    write(path, SMALL)
    small = _reading(path, "regional_gdp", {"unit": "U0"})
    write(path, LARGE)
    large = _reading(path, "regional_gdp", {"unit": "U0"})
    yield from _growth(f"one item of {kind}", small, large, SMALL, LARGE)
    peer = on_current(f"pandas.read_csv({str(path)!r}, sep={delimiter!r}, dtype=str)", _READ)
    yield Measurement(
        f"One item of {LARGE} MB of {kind}, against pandas",
        large.cpu_seconds / peer.cpu_seconds,
        "× the time",
        detail=f"{large.cpu_seconds:.1f} s against {peer.cpu_seconds:.1f} s",
        differs="pandas splits every cell and interprets none; we parse only the chosen rows.",
    )
    _, megabytes = run_command("import", path, "--series", "regional_gdp", "--choose", "unit=U0")
    what = f"Memory of eurolens import for that item of {kind}, both processes"
    yield Measurement(what, megabytes, "MB", at_most=1000)


def _whole_tables(path: Path) -> Iterator[Measurement]:
    """A table of which every value is needed."""
    costs, sizes = [], []
    for days in (4_000, 40_000):
        _yields(days).to_csv(path)
        costs.append(_reading(path, "yield_10y", {}))
        sizes.append(path.stat().st_size / 1e6)
    yield from _growth("a whole table of days", costs[0], costs[1], sizes[0], sizes[1])


def _growth(what: str, small: Cost, large: Cost, few: float, many: float) -> Iterator[Measurement]:
    idle = on_current("", _READ).megabytes
    for name, unit, less, more in (
        ("Time", "s", small.cpu_seconds, large.cpu_seconds),
        ("Added memory", "MB", small.megabytes - idle, large.megabytes - idle),
    ):
        yield Measurement(
            f"{name} per megabyte for {what}, {many:.0f} MB against {few:.0f} MB",
            more / many / (less / few),
            "×",
            at_most=1.5,
            detail=f"{more:,.1f} {unit} against {less:,.1f} {unit}",
        )


def _previews(folder: Path) -> Iterator[Measurement]:
    """From the upload's arrival to its drawn preview, with the start of the child process."""
    _yields(4_000).to_csv(folder / "yields.csv")
    _yields(4_000).to_excel(folder / "yields.xlsx", engine="xlsxwriter")
    for path in (folder / "yields.csv", folder / "yields.xlsx"):
        env = {"UPLOAD": os.fspath(path), "EUROLENS_HOME": os.fspath(folder / "home")}
        cost = on_current(_UPLOAD, _PREVIEW, env)
        if not cost.answer:
            raise RuntimeError(f"The preview of {path.name} shows no values.")
        what = f"First preview of {path.stat().st_size / 1e6:.1f} MB of {path.suffix[1:]}"
        yield Measurement(what, cost.seconds, "s", at_most=2)


def _reading(path: Path, series: str, choices: dict[str, str]) -> Cost:
    work = f"propose(load(Path({str(path)!r})), {series!r}, {choices!r})"
    return on_current(work, _READ)


def _yields(days: int) -> pd.DataFrame:
    index = pd.Index(pd.date_range(end="2024-12-31", periods=days).date, name="date")
    values = np.random.default_rng(0).uniform(1, 9, (days, len(countries.NAMES))).round(3)
    return pd.DataFrame(values, index, list(countries.NAMES))


def _write_sdmx(path: Path, megabytes: int) -> None:
    """A bulk download like Eurostat's, with as many units as it takes."""
    keys = [f"{geo},{year}" for geo in REGIONS for year in YEARS]
    random, unit = np.random.default_rng(0), 0
    with path.open("w") as file:
        file.write("DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
        while file.tell() < megabytes * 10**6:
            values = random.uniform(100, 99_999, len(keys)).round(1).tolist()
            start = f"ESTAT:NAMA_10R(1.0),02/10/26 11:00:00,A,U{unit}"
            file.writelines(f"{start},{k},{v},\n" for k, v in zip(keys, values, strict=True))
            unit += 1


def _write_tsv(path: Path, megabytes: int) -> None:
    random, unit = np.random.default_rng(0), 0
    with path.open("w") as file:
        file.write(" \t".join(["freq,unit,geo\\TIME_PERIOD", *map(str, YEARS)]) + " \n")
        while file.tell() < megabytes * 10**6:
            values = random.integers(100, 99_999, (len(REGIONS), len(YEARS))).tolist()
            for geo, row in zip(REGIONS, values, strict=True):
                file.write(" \t".join([f"A,U{unit},{geo}", *map(str, row)]) + " \n")
            unit += 1
