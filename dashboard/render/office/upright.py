"""A plot over periods or categories as a native chart of areas, bars and lines."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.colours import CONTEXT, MUTED
from dashboard.charts.marks import Area, Band, Bars, Dots, Line, Rule, Series, Shade
from dashboard.render.office import scales
from dashboard.render.office.parts import (
    LEADING,
    PAPER,
    Box,
    Column,
    Fill,
    Graph,
    Interval,
    Label,
    Ruler,
    Stroke,
    Trace,
    text_height,
    text_width,
)
from dashboard.render.office.scales import cells
from dashboard.render.office.workbook import serial
from dashboard.render.plotly.labels import NEAR_THE_END, spread
from dashboard.render.plotly.plot import Plot
from dashboard.render.plotly.style import floats
from engine import periods
from engine.numerics.jit import Floats

_STRIP = 0.02
_STEEP = 10
"""A shade runs this many plot heights off the axis both ways, so that its sides are upright."""


def upright(plot: Plot, box: Box, size: float) -> Graph:
    """Bars may also lie sideways."""
    return _Builder(plot, box, size).graph()


class _Builder:
    def __init__(self, plot: Plot, box: Box, size: float) -> None:
        self.plot, self.box, self.size = plot, box, size
        chart, index = plot.chart, plot.index
        self.sideways = index.down
        indexes = [mark.values.index for mark in plot.marks(Series)]
        indexes += [band.low.index for band in plot.marks(Band)]
        if index.span:
            # Lines join the periods that they have, so those that none has get no row.
            each = [own.asi8 for own in indexes if len(own)] or [[index.span[0].ordinal]]
            ordinals = np.unique(np.concatenate(each))
            first, last = (end.ordinal for end in index.span)
            before, after = np.arange(first, ordinals[0]), np.arange(ordinals[-1] + 1, last + 1)
            ordinals = np.concatenate([before, ordinals, after])
            self.index: Any = pd.PeriodIndex.from_ordinals(ordinals, freq=index.span[0].freq)
        elif index.categories:
            self.index = pd.Index(index.categories)
        else:
            self.index = pd.Index(np.unique(np.concatenate(indexes or [[0]])))
        self.ticks: dict[int, str] = {}
        self.x, labels = self._index_ruler()
        self.x.title = chart.x.title
        self.along = Column(chart.x.heading or ("Period" if index.span else "Name"), labels)
        valued = bool(index.categories) and any(not bars.stacked for bars in plot.marks(Bars))
        most = box.width / (9 * size) if self.sideways else box.height / (3.6 * size)
        room = 0.12 if valued else 0 if plot.marks(Area) else 0.04
        self.y = scales.value_ruler(plot, float(np.clip(most, 3, 8)), room)
        self.stack: list[Column] = []

    def graph(self) -> Graph:
        plot, box, size = self.plot, self.box, self.size
        lines = sorted(plot.marks(Line), key=lambda line: line.role != CONTEXT)
        paths = {line: self._line(line) for line in lines}
        traces = [
            *(self._area(mark) for mark in plot.marks(Area)),
            *self._shades(),
            *(trace for band in plot.marks(Band) for trace in self._band(band)),
            *(self._bars(mark) for mark in plot.marks(Bars)),
            *paths.values(),
            *(self._dots(mark) for mark in plot.marks(Dots)),
            *(trace for rule in plot.marks(Rule) for trace in self._rule(rule)),
            *self._words_at_foot(),
        ]
        labelled = self._ends(paths)
        right = max([1.5 * size, *(width + size for _, _, width in labelled)])
        for trace in traces:
            self._unsign_zeros(trace)
        top, legend = scales.header(plot, traces, box, size)
        if self.sideways:
            left = scales.category_room(plot.index.labels(), size, box.width)
            bottom = 2 * size + (1.6 * size if self.y.title else 0)
        else:
            left = scales.label_room(self.y, size)
            bottom = self._label_height(box.width - left - right) + (
                1.6 * size if self.x.title else 0
            )
        inner = Box(left, top, max(box.width - left - right, 9), max(box.height - top - bottom, 9))
        self._spread(labelled, inner)
        return Graph(
            box=box,
            size=size,
            traces=traces,
            x=self.x,
            y=self.y,
            plot=inner,
            format=scales.number_format(
                plot.decimals, plot.values.words.suffix, signed=plot.chart.signed
            ),
            title=scales.panel_title(plot),
            legend=legend,
            sideways=self.sideways,
            stacked=any(bars.stacked for bars in plot.marks(Bars)),
            between=bool(plot.index.categories or plot.marks(Bars | Dots)),
            gap=0 if len(self.index) > 100 else 35,
        )

    def _index_ruler(self) -> tuple[Ruler, list[Any]]:
        most = max(self.box.width / (7 * self.size), 3)
        if self.plot.index.categories:
            return Ruler(kind="cat", reverse=self.sideways), self.plot.index.labels()
        if not self.plot.index.span:
            return self._numbered(most), self.index.tolist()
        frequency, first = self.index.freqstr[0], self.index[0]
        count = self.index[-1].ordinal - first.ordinal + 1
        years = count / periods.PER_YEAR[frequency]
        # A date axis has no words for quarters, and draws their bars a month wide.
        step = math.ceil(count * 6 * self.size / self.box.width)
        if frequency == "Q" and (step == 1 or years < 2 or self.plot.marks(Bars)):
            words = [periods.in_words(each) for each in self.index]
            self.ticks = dict(list(enumerate(words))[::step]) if step > 1 else {}
            return Ruler(kind="cat", labelled=not self.ticks), words
        if frequency == "M" and years <= 4:
            step = next((months for months in (1, 2, 3, 6, 12) if count / months <= most), 24)
            ruler = Ruler(kind="date", step=step, time_unit="months", format="mmm yyyy")
            return ruler, list(self.index)
        step = next((each for each in (1, 2, 5, 10) if years / each <= 1.3 * most), 20)
        start = first.year - first.year % step
        start = start if step > 2 and first.year - start < 0.05 * years else first.year
        low, high = serial(periods.parse(str(start))), serial(self.index[-1])
        ruler = Ruler(kind="date", step=step, format="yyyy", yearly=frequency == "Y")
        if low < high:
            ruler.low, ruler.high = low, high
        return ruler, list(self.index)

    def _numbered(self, most: float) -> Ruler:
        """Label the rows nearest to round numbers, unless there is room for all."""
        values = self.index.to_numpy(float)
        if len(values) > 2 * most or (values % 1).any():
            step = scales.round_step(values[-1] - values[0], 1.5 * most)
            step = step if (values % 1).any() else max(step, 1)
            for level in step * np.arange(np.ceil(values[0] / step), values[-1] // step + 1):
                self.ticks[int(np.abs(values - level).argmin())] = f"{level:zg}".replace("-", "−")
        return Ruler(kind="cat", labelled=not self.ticks)

    def _label_height(self, width: float) -> float:
        """Of the index's labels, which are turned if their words do not fit side by side."""
        if not self.plot.index.categories:
            return 2 * self.size
        labels, room = self.plot.index.labels(), width / len(self.index)
        words = [word for label in labels for word in label.split()]
        if max((text_width(word, self.size) for word in words), default=0) < room:
            return max(text_height(label, self.size, room) for label in labels) + self.size
        self.x.turned = True
        return min(scales.category_room(labels, self.size, self.box.width), self.box.height / 3)

    def _rows(self, index: pd.Index) -> Any:
        if self.plot.index.categories:
            return self.plot.index.positions(index).astype(int)
        return self.index.get_indexer(index)

    def _aligned(self, values: pd.Series) -> Floats:
        aligned = np.full(len(self.index), np.nan)
        aligned[self._rows(values.index)] = floats(values)
        return aligned

    def _column(self, heading: str, values: pd.Series) -> Column:
        return Column(heading, cells(self._aligned(values)))

    def _trace(self, kind: Any, mark: Series, **look: Any) -> Trace:
        column = self._column(mark.name, mark.values)
        listed = scales.is_listed(self.plot, mark)
        return Trace(kind, column, self.along, column, listed=listed, **look)

    def _line(self, mark: Line) -> Trace:
        return self._trace("line", mark, **scales.line_look(self.plot, mark, self.size))

    def _area(self, mark: Area) -> Trace:
        trace = self._trace("area", mark, fill=Fill(self.plot.palette[mark.role]))
        self.stack.append(trace.y)
        return trace

    def _bars(self, mark: Bars) -> Trace:
        palette = self.plot.palette
        trace = self._trace("bar", mark, fill=Fill(palette[mark.role]))
        if mark.roles is not None:
            trace.listed = False  # no one colour stands for it
            fills = (Fill(palette[role]) for role in mark.roles.tolist())
            trace.points = dict(zip(self._rows(mark.values.index).tolist(), fills, strict=True))
        if self.plot.index.categories and not any(bars.stacked for bars in self.plot.marks(Bars)):
            trace.label = Label("outEnd", MUTED)
        return trace

    def _dots(self, mark: Dots) -> Trace:
        look = scales.dot_look(self.plot, mark, self._rows(mark.values.index), self.size)
        trace = self._trace("line", mark, **look, label=Label("t") if mark.labelled else None)
        if mark.low is not None and mark.high is not None:
            low = self._column(f"{mark.name}, low", mark.low)
            high = self._column(f"{mark.name}, high", mark.high)
            trace.interval = scales.interval(trace.y, low, high, Stroke(look["marker"].colour))
        return trace

    def _band(self, band: Band) -> list[Trace]:
        """An unseen area up to its low side, from the top of the stack so far, and its width."""
        lows, highs = self._aligned(band.low), self._aligned(band.high)
        known = np.isfinite(lows + highs)
        if not self.plot.chart.draws(band) or not known.any():
            return []
        name = ", ".join(filter(None, [band.of, band.name])) or "Band"
        low = Column(f"{name}, low", cells(np.where(known, lows, np.nan)))
        high = Column(f"{name}, high", cells(np.where(known, highs, np.nan)))
        # Office takes a gap in an area for zero. The band closes where it is, and does not dive.
        middle = pd.Series(np.where(known, (lows + highs) / 2, np.nan))
        held = middle.ffill(limit=1).bfill().ffill().to_numpy()
        base = self._offset(name, low, np.where(known, lows, held))
        width = scales.difference(band.name or f"{name}, width", high, low)
        fill = Fill(self.plot.palette[self.plot.chart.role_of(band, self.plot.panel)], band.opacity)
        return self._floating(base, width, fill, listed=bool(band.name))

    def _offset(self, name: str, low: Column, levels: Floats) -> Column:
        """What takes the stack of areas from its top so far to these levels."""
        below = np.nansum([np.array(each.values, float) for each in self.stack], axis=0)
        formula = "-".join(f"{{{place}}}" for place in range(len(self.stack) + 1))
        return Column(f"{name}, offset", cells(levels - below), formula, (low, *self.stack))

    def _floating(self, base: Column, width: Column, fill: Fill, *, listed: bool) -> list[Trace]:
        self.stack += [base, width]
        return [
            Trace("area", base, self.along, base),
            Trace("area", width, self.along, width, fill=fill, listed=listed),
        ]

    def _rule(self, rule: Rule) -> list[Trace]:
        count, colour = len(self.index), self.plot.palette[rule.role]
        stroke = Stroke(PAPER if self.plot.marks(Area) else colour, 1, dashed=True)
        if rule.at is None:
            level = Column(rule.label or "Level", [rule.value] * count)
            labels = {count // 8: Label("t", colour, text=rule.label)} if rule.label else {}
            return [Trace("line", level, self.along, level, stroke=stroke, labels=labels)]
        timed = isinstance(rule.at, pd.Period)
        if timed != bool(self.plot.index.span) or not 0 <= self.plot.index.share(rule.at) <= 1:
            return []
        at: Any = rule.at
        row = self._nearest(at.asfreq(self.index.freq).ordinal if timed else at)
        # A point near the top, with an error bar down to the axis. Labels take turns in height.
        low, high = scales.ends(self.y)
        turn = [each for each in self.plot.marks(Rule) if each.at is not None].index(rule) % 3
        height = high - (0.03 + 0.06 * turn) * (high - low)

        def only(heading: str, value: float) -> Column:
            return Column(heading, [value if each == row else None for each in range(count)])

        point = only(rule.label or "Mark", height)
        reach = only("Mark, below", height - low), only("Mark, above", high - height)
        trace = Trace("line", point, self.along, point, interval=Interval(*reach, stroke))
        if rule.label:
            trace.labels[row] = Label("l" if row > 0.7 * count else "r", colour, text=rule.label)
        return [trace]

    def _shades(self) -> list[Trace]:
        """The first fills the plot's height, and the others are strips at its foot."""
        traces, span, (low, high) = [], self.plot.index.span, scales.ends(self.y)
        for place, shade in enumerate(self.plot.marks(Shade) if span else ()):
            assert span
            within = np.zeros(len(self.index), bool)
            for first, last, _ in shade.within(*span):
                within |= (self.index >= first) & (self.index <= last)
            if not within.any():
                continue
            if self.y.log_base:
                shares = np.array([place - 1, place]) * _STRIP if place else np.array([0, 1])
                foot, top = low * (high / low) ** shares
            else:
                shares = (
                    np.array([place - 1, place]) * _STRIP if place else np.array([-_STEEP, _STEEP])
                )
                foot, top = low + (high - low) * shares
            name, levels = shade.name or "Shade", np.full(len(within), foot)
            base = self._offset(name, Column(f"{name}, foot", cells(levels)), levels)
            if not self.plot.marks(Area):  # no data lies below it, so it has nothing to follow
                base = Column(base.heading, base.values)
            height = Column(name, cells(np.where(within, top - foot, 0)))
            fill = Fill(self.plot.palette[shade.role], 0.7 if place else 0.16)
            traces += self._floating(base, height, fill, listed=bool(shade.name))
        return traces

    def _words_at_foot(self) -> list[Trace]:
        """The names of shades, and ticks that skip rows: LibreOffice would print every row's."""
        span, names = self.plot.index.span, {}
        for shade in self.plot.marks(Shade) if span else ():
            assert span
            for first, last, text in shade.within(*span):
                if text:
                    names[self._nearest((first.ordinal + last.ordinal) / 2)] = text
        low, high = scales.ends(self.y)
        level, traces = low + 1e-6 * (high - low), []
        for heading, texts, side in (("Names of periods", names, "t"), ("Ticks", self.ticks, "b")):
            if texts:
                values = [level if row in texts else None for row in range(len(self.index))]
                labels = {row: Label(side, MUTED, text=text) for row, text in texts.items()}
                column = Column(heading, values)
                traces.append(Trace("line", column, self.along, column, labels=labels))
        return traces

    def _nearest(self, place: float) -> int:
        """The row at an ordinal, a number or a count of categories; the later one in a tie."""
        places = np.arange(len(self.index)) if self.plot.index.categories else self.index
        places = self.index.asi8 if self.plot.index.span else places
        return int(np.abs(places - (place + 1e-9)).argmin())

    def _ends(self, paths: dict[Line, Trace]) -> list[tuple[Trace, int, float]]:
        """Label lines at their last point: each one's trace, that row, and the label's width."""
        last: dict[str, tuple[int, Line]] = {}
        for line, trace in paths.items() if self.plot.index.span else ():
            rows = [row for row, value in enumerate(trace.y.values) if value is not None]
            if rows and line.labelled and line.role != CONTEXT:
                last[line.name] = max(
                    last.get(line.name, (-1, line)), (rows[-1], line), key=lambda end: end[0]
                )
        labelled, room = [], 0.24 * self.box.width
        for name, (row, line) in last.items():
            if len(self.index) > 1 and self.plot.index.share(self.index[row]) < NEAR_THE_END:
                continue
            trace = paths[line]
            value = self.plot.text(trace.y.values[row])
            named = (
                not self.plot.chart.panels and trace.listed and text_width(name, self.size) < room
            )
            text = f"{name} {value}" if named else value
            separator = " "
            if named and text_width(text, self.size) > room:
                text, separator = name, "\n"
            colour = self.plot.palette[line.role]
            trace.labels[row] = Label("r", colour, named=named, separator=separator, bold=True)
            labelled.append((trace, row, 1.12 * text_width(text, self.size)))
            for each in paths.values() if named else ():
                each.listed = each.listed and each.name.heading != name
        return labelled

    def _unsign_zeros(self, trace: Trace) -> None:
        """Office chooses a label's sign before it rounds, and would print −0.0."""
        decimals = self.plot.decimals
        digits = scales.number_format(decimals, self.plot.values.words.suffix).rpartition(";")[2]
        for row in range(len(self.index)) if trace.label else list(trace.labels):
            value, label = trace.y.values[row], trace.labels.get(row, trace.label)
            if label and value and not round(value, decimals):
                trace.labels[row] = replace(label, format=f"{digits};{digits}")

    def _spread(self, labelled: list[tuple[Trace, int, float]], inner: Box) -> None:
        """Move the labels at lines' ends apart, and clear of the last bar."""
        height = inner.height
        aside = inner.width / len(self.index) / 2 if self.plot.marks(Bars) else 0
        scale: Any = np.log10 if self.y.log_base else np.asarray
        low, high = scale(scales.ends(self.y))
        values = np.array([trace.y.values[row] for trace, row, _ in labelled], float)
        wanted = np.nan_to_num(height * (scale(values) - low) / (high - low)).clip(0, height)
        lines = [trace.labels[row].separator.count("\n") + 1 for trace, row, _ in labelled]
        placed = spread(wanted, [math.ceil(LEADING * self.size * n) for n in lines], height)
        for (trace, row, _), own, moved in zip(labelled, wanted, placed, strict=True):
            if abs(own - moved) > 0.5 or aside > 2:
                shift = aside / self.box.width, (own - moved) / self.box.height
                trace.labels[row] = replace(trace.labels[row], shift=shift)
