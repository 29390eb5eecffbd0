"""Reading files: time and memory against size, and against pandas on a clean file."""

import gzip
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.driving import ROOT
from benchmarks.measuring import EUROPE, Measurement, fastest
from engine import DataError, Dataset
from engine.data.importing import propose
from engine.data.readers import load

SMALL, LARGE = 20, 190
"""Megabytes."""

_CHILD = """
import sys, time
from pathlib import Path
import pandas
from engine.data.importing import propose
from engine.data.readers import load
# getrusage would start from the parent's peak.
peak = lambda: int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
before, started = peak(), time.process_time()
if sys.argv[2] == "pandas":
    pandas.read_csv(sys.argv[1], dtype=str)
else:
    propose(load(Path(sys.argv[1])), "regional_gdp", {"unit": "U0"})
print(time.process_time() - started, peak() - before)
"""


def run() -> Iterator[Measurement]:
    """The measurements."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bulk.csv"
        _write_bulk(path, SMALL)
        small = _cost(path, "ours")
        _write_bulk(path, LARGE)
        large, peer = _cost(path, "ours"), _cost(path, "pandas")
        for what, unit, few, many in zip(
            ("Time", "Memory"), ("s", "MB"), small, large, strict=True
        ):
            yield Measurement(
                f"{what} per megabyte of SDMX-CSV, {LARGE} MB against {SMALL} MB",
                many / LARGE / (few / SMALL),
                "×",
                at_most=1.5,
                detail=f"{many:,.1f} {unit} against {few:,.1f} {unit}",
            )
        detail = f"{large[0]:.1f} s against {peer[0]:.1f} s"
        what = f"Importing {LARGE} MB, against pandas only splitting it into cells"
        yield Measurement(what, large[0] / peer[0], "× the time", detail=detail)
        path.write_bytes(gzip.compress(b"0" * 10**7) * 1000)
        started = time.perf_counter()
        with suppress(DataError):
            propose(load(path), "reer", {})
        yield Measurement("Refusing a gzip of 10 GB", time.perf_counter() - started, "s", at_most=1)
    if EUROPE.is_dir():
        yield Measurement(
            "Opening the reference folder", fastest(lambda: Dataset.open(EUROPE), 3), "s"
        )


def _write_bulk(path: Path, megabytes: int) -> None:
    """A bulk download like Eurostat's, with as many units as it takes."""
    geos = [f"{country}{number}" for country in ("DE", "FR", "IT") for number in range(10, 100)]
    rows = pd.MultiIndex.from_product([geos, range(1980, 2020)]).to_frame(index=False)
    keys = (rows[0] + "," + rows[1].astype(str)).tolist()
    random, unit = np.random.default_rng(0), 0
    with path.open("w") as file:
        file.write("DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
        while file.tell() < megabytes * 10**6:
            values = random.uniform(100, 99_999, len(keys)).round(1).tolist()
            start = f"ESTAT:NAMA_10R(1.0),02/10/26 11:00:00,A,U{unit}"
            file.writelines(f"{start},{k},{v},\n" for k, v in zip(keys, values, strict=True))
            unit += 1


def _cost(path: Path, reader: str) -> tuple[float, float]:
    """CPU seconds and added megabytes of reading a file in a fresh process."""
    command = [sys.executable, "-c", _CHILD, str(path), reader]
    seconds, megabytes = subprocess.check_output(command, cwd=ROOT, text=True).split()
    return float(seconds), float(megabytes)
