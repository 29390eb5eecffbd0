"""JSON-stat 2.0, as Eurostat's statistics service writes it."""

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
        return _table(file.name, document)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise DataError(
            f"{file.name} is JSON, but not a whole JSON-stat dataset with a time dimension."
        ) from None


def _table(name: str, document: dict[str, Any]) -> Table:
    values = _by_position(document["value"])
    positions = np.fromiter(values, np.int64, len(values))
    sizes = [int(size) for size in document["size"]]
    if isinstance(document["value"], list) and len(document["value"]) != math.prod(sizes):
        raise ValueError
    slots = np.unravel_index(positions, sizes) if values else [positions] * len(sizes)
    labels = {}
    for dimension, size, slot in zip(document["id"], sizes, slots, strict=True):
        category = document["dimension"][dimension]["category"]
        index = category.get("index", category.get("label"))
        ordered = "index" in category and isinstance(index, dict)
        codes = sorted(index, key=lambda code: int(index[code])) if ordered else list(index)
        if len(codes) != size:
            raise ValueError
        labels[headings.key(dimension)] = spread([str(code) for code in codes], slot)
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
    return Table(name, pd.DataFrame(cells), "point", "value", titles)


def _by_position(cells: dict[str, Any] | list[Any]) -> dict[int, Any]:
    pairs = cells.items() if isinstance(cells, dict) else enumerate(cells)
    return {int(position): cell for position, cell in pairs if cell is not None}
