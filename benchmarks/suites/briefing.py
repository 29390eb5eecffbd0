"""Briefings: a deck from stored results, every member's note, and damaged files."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pptx

from benchmarks.driving import ROOT
from benchmarks.measuring import EUROPE, Measurement, Skipped, fastest, run_process
from benchmarks.spoiling import outcome, spoiled
from dashboard.briefing.export import Options
from dashboard.briefing.ready_made import ready_made
from dashboard.commands.unattended import Maker
from dashboard.pages import PAGES
from dashboard.workspace import Workspace
from engine import countries
from engine.storage.store import Store

DAMAGED_FILES = 3000


def run() -> Iterator[Measurement]:
    """On the later of the real folders if it is there, since only that has the Outlook's data."""
    later = EUROPE.with_name("europe-later")
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(later if later.is_dir() else EUROPE)
        workspace.store = Store(Path(folder) / "store")
        slides = len(pptx.Presentation(io.BytesIO(_made(workspace, "EA", "pptx"))).slides)
        seconds = fastest(lambda: _made(workspace, "EA", "pptx"), repeats=3)
        detail = f"{slides} slides; drawing the charts and writing the file"
        yield Measurement("The euro-area deck from stored results", seconds, "s", None, 5, detail)
        yield Measurement("Its slides", slides, "", at_least=12)
        yield _command(workspace.folder, Path(folder))
        yield _fuzzing()
        notes = [Path(folder) / f"{geo}.docx" for geo in countries.GROUPS["EA"]]
        for note in notes:
            note.write_bytes(_made(workspace, note.stem, "docx"))
        seconds = fastest(lambda: _made(workspace, "PT", "docx"), repeats=3)
        yield Measurement("A country note from stored results", seconds, "s", at_most=5)
        yield Measurement("Notes not of two pages in LibreOffice", _overlong(notes), "", at_most=0)


def _made(workspace: Workspace, geo: str, kind: str) -> bytes:
    with Maker(workspace, kind, Options(), full=False) as maker:
        maker.add_plan(ready_made(geo, (), PAGES, maker.request))
        made = maker.export()
    if made.missing:
        raise RuntimeError(f"The briefing on {geo} lacks {made.missing}")
    return made.content


def _command(data: Path, home: Path) -> Measurement:
    command = [sys.executable, "-m", "dashboard.cli", "briefing", "--data", str(data)]
    env = {**os.environ, "EUROLENS_HOME": str(home)}
    seconds, _ = run_process([*command, "--out", home / "deck.pptx"], ROOT, env)
    detail = "with starting Python, loading the libraries and reading the data"
    return Measurement("The same from the command line", seconds, "s", detail=detail)


def _fuzzing() -> Measurement:
    sample = (ROOT / "tests" / "briefing" / "format-2.json").read_bytes()
    counts: Counter[str] = Counter()
    started = time.perf_counter()
    for seed in range(1000, 1000 + DAMAGED_FILES):
        try:
            counts[outcome(spoiled(sample, seed), seed)] += 1
        except Exception:
            counts["crashed"] += 1
    detail = (
        f"of {DAMAGED_FILES:,}: {counts['exported']:,} exported and {counts['refused']:,} were "
        f"refused in a line, in {time.perf_counter() - started:.0f} s"
    )
    return Measurement("Damaged briefings that crash", counts["crashed"], "", None, 0, detail)


def _overlong(notes: list[Path]) -> int:
    if not (shutil.which("soffice") and shutil.which("pdfinfo")):
        raise Skipped("Counting the notes' pages needs LibreOffice and Poppler's pdfinfo.")
    folder = notes[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", str(folder)]
    subprocess.run([*convert, *map(str, notes)], check=True, capture_output=True)
    reports = (subprocess.check_output(["pdfinfo", note.with_suffix(".pdf")]) for note in notes)
    return sum(report.split(b"Pages:")[1].split()[0] != b"2" for report in reports)
