"""Many panels of lines and bands over numbers, laid out by hand on one hidden pair of axes.

Plotly spends about 5 ms on each axis at every redraw, so eight real subplots would take most of a
slider's 150 ms.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.charts.colours import CONTEXT, GRID, INK, MUTED, ZERO
from dashboard.charts.marks import Band, Columns, Line
from dashboard.render.plotly.axes import round_ticks
from dashboard.render.plotly.plot import WIDTHS, Plot
from dashboard.render.plotly.style import (
    LETTER_PIXELS,
    Figure,
    Trace,
    bold,
    floats,
    plain,
    styled,
    translucent,
    wrapped,
)
from engine.numerics.jit import Floats
from engine.wording import number

# A panel's cell is one unit square.
_WIDTH, _HEIGHT, _BELOW = 0.8, 0.68, 0.14


class _Layer:
    """The points of one trace, in runs that are not joined."""

    def __init__(self) -> None:
        self._x: list[Floats] = [np.empty(0)]
        self._y: list[Floats] = [np.empty(0)]
        self.notes: list[Any] = []

    def add(self, x: Any, y: Any, notes: Any = None) -> None:
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        self._x.append(np.append(x, np.nan))
        self._y.append(np.append(y, np.nan))
        self.notes += [] if notes is None else [*notes, None]

    def trace(self, mode: str, **style: Any) -> Trace:
        x, y = (np.concatenate(runs).round(4) for runs in (self._x, self._y))
        return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip", **style}

    def labels(self, position: str, colour: str = MUTED) -> Trace:
        font = {"color": colour, "size": 12}
        return self.trace(
            "text", text=self.notes, textposition=position, textfont=font, cliponaxis=False
        )


def suits(plots: Sequence[Plot]) -> bool:
    """Whether these are many panels with one line each, and no gaps in their bands."""
    return len(plots) > 3 and all(
        not plot.index.span
        and not plot.index.categories
        and plot.values.words.scale == "linear"
        and not plot.values.words.limits
        and len(plot.marks(Line | Band | Columns)) == len(plot.panel.marks)
        and sum(line.role != CONTEXT for line in plot.marks(Line)) == len(plot.marks(Line)) == 1
        and not any(band.low.hasnans for band in plot.marks(Band))
        for plot in plots
    )


def figure(plots: Sequence[Plot], columns: int, width: int, height: int) -> Figure:
    """A titled panel for each plot."""
    rules, zero, titles, levels, steps = (_Layer() for _ in range(5))
    bands: dict[str, _Layer] = defaultdict(_Layer)
    lines: dict[str, _Layer] = defaultdict(_Layer)
    for place, plot in enumerate(plots):
        left, bottom = place % columns, _BELOW - place // columns - 1
        (first, last), (line,) = plot.index.range(), plot.marks(Line)
        stretch, scale = _WIDTH / (last - first), _HEIGHT / (plot.values.high - plot.values.low)
        level = bottom - plot.values.low * scale
        at = np.asarray(line.values.index)
        x = left + stretch * (at - first)
        ticks, decimals = round_ticks(plot.values.low, plot.values.high)
        for tick in ticks:
            (rules if tick else zero).add([left, left + _WIDTH], level + scale * tick)
        zero.add(left, [bottom, bottom + _HEIGHT])
        words = [number(tick, decimals) if tick else "0" for tick in ticks]
        levels.add(left - 0.025, level + scale * ticks, words)
        if place + columns >= len(plots):
            marked, _ = round_ticks(first, last)
            steps.add(left + stretch * (marked - first), bottom - 0.02, [f"{m:g}" for m in marked])
        unit = f", {plain(plot.panel.unit)}" if plot.panel.unit else ""
        title = bold(wrapped(plot.panel.title, int(0.95 * width / columns / LETTER_PIXELS)))
        titles.add(left, bottom + _HEIGHT + 0.02, [title + unit])
        colour, values = plot.palette[line.role], floats(line.values)
        ends = [values, values]
        for band in plot.marks(Band):
            ends = [floats(band.low), floats(band.high)]
            edge = level + scale * np.concatenate([ends[1], ends[0][::-1]])
            bands[translucent(colour, band.opacity)].add(np.concatenate([x, x[::-1]]), edge)
        facts = np.column_stack([at, values, *ends]).round(plot.decimals + 1)
        lines[colour].add(x, level + scale * values, facts.tolist())
    chart = plots[0].chart
    step = plain(chart.x.title or chart.x.heading)
    within = " (%{customdata[2]} to %{customdata[3]})" if bands else ""
    hover = f"{step} %{{customdata[0]}}: %{{customdata[1]}}{within}<extra></extra>"
    traces = [
        rules.trace("lines", line={"color": GRID, "width": 1}),
        *(layer.trace("none", fill="toself", fillcolor=fill) for fill, layer in bands.items()),
        zero.trace("lines", line={"color": ZERO, "width": 1}),
        *(
            layer.trace("lines", line={"color": colour, "width": WIDTHS["normal"]})
            | {"customdata": layer.notes, "hoverinfo": "all", "hovertemplate": hover}
            for colour, layer in lines.items()
        ),
        levels.labels("middle left"),
        steps.labels("bottom center"),
        titles.labels("top right", INK),
    ]
    hidden = {"showgrid": False, "zeroline": False, "showticklabels": False, "type": "linear"}
    below = {"title": {"text": plain(chart.x.title)}, "showline": False, "ticks": ""}
    return styled(
        traces,
        xaxis={**hidden, **below, "range": [-0.05, columns - 0.1]},
        yaxis={**hidden, "range": [-math.ceil(len(plots) / columns), 0]},
        showlegend=False,
        height=height,
        margin={"t": 4, "l": 40, "b": 0, "r": 4},
    )
