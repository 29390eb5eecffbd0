"""The members side by side: each model's findings for each of them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Map, Table
from dashboard.charts.outlines import outlines
from dashboard.charts.stamping import stamped
from dashboard.components.declaration import Model, Quantity
from engine import DataError, Dataset, countries, periods
from engine.findings import Finding, leaders
from engine.result import Result

PLACES = [*countries.by_name(countries.GROUPS["EA"]), "EA"]
NOBODY = "No member clearly stands out."


@dataclass(frozen=True)
class Column:
    """The findings of one name."""

    model: Model
    name: str
    result: Result[Any]

    @property
    def quantity(self) -> Quantity:
        """Their words."""
        return self.model.quantities[self.name]

    @cached_property
    def findings(self) -> dict[str, Finding]:
        """By place."""
        found = self.result.findings.named(self.name)
        return {geo: found[geo] for geo in PLACES if geo in found}

    @cached_property
    def values(self) -> pd.Series:
        """By place. What is unreliable is withheld, since the scorecard goes into briefings."""
        quotable = {geo: each.value for geo, each in self.findings.items() if each.quotable}
        return pd.Series(quotable, PLACES, dtype=float)

    @cached_property
    def period(self) -> str:
        """That of most of its findings."""
        return Counter(each.period for each in self.findings.values()).most_common(1)[0][0]

    @property
    def date(self) -> str:
        """That period in words."""
        return self.quantity.date(self.period)

    def suffix(self, geo: str) -> str:
        """A dagger for what is less than sound, and the date if it is not the column's."""
        if (finding := self.findings.get(geo)) is None:
            return ""
        own = finding.quotable and finding.period != self.period
        return wording.flagged(f" ({periods.in_words(finding.period)})" if own else "", finding)

    def extreme(self, side: int) -> tuple[Finding, str] | None:
        """The member that is clearly highest (1) or lowest (−1), and 'lowest in Spain (−0.4%)'."""
        members = (each for geo, each in self.findings.items() if geo != "EA")
        for first in leaders((f for f in members if f.period == self.period), lowest=side < 0):
            value = self.quantity.text(first.value) + self.quantity.suffix
            end = "lowest" if side < 0 else "highest"
            return first, f"{end} in {countries.in_sentence(first.geo)} ({value})"
        return None

    def sentence(self, ends: Iterable[str]) -> str:
        """From what `extreme` gives."""
        noun = self.quantity.noun or wording.lower(self.quantity.title)
        verb = "was" if wording.has_ended(self.period) else "is"
        return f"For {wording.dated(self.period)}, {noun} {verb} {' and '.join(ends)}."

    def caveats(self) -> tuple[str, ...]:
        """Its findings' caveats."""
        return wording.caveats((), self.findings.values(), self.model.page.caveats)


def columns(models: Sequence[Model], results: Mapping[str, Any]) -> dict[str, Column]:
    """By code: every column whose model has a result."""
    found: dict[str, Column] = {}
    for model in models:
        if isinstance(result := results.get(model.name), Result):
            for code, name in model.columns.items():
                if (column := Column(model, name, result)).findings:
                    found.setdefault(code, column)
    return found


def order(found: Mapping[str, Column], by: str, descending: bool) -> list[str]:
    """The members by a column, with those that lack it last, or by name; then the euro area."""
    members = PLACES[:-1]
    if by in found:
        values = found[by].values[members]
        members = list(values.sort_values(ascending=not descending, kind="stable").index)
    elif descending:
        members.reverse()
    return [*members, "EA"]


def scorecard(found: Mapping[str, Column], geos: list[str], data: Dataset) -> Chart:
    """A row for each member."""
    if not found:
        raise DataError("No model has a result for the scorecard yet.")
    named = {
        f"{each.quantity.title} ({each.quantity.unit}; {each.date})": each
        for each in found.values()
    }
    values = {heading: each.values[geos].to_numpy() for heading, each in named.items()}
    table = Table(
        pd.DataFrame({"Country": map(countries.name, geos), **values}),
        decimals={heading: each.quantity.decimals for heading, each in named.items()},
        suffixes=pd.DataFrame({h: map(each.suffix, geos) for h, each in named.items()}),
    )
    titles: dict[str, str] = {}
    for column in found.values():
        for sentence in column.caveats():
            titles.setdefault(sentence, column.model.page.title)
    by_model: dict[str, list[str]] = {}
    for sentence, title in titles.items():
        by_model.setdefault(title, []).append(sentence)
    chart = Chart(
        "The members side by side",
        "Each model's latest figure, at its default settings",
        [table],
        caveats=tuple(f"{title} – {' '.join(own)}" for title, own in by_model.items()),
        message=_worst(list(found.values())),
        note=f"{wording.DAGGER} Provisional. A dash: not covered or, with {wording.DAGGER}, "
        "too unreliable to show.",
    )
    return stamped(chart, data, list(dict.fromkeys(each.result for each in found.values())))


def _worst(found: Sequence[Column]) -> str:
    """Who is on the worrying side of the most recent column that has a clear and sound answer."""
    for column in sorted(found, key=lambda each: wording.months_since(each.period)):
        worry = column.quantity.worry
        if worry and (end := column.extreme(worry)) and end[0].standing == "sound":
            return column.sentence([end[1]])
    return NOBODY


def on_map(column: Column, data: Dataset) -> Chart:
    """One column. Where it has a sign, red is the side to worry about."""
    quantity, shapes = column.quantity, outlines(data, "nuts0")
    members = {geo: each for geo, each in column.findings.items() if geo != "EA"}
    ends = dict(filter(None, map(column.extreme, (1, -1))))
    scale = Scale(worry=quantity.worry) if quantity.worry else Scale(centre=None)
    chart = Chart(
        f"{quantity.title}, {column.date}",
        wording.capital(quantity.unit),
        [Map(column.values.drop("EA").dropna(), quantity.title, shapes, scale)],
        x=Index("Country"),
        decimals=quantity.decimals,
        signed=bool(quantity.worry),
        height=500,
        message=column.sentence(ends.values()) if ends else NOBODY,
        findings=list(ends),
        also_shown=list(members.values()),
        note=f"Grey: not covered, or unreliable. {shapes.credit}",
    )
    return column.model.page.stamp(chart, column.result, data)
