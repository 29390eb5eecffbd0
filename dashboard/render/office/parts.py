"""What a figure is made of in an Office file. Lengths are in points, and colours are our own."""

import textwrap
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple

from dashboard.charts.colours import INK

PAPER = "#ffffff"
LETTER = 0.53
"""The mean width of a letter, as a share of the type's size."""
LEADING = 1.2
INDENT = 16
EMU = 12700
"""Office's units to a point."""


def text_width(text: str, size: float) -> float:
    """About how wide a line is."""
    return LETTER * size * len(text)


def text_height(text: str, size: float, width: float) -> float:
    """About how high a text is once it is wrapped."""
    letters = max(int(width / (LETTER * size)), 1)
    lines = sum(len(textwrap.wrap(line, letters)) or 1 for line in text.splitlines())
    return LEADING * size * lines


class Box(NamedTuple):
    """A rectangle."""

    left: float
    top: float
    width: float
    height: float

    def split_top(self, height: float) -> tuple["Box", "Box"]:
        """A strip of this height, and what is below it."""
        rest = self._replace(top=self.top + height, height=max(self.height - height, 1))
        return self._replace(height=height), rest

    def split_left(self, width: float) -> tuple["Box", "Box"]:
        """A column of this width, and what is beside it."""
        rest = self._replace(left=self.left + width, width=max(self.width - width, 1))
        return self._replace(width=width), rest

    @property
    def emu(self) -> list[int]:
        """In Office's units."""
        return [round(EMU * length) for length in self]


class Fill(NamedTuple):
    """A colour."""

    colour: str
    opacity: float = 1.0


class Stroke(NamedTuple):
    """A line."""

    colour: str
    width: float = 0.75
    dashed: bool = False


class Marker(NamedTuple):
    """A dot."""

    colour: str
    size: int = 7
    symbol: str = "circle"
    hollow: bool = False


@dataclass(eq=False)
class Column:
    """A column of a native chart's data: numbers, text or periods, with None for a gap."""

    heading: str
    values: Sequence[Any]
    formula: str = ""
    """Over the `inputs` of the same row, as `{0}`, `{1}`. It holds where the first has a value."""
    inputs: Sequence["Column"] = ()
    copies: Sequence[tuple["Column", int] | None] = ()
    """In place of a formula: for each row, the column and row of `inputs` that it repeats."""

    @property
    def derived(self) -> bool:
        """Whether it follows other columns."""
        return bool(self.formula or self.copies)


@dataclass(frozen=True)
class Label:
    """Words at a point: given text, or else the series' name and value, which follow the data."""

    position: str
    colour: str = INK
    _: KW_ONLY
    text: str = ""
    named: bool = False
    separator: str = " "
    format: str = ""
    """In place of the chart's."""
    bold: bool = False
    shift: tuple[float, float] | None = None
    """To the right and down, as shares of the chart's size."""


class Interval(NamedTuple):
    """Upright error bars."""

    below: Column
    above: Column
    stroke: Stroke


@dataclass
class Trace:
    """A series of a native chart."""

    kind: Literal["area", "bar", "line", "scatter"]
    name: Column
    """The column whose heading names it."""
    x: Column
    y: Column
    _: KW_ONLY
    fill: Fill | None = None
    stroke: Stroke | None = None
    marker: Marker | None = None
    points: dict[int, Fill | Marker] = field(default_factory=dict)
    """Bars or dots with a look of their own."""
    label: Label | None = None
    """For every point."""
    labels: dict[int, Label] = field(default_factory=dict)
    interval: Interval | None = None
    listed: bool = False
    """Whether the legend names it."""

    @property
    def columns(self) -> list[Column]:
        """All that it is drawn from, with the index first."""
        index = self.y if self.y.inputs and not self.y.derived else self.x
        return [index, self.name, self.x, self.y, *(self.interval[:2] if self.interval else ())]


@dataclass(kw_only=True)
class Ruler:
    """An axis of a native chart."""

    kind: Literal["val", "cat", "date"] = "val"
    low: float | None = None
    high: float | None = None
    step: float | None = None
    """Between labels: a value, or a count of `time_unit`."""
    time_unit: str = "years"
    yearly: bool = False
    """Whether a date axis has a place for each year, and not for each month."""
    format: str = "General"
    title: str = ""
    log_base: int = 0
    reverse: bool = False
    labelled: bool = True
    grid: bool = False
    turned: bool = False


@dataclass(kw_only=True)
class Graph:
    """A native chart."""

    box: Box
    size: float
    """Of its type."""
    traces: list[Trace]
    x: Ruler
    """Of the index; in a scatter chart, the one that runs across."""
    y: Ruler
    plot: Box
    """The room within the axes, from the chart's own corner."""
    format: str = "General"
    """Of values in labels."""
    title: str = ""
    legend: Box | None = None
    sideways: bool = False
    stacked: bool = False
    between: bool = False
    """Whether points lie between the index's ticks, as bars must."""
    gap: int = 40

    @property
    def columns(self) -> list[Column]:
        """Its data: first what was given, then what is worked out from that."""
        found: dict[Column, None] = {}

        def add(column: Column) -> None:
            for each in column.inputs:
                if each not in found:
                    add(each)
            found[column] = None

        for trace in self.traces:
            for column in trace.columns:
                add(column)
        return sorted(found, key=lambda column: column.derived)


@dataclass(frozen=True)
class Shape:
    """A rectangle, words in one, or an outline of closed rings."""

    box: Box
    _: KW_ONLY
    name: str = ""
    fill: Fill | None = None
    stroke: Stroke | None = None
    rings: Sequence[Sequence[Sequence[float]]] = ()
    text: str = ""
    size: float = 10
    colour: str = INK
    align: Literal["l", "ctr", "r"] = "l"
    bold: bool = False
    turned: bool = False


class Drawing(NamedTuple):
    """A group of shapes, each placed from the group's corner."""

    box: Box
    shapes: list[Shape]


class Cell(NamedTuple):
    """Of a table."""

    text: str
    align: Literal["l", "ctr", "r"] = "l"
    bold: bool = False
    fill: str = ""
    colour: str = INK


class Grid(NamedTuple):
    """A table whose first row holds its headings."""

    box: Box
    rows: list[list[Cell]]
    widths: list[float]
    heights: list[float]
    size: float


class Picture(NamedTuple):
    """A PNG."""

    box: Box
    png: bytes


Part = Graph | Drawing | Grid | Picture


class Run(NamedTuple):
    """Words of one look."""

    text: str
    colour: str = INK
    bold: bool = False


class Paragraph(NamedTuple):
    """Of the words around a figure."""

    runs: Sequence[Run]
    size: float
    space: float = 0
    """Above it."""
    bullet: bool = False
    indented: bool = False

    def height(self, width: float) -> float:
        """With the space above it."""
        indent = INDENT if self.bullet or self.indented else 0
        text = "".join(run.text for run in self.runs) or " "
        return self.space + text_height(text, self.size, width - indent)

    def scaled(self, share: float) -> "Paragraph":
        """In smaller type."""
        return self._replace(size=round(2 * share * self.size) / 2, space=share * self.space)
