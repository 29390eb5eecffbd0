"""Vintages: the time to find the data's changes, and what a year of weekly updates costs."""

import io
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import EUROPE, REFERENCE, Measurement, Skipped, fastest
from engine import Dataset, periods
from engine.changes.data import compare_data
from engine.data import imports
from engine.data.contents import PANELS, Contents
from engine.data.history import History
from engine.data.importing import Proposal
from engine.data.panel import Sheets
from engine.data.providers.updating import store_download
from engine.data.readers import File

WEEKS = 50
RELEASE_WEEKS = 4
"""A series comes out every four weeks, with a new period and its last three revised."""
REVISED_PANEL_MONTHS = 36


def run() -> Iterator[Measurement]:
    """The measurements."""
    europe = Dataset.open(EUROPE).contents
    yield from _weekly("downloads", europe, _downloader(europe))
    yield from _weekly("imports of every series", europe, _import)

    data = REFERENCE / "data"
    pairs = {
        "two complete folders": (EUROPE, data / "europe-later"),
        "two EA-MD-QD releases": (data / "vintages" / "2025-04", data / "vintages" / "2026-02"),
    }
    for what, folders in pairs.items():
        if not all(folder.is_dir() for folder in folders):
            raise Skipped(f"It needs {what}.")
        yield _comparison(what, *folders)


def _comparison(what: str, before: Path, after: Path) -> Measurement:
    seconds = fastest(lambda: compare_data(Dataset.open(before), Dataset.open(after)).by_place, 2)
    return Measurement(f"The data's changes, {what}, with reading both", seconds, "s", at_most=2)


def _weekly(
    what: str, contents: Contents, store: Callable[[Path, Contents, int], None]
) -> Iterator[Measurement]:
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store(folder, contents, 0)
        first = _megabytes(folder), fastest(lambda: Dataset.open(folder), 3)
        for week in range(1, WEEKS):
            due = list(contents.series)[week % RELEASE_WEEKS :: RELEASE_WEEKS]
            released = {name: _released(contents.series[name], week, rng) for name in due}
            contents = replace(contents, series=contents.series | released)
            store(folder, contents, week)
        last = _megabytes(folder), fastest(lambda: Dataset.open(folder), 3)
        for cost, unit, one, many, limit in zip(
            ("Disk", "Opening"), ("MB", "s"), first, last, (3, 2), strict=True
        ):
            yield Measurement(
                f"{cost} after {WEEKS} weekly {what}, against one",
                many / one,
                "×",
                at_most=limit,
                detail=f"{many:.2f} {unit} against {one:.2f} {unit}",
                differs="Each includes its history. The revisions are simulated.",
            )
        stamp = History(folder).vintages[-2].stamp
        seconds = fastest(lambda: Dataset.open(folder, stamp), 2)
        yield Measurement(f"Opening the {what} as of the week before", seconds, "s")


def _released(rows: pd.DataFrame, week: int, rng: np.random.Generator) -> pd.DataFrame:
    """A series' next release, if one is due at its frequency."""
    releases_a_year = periods.PER_YEAR[periods.frequency(rows["period"].iloc[0])]
    if (week // RELEASE_WEEKS + 1) % (12 // releases_a_year):
        return rows
    rows = rows.sort_values(["geo", "period"], ignore_index=True)
    new = rows.groupby("geo").tail(1)
    new = new.assign(period=[periods.label(periods.parse(each) + 1) for each in new["period"]])
    rows = pd.concat([rows, new], ignore_index=True)
    recent = rows.groupby("geo").tail(4).index
    rows.loc[recent, "value"] = (rows["value"][recent] * rng.normal(1, 0.01, len(recent))).round(2)
    return rows


def _downloader(europe: Contents) -> Callable[[Path, Contents, int], None]:
    """Downloads with a monthly EA-MD-QD release that revises three years, and once all years."""
    rng = np.random.default_rng(1)
    sheets = {geo: panel.sheets for geo, panel in europe.panels.items()}
    files = {f"{level}.geojson": shapes for level, shapes in europe.boundaries.items()}

    def store(folder: Path, contents: Contents, week: int) -> None:
        if week % RELEASE_WEEKS == 0:
            for geo, (data, info) in sheets.items():
                recent = len(data) if week == 6 * RELEASE_WEEKS else REVISED_PANEL_MONTHS
                revised = data[-recent:] * rng.normal(1, 0.002, data[-recent:].shape)
                sheets[geo] = Sheets(pd.concat([data[:-recent], revised]), info)
                files[f"{PANELS}/{geo}data.xlsx"] = _workbook(sheets[geo])
        store_download(folder, contents, files, {})

    return store


def _workbook(sheets: Sheets) -> bytes:
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as writer:
        sheets.data.to_timestamp().to_excel(writer, sheet_name="data")
        sheets.info.to_excel(writer, sheet_name="info")
    return content.getvalue()


def _import(folder: Path, contents: Contents, week: int) -> None:
    series = Contents(contents.series, contents.sources)
    imports.commit(folder, Proposal(File(f"week {week}.csv", b""), series))


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6
