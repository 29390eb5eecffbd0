"""Small multiples of paths with bands, laid out by hand on one hidden pair of axes.

Plotly spends about 5 ms on each axis at every redraw, so eight real subplots would take most of a
slider's 150 ms.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Figure
from engine.numerics.jit import Floats
from engine.wording import number

COLUMNS = 4
ROW_PIXELS = 180

# A panel's cell is one unit square.
_WIDTH, _HEIGHT, _BELOW = 0.8, 0.7, 0.15


class _Layer:
    """The points of one trace, in runs that are not joined."""

    def __init__(self) -> None:
        self._x: list[Floats] = []
        self._y: list[Floats] = []
        self.notes: list[Any] = []

    def add(self, x: Any, y: Any, notes: Any = None) -> None:
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        self._x.append(np.append(x, np.nan))
        self._y.append(np.append(y, np.nan))
        self.notes += [] if notes is None else [*notes, None]

    def trace(self, mode: str, **style: Any) -> marks.Trace:
        x, y = (np.concatenate(runs).round(4) for runs in (self._x, self._y))
        return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip", **style}

    def labels(self, position: str, colour: str = theme.MUTED, size: int = 12) -> marks.Trace:
        font = {"color": colour, "size": size}
        return self.trace(
            "text", text=self.notes, textposition=position, textfont=font, cliponaxis=False
        )


def panels(
    paths: Mapping[str, pd.DataFrame], colours: Mapping[str, str], share_y: bool = False
) -> Figure:
    """A titled panel for each frame of median, lower and upper by month."""
    grid, zero, titles, levels, months = (_Layer() for _ in range(5))
    bands: dict[str, _Layer] = defaultdict(_Layer)
    lines: dict[str, _Layer] = defaultdict(_Layer)
    values = {name: path.to_numpy() for name, path in paths.items()}
    last = len(next(iter(values.values()))) - 1
    marked = np.arange(0, last + 1, 12 if last > 24 else 6 if last > 12 else 3)
    for place, (name, path) in enumerate(values.items()):
        left, bottom = place % COLUMNS, _BELOW - place // COLUMNS - 1
        low, high = _range(np.array(list(values.values())) if share_y else path)
        ticks, decimals = _ticks(low, high)
        x, scale = left + _WIDTH * np.arange(last + 1) / last, _HEIGHT / (high - low)
        level = bottom - low * scale
        median, lower, upper = level + scale * path.T
        for tick in ticks:
            (grid if tick else zero).add(x[[0, -1]], level + scale * tick)
        zero.add(left, [bottom, bottom + _HEIGHT])
        words = [number(tick, decimals) if tick else "0" for tick in ticks]
        levels.add(left - 0.025, level + scale * ticks, words)
        if place + COLUMNS >= len(values):
            months.add(x[marked], bottom - 0.02, map(str, marked))
        titles.add(left, bottom + _HEIGHT + 0.03, [f"<b>{name}</b>"])
        bands[colours[name]].add([*x, *x[::-1]], [*upper, *lower[::-1]])
        lines[colours[name]].add(x, median, enumerate(marks.rounded(path[:, 0]).tolist()))
    hover = "After %{customdata[0]} months: %{customdata[1]:.3~r}<extra></extra>"
    traces = [
        grid.trace("lines", line={"color": theme.GRID, "width": 1}),
        *(
            layer.trace("none", fill="toself", fillcolor=theme.translucent(colour, 0.18))
            for colour, layer in bands.items()
        ),
        zero.trace("lines", line={"color": theme.ZERO, "width": 1}),
        *(
            layer.trace("lines", name="Median", line={"color": colour}, customdata=layer.notes)
            | {"hoverinfo": "all", "hovertemplate": hover}
            for colour, layer in lines.items()
        ),
        levels.labels("middle left"),
        months.labels("bottom center"),
        titles.labels("top right", theme.INK, 13),
    ]
    hidden = {"visible": False, "type": "linear"}
    return marks.figure(
        traces,
        xaxis={**hidden, "range": [-0.05, COLUMNS - 0.1]},
        yaxis={**hidden, "range": [-rows(len(values)), 0]},
        showlegend=False,
        margin={"t": 4, "l": 40, "b": 0, "r": 4},
    )


def rows(count: int) -> int:
    """How many rows so many panels take."""
    return -(-count // COLUMNS)


def _range(values: Floats) -> tuple[float, float]:
    """It includes zero, and a little room."""
    low, high = min(values.min(), 0), max(values.max(), 0)
    room = 0.04 * (high - low) or 1
    return float(low - room), float(high + room)


def _ticks(low: float, high: float) -> tuple[Floats, int]:
    """Up to six round numbers within a range, and the decimals that they need."""
    least = (high - low) / 5.8
    power = 10.0 ** np.floor(np.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    return ticks, max(-int(np.floor(np.log10(step) + 1e-9)), 0)
