"""Changes in words, and the choice of the few largest."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import pandas as pd

from dashboard.charts import wording
from dashboard.components.declaration import Quantity
from dashboard.models.registry import MODELS
from dashboard.pages.changes.comparison import Comparison
from engine import countries, periods
from engine.changes.data import DataChanges, is_level, label
from engine.changes.findings import FindingChange
from engine.data.catalogue import CATALOGUE
from engine.findings import Finding
from engine.wording import listing, number

MOST_HIGHLIGHTS = 6
UNUSUAL = 2
"""The size from which a move is set against the usual one."""
SLIGHT_RESCALING = 0.01
KINDS = {"new": "added", "revised": "revised", "removed": "removed"}
"""And what happened to such values."""


class Highlight(NamedTuple):
    """One of the largest changes."""

    what: str
    place: str
    text: str
    before: float | None = None
    after: float | None = None
    series: str = ""
    change: FindingChange | None = None

    @property
    def subject(self) -> str:
        """'Unemployment rate, Spain'."""
        return f"{self.what}, {self.place}" if self.place else self.what

    @property
    def sentence(self) -> str:
        """On its own."""
        return f"{self.subject}: {self.text}."


def highlights(
    comparison: Comparison, count: int = MOST_HIGHLIGHTS, country: str = ""
) -> list[Highlight]:
    """A finding each from the models that moved most, then the largest change in some series."""
    compared = {result.model for result in comparison.findings.results}
    by_model = {
        change.model: change
        for change in reversed(in_order(comparison.findings.changes))
        if _is_headline(change)
        and country in ("", change.finding.geo)
        and MODELS[change.model].stands_in_for not in compared
    }
    largest = sorted(by_model.values(), key=lambda change: -change.size)
    found = [_of_finding(change) for change in largest]
    if comparison.baseline.workspace is None:
        return found[:count]
    data = comparison.data(panels=False)
    data = comparison.data() if data.empty else data
    rows, rebased = (
        table[table["geo"] == country] if country else table
        for table in (data.by_place, data.rebased)
    )
    slight = (rebased["factor"] - 1).abs() < SLIGHT_RESCALING
    moves = _largest_moves(data, rows)
    # Lost values and a new base have no size, but must not be crowded out.
    upsets = chain(_counted(rows, "removed"), _rebasings(rebased[~slight]))
    minor = chain(_counted(rows, "new"), _rebasings(rebased[slight]))
    of_data = chain(islice(moves, 1), islice(upsets, 1), moves, upsets, minor)
    return list(islice(chain(found[: count // 2], of_data), count))


def summary(changes: DataChanges, since: str) -> str:
    """How much of the data changed."""
    if changes.empty:
        return f"Nothing changed {since}."
    counts = changes.table["kind"].value_counts()
    parts = [wording.counted(counts[kind], f"{kind} value") for kind in KINDS if kind in counts]
    if rebased := changes.rebased["series"].nunique():
        parts.append(f"{rebased} series rescaled, as for a new base year")
    if not parts:
        return f"No value that can be compared changed {since}."
    return f"{wording.capital(since)}, the data has {listing(parts)}."


def quantity_of(change: FindingChange) -> Quantity:
    """How a finding is called and written."""
    return MODELS[change.model].quantities[change.finding.name]


def in_order(changes: Iterable[FindingChange]) -> list[FindingChange]:
    """Those that show: each model's most important quantity first, and then by size."""

    def rank(change: FindingChange) -> tuple[int, float]:
        return list(MODELS[change.model].quantities).index(change.finding.name), -change.size

    return sorted(filter(_is_visible, changes), key=rank)


def _is_visible(change: FindingChange) -> bool:
    """Whether it shows at the precision with which the finding is quoted."""
    before, after, quantity = change.before, change.after, quantity_of(change)
    if before is None or after is None or before.standing != after.standing:
        return True
    return quantity.text(before.value) != quantity.text(after.value)


def finding_sentence(change: FindingChange) -> str:
    """'Stance, Portugal: from +0.3 points (2025 Q3) to +0.8 (2025 Q4).'"""
    return _of_finding(change).sentence


def caveats(changes: Sequence[FindingChange], words: Mapping[str, str]) -> tuple[str, ...]:
    """Of one model's findings today. One that does not hold for every quantity names its own."""
    by_quantity: dict[str, list[Finding]] = {}
    for change in changes:
        if change.after:
            title = wording.lower(quantity_of(change).title)
            by_quantity.setdefault(title, []).append(change.after)
    subjects: dict[str, list[str]] = {}
    for title, findings in by_quantity.items():
        for sentence in wording.caveats(findings, (), words):
            subjects.setdefault(sentence, []).append(title)
    return tuple(
        sentence if len(titles) == len(by_quantity) else f"{sentence[:-1]} ({'; '.join(titles)})."
        for sentence, titles in subjects.items()
    )


def kind_in_words(change: FindingChange) -> str:
    """'New period', 'Revised; now provisional'."""
    words = {"new": "newly estimated", "removed": "no longer estimated", "standing": ""}
    return wording.capital(
        "; ".join(filter(None, [words.get(change.kind, change.kind), _standing(change)]))
    )


def of_value(data: DataChanges, row: Any) -> Highlight:
    """From a row of `by_place`: 'up 1.2% in March 2026, 3 times the usual move'."""
    if pd.isna(row.move):
        span = " to ".join(dict.fromkeys(map(periods.in_words, (row.first, row.last))))
        text = f"{wording.counted(row.count, 'value')} {KINDS[row.kind]}, {span}"
    elif row.kind == "revised" and row.series in data.new_sources:
        text = f"{_move(row)}, with a change of source to {data.new_sources[row.series]}"
    elif row.size >= UNUSUAL:
        text = f"{_move(row)}, {row.size:.0f} times the usual move"
    else:
        text = _move(row)
    where = place(row.series, row.geo)
    return Highlight(label(row.series), where, text, row.before, row.after, row.series)


def of_rebasing(series: str, rows: pd.DataFrame) -> Highlight:
    """From a series' rows in `rebased`."""
    slight = (rows["factor"] - 1).abs().max() < SLIGHT_RESCALING
    text = "rescaled by under 1%" if slight else "a new base year or unit"
    return Highlight(label(series), _places(series, rows), text, series=series)


def _move(row: Any) -> str:
    when, level = periods.in_words(row.period), is_level(row.series)
    if row.move == 0:
        return f"unchanged in {when}"
    percent = "%" if row.series in CATALOGUE and CATALOGUE[row.series].unit[0] == "%" else ""
    decimals = min(max(wording.decimals_for([row.move]) - 1, 1), 4)
    # Rates that are published to two decimals keep them, and so do readings between 0 and 1.
    published = any(round(x, 9) == round(x, 2) != round(x, 1) for x in (row.after, row.move))
    if not level and (published or (not percent and abs(row.after) < 1)):
        decimals = max(decimals, 2)
    way, amount = "up" if row.move > 0 else "down", number(abs(row.move), decimals)
    if level:
        revised = row.kind == "revised"
        return f"{when} revised {way} by {amount}%" if revised else f"{way} {amount}% in {when}"
    after = number(row.after, decimals) + percent
    if row.kind == "revised":
        return f"{when} revised from {number(row.before, decimals)}{percent} to {after}"
    return f"{way} by {amount}{' points' if percent else ''} to {after} in {when}"


def place(series: str, geo: str) -> str:
    """None for a series that has only one, such as the price of gold."""
    single = series in CATALOGUE and CATALOGUE[series].covers == "euro area"
    return "" if single and geo == "EA" else countries.name(geo)


def _places(series: str, rows: pd.DataFrame) -> str:
    return place(series, rows["geo"].iloc[0]) if len(rows) == 1 else f"{len(rows)} places"


def _is_headline(change: FindingChange) -> bool:
    """For a model on the scorecard: its first quantity or a column, if safe to quote."""
    model = MODELS[change.model]
    prominent = (next(iter(model.quantities)), *model.columns.values()) if model.columns else ()
    return change.finding.name in prominent and change.quotable


def _of_finding(change: FindingChange) -> Highlight:
    before, after, quantity = change.before, change.after, quantity_of(change)
    what, where = quantity.title, countries.name(change.finding.geo)
    if before is None or after is None:
        return Highlight(what, where, wording.lower(kind_in_words(change)), change=change)

    def value(finding: Finding) -> str:
        return quantity.text(finding.value) + quantity.suffix

    then, now = periods.in_words(before.period), periods.in_words(after.period)
    if value(before) == value(after) or change.kind == "standing":
        text = f"{value(after)} for {now}"
    elif change.kind == "revised":
        text = f"{now} revised from {value(before)} to {value(after)}"
    else:
        text = f"from {value(before)} for {then} to {value(after)} for {now}"
    if quantity.unit != quantity.suffix:
        text += f" ({wording.lower(quantity.unit)})"
    text = "; ".join(filter(None, [text, _standing(change)]))
    return Highlight(what, where, text, before.value, after.value, change=change)


def _standing(change: FindingChange) -> str:
    before, after = change.before, change.after
    if after is None:
        return ""
    if before and before.standing != after.standing:
        return f"now {after.standing}, was {before.standing}"
    return "" if after.standing == "sound" else after.standing


def _largest_moves(data: DataChanges, by_place: pd.DataFrame) -> Iterator[Highlight]:
    """The largest move in each series; in a member or the area, if any moved."""
    rows = by_place.dropna(subset="move")
    ours = rows[rows["geo"].isin([*countries.GROUPS["EA"], "EA"])]
    for row in (rows if ours.empty else ours).drop_duplicates("series").itertuples():
        yield of_value(data, row)


def _counted(by_place: pd.DataFrame, kind: str) -> Iterator[Highlight]:
    """For each series, the values of one kind that have no size."""
    unsized = by_place[by_place["move"].isna() & (by_place["kind"] == kind)]
    for series, rows in unsized.groupby("series"):
        text = f"{wording.counted(int(rows['count'].sum()), 'value')} {KINDS[kind]}"
        yield Highlight(label(series), _places(series, rows), text, series=series)


def _rebasings(rebased: pd.DataFrame) -> Iterator[Highlight]:
    return (of_rebasing(*group) for group in rebased.groupby("series"))
