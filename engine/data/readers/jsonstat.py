"""JSON-stat: version 2, as Eurostat writes it, and version 1, as some national offices do."""

import math
from typing import Any

import numpy as np
import orjson
import pandas as pd

from engine.data.readers import headings
from engine.data.readers.choices import quoted
from engine.data.readers.labels import assign_roles
from engine.data.readers.packing import File
from engine.data.readers.table import FLAG, LINE, PERIOD, TYPED, VALUE, Table, spread
from engine.errors import DataError

_SHAPE = ("id", "size", "role")


def json_table(file: File) -> Table:
    """The observations of a JSON-stat dataset."""
    try:
        document = orjson.loads(file.content)
    except orjson.JSONDecodeError as error:
        raise DataError(f"{file.name} is not valid JSON: {error}.") from None
    try:
        for kind in ("error", "warning"):
            if kind in document:
                said = document[kind][0] if isinstance(document[kind], list) else document[kind]
                raise DataError(f"{file.name} holds a message, not data: {quoted(said['label'])}.")
        return _table(file.name, _as_version_2(document))
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise DataError(
            f"{file.name} is JSON, but not a whole JSON-stat dataset with a time dimension."
        ) from None


def _as_version_2(document: dict[str, Any]) -> dict[str, Any]:
    """Version 1 wraps the dataset in its name, and keeps its shape among the dimensions."""
    if "value" not in document:
        (document,) = (part for part in document.values() if isinstance(part, dict))
    shape = {key: part for key, part in document["dimension"].items() if key in _SHAPE}
    return shape | document


def _table(name: str, document: dict[str, Any]) -> Table:
    values = _by_position(document["value"])
    positions = np.fromiter(values, np.int64, len(values))
    sizes = [int(size) for size in document["size"]]
    if isinstance(document["value"], list) and len(document["value"]) != math.prod(sizes):
        raise ValueError
    slots = np.unravel_index(positions, sizes) if values else [positions] * len(sizes)
    labels = {}
    captions = [str(document.get("label", ""))]
    for dimension, size, slot in zip(document["id"], sizes, slots, strict=True):
        category = document["dimension"][dimension]["category"]
        index = category.get("index", category.get("label"))
        ordered = "index" in category and isinstance(index, dict)
        codes = sorted(index, key=lambda code: int(index[code])) if ordered else list(index)
        if len(codes) != size:
            raise ValueError
        labels[headings.key(dimension)] = spread([str(code) for code in codes], slot)
        if size == 1:
            captions += map(str, category.get("label", {}).values())
    times = [*map(headings.key, document.get("role", {}).get("time", [])), *headings.TIME]
    periods = labels.pop([time for time in times if time in labels][0])  # noqa: RUF015
    status = document.get("status")
    flags = _by_position(status) if isinstance(status, dict | list) else {}
    cells = {
        **assign_roles(labels),
        PERIOD: periods,
        VALUE: pd.array([str(value) for value in values.values()], dtype=str),
        TYPED: np.array([type(value) in (int, float) for value in values.values()], bool),
        FLAG: pd.Categorical([str(flags.get(position, "")) for position in values]),
        LINE: positions,
    }
    titles = [str(document.get(key, "")) for key in ("label", "source")]
    return Table(name, pd.DataFrame(cells), "point", "value", titles, captions=captions)


def _by_position(cells: dict[str, Any] | list[Any]) -> dict[int, Any]:
    pairs = cells.items() if isinstance(cells, dict) else enumerate(cells)
    return {int(position): cell for position, cell in pairs if cell is not None}
