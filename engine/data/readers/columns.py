"""What the rows above a wide table say about each column: its place, its series, its unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from engine.data.readers import headings
from engine.data.readers.grid import NUMBER, TEXT, Grid
from engine.data.readers.labels import Labels
from engine.data.readers.places import are_currencies, find_place, split_keys
from engine.data.readers.table import GEO, HEADING, Table, spread

_NEAR, _FAR = 2, 8
"""Rows above the header that describe columns: any with text, and those that fill every column."""
_PLACE_AND_WORDS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<place>.{2,40}?)(?:[,:]| [-–|]) (?P<words>.+)",
        r"(?P<words>.+)(?:[,:]| [-–|]) (?P<place>.{2,40})",
        r"(?P<place>[^ _.]{2,40})[ _.](?P<words>.+)",
        r"(?P<words>.+)[ _.](?P<place>[^ _.]{2,40})",
    )
]
"""Headings such as 'Germany, prices', 'US SSR' and 'yield_DE'."""


def head_rows(grid: Grid, header: int, start: int, columns: list[int]) -> list[int]:
    """The rows about the header that describe these columns, whose values begin at `start`."""
    found = []
    for row in range(max(header - _NEAR, 0), start):
        kinds = grid.kinds[row, columns]
        worded = (kinds == TEXT).any() and not (kinds == NUMBER).any()
        if row == header or (worded and not headings.is_stamp(grid.row(row)[0])):
            found.append(row)
    return found


def naming_row(grid: Grid, heads: list[int], header: int, columns: list[int]) -> int:
    """Of several header rows, the one that names places is the one that names the columns."""

    def merit(row: int) -> tuple[int, bool, bool]:
        texts = grid.row(row)
        named = [texts[column] for column in columns if texts[column]]
        covers = 2 * len(named) >= int(np.count_nonzero(grid.codes[header, columns]))
        places = sum(map(bool, map(find_place, named))) if covers and _may_place(texts) else 0
        return places, bool(named) and not headings.is_stamp(texts[0]), row == header

    return max(heads, key=merit, default=header)


def column_labels(
    grid: Grid, values: list[int], heads: list[int], header: int, *, placed: bool
) -> Labels:
    """The labels of each column of values. With `placed`, the rows have named the places."""
    above = [
        row
        for row in range(max(header - _FAR, 0), min(heads, default=0))
        if (grid.kinds[row, values] == TEXT).all() and not headings.is_stamp(grid.row(row)[0])
    ]
    if above and not grid.codes[header, values].any():
        header = above[0]
    names = grid.row(header) if header >= 0 else [""] * grid.codes.shape[1]
    texts = [names[column] for column in values]
    groups: dict[str, list[str]] = {}
    places = {} if placed or not _may_place(names) else _places(texts, every=False)
    for row in reversed(above + heads):
        if row != header:
            cells = grid.row(row)
            # A merged cell names its first column only.
            filled = list(accumulate(cells[values[0] :], _carried))
            labels = [filled[column - values[0]] for column in values]
            name = "unit" if headings.key(cells[0]) in headings.UNIT else "group"
            groups[f"{name}_{row + 1}" if name in groups else name] = labels
            if not (placed or places) and _may_place(cells):
                places = _places(labels, every=True)
    distinct = len(set(texts)) == len(texts) and all(texts)
    numbered = [f"{name} ({at + 1})".strip() for name, at in zip(texts, values, strict=True)]
    own = texts if distinct else numbered
    if places.get(GEO) == texts:
        found = {**places, HEADING: own, **groups}
    elif any(map(headings.series_named, texts)):
        found = {**places, "series": texts if places else own, **groups}
    elif places:
        found = {**places, HEADING: own, **groups, "heading": texts}
    else:  # a name makes a better question than a number
        found = {"column": own, **groups} if distinct else {**groups, "column": own}
    return {name: spread(labels, np.arange(len(values))) for name, labels in found.items()}


def by_heading(table: Table, *, placed: bool) -> Table:
    """The table with `column` to choose by. Unless `placed`, its headings name no places."""
    if HEADING not in table.cells or "column" in table.cells:
        return table
    cells = table.cells.rename(columns={HEADING: "column"})
    return replace(table, cells=cells if placed else cells.drop(columns=GEO))


def _carried(before: str, text: str) -> str:
    return text or before


def _may_place(row: list[str]) -> bool:
    """In a row of currencies, SK may be Sweden's krona."""
    return headings.key(row[0]) not in (*headings.CURRENCY, *headings.UNIT)


def _places(texts: Sequence[str], *, every: bool) -> dict[str, list[str]]:
    """The places that these headings name, if some do, or with `every` if all do."""
    if (split := split_keys(texts)) and (all(split[0]) or not every):
        return {GEO: split[0], "key_pattern": split[1]}
    named = (all if every else any)(map(find_place, texts))
    if named:
        return {} if are_currencies(texts) else {GEO: list(texts)}
    for pattern in _PLACE_AND_WORDS:
        found = [pattern.fullmatch(text) for text in texts]
        placed = [match for match in found if match and find_place(match["place"])]
        geos = [match["place"] for match in placed]
        enough = len(placed) == len(texts) or (not every and 2 * len(placed) > len(texts))
        coded = all(geo.isupper() or len(geo) > 3 for geo in geos)
        given = [
            match["place"] if match else text for match, text in zip(found, texts, strict=True)
        ]
        if enough and coded and len(set(geos)) > 1 and not are_currencies(given):
            return {GEO: given, "key_pattern": [match["words"] if match else "" for match in found]}
    return {}
