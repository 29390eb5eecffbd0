"""A vintage on disk: a zip that holds its difference from the vintage before.

record.json          when and why, the layers in force, and a digest of each input
series.parquet       series, geo, period, value; no value means that it was removed
panels/DE.parquet    a panel's cells, likewise
panels/DE.json, nuts2.geojson, sources.json, notes.json    whole, and only if they changed
"""

import hashlib
import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from engine import periods
from engine.data.contents import BOUNDARIES, COLUMNS, PANELS, SOURCE_COLUMNS, Contents, digest_of
from engine.data.layers import RECORD
from engine.data.panel import Panel, Sheets
from engine.errors import DataError

SUFFIX = ".vintage.zip"
_KEYS = COLUMNS[:3]
_SCHEMA = pa.schema([*((key, pa.string()) for key in _KEYS), ("value", pa.float64())])


def digests(contents: Contents) -> dict[str, str]:
    """A digest of each input. Two vintages with the same digests hold the same data."""
    whole = contents.boundaries | {name: why.encode() for name, why in contents.spoiled.items()}
    return {
        **{name: digest_of(rows) for name, rows in contents.series.items()},
        **{f"{PANELS}/{geo}": panel.digest for geo, panel in contents.panels.items()},
        **{name: hashlib.sha256(content).hexdigest()[:16] for name, content in whole.items()},
    }


def pack(before: Contents, after: Contents, record: dict[str, Any]) -> bytes:
    """The vintage that turns `before` into `after`."""
    old = _documents(before)
    files = {name: text for name, text in _documents(after).items() if text != old.get(name)}
    files[RECORD] = json.dumps({**record, "digests": digests(after)}).encode()
    files["series.parquet"] = _difference(before.tidy(), after.tidy())
    for geo in sorted(before.panels.keys() | after.panels.keys()):
        first, second = before.panels.get(geo), after.panels.get(geo)
        if first is None or second is None or first.digest != second.digest:
            files[f"panels/{geo}.parquet"] = _difference(_cells(geo, first), _cells(geo, second))
            if second is not None:
                files[f"panels/{geo}.json"] = json.dumps(_layout(second)).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def read_record(path: Path) -> dict[str, Any]:
    """What a vintage says of itself."""
    with zipfile.ZipFile(path) as archive:
        return dict(json.loads(archive.read(RECORD)))


def replay(vintages: Iterable[Path | IO[bytes]]) -> Contents:
    """The data after these vintages, of which the first is whole."""
    versions: dict[str, list[bytes]] = defaultdict(list)
    for vintage in vintages:
        with zipfile.ZipFile(vintage) as archive:
            for name in archive.namelist():
                versions[name].append(archive.read(name))
    held = json.loads(versions[RECORD][-1])["digests"]
    contents = Contents(**json.loads(versions["notes.json"][-1]))
    sources = json.loads(versions["sources.json"][-1])
    contents.sources = pd.DataFrame(sources, columns=SOURCE_COLUMNS)
    for name, rows in _latest(versions["series.parquet"]).groupby("series"):
        contents.series[name] = rows[COLUMNS[1:]].reset_index(drop=True)
    for name, digest in held.items():
        if name in BOUNDARIES:
            contents.boundaries[name] = versions[f"{name}.geojson"][-1]
        elif name.startswith(f"{PANELS}/"):
            geo = name.removeprefix(f"{PANELS}/")
            layout, cells = versions[f"panels/{geo}.json"][-1], versions[f"panels/{geo}.parquet"]
            contents.panels[geo] = Panel(digest, partial(_sheets, layout, cells))
    return contents


def _documents(contents: Contents) -> dict[str, bytes]:
    if contents.empty:
        return {}
    notes = {"spoiled": contents.spoiled, "unread": contents.unread, "remarks": contents.remarks}
    return {
        "notes.json": json.dumps(notes).encode(),
        "sources.json": json.dumps(contents.sources.to_numpy().tolist()).encode(),
        **{f"{level}.geojson": shapes for level, shapes in contents.boundaries.items()},
    }


def _difference(before: pd.DataFrame, after: pd.DataFrame) -> bytes:
    both = before.merge(after, "outer", _KEYS, suffixes=("_before", ""))
    changed = both.loc[both["value"] != both["value_before"], COLUMNS]
    table = pa.Table.from_pandas(changed, _SCHEMA, preserve_index=False).replace_schema_metadata()
    packed = io.BytesIO()
    pq.write_table(table, packed, compression="zstd", use_dictionary=_KEYS, store_schema=False)
    return packed.getvalue()


def _latest(differences: list[bytes]) -> pd.DataFrame:
    tables = [pq.ParquetFile(pa.BufferReader(each)).read(use_threads=False) for each in differences]
    rows = pa.concat_tables(tables).to_pandas().drop_duplicates(_KEYS, keep="last")
    return rows.dropna().sort_values(_KEYS)


def _cells(geo: str, panel: Panel | None) -> pd.DataFrame:
    try:
        return panel.cells().assign(geo=geo) if panel else Contents().tidy()
    except DataError:
        return Contents().tidy()


def _layout(panel: Panel) -> dict[str, Any]:
    try:
        data, info = panel.sheets
    except DataError as error:
        return {"problem": str(error)}
    return {
        "months": periods.labels(data.index),
        "columns": list(data),
        "info": json.loads(info.to_json(orient="split", date_format="iso", double_precision=15)),
    }


def _sheets(layout_text: bytes, differences: list[bytes]) -> Sheets:
    layout = json.loads(layout_text)
    if "problem" in layout:
        raise DataError(layout["problem"])
    data = _latest(differences).pivot(index="period", columns="series", values="value")
    data = data.reindex(index=layout["months"], columns=layout["columns"]).astype(float)
    data.index = pd.PeriodIndex(layout["months"], freq="M", name="Time")
    info = pd.DataFrame(**layout["info"]).rename_axis("Name")
    return Sheets(data.rename_axis(columns=None), info)
