"""Read a data folder. A fault spoils only the series that it touches."""

import csv
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.panel import Panel
from engine.errors import DataError
from engine.wording import listing

COLUMNS = ["series", "geo", "period", "value"]
SOURCE_COLUMNS = ["series", "geo", "provider", "dataset", "unit", "note"]
PANELS = "ea-md-qd"
BOUNDARIES = ("nuts0", "nuts2")


@dataclass
class Contents:
    """Everything that a dataset holds, wherever it came from."""

    series: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By name: the columns geo, period and value."""
    sources: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=SOURCE_COLUMNS))
    panels: dict[str, Panel] = field(default_factory=dict)
    boundaries: dict[str, bytes] = field(default_factory=dict)
    """GeoJSON by level (`nuts0`, `nuts2`)."""
    spoiled: dict[str, str] = field(default_factory=dict)
    """By series: why it cannot be trusted."""
    unread: list[str] = field(default_factory=list)
    """Why whole files could not be read."""


def data_files(folder: Path) -> list[Path]:
    """The files of a folder that Eurolens reads."""
    candidates = [
        *(path for path in folder.glob("*") if path.suffix.lower() == ".csv"),
        *(folder / PANELS).glob("??data.xlsx"),
        *(folder / f"{level}.geojson" for level in BOUNDARIES),
    ]
    return sorted(path for path in candidates if path.is_file() and not path.name.startswith("."))


def read_folder(folder: Path) -> Contents:
    """Read every file, noting the faults."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise DataError(f"The data folder {folder} {problem}.")
    contents = Contents()
    tables = []
    for path in data_files(folder):
        try:
            if path.suffix == ".xlsx":
                contents.panels[path.name[:2].upper()] = Panel.from_file(path)
            elif path.suffix == ".geojson":
                contents.boundaries[path.stem] = path.read_bytes()
            elif path.name.lower() == "sources.csv":
                contents.sources = _read_rows(path, SOURCE_COLUMNS, ["series"])[SOURCE_COLUMNS]
            else:
                tables.append(_read_rows(path, COLUMNS, COLUMNS))
        except DataError as error:
            contents.unread.append(str(error))
        except (OSError, UnicodeError, csv.Error) as error:
            contents.unread.append(f"{path.name} cannot be read: {error}.")
    if tables:
        _add_series(pd.concat(tables, ignore_index=True), contents)
    return contents


def _read_rows(path: Path, columns: list[str], required: list[str]) -> pd.DataFrame:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = list(csv.reader(file)) or [[]]
    header = [name.strip().lower() for name in header]
    if missing := [name for name in required if name not in header]:
        raise DataError(f"{path.name} has no column {listing(missing, 'or')}.")
    width = len(header)
    table = pd.DataFrame([(row + [""] * width)[:width] for row in rows], columns=header, dtype=str)
    table = table.reindex(columns=columns, fill_value="")
    table = table.assign(file=path.name, line=table.index + 2, cells=[len(row) for row in rows])
    return table[table["cells"] > 0].assign(ragged=table["cells"] != width)


def _add_series(rows: pd.DataFrame, contents: Contents) -> None:
    rows["geo"] = rows["geo"].replace(countries.ISO_TO_EUROSTAT)
    values = pd.to_numeric(rows["value"], errors="coerce")
    faults = {
        "the row does not have one cell for each column": rows["ragged"],
        "the period {period!r} is not like 2024, 2024-Q1 or 2024-01": ~rows["period"].str.fullmatch(
            periods.PATTERN
        ),
        "the value {value!r} is not a number": ~np.isfinite(values) & (rows["value"] != ""),
        "{series} for {geo} in {period} is given twice": rows.duplicated(COLUMNS[:3]),
    }
    for fault, found in faults.items():
        for row in rows[found].drop_duplicates("series").to_dict("records"):
            message = f"{row['file']}, line {row['line']}: {fault.format(**row)}."
            contents.spoiled.setdefault(row["series"], message)
    for name, table in rows.assign(value=values).dropna(subset="value").groupby("series"):
        if name not in contents.spoiled:
            contents.series[name] = table[COLUMNS[1:]]
