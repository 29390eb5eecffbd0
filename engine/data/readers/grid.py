"""A sheet of cells. Each distinct text is kept and examined once, so large files stay cheap."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from engine.data.readers import numbers
from engine.errors import DataError

EMPTY, MISSING, NUMBER, TEXT = range(4)
_BATCH = 200_000
_FREE_CELLS = 5_000_000
_PADDING = " \t\r\n\u00a0\u202f\u2009\u200b\ufeff\x1a"


def check_shape(name: str, rows: int, columns: int, filled: int) -> None:
    """Refuse a sheet whose few cells span a huge area, since memory goes by the area."""
    if rows * columns > _FREE_CELLS + 10 * filled:
        raise DataError(
            f"{name} spans {rows:,} rows and {columns:,} columns but is nearly empty. "
            "Delete the stray cells outside the table."
        )


@dataclass
class Grid:
    """The rows that are not blank."""

    name: str
    """For messages: the file, and the sheet if it has several."""
    texts: pd.Series
    codes: NDArray[np.int32]
    """Rows x columns: positions in `texts`."""
    kinds: NDArray[np.int8]
    """Rows x columns: EMPTY, MISSING, NUMBER or TEXT."""
    lines: NDArray[np.int64]
    """Each row's number in the file."""
    lengths: NDArray[np.int64]
    """How many cells each row was written with."""
    typed: NDArray[np.bool_] | None = None
    """Of a workbook: the cells that are numbers, not text."""
    delimiter: str = ""

    @classmethod
    def of(
        cls,
        name: str,
        rows: Iterable[tuple[int, Sequence[str]]],
        typed: NDArray[np.bool_] | None = None,
        delimiter: str = "",
    ) -> Self:
        """From each row's number and cells."""
        batches, numbered, counted = [], [], []
        cells: list[str] = []
        for line, row in rows:
            cells += row
            numbered.append(line)
            counted.append(len(row))
            if len(cells) > _BATCH:
                batches.append(pa.array(cells, pa.string()))
                cells = []
        batches.append(pa.array(cells, pa.string()))
        lines, lengths = np.array(numbered, np.int64), np.array(counted, np.int64)
        return cls.of_cells(name, batches, lines, lengths, typed, delimiter)

    @classmethod
    def of_cells(
        cls,
        name: str,
        batches: list[pa.StringArray],
        lines: NDArray[np.int64],
        lengths: NDArray[np.int64],
        typed: NDArray[np.bool_] | None = None,
        delimiter: str = "",
    ) -> Self:
        """From all the cells in order. `batches` is emptied, to free its memory."""
        batches.insert(0, pa.array([""]))  # the empty text is number 0
        for place, batch in enumerate(batches):
            batches[place] = pc.utf8_trim(batch, _PADDING)
        encoded = pa.chunked_array(batches).dictionary_encode().combine_chunks()
        batches.clear()
        width = int(lengths.max(initial=1))
        check_shape(name, len(lines), width, len(encoded))
        codes = np.zeros((len(lines), width), np.int32)
        codes[np.arange(width) < lengths[:, None]] = encoded.indices.to_numpy()[1:]
        texts = pd.Series(encoded.dictionary, dtype=str)
        kinds = _kinds(texts)
        kept = codes.any(axis=1)
        codes, typed = codes[kept], None if typed is None else typed[kept]
        return cls(name, texts, codes, kinds[codes], lines[kept], lengths[kept], typed, delimiter)

    def __len__(self) -> int:
        return len(self.codes)

    def row(self, row: int) -> list[str]:
        """One row's texts."""
        return list(self.texts.array.take(self.codes[row]).tolist())

    def column(self, column: int, rows: NDArray[np.intp] | slice) -> pd.Categorical:
        """One column's texts in these rows."""
        return self.categories(self.codes[rows, column])

    def categories(self, codes: NDArray[np.int32]) -> pd.Categorical:
        """The texts with these codes."""
        positions, distinct = pd.factorize(codes)
        return pd.Categorical.from_codes(positions, self.texts.array.take(distinct), validate=False)

    def with_row(self, row: int, cells: Sequence[str]) -> Self:
        """The grid with other texts in one row."""
        given = pd.Series(cells, dtype=str)
        texts = pd.concat([self.texts, given[~given.isin(self.texts)].drop_duplicates()])
        codes, kinds = self.codes.copy(), self.kinds.copy()
        codes[row], kinds[row] = pd.Index(texts).get_indexer(given), _kinds(given)
        return replace(self, texts=texts.reset_index(drop=True), codes=codes, kinds=kinds)


def _kinds(texts: pd.Series) -> NDArray[np.int8]:
    tests = [texts == "", *map(texts.str.fullmatch, (numbers.MISSING, numbers.NUMBER_LIKE))]
    return np.select(tests, [EMPTY, MISSING, NUMBER], TEXT).astype(np.int8)
