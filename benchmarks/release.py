"""The last release as a peer: the same work on its source and on today's, each in a new process."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from textwrap import dedent

from benchmarks.driving import ROOT
from benchmarks.measuring import EUROPE, Skipped, run_process

RELEASE = "82dba94"
_SCRIPT = """
import json, sys, time
from pathlib import Path

names = {"EUROPE": Path(sys.argv[1])}
exec(sys.argv[3], names)
wall, cpu = time.perf_counter(), time.process_time()
exec(sys.argv[4], names)
spent = [time.perf_counter() - wall, time.process_time() - cpu]
Path(sys.argv[2]).write_text(json.dumps([*spent, names.get("answer")]))
"""


@dataclass(frozen=True)
class Cost:
    """What a piece of work took. The memory is the whole process's peak, set-up included."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    answer: object


def on_release(work: str, setup: str = "", env: dict[str, str] | None = None) -> Cost:
    """Run Python code on the release's source, timing `work` but not `setup`.

    Both see `EUROPE`, the real data's folder. Whatever JSON they leave in `answer` comes back.
    The release's kernels start uncompiled, so `setup` should do a small run.
    """
    return _run(Path(_release_source().name), work, setup, env or {})


def on_current(work: str, setup: str = "", env: dict[str, str] | None = None) -> Cost:
    """As `on_release`, on today's source."""
    return _run(ROOT, work, setup, env or {})


@cache
def _release_source() -> tempfile.TemporaryDirectory[str]:
    try:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        raise Skipped(f"Needs a git clone that has the commit {RELEASE}.") from None
    folder = tempfile.TemporaryDirectory(prefix="eurolens-release-")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        files.extractall(folder.name)
    return folder


def _run(source: Path, work: str, setup: str, env: dict[str, str]) -> Cost:
    with tempfile.TemporaryDirectory() as home:
        report = Path(home) / "cost.json"
        _, megabytes = run_process(
            [sys.executable, "-c", _SCRIPT, EUROPE.resolve(), report, dedent(setup), dedent(work)],
            source,
            {**os.environ, "PYTHONPATH": str(source), "EUROLENS_HOME": home, **env},
        )
        seconds, cpu_seconds, answer = json.loads(report.read_text())
    return Cost(seconds, cpu_seconds, megabytes, answer)
