"""Results and blocks as bytes: zips of Parquet, NumPy arrays and JSON. Never a pickle."""

import io
import json
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from engine import models
from engine.parallel import Block
from engine.result import Result


def pack(result: Result[Any]) -> bytes:
    """Serialise a result."""
    record = {**result.record(), "tables": list(result.tables), "arrays": list(result.arrays)}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("run.json", json.dumps(record))
        for name, table in result.tables.items():
            archive.writestr(f"tables/{name}", table.to_parquet(index=False))
        for name, array in result.arrays.items():
            with archive.open(f"arrays/{name}", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(packed: bytes) -> Result[Any]:
    """Rebuild a result. The zip's checksums make damaged bytes raise."""
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        record = json.loads(archive.read("run.json"))
        model = models.load(record["model"])

        def member(path: str) -> io.BytesIO:
            return io.BytesIO(archive.read(path))

        return model.Result(
            settings=model.Settings(**record["settings"]),
            tables={name: pd.read_parquet(member(f"tables/{name}")) for name in record["tables"]},
            arrays={
                name: np.load(member(f"arrays/{name}"), allow_pickle=False)
                for name in record["arrays"]
            },
            diagnostics=record["diagnostics"],
            notes=tuple(record["notes"]),
            fingerprint=record["data_fingerprint"],
            simulated=record["simulated"],
            sources=tuple(record["sources"]),
        )


def pack_block(block: Block) -> bytes:
    """Serialise named arrays."""
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **block)
    return buffer.getvalue()


def unpack_block(packed: bytes) -> Block:
    """Rebuild named arrays."""
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        return dict(arrays)
