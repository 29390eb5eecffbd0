"""Timers, and the line that a benchmark reports."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

from benchmarks.driving import ROOT, find_chromium

REFERENCE = Path(os.environ.get("EUROLENS_REFERENCE", ROOT.parent / "shared"))
EUROPE = REFERENCE / "data" / "europe"


class Skipped(Exception):
    """This machine lacks something that the rest of a suite needs. The text says what."""


def need_chromium() -> None:
    """Skip the rest of a suite on a machine without a browser."""
    if not find_chromium():
        raise Skipped("It needs Chromium on the path, or in EUROLENS_CHROME.")


@dataclass(frozen=True)
class Measurement:
    """A figure and its target."""

    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""
    differs: str = ""
    """For a ratio: how the peer's work differs from ours, in a sentence."""

    @property
    def met(self) -> bool:
        """Whether the target, if any, is met."""
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def row(self) -> str:
        """A row of a Markdown table."""
        bounds = (("≥", self.at_least), ("≤", self.at_most))
        target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
        verdict = "" if self.met else " **missed**"
        cells = [
            self.what,
            f"{_figure(self.value)} {self.unit}",
            target + verdict,
            self.detail,
            self.differs,
        ]
        return f"| {' | '.join(cells)} |"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def fastest(work: Callable[[], object], repeats: int = 5) -> float:
    """The least wall time in seconds over some repeats, after a warm-up, on one BLAS thread."""
    times = []
    with threadpool_limits(1):
        for _ in range(repeats + 1):
            started = time.perf_counter()
            work()
            times.append(time.perf_counter() - started)
    return min(times[1:])


def speedup(
    what: str, ours: float, peer: float, at_least: float | None = None, differs: str = ""
) -> Measurement:
    """Our time against a peer's, both in seconds."""
    detail = f"{_figure(1000 * ours)} ms against {_figure(1000 * peer)} ms"
    return Measurement(what, peer / ours, "×", at_least=at_least, detail=detail, differs=differs)


def run_command(*arguments: str | Path) -> tuple[float, float]:
    """Wall seconds and peak megabytes of `eurolens ARGUMENTS` with an empty store."""
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "dashboard.cli", *arguments]
        return run_process(command, ROOT, {**os.environ, "EUROLENS_HOME": home})


def run_process(
    command: Sequence[str | Path], folder: Path, env: Mapping[str, str]
) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a command, with those of the processes it starts."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(list(command), cwd=folder, env=env, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):  # one of them has just ended
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - started, peak / 1e6
