"""Read the files of one layer of a data folder. A fault spoils only the series that it touches."""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from engine import countries
from engine.data.boundaries import boundaries_in, in_degrees
from engine.data.contents import BOUNDARIES, COLUMNS, PANELS, SOURCE_COLUMNS, Contents
from engine.data.isolation import isolated
from engine.data.panel import Panel
from engine.data.readers import headings, load
from engine.data.readers.packing import check_size
from engine.data.readers.places import find_place
from engine.data.readers.text import as_utf8, text_grid
from engine.data.splitting import read_dropped
from engine.errors import DataError

HIDDEN = (".", "~$")


def layer_files(layer: Path) -> list[Path]:
    """The files of one layer."""
    candidates = [
        *(path for path in layer.glob("*") if path.suffix.lower() == ".csv"),
        *(layer / PANELS).glob("??data.xlsx"),
        *(layer / f"{level}.geojson" for level in BOUNDARIES),
    ]
    return sorted(p for p in candidates if p.is_file() and not p.name.startswith(HIDDEN))


def read_layer(layer: Path) -> Contents:
    """Read the files of one layer, which rank equally."""
    contents = Contents()
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    evident = []
    for path in layer_files(layer):
        try:
            check_size(path.name, path.stat().st_size)
            if path.suffix == ".xlsx":
                geo = path.name[:2].upper()
                contents.panels[countries.ISO_TO_EUROSTAT.get(geo, geo)] = Panel.from_file(path)
            elif path.suffix == ".geojson":
                contents.boundaries[path.stem] = _read_boundaries(path)
            elif path.name.lower() == "sources.csv":
                contents.sources = _read_sources(path)
            else:
                found = read_dropped(path)
                for name, rows in found.series.items():
                    parts[name].append(rows.assign(file=path.name))
                evident += found.sources.to_numpy().tolist()
                contents.spoiled = found.spoiled | contents.spoiled
                contents.unread += found.unread
                contents.remarks += found.remarks
        except DataError as error:
            contents.unread.append(str(error))
        except OSError as error:
            contents.unread.append(f"{path.name} cannot be read: {error.strerror}.")
    for name in sorted(parts.keys() - contents.spoiled.keys()):
        _join(name, parts[name], contents)
    listed = set(contents.sources["series"])
    rows = contents.sources.to_numpy().tolist() + [row for row in evident if row[0] not in listed]
    contents.sources = pd.DataFrame(rows, columns=SOURCE_COLUMNS)
    return contents


def _join(name: str, parts: list[pd.DataFrame], contents: Contents) -> None:
    """Join a series' parts from several files, which must not contradict each other."""
    rows = pd.concat(parts, ignore_index=True)
    if len(parts) > 1 and (again := rows.duplicated(["geo", "period"])).any():
        if (differing := again & ~rows.duplicated(COLUMNS[1:])).any():
            row = rows.loc[differing.idxmax()]
            first = rows[(rows["geo"] == row["geo"]) & (rows["period"] == row["period"])].iloc[0]
            line = f", line {row['line']:.0f}" if pd.notna(row.get("line")) else ""
            contents.spoiled[name] = (
                f"{row['file']}{line}: {name} for {row['geo']} in {row['period']} is given twice, "
                f"with another value in {first['file']}. Remove one, or import the file that "
                "should take precedence."
            )
            return
        rows = rows[~again]
    contents.series[name] = rows[COLUMNS[1:]]


def _read_boundaries(path: Path) -> bytes:
    file = load(path)
    if in_degrees(file.content):
        return file.content
    return isolated(file.name, boundaries_in, file).get(file.name, file.content)


def _read_sources(path: Path) -> pd.DataFrame:
    grid = text_grid(as_utf8(load(path), {}))
    rows = [grid.row(row) for row in range(len(grid))]
    keys = [headings.key(name) for name in rows[0]] if rows else []
    if "series" not in keys:
        raise DataError(f"{path.name} has no column series.")
    records = [dict(zip(keys, row, strict=True)) for row in rows[1:]]
    for record in records:
        record["series"] = headings.series_named(record["series"]) or record["series"]
        if place := find_place(record.get("geo", "")):
            record["geo"] = place.geo
    table = [[record.get(column, "") for column in SOURCE_COLUMNS] for record in records]
    return pd.DataFrame(table, columns=SOURCE_COLUMNS)
