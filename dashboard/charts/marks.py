"""The marks that charts are made of. They hold data and say what it is; renderers draw them.

All marks of a chart share one kind of index: periods of one frequency (time), numbers, or text
(categories). All words are plain text.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from dashboard.charts.colours import MAIN, SECONDARY, Role, Scale
from dashboard.charts.outlines import Outlines


@dataclass(frozen=True, eq=False)
class Exported:
    """A mark whose numbers go into the chart's table."""

    keys: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    """Columns that label its rows. With keys, marks stand below each other in a long table."""


@dataclass(frozen=True, eq=False)
class Series(Exported):
    """Named values."""

    values: pd.Series
    name: str
    role: Role = MAIN
    _: KW_ONLY
    heading: str = ""
    """In the table, if not its name. Marks with one heading fill one column."""
    ids: pd.Series | None = None
    """What a click on each value stands for, as `{id}` in a card's `click`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Line(Series):
    """A path. A missing value is a gap. Lines of one name are hidden and labelled as one."""

    weight: Literal["thin", "normal", "thick"] = "normal"
    dashed: bool = False
    points: bool = False
    labelled: bool = True
    """Whether its end shows its latest value. An average or a threshold needs none."""


@dataclass(frozen=True, eq=False)
class Area(Series):
    """One layer of a stack."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Bars(Series):
    """Bars from zero. Over categories they carry their values."""

    roles: pd.Series | None = None
    """A role for each bar."""
    stacked: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Dots(Series):
    """Points, with intervals if `low` and `high` are given."""

    low: pd.Series | None = None
    high: pd.Series | None = None
    headings: tuple[str, str] | None = None
    """Of `low` and `high` in the table."""
    roles: pd.Series | None = None
    hollow: pd.Series | None = None
    labelled: bool = False
    aside: pd.Series | None = None
    """Words beside each category, under the series' name as their heading."""


@dataclass(frozen=True, eq=False)
class Band(Exported):
    """The range between two paths. It takes its colour from the line that it is `of`."""

    low: pd.Series
    high: pd.Series
    name: str = ""
    """In the legend, if it has one: '90% band'."""
    _: KW_ONLY
    of: str = ""
    role: Role | None = None
    headings: tuple[str, str] | None = None
    opacity: float = 0.18


@dataclass(frozen=True, eq=False)
class Heatmap(Exported):
    """Cells in colour. Its index runs as the chart's does, and its columns the other way."""

    cells: pd.DataFrame
    scale: Scale = field(default_factory=Scale)
    _: KW_ONLY
    colours: pd.DataFrame | None = None
    """The values that set the colours, if not the cells' own."""
    labelled: bool = False
    suffixes: pd.DataFrame | None = None
    """Words after each cell's number."""
    headings: tuple[str, str] | None = None
    """Of its columns and its values, for a table with a row for each cell."""


@dataclass(frozen=True, eq=False)
class Map(Exported):
    """Places in colour, by code. Those without a value are grey."""

    values: pd.Series
    name: str
    outlines: Outlines
    scale: Scale = field(default_factory=Scale)
    _: KW_ONLY
    borders: Outlines | None = None
    """Countries, drawn over a map of regions."""
    chosen: str = ""
    """A region that is filled, or a country that is outlined."""
    names: Mapping[str, str] = field(default_factory=dict)
    """Where the outlines' own will not do."""
    zoom: str = ""
    """The country in view; all of Europe without one."""


@dataclass(frozen=True, eq=False)
class Table:
    """A chart that is a table. Its figures are numbers, and only shown rounded."""

    cells: pd.DataFrame
    _: KW_ONLY
    decimals: Mapping[str, int] = field(default_factory=dict)
    """By heading, where neither the chart's nor the figures' size should decide."""
    suffixes: pd.DataFrame | None = None
    """Words after some columns' figures: a star, or a standard error in brackets."""


@dataclass(frozen=True, eq=False)
class Columns(Exported):
    """Further columns of the table, which are not drawn."""

    cells: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Bespoke:
    """A Plotly figure that no mark describes, and its table. Office files get its picture."""

    figure: dict[str, Any]
    cells: pd.DataFrame


class Span(NamedTuple):
    """A stretch of time, both ends included."""

    first: pd.Period
    last: pd.Period
    label: str = ""


@dataclass(frozen=True, eq=False)
class Shade:
    """Stretches of time behind the data. Only a chart's first fills its height: no colours mix."""

    spans: tuple[Span, ...]
    name: str = ""
    role: Role = SECONDARY

    def within(self, first: pd.Period, last: pd.Period) -> list[Span]:
        """Its spans in these periods' frequency, cut to them."""
        cut = (
            Span(
                max(span.first.asfreq(first.freq, "start"), first),
                min(span.last.asfreq(first.freq, "end"), last),
                span.label,
            )
            for span in self.spans
        )
        return [span for span in cut if span.first <= span.last]


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """A dotted line across the plot, `at` a place on the index or at a `value`.

    Among categories, `at` counts from 0: 1.5 lies between the second and the third.
    """

    at: pd.Period | float | None = None
    value: float | None = None
    label: str = ""
    role: Role = SECONDARY


Mark = Line | Area | Bars | Dots | Band | Heatmap | Map | Table | Columns | Bespoke | Shade | Rule
