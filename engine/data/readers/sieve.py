"""Pick the chosen rows of a bulk download from its labels alone, before any value is parsed."""

import csv
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from engine.data.readers import headings
from engine.data.readers.choices import Choices
from engine.data.readers.dates import is_period
from engine.data.readers.labels import assign_roles
from engine.data.readers.narrowing import chosen_only, one_measure
from engine.data.readers.packing import File
from engine.data.readers.table import GEO, PERIOD, Table

LARGE = 8_000_000
"""Bytes. Reading a table whole takes over ten times its size in memory."""


def chosen_lines(file: File, delimiter: str, choices: Choices) -> NDArray[np.bool_] | None:
    """For each line, whether to read it. None if the file is small, or not a header and rows."""
    if len(file.content) <= LARGE:
        return None
    try:
        table = _labels(file, delimiter)
    except (pa.ArrowException, csv.Error, UnicodeError):
        return None
    lines = file.content.count(b"\n") + (not file.content.endswith(b"\n"))
    if table is None or len(table.cells) != lines - 1 or not set(table.dimensions) - {"series"}:
        return None
    table = chosen_only(table, choices)
    still_large = len(table.cells) / lines * len(file.content) > LARGE
    if still_large and not any(map(headings.series_named, table.distinct("series")[:99])):
        one_measure(table, choices)
    kept = np.zeros(lines, bool)
    kept[0] = True
    kept[table.cells.index.to_numpy() + 1] = True
    return kept


def _labels(file: File, delimiter: str) -> Table | None:
    """A table without values: one observation for each line after the first."""
    first = io.BytesIO(file.content).readline(LARGE).decode()
    names = [name.strip() for name in next(csv.reader([first], delimiter=delimiter), [])]
    wanted = _label_names(names)
    if not wanted:
        return None
    columns = [str(column) for column in range(len(names))]
    batches = arrow_csv.open_csv(
        pa.BufferReader(file.content),
        arrow_csv.ReadOptions(column_names=columns, skip_rows=1, use_threads=False),
        arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(
            include_columns=[columns[column] for column in wanted],
            column_types=dict.fromkeys(columns, pa.string()),
        ),
    )
    pieces: dict[str, list[pa.Array]] = {name: [] for keys in wanted.values() for name in keys}
    for batch in batches:
        for cells, keys in zip(batch.columns, wanted.values(), strict=True):
            parts = pc.split_pattern(cells, ",", max_splits=len(keys) - 1)
            for slot, key in enumerate(keys):
                texts = pc.utf8_trim_whitespace(pc.list_element(parts, slot))
                pieces[key].append(texts.dictionary_encode())
    labels = {key: pa.chunked_array(pieces.pop(key)).to_pandas().array for key in list(pieces)}
    periods = labels.pop(PERIOD, "")
    cells = pd.DataFrame({GEO: "", **assign_roles(labels), PERIOD: periods})
    return Table(file.name, cells)


def _label_names(names: list[str]) -> dict[int, list[str]]:
    """The labels in each column of labels. Eurostat's first column holds several."""
    keys = [headings.key(name) for name in names]
    times = headings.ranked(keys, headings.TIME)
    if times and headings.ranked(keys, headings.VALUE):
        skipped = {*headings.TIME, *headings.VALUE, *headings.REMARKS, ""}
        if len(set(keys)) < len(keys) or keys[times[0]] in headings.MONTH + headings.QUARTER:
            return {}
        labels = {column: [key] for column, key in enumerate(keys) if key not in skipped}
        return {**labels, times[0]: [PERIOD]} if labels else {}
    first = next((column for column, name in enumerate(names) if is_period(name)), 0)
    if first == 1 and "\\" in names[0]:
        return {0: headings.keys_within(names[0])}
    distinct = all(keys[:first]) and len(set(keys[:first])) == first
    return {column: [keys[column]] for column in range(first)} if distinct else {}
