"""A heatmap as a shaded table or, with more cells than a table can show, as shapes."""

import math
from collections import defaultdict
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.colours import INK, MUTED, NO_DATA, colour_at
from dashboard.charts.marks import Heatmap
from dashboard.render.office import grids, keys, scales
from dashboard.render.office.parts import (
    LEADING,
    PAPER,
    Box,
    Cell,
    Drawing,
    Fill,
    Part,
    Shape,
    text_width,
)
from dashboard.render.plotly.plot import Plot
from dashboard.render.plotly.style import floats
from engine import periods

LEVELS = 40
"""The colours of a heatmap of shapes; all cells of one colour are one shape."""


def heatmap(plot: Plot, box: Box, size: float, *, tables: bool) -> list[Part]:
    """Without `tables`, for a sheet that has its own, it is always shapes."""
    cells = _Cells(plot)
    key_height = 0 if cells.mark.labelled else 2.8 * size
    room = box._replace(height=box.height - key_height)
    if tables and (table := cells.table(room, size)):
        below = Box(box.left, box.top + table.box.height, box.width, key_height)
        key = Drawing(below, cells.key(below._replace(left=0, top=0), size))
        return [table, key] if key_height else [table]
    shapes = cells.shapes(Box(0, 0, box.width, box.height - 2.8 * size), size)
    key_box = Box(0, box.height - 2.8 * size, box.width, 2.8 * size)
    return [Drawing(box, [*shapes, *cells.key(key_box, size)])]


def ink_on(colour: str) -> str:
    """The colour of words that can be read on this one."""
    return PAPER if np.dot(list(bytes.fromhex(colour[1:])), [0.3, 0.59, 0.11]) < 140 else INK


class _Cells:
    """A heatmap the way round that it is drawn."""

    def __init__(self, plot: Plot) -> None:
        self.plot, self.mark = plot, plot.marks(Heatmap)[0]
        mark = self.mark
        shades = floats(mark.cells if mark.colours is None else mark.colours)
        self.stops = mark.scale.stops(shades)
        self.values, self.shades = self._laid(floats(mark.cells)), self._laid(shades)
        self.down, self.across = mark.cells.index, mark.cells.columns
        if not plot.index.down:
            self.down, self.across = self.across, self.down
        if self._upwards():
            self.down = self.down[::-1]

    def _upwards(self) -> bool:
        return not self.plot.index.down and pd.api.types.is_numeric_dtype(self.mark.cells.columns)

    def _laid(self, array: Any) -> Any:
        array = array if self.plot.index.down else array.T
        return array[::-1] if self._upwards() else array

    def _names(self, index: pd.Index) -> list[str]:
        if isinstance(index, pd.PeriodIndex):
            return [periods.in_words(period) for period in index]
        if pd.api.types.is_float_dtype(index):
            return [f"{value:.3g}" for value in index]
        return [self.plot.chart.x.labels.get(name, str(name)) for name in index]

    def _texts(self) -> list[list[str]]:
        texts = np.array([[self.plot.text(v) for v in row] for row in self.values.tolist()], object)
        if self.mark.suffixes is not None:
            texts += self._laid(self.mark.suffixes.fillna("").astype(str).to_numpy(object))
        return list(texts.tolist())

    def key(self, box: Box, size: float) -> list[Shape]:
        width = min(22 * size, 0.8 * box.width)
        place = Box((box.width - width) / 2, box.top + 0.5 * size, width, 0)
        return keys.colour_key(self.stops, self.mark.scale.suffix, place, size)

    def table(self, box: Box, size: float) -> Any:
        """None if its figures and headings would not fit."""
        rows, columns = self.values.shape
        if not (0 < rows <= 40 and 0 < columns <= 40):
            return None
        texts, names, headings = self._texts(), self._names(self.down), self._names(self.across)
        cells = [[Cell(scales.panel_title(self.plot), bold=True)]]
        cells[0] += [Cell(heading, "ctr", bold=True) for heading in headings]
        for name, own, shades in zip(names, texts, self.shades, strict=True):
            fills = [colour_at(shade, self.stops) for shade in shades]
            cells.append([Cell(name, bold=name in self.plot.chart.x.strong)])
            cells[-1] += [
                Cell(text, "ctr", fill=fill, colour=ink_on(fill)) if text else Cell("", "ctr")
                for text, fill in zip(own, fills, strict=True)
            ]
        words = [*(word for h in headings for word in h.split()), *(t for r in texts for t in r)]
        for tried in np.arange(size + 1, grids.LEAST_TYPE - 0.1, -0.5).tolist():
            first = scales.category_room([*names, *cells[0][0].text.split()], tried, box.width)
            width = (box.width - first) / columns
            if 1.08 * text_width(max(words, key=len), tried) <= width:
                grid = grids.fitted(cells, box, tried, [first, *[width] * columns])
                return grid if grid.box.height <= box.height + 1 else None
        return None

    def shapes(self, box: Box, size: float) -> list[Shape]:
        rows, columns = self.values.shape
        shapes = []
        if title := scales.panel_title(self.plot):
            top, box = box.split_top(1.6 * size)
            shapes.append(Shape(top, text=title, size=size, bold=True))
        if not self.values.size:
            return shapes
        down, across = self._ticks(self.down), self._ticks(self.across)
        if not pd.api.types.is_numeric_dtype(self.down):
            size = max(min(size, box.height / len(down) / LEADING), 6)
        left = scales.category_room([text for _, text in down], size, box.width)
        wide = (box.width - left) / columns
        widest = max(text_width(text, size) for _, text in across) + size
        turned = self.across.inferred_type == "string" and widest * len(across) > box.width - left
        foot = min(widest, box.height / 3) if turned else 1.6 * size
        titled = 1.4 * size if self.plot.chart.x.title else 0
        high = max(box.height - foot - titled, 9) / rows
        shapes += self._patches(left, box.top, wide, high)
        for at, text in _thinned(down, high, size):
            place = Box(0, box.top + (at + 0.5) * high - size, left - 4, 2 * size)
            shapes.append(Shape(place, text=text, size=size, align="r"))
        base = box.top + rows * high + 2
        for at, text in _thinned(across, wide, size if turned else widest):
            width = 1.4 * size if turned else widest
            start = min(left + (at + 0.5) * wide - width / 2, box.width - width)
            place = Box(max(start, 0), base, width, foot - 2)
            align: Any = "r" if turned else "ctr"
            shapes.append(Shape(place, text=text, size=size, align=align, turned=turned))
        if titled:
            place = Box(left, base + foot - 2, box.width - left, titled)
            title = self.plot.chart.x.title
            shapes.append(Shape(place, text=title, size=size, colour=MUTED, align="ctr"))
        if self.mark.labelled and self.values.size <= 1000:
            for row, texts in enumerate(self._texts()):
                for column, text in enumerate(texts):
                    place = Box(left + column * wide, box.top + row * high, wide, high)
                    ink = ink_on(colour_at(self.shades[row, column], self.stops))
                    fitting = max(min(size, wide / text_width(text or " ", 1.1)), 4)
                    if text:
                        shapes.append(
                            Shape(place, text=text, size=fitting, colour=ink, align="ctr")
                        )
        return shapes

    def _ticks(self, index: pd.Index) -> list[tuple[float, str]]:
        """Places on an axis, and their words: years, groups, or every name."""
        if isinstance(index, pd.PeriodIndex) and index[-1].year - index[0].year > 3:
            years = groupby(enumerate(index.year), key=lambda each: each[1])
            return [(next(own)[0], str(year)) for year, own in years]
        groups = self.plot.chart.x.groups
        if len(groups) == len(index) and index.equals(self.mark.cells.index):
            runs = groupby(range(len(groups)), key=groups.__getitem__)
            return [(float(np.mean(list(own))), name) for name, own in runs]
        return list(enumerate(self._names(index)))

    def _patches(self, left: float, top: float, wide: float, high: float) -> list[Shape]:
        low, most = self.stops[0][0], self.stops[-1][0]
        steps = np.rint(LEVELS * ((self.shades - low) / (most - low)).clip(0, 1))
        rings = defaultdict(list)
        for row, own in enumerate(np.nan_to_num(steps, nan=-1).astype(int).tolist()):
            column = 0
            for step, run in groupby(own):
                start, column = column, column + len(list(run))
                x, y = (left + start * wide, left + column * wide), top + row * high
                rings[step].append([(x[0], y), (x[1], y), (x[1], y + high), (x[0], y + high)])
        box = Box(left, top, wide * steps.shape[1], high * steps.shape[0])
        shapes = []
        for step, own in sorted(rings.items()):
            value = low + step * (most - low) / LEVELS
            name = "No data" if step < 0 else f"Cells near {value:.3g}"
            colour = NO_DATA if step < 0 else colour_at(value, self.stops)
            shapes.append(Shape(box, name=name, fill=Fill(colour), rings=own))
        return shapes


def _thinned(ticks: list[tuple[float, str]], cell: float, room: float) -> list[tuple[float, str]]:
    """Those that keep this far apart, when a step on the axis is `cell` long."""
    kept, last = [], -math.inf
    for at, text in ticks:
        if (at - last) * cell >= room:
            kept.append((at, text))
            last = at
    return kept
