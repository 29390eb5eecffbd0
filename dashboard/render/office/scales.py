"""What all native charts share: the axis of values, number formats, the legend and the margins."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.charts.colours import CONTEXT, MUTED, is_place
from dashboard.charts.marks import Bars, Dots, Line, Series
from dashboard.render.office.parts import (
    LEADING,
    Box,
    Column,
    Fill,
    Interval,
    Marker,
    Ruler,
    Stroke,
    Trace,
    text_height,
    text_width,
)
from dashboard.render.plotly.plot import WIDTHS, Plot

SYMBOLS = ("circle", "diamond", "square", "triangle")


def cells(values: Any) -> list[float | None]:
    """Numbers for a column, with None for what is missing or endless."""
    return [value if math.isfinite(value) else None for value in np.asarray(values, float).tolist()]


def number_format(decimals: int, suffix: str = "", *, signed: bool = False) -> str:
    """With a true minus sign."""
    digits = "#,##0." + "0" * decimals if decimals else "#,##0"
    if suffix := suffix.replace('"', "").replace(";", ""):
        digits += f'"{suffix}"'
    return f'{"+" if signed else ""}{digits};"−"{digits};{digits}'


def round_step(reach: float, most: float) -> float:
    """The least of 1, 2, 5, 10 and so on that cuts this length into at most so many parts."""
    least = max(reach, 1e-12) / max(most, 1)
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def linear(low: float, high: float, most: float, suffix: str = "") -> Ruler:
    """Office counts ticks from the low end, so that end is round."""
    step = round_step(high - low, most)
    finer = round_step(step, 2.6)
    if low % step > 0.15 * (high - low) and (high - low) / finer <= 1.5 * most:
        step = finer
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    low = step * math.floor(round(low / step, 6))
    return Ruler(low=low, high=high, step=step, format=number_format(decimals, suffix))


def value_ruler(plot: Plot, most: float, room: float) -> Ruler:
    """With at most so many ticks, and this share of its length spare beyond the values."""
    axis, words = plot.values, plot.values.words
    low, high = axis.low, axis.high
    if words.scale == "log":
        base = 10 if high - low > 2 else 2
        least = base ** math.floor(low / math.log10(base))
        ruler = Ruler(low=least, high=10 ** (high + 0.03), log_base=base)
    else:
        spare = room * (high - low)
        labelled_below = low < 0 and bool(plot.marks(Bars | Dots))
        ruler = linear(low - spare if labelled_below else low, high + spare, most, words.suffix)
    ruler.grid = True
    if words.sides:
        ruler.title = f"← {words.sides[0]}      {words.sides[1]} →"
    return ruler


def ends(ruler: Ruler) -> tuple[float, float]:
    """Of an axis of values."""
    assert ruler.low is not None and ruler.high is not None
    return ruler.low, ruler.high


def label_room(ruler: Ruler, size: float) -> float:
    """The width that an upright axis of values needs."""
    decimals = max(-math.floor(math.log10(ruler.step or 1) + 1e-9), 0)
    longest = max(len(f"{end:,.{decimals}f}") for end in ends(ruler))
    suffix = 2 if ruler.format.endswith('"') else 0
    return (longest + suffix + 2) * 0.56 * size + (1.8 * size if ruler.title else 0)


def category_room(labels: Sequence[str], size: float, width: float) -> float:
    """The width for names down the left side."""
    return min(1.08 * max(text_width(label, size) for label in labels) + 14, 0.45 * width)


def line_look(plot: Plot, line: Line, size: float) -> dict[str, Any]:
    """A line's stroke and marker, thinner in small type."""
    width = 0.7 if line.role == CONTEXT else WIDTHS[line.weight]
    colour = plot.palette[line.role]
    known = np.concatenate([[False], line.values.notna(), [False]])
    alone = (known[1:-1] & ~known[:-2] & ~known[2:]).any() and line.role != CONTEXT
    few = line.points or (alone and known.sum() < 30)
    return {
        "stroke": Stroke(colour, width * size / 12, line.dashed),
        "marker": Marker(colour, round(size / 2)) if few else None,
    }


def dot_look(plot: Plot, dots: Dots, rows: Any, size: float) -> dict[str, Any]:
    """The markers of dots that lie in these rows of the data."""
    every = plot.marks(Dots)
    apart = len({each.name for each in every}) > 1 and bool(plot.index.categories)
    symbol = SYMBOLS[every.index(dots) % len(SYMBOLS)] if apart else SYMBOLS[0]
    usual = Marker(plot.palette[dots.role], max(round(0.7 * size), 4), symbol)
    roles = [dots.role] * len(rows) if dots.roles is None else dots.roles.tolist()
    hollow = [False] * len(rows) if dots.hollow is None else dots.hollow.tolist()
    # LibreOffice gives a dot its own colour only if its size differs too.
    own = {
        int(row): Marker(plot.palette[role], usual.size + 1, symbol, bool(empty))
        for row, role, empty in zip(rows, roles, hollow, strict=True)
    }
    return {
        "marker": usual if dots.roles is None else usual._replace(colour=MUTED),
        "points": {
            row: marker for row, marker in own.items() if dots.roles is not None or marker.hollow
        },
    }


def difference(heading: str, first: Column, second: Column) -> Column:
    """One column less another."""
    values = np.array(first.values, float) - np.array(second.values, float)
    return Column(heading, cells(values), "{0}-{1}", (first, second))


def interval(middle: Column, low: Column, high: Column, stroke: Stroke) -> Interval:
    """Error bars that follow the columns of an interval's ends."""
    below = difference(f"{middle.heading}, reach below", middle, low)
    above = difference(f"{middle.heading}, reach above", high, middle)
    return Interval(below, above, stroke)


def is_listed(plot: Plot, mark: Series) -> bool:
    """Whether a series needs a key: it is one of several, or one place among faint others."""
    if mark.name == plot.panel.title or (isinstance(mark, Line) and mark.role == CONTEXT):
        return False
    names = {each.name for each in plot.chart.every(Series) if each.role != CONTEXT}
    return len(names) > 1 or (isinstance(mark, Line | Dots) and is_place(mark.role))


def list_once(traces: Sequence[Trace]) -> list[Trace]:
    """Leave each name one entry in the legend, and give those entries."""
    first: dict[str, Trace] = {}
    for trace in traces:
        if trace.listed:
            trace.listed = first.setdefault(trace.name.heading, trace) is trace
    return list(first.values())


def key_fill(trace: Trace) -> Fill:
    """The colour of a series' key."""
    return trace.fill or Fill((trace.stroke or trace.marker or Stroke(MUTED)).colour)


def panel_title(plot: Plot) -> str:
    """With its unit."""
    return ", ".join(filter(None, [plot.panel.title, plot.panel.unit]))


def header(plot: Plot, traces: Sequence[Trace], box: Box, size: float) -> tuple[float, Box | None]:
    """The height above the axes, and the legend's place there. Panels share a key instead."""
    entries = list_once(traces)
    if plot.chart.panels:
        titles = [", ".join(filter(None, [each.title, each.unit])) for each in plot.chart.panels]
        return max(text_height(title, size, 0.8 * box.width) for title in titles) + size, None
    if not entries:
        return size, None
    # Office sets a legend of several rows in columns of one width.
    key = 70 if any(trace.stroke and trace.stroke.dashed for trace in traces) else 46
    widths = [text_width(entry.name.heading, size) + key for entry in entries]
    across = len(widths) if sum(widths) < box.width else max(int(box.width / max(widths)), 1)
    height = min(1.2 * LEADING * size * math.ceil(len(widths) / across) + 4, box.height / 3)
    return height + size / 2, Box(0, 0, min(sum(widths), box.width), height)
