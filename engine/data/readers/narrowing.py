"""Narrow a table to one value for each place and period, asking wherever there is a choice."""

import pandas as pd

from engine import countries, periods
from engine.data.readers import headings
from engine.data.readers.choices import Ambiguous, Choices, answer, choose, some
from engine.data.readers.table import GEO, LINE, PERIOD, VALUE, Table, recoded

ALL = "all"
LAST = "last"
AGGREGATES = "EA21,EA20,EA19,EA"
"""Fixed memberships first: their levels do not jump when a country joins."""
_KEYS = ("key", "title", "title_compl", "title_ts", "series", "heading")
"""These repeat the other columns, which make better questions."""


def chosen_only(table: Table, choices: Choices) -> Table:
    """The observations that match the answers about the file's own columns."""
    for key in table.dimensions:
        if key not in choices or table.cells.empty:
            continue
        given = choices[key]
        name = _heading_row(table, given) if key == "column" else key
        options = table.distinct(name)
        if given == LAST and LAST not in options:
            categories = table.cells[name].cat.categories
            table = table.only(table.cells[name] == categories[categories.isin(options)][-1])
        elif given != ALL or ALL in options:
            table = table.only(table.cells[name] == answer({name: given}, name, options))
    return table


def _heading_row(table: Table, given: str) -> str:
    """A column can be chosen by what any of the header rows calls it."""
    rows = ["column", *(name for name in table.dimensions if name.startswith("group"))]
    wanted = given.strip().casefold()
    return next((n for n in rows if wanted in map(str.casefold, table.distinct(n))), "column")


def one_aggregate(table: Table, choices: Choices, notes: list[str]) -> Table:
    """Of several euro areas, the most up to date. Memberships are never spliced."""
    if "variant" not in table.cells:
        return table
    area = table.cells[GEO] == "EA"
    present = table.only(area).distinct("variant")
    if len(present) > 1:
        wanted = choices.get("aggregate", AGGREGATES).upper().split(",")
        listed = [name for name in wanted if name in present]
        if "aggregate" in choices and not listed:
            answer(choices, "aggregate", present)
        ends = table.cells[area].astype({PERIOD: str}).groupby("variant")[PERIOD].max()
        best = max(listed or present, key=ends.get)
        others = [name for name in present if name != best]
        notes.append(f"The euro area is {best}; left out: {some(others)}.")
        table = table.only(~area | (table.cells["variant"] == best))
    return table


def one_measure(table: Table, choices: Choices) -> Table:
    """Ask about any column that mixes units, or gives a place and period several values."""
    if "variant" in choices and "variant" in table.cells:
        table = chosen_only(table, {"variant": choices["variant"]})
    varying = [name for name in table.dimensions if len(table.distinct(name)) > 1]
    if not varying:
        return table
    rivals = table.cells[table.cells.duplicated([GEO, PERIOD], keep=False)]
    pairs = len(rivals.drop_duplicates([GEO, PERIOD]))
    for name in sorted(varying, key=lambda name: name in _KEYS):
        splits = pairs and len(rivals.drop_duplicates([GEO, PERIOD, name])) > pairs
        if splits or (_is_measure(table, name) and choices.get(name) != ALL):
            what = "units" if name in headings.UNIT else f"series, which differ in {name}"
            options = table.distinct(name) if splits else [*table.distinct(name), ALL]
            raise Ambiguous(f"{table.name} holds several {what}.", name, options)
    return table


def _is_measure(table: Table, name: str) -> bool:
    if name == "series" and not any(map(headings.series_named, table.distinct(name)[:99])):
        return False  # a provider's keys, which differ by country
    return name in headings.MEASURES and not (name == "row" and len(table.distinct(GEO)) > 1)


def one_frequency(table: Table, choices: Choices) -> Table:
    """Ask if a place has periods of several lengths."""
    words = {text: _frequency(text) for text in table.distinct(PERIOD)}
    options = list(dict.fromkeys(words.values()))
    if len(options) == 1:
        return table
    kinds = pd.Series(recoded(table.cells[PERIOD], words), table.cells.index)
    mixed = kinds.groupby(table.cells[GEO]).transform("nunique") > 1
    if not mixed.any():
        return table
    counts = kinds[mixed].value_counts()
    odd = (mixed & (kinds == counts[counts > 0].idxmin())).idxmax()
    problem = f"{table.where(odd)}: {table.cells.at[odd, PERIOD]} is {kinds[odd]}, unlike others."
    return table.only(~mixed | (kinds == choose(choices, "periods", options, problem)))


def without_repeats(table: Table, choices: Choices, notes: list[str]) -> Table:
    """Ask which of two different values for one place and period holds."""
    cells = table.cells
    again = cells.duplicated([GEO, PERIOD])
    if not again.any():
        return table
    differing = again & ~cells.duplicated([GEO, PERIOD, VALUE])
    second = cells.loc[(differing if differing.any() else again).idxmax()]
    first = cells[(cells[GEO] == second[GEO]) & (cells[PERIOD] == second[PERIOD])].iloc[0]
    what = f"{countries.name(second[GEO])} in {second[PERIOD]}" if second[GEO] else second[PERIOD]
    keep = "first"
    if differing.any():
        problem = (
            f"{table.where(second.name)}: {what} is given twice, as {second[VALUE]:.10g} here and "
            f"{first[VALUE]:.10g} in {table.line_word} {first[LINE]}."
        )
        keep = choose(choices, "duplicates", ["first", "last"], problem)
    notes.append(f"Periods given twice are kept once: {again.sum()}, such as {what}.")
    return table.only(~cells.duplicated([GEO, PERIOD], keep=keep))


def _frequency(period: str) -> str:
    return "dated" if len(period) == 10 else periods.FREQUENCY_WORDS[periods.frequency(period)]
