"""Tables with a row of periods, as in Eurostat's TSV files and many spreadsheets."""

import numpy as np

from engine.data.readers import headings
from engine.data.readers.choices import some
from engine.data.readers.grid import NUMBER, Grid
from engine.data.readers.labels import (
    Labels,
    asides,
    assign_roles,
    captions,
    label_columns,
    names_a_place,
    observations,
    second_table,
    short_rows,
    titles,
)
from engine.data.readers.table import GEO, PERIOD, Table, spread


def time_across(grid: Grid, header: int, dated: list[int]) -> Table | None:
    """The table under row `header`, whose columns `dated` are headed by periods."""
    names, first = grid.row(header), dated[0]
    body = np.arange(header + 1, len(grid))
    body = body[~asides(grid, body)]
    same = (grid.codes[body] == grid.codes[header]).all(axis=1)  # repeated on every printed page
    body = body[~same]
    valued = (grid.kinds[body] == NUMBER).any(axis=0)
    # A heading with a digit is meant as a period, and is reported if it is none.
    meant = [c for c, name in enumerate(names) if valued[c] and any(map(str.isdigit, name[:2]))]
    values = sorted({*dated, *meant})
    if not valued[values].any():
        return None
    taken, first = set(values), values[0]
    rest = [column for column in range(first, len(names)) if column not in taken]
    keys = [headings.key(name) for name in names]
    labelled = [c for c in rest if names[c] and (keys[c] in headings.LAST_OUTTURN or not valued[c])]
    extra = [names[column] for column in rest if names[column] and column not in labelled]
    notes = [f"Left out, as they are not periods: {some(extra)}."] if extra else []

    below = [headings.key(name) for name in grid.row(header + 1)]
    for column in range(first):  # Eurostat's Data Browser names its labels a row lower
        keys[column] = below[column] if below[column] in headings.PLACE else keys[column]
    described = [*range(first), *labelled]
    labels = label_columns(grid, body, {column: keys[column] for column in described})
    if first == 1 and "\\" in names[0]:
        labels = _split_key(names[0], labels)

    kept = (grid.kinds[np.ix_(body, values)] == NUMBER).any(axis=1)
    by_row = assign_roles(labels, kept)
    if first and names[0]:
        again = body[
            (grid.codes[body, 0] == grid.codes[header, 0]) & grid.codes[body, first].astype(bool)
        ]
        if len(again):
            raise second_table(grid, again[0])
    if GEO in by_row:
        kept |= names_a_place(by_row[GEO])
    rows = body[kept]
    unheaded = [column for column in rest if not names[column]]
    ragged = (grid.kinds[np.ix_(rows, unheaded)] == NUMBER).any(axis=1)
    if grid.delimiter:
        notes += short_rows(grid, rows, values[-1])
    periods = {PERIOD: spread(names, np.array(values))}
    by_row = {name: column[kept] for name, column in by_row.items()}
    cells = observations(grid, rows, np.array(values), ragged, by_row, periods)
    above = captions(grid, header, first)
    return Table(grid.name, cells, titles=titles(grid, header), notes=notes, captions=above)


def _split_key(heading: str, labels: Labels) -> Labels:
    """Eurostat's first column, 'freq,unit,geo\\TIME_PERIOD', holds several labels."""
    names = headings.keys_within(heading)
    column = next(iter(labels.values()))
    parts = [text.split(",", len(names) - 1) for text in column.categories.tolist()]
    return {
        name: spread(["".join(part[slot : slot + 1]).strip() for part in parts], column.codes)
        for slot, name in enumerate(names)
    }
