"""A plot as a native scatter chart: dots beside names, or paths over numbers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.colours import CONTEXT, GRID, INK, MUTED, ZERO
from dashboard.charts.marks import Dots, Line, Rule, Series
from dashboard.render.office import scales
from dashboard.render.office.parts import (
    Box,
    Column,
    Graph,
    Label,
    Ruler,
    Stroke,
    Trace,
    text_width,
)
from dashboard.render.office.scales import cells
from dashboard.render.plotly.plot import Plot
from dashboard.render.plotly.style import floats


def scatter(plot: Plot, box: Box, size: float) -> Graph:
    """Each series has its own column of positions."""
    return _Builder(plot, box, size).graph()


class _Builder:
    def __init__(self, plot: Plot, box: Box, size: float) -> None:
        self.plot, self.box, self.size = plot, box, size
        self.down = plot.index.down
        self.ratio = plot.values.words.scale == "ratio"
        self.aside = next((d.aside for d in plot.marks(Dots) if d.aside is not None), None)
        across, up = box.width / (9 * size), box.height / (3.6 * size)
        self.values = scales.value_ruler(plot, np.clip(across if self.down else up, 3, 8), 0.04)
        first, last = sorted(plot.index.range())
        if self.down:
            headed = self.aside is not None or any(d.labelled for d in plot.marks(Dots))
            first -= 0.6 if headed else 0
            self.index = Ruler(low=first, high=last, reverse=True, labelled=False)
        else:
            self.index = scales.linear(first, last, np.clip(1.5 * across, 3, 10))
            self.index.title = plot.chart.x.title
        if self.ratio:
            spare = 0.04 * (plot.values.high - plot.values.low)
            low, high = plot.values.low - spare, plot.values.high + spare
            self.values = Ruler(low=low, high=high, labelled=False, title=self.values.title)

    def graph(self) -> Graph:
        plot, box, size = self.plot, self.box, self.size
        lines = sorted(plot.marks(Line), key=lambda line: line.role != CONTEXT)
        traces = [
            *self._ratio_ticks(),
            *(self._trace(line, **scales.line_look(plot, line, size)) for line in lines),
            *(trace for rule in plot.marks(Rule) for trace in self._rule(rule)),
            *(trace for mark in plot.marks(Dots) for trace in self._dots(mark)),
        ]
        right, left = 1.5 * size, scales.label_room(self.values, size)
        if self.down:
            traces += self._names()
            left = scales.category_room(plot.index.labels(), size, box.width)
            if self.aside is not None:
                words = [str(self.aside.name or ""), *map(str, self.aside)]
                right += max(text_width(text, size) for text in words)
        x, y = (self.values, self.index) if self.down else (self.index, self.values)
        top, legend = scales.header(plot, traces, box, size)
        height = box.height - top - 2 * size - (1.6 * size if x.title else 0)
        return Graph(
            box=box,
            size=size,
            traces=traces,
            x=x,
            y=y,
            plot=Box(left, top, max(box.width - left - right, 9), max(height, 9)),
            format=scales.number_format(
                plot.decimals, plot.values.words.suffix, signed=plot.chart.signed
            ),
            title=scales.panel_title(plot),
            legend=legend,
            sideways=self.down,
        )

    def _pair(self, name: Column, at: Column, values: Column, **look: Any) -> Trace:
        x, y = (values, at) if self.down else (at, values)
        return Trace("scatter", name, x, y, **look)

    def _drawn(self, given: Column) -> Column:
        """Where values lie on the axis. What is off the scale stays at its edge."""
        low, high = (f"{end:.6g}" for end in scales.ends(self.values))
        numbers = np.array(given.values, float)
        if self.ratio:
            formula = f"MEDIAN({low},LN(MAX(1+{{0}}/100,0.001)),{high})"
            numbers = self.plot.values.along(numbers)
        elif self.plot.values.words.limits:
            formula = f"MEDIAN({low},{{0}},{high})"
        else:
            return given
        drawn = cells(numbers.clip(float(low), float(high)))
        return Column(f"{given.heading}, as drawn", drawn, formula, (given,))

    def _end(self, heading: str, values: pd.Series) -> Column:
        """An interval's end. One without a limit reaches the edge of the plot."""
        drawn = self._drawn(Column(heading, cells(floats(values))))
        low, high = scales.ends(self.values)
        pairs = zip(floats(values), drawn.values, strict=True)
        drawn.values = [{np.inf: high, -np.inf: low}.get(given, kept) for given, kept in pairs]
        return drawn

    def _trace(self, mark: Series, shift: float = 0, **look: Any) -> Trace:
        index = mark.values.index
        heading = self.plot.chart.x.heading or "Position"
        at = Column(heading, cells(self.plot.index.positions(index) + shift))
        if self.down:
            # The names stand beside their numbers, for whoever edits the data.
            at = Column("Row", at.values, inputs=(Column(heading, list(map(str, index))),))
        given = Column(mark.name, cells(floats(mark.values)))
        listed = scales.is_listed(self.plot, mark)
        return self._pair(given, at, self._drawn(given), listed=listed, **look)

    def _texts(self, mark: Series, label: Label) -> dict[int, Label]:
        texts = map(self.plot.text, floats(mark.values).tolist())
        return {row: replace(label, text=text) for row, text in enumerate(texts) if text}

    def _dots(self, mark: Dots) -> list[Trace]:
        every = self.plot.marks(Dots)
        apart = self.down and len({each.name for each in every}) > 1
        shift = min(0.34, 0.8 / len(every)) * (every.index(mark) - (len(every) - 1) / 2)
        look = scales.dot_look(self.plot, mark, range(len(mark.values)), self.size)
        trace = self._trace(mark, shift if apart else 0, **look)
        if mark.labelled:
            trace.labels = self._texts(mark, Label("t"))
        if mark.low is None or mark.high is None:
            return [trace]
        low = self._end(f"{mark.name}, low", mark.low)
        high = self._end(f"{mark.name}, high", mark.high)
        stroke = Stroke(look["marker"].colour if mark.roles is None else ZERO, self.size / 8)
        if self.down:
            return [_segments(f"{mark.name}, interval", trace.y, low, high, stroke), trace]
        trace.interval = scales.interval(trace.y, low, high, stroke)
        return [trace]

    def _guide(self, name: str, at: Sequence[float], values: Sequence[float], **look: Any) -> Trace:
        """A series that holds no data: a rule, or places for words."""
        column = Column(name, list(values))
        return self._pair(column, Column(f"{name}, position", list(at)), column, **look)

    def _rule(self, rule: Rule) -> list[Trace]:
        if isinstance(rule.at, pd.Period) or (rule.at is None and rule.value is None):
            return []
        at, values = scales.ends(self.index), scales.ends(self.values)
        if rule.at is None:
            level = float(self.plot.values.positions([rule.value])[0])
            values = (level, level)
        else:
            at = (rule.at, rule.at)
        colour = self.plot.palette[rule.role]
        trace = self._guide(rule.label or "Rule", at, values, stroke=Stroke(colour, 1, dashed=True))
        if rule.label:
            upright = (rule.at is None) == self.down
            top = 0 if self.down else 1
            trace.labels[top if upright else 1] = Label(
                "r" if upright else "t", colour, text=rule.label
            )
        return [trace]

    def _names(self) -> list[Trace]:
        """The categories on the left, and any words aside on the right."""
        index, (low, high) = self.plot.index, scales.ends(self.values)
        inset = 1e-6 * (high - low)  # a point exactly on the edge may be rounded off the plot
        low, high = low + inset, high - inset
        strong = [name in self.plot.chart.x.strong for name in index.categories]
        labels = {
            row: Label("l", INK, text=text, bold=bold)
            for row, (text, bold) in enumerate(zip(index.labels(), strong, strict=True))
        }
        traces = [self._guide("Names", range(len(labels)), [low] * len(labels), labels=labels)]
        if self.aside is not None:
            rows = [scales.ends(self.index)[0] + 0.1, *index.positions(self.aside.index).tolist()]
            words = [Label("r", MUTED, text=str(self.aside.name or " "))]
            words += [Label("r", text=str(text) or " ") for text in self.aside.fillna("")]
            traces.append(self._guide("Aside", rows, [high] * len(rows)))
            traces[-1].labels = dict(enumerate(words))
        return traces

    def _ratio_ticks(self) -> list[Trace]:
        """Office has no such scale, so each grid line is a series that carries its own label."""
        if not self.ratio:
            return []
        length = 0.7 * (self.box.width if self.down else self.box.height) * 12 / self.size
        axis, (low, high) = self.plot.values.layout(length), scales.ends(self.values)
        foot, side = (1, "b") if self.down else (0, "l")
        return [
            self._guide(
                "Grid line",
                scales.ends(self.index),
                (level, level),
                stroke=Stroke(GRID),
                labels={foot: Label(side, MUTED, text=text)},
            )
            for level, text in zip(axis["tickvals"], axis["ticktext"], strict=True)
            if low <= level <= high
        ]


def _segments(name: str, at: Column, start: Column, end: Column, stroke: Stroke) -> Trace:
    """Level lines, as one series with gaps: LibreOffice drops sideways error bars from slides."""
    rows = [
        row
        for row in range(len(at.values))
        if start.values[row] is not None and end.values[row] is not None
    ]

    def copied(heading: str, first: Column, second: Column) -> Column:
        copies = [each for row in rows for each in ((first, row), (second, row), None)]
        values = [None if copy is None else copy[0].values[copy[1]] for copy in copies]
        return Column(heading, values, inputs=(first, second), copies=copies)

    across = copied(name, start, end)
    return Trace("scatter", across, across, copied(f"{name}, row", at, at), stroke=stroke)
