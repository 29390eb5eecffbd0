"""Delimited text in any usual encoding, with commas, semicolons, tabs or bars."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from engine.data.readers.choices import Choices, quoted
from engine.data.readers.dates import is_period
from engine.data.readers.grid import Grid
from engine.data.readers.packing import File
from engine.data.readers.places import USUAL_SPELLINGS
from engine.data.readers.sieve import chosen_lines
from engine.errors import DataError

DELIMITERS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 200_000
_SMALL = 8_000_000
_FIGURE = re.compile(r"[-+−]?[\d.,]+( \w+)?|:( \w+)?|(?i:series|geo|period|value|date|unit)")


def as_utf8(file: File, choices: Choices) -> File:
    """The text in UTF-8. Unmarked text that is not Unicode is taken for Western Windows."""
    content = file.content
    encoding = choices.get("encoding") or next(
        (name for mark, name in _MARKS.items() if content.startswith(mark)), ""
    )
    head = content[:2000]
    if not encoding and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if not encoding:
        with suppress(UnicodeDecodeError):
            pieces = (content[at : at + _SAMPLE] for at in range(0, len(content), _SAMPLE))
            deque(codecs.iterdecode(pieces, "utf-8"), maxlen=0)
            return File(file.name, content.removeprefix(codecs.BOM_UTF8))
    try:
        text = content.decode(encoding) if encoding else _unmarked(content)
        return File(file.name, text.removeprefix("\ufeff").removeprefix("ï»¿").encode())
    except (LookupError, UnicodeError):
        raise DataError(
            f"{file.name} is not text in the encoding {quoted(encoding)}, or is cut short."
        ) from None


def _unmarked(content: bytes) -> str:
    """UTF-8 with a stray byte, or else a Windows code page."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    return text if sound > strays else content.decode("cp1252", "replace")


def text_grid(file: File, choices: Choices | None = None) -> Grid:
    """The cells of UTF-8 text. Of a large table, only those of the rows that `choices` keep."""
    sample = file.content[:_SAMPLE].decode(errors="ignore")
    if binary := re.search(r"^%PDF|[\x00-\x08]", sample):
        line = sample.count("\n", 0, binary.start()) + 1
        raise DataError(
            f"{file.name} is not a table: line {line} holds binary data. Use CSV, TSV, JSON-stat "
            "or Excel."
        )
    declared = re.match(r'(?i)"?sep=(.)"?[\r\n]', sample)
    delimiter = declared[1] if declared else _delimiter(sample)
    kept = None if choices is None else chosen_lines(file, delimiter, choices)
    if kept is None and not declared and (grid := _split_at_once(file, delimiter)):
        return grid
    rows = islice(_rows(file, delimiter, kept), bool(declared), None)
    return Grid.of(file.name, rows, delimiter=delimiter)


def _split_at_once(file: File, delimiter: str) -> Grid | None:
    """A small file without quotation marks, such as the folder's own, needs no CSV parser."""
    if len(file.content) > _SMALL or b'"' in file.content:
        return None
    content = file.content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = pc.split_pattern(pa.array([content.decode()]), "\n").flatten()
    sizes = pc.binary_length(lines).to_numpy()
    if sizes.max() > csv.field_size_limit():
        return None
    rows = pc.split_pattern(lines.filter(sizes > 0), delimiter)
    numbers, lengths = np.flatnonzero(sizes) + 1, rows.value_lengths().to_numpy().astype(np.int64)
    return Grid.of_cells(file.name, [rows.flatten()], numbers, lengths, delimiter=delimiter)


def _delimiter(sample: str) -> str:
    if sample.startswith("series,geo,"):  # the folder's own form, which is read at every start
        return ","
    return max(DELIMITERS, key=lambda delimiter: _sense(sample, delimiter))


def _sense(sample: str, delimiter: str) -> int:
    """How many of the first cells mean something when split this way."""
    found = 0
    if delimiter in sample:
        with suppress(csv.Error):
            for row in islice(csv.reader(sample.splitlines(), delimiter=delimiter), 80):
                cells = [cell.strip() for cell in row[:12]] if len(row) > 1 else []
                found += sum(
                    bool(_FIGURE.fullmatch(c) or is_period(c) or c.lower() in USUAL_SPELLINGS)
                    for c in cells
                )
    return found


def _rows(
    file: File, delimiter: str, kept: NDArray[np.bool_] | None
) -> Iterator[tuple[int, list[str]]]:
    stream = io.TextIOWrapper(io.BytesIO(file.content), "utf-8", newline="")
    lines = stream if kept is None else compress(stream, kept)
    numbers = range(len(file.content) + 2) if kept is None else np.flatnonzero(np.r_[True, kept])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line, width = 1, 2
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, delimiter, width):
                raise csv.Error
            if row:
                yield int(numbers[line]), row
                width = len(row)
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"{file.name}, line {numbers[line]}: a quotation mark is not closed, or a cell is far "
            "too long."
        ) from None


def _swallows_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell that runs over several lines holds what look like rows of the table."""
    inner = (line for cell in row for line in cell.splitlines()[1:])
    return any(line.count(delimiter) >= max(width - 1, 1) and line[-1].isdigit() for line in inner)
