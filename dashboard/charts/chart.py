"""A chart: its marks, and every word that must travel with them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

import pandas as pd

from dashboard.charts import colours, tabulation
from dashboard.charts.colours import Role
from dashboard.charts.marks import Band, Bars, Dots, Heatmap, Line, Mark, Series
from engine.findings import Finding
from engine.result import Result

SIMULATED, DRAFT = "Simulated data", "Draft"
PROVISIONAL, UNRELIABLE = "Provisional", "Unreliable"

MarkT = TypeVar("MarkT")


@dataclass(frozen=True)
class Index:
    """The axis along which the marks' data is indexed."""

    heading: str = ""
    """Of the table's first column. For time it is 'Month', 'Quarter' or 'Year'."""
    _: KW_ONLY
    title: str = ""
    across: bool = False
    """Categories run from left to right, not from the top down. Time and numbers always do."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """How some categories are shown, where the table has their plain names: 'Estonia †'."""
    strong: tuple[str, ...] = ("Euro area",)
    groups: tuple[str, ...] = ()
    """Each category's group, which is named in place of categories too many to read."""


@dataclass(frozen=True, kw_only=True)
class Axis:
    """The axis of the values. It fits whatever is in view."""

    include: tuple[float, ...] = ()
    """Values always in view: zero, or room that holds the axis still while a slider moves."""
    limits: tuple[float, float] | None = None
    """What lies beyond runs off the scale."""
    scale: Literal["linear", "log", "ratio"] = "linear"
    """`ratio` is for changes in %, with a halving as far from zero as a doubling."""
    suffix: str = ""
    sides: tuple[str, str] | None = None
    """What low and high values mean: ('Loose', 'Tight')."""


@dataclass(frozen=True, eq=False)
class Panel:
    """One of a chart's small plots."""

    title: str
    marks: Sequence[Mark]
    _: KW_ONLY
    unit: str = ""
    y: Axis | None = None
    """In place of the chart's."""
    keys: Mapping[str, Any] = field(default_factory=dict)
    """Given to all of its marks, so that panels stand below each other in the table."""


@dataclass(frozen=True, eq=False)
class Chart:
    """What a card shows and an export carries. It has `marks` or `panels`."""

    title: str
    unit: str
    marks: Sequence[Mark] = ()
    _: KW_ONLY
    panels: Sequence[Panel] = ()
    columns: int = 3
    """Panels to a row, where there is room."""
    share_y: bool = False
    x: Index = field(default_factory=Index)
    y: Axis = field(default_factory=Axis)
    decimals: int | None = None
    """Of its labels; by default the values' size decides."""
    signed: bool = False
    band_of: str = ""
    """The bands of places would tangle, so one shows: this line's, or the first's."""
    order: tuple[str, ...] = ()
    """The table's first columns, where the marks' order will not do."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """From a released heading to today's. A card's own CSV and Excel have the column under both."""
    height: int = 360
    message: str = ""
    """What the chart says, in a sentence."""
    subject: str = ""
    """What lines that are named after places measure, unless a panel's title says so."""
    about_latest: bool = False
    """The message speaks only of the latest values, so it holds when earlier ones are cut."""
    findings: Sequence[Finding] = ()
    """Those that the message quotes. Their standing and caveats become the chart's."""
    also_shown: Sequence[Finding] = ()
    """Others that it draws. Their caveats go into the footer, and a dagger beside their places."""
    caveats: tuple[str, ...] = ()
    """Sentences that must stay with the message."""
    note: str = ""
    sample: str = ""
    inputs: tuple[str, ...] = ()
    """The series behind it, if fewer than its model reads: only their providers are credited."""
    source: str = ""
    badges: tuple[str, ...] = ()
    results: tuple[Result[Any], ...] = ()
    """The estimations behind it, whose settings a briefing records."""

    @property
    def plots(self) -> Sequence[Panel]:
        """Its panels; a chart without any is one untitled panel."""
        return self.panels or [Panel("", self.marks)]

    def every(self, kind: type[MarkT]) -> list[MarkT]:
        """Its marks of one kind, in all panels."""
        return [mark for plot in self.plots for mark in plot.marks if isinstance(mark, kind)]

    @cached_property
    def span(self) -> tuple[pd.Period, pd.Period] | None:
        """The first and last periods of a chart over time."""
        indexes = [
            *(mark.values.index for mark in self.every(Series)),
            *(band.low.index for band in self.every(Band)),
            *(heatmap.cells.index for heatmap in self.every(Heatmap)),
        ]
        timed = [index for index in indexes if isinstance(index, pd.PeriodIndex) and len(index)]
        if not timed:
            return None
        ends = min(index.asi8.min() for index in timed), max(index.asi8.max() for index in timed)
        first, last = (pd.Period(ordinal=end, freq=timed[0].freq) for end in ends)
        return first, last

    @cached_property
    def roles(self) -> list[Role]:
        """Every role in it, in the order of first use."""
        roles = [getattr(mark, "role", None) for plot in self.plots for mark in plot.marks]
        for mark in self.every(Series):
            if isinstance(mark, Bars | Dots) and mark.roles is not None:
                roles += mark.roles.tolist()
        return list(dict.fromkeys(filter(None, roles)))

    def role_of(self, band: Band, plot: Panel) -> Role:
        """A band's own role, or its line's."""
        lines = (mark for mark in plot.marks if isinstance(mark, Line) and mark.name == band.of)
        return band.role or next((line.role for line in lines), colours.MAIN)

    @cached_property
    def banded_places(self) -> list[str]:
        """The lines whose bands take turns."""
        bands = [(m, plot) for plot in self.plots for m in plot.marks if isinstance(m, Band)]
        names = (band.of for band, plot in bands if colours.is_place(self.role_of(band, plot)))
        return list(dict.fromkeys(filter(None, names)))

    def draws(self, band: Band) -> bool:
        """Whether it is this band's turn. The others are still in the hover and the table."""
        places = self.banded_places
        if band.of not in places:
            return True
        return band.of == (self.band_of if self.band_of in places else places[0])

    def table(self) -> pd.DataFrame:
        """The numbers drawn, with headings in words and periods as text."""
        plots = [(plot.title, plot.keys, plot.marks) for plot in self.plots]
        table = tabulation.tabulate(plots, self.x.heading)
        first = [heading for heading in self.order if heading in table]
        return table[[*first, *table.columns.drop(first)]] if first else table

    def exported_table(self) -> pd.DataFrame:
        """The table, and after it any renamed column under its released heading."""
        table = self.table()
        return table.assign(
            **{old: table[new] for old, new in self.renamed.items() if new in table}
        )

    @property
    def footer(self) -> str:
        """Caveats, note, sample and source."""
        sample = f"Sample: {self.sample}." if self.sample else ""
        return " ".join(filter(None, [*self.caveats, self.note, sample, self.source]))
