"""Words at a plot's right edge: each line's name and latest value, or a column beside dots."""

from typing import Any, NamedTuple

import numpy as np

from dashboard.charts.colours import CONTEXT, INK
from dashboard.charts.marks import Dots, Line
from dashboard.render.plotly.plot import Plot
from dashboard.render.plotly.style import (
    LETTER_PIXELS,
    SMALL,
    bold,
    floats,
    legible,
    plain,
    wrapped,
)

LINE_PIXELS = 15.6
NAME_LETTERS = 20
NEAR_THE_END = 0.85
"""A line that ends earlier on the axis is named in the legend, as its label would be far off."""


class EndLabels(NamedTuple):
    """Annotations, the room that they need, and the lines that they name."""

    annotations: list[dict[str, Any]]
    pixels: int
    names: set[str]


def end_labels(plot: Plot, height: float, *, with_names: bool) -> EndLabels:
    """For a plot of this height in pixels. Only a chart over time has latest values."""
    if plot.index.down:
        return _aside(plot)
    ends: dict[str, tuple[Any, float, str]] = {}
    for line in plot.marks(Line):
        known = np.flatnonzero(~np.isnan(values := floats(line.values)))
        if line.labelled and line.role != CONTEXT and known.size and plot.index.span:
            at = line.values.index[known[-1]]
            if line.name not in ends or at > ends[line.name][0]:
                ends[line.name] = at, values[known[-1]], legible(plot.palette[line.role])
    ends = {
        name: end
        for name, end in ends.items()
        if plot.index.span and (plot.index.share(end[0]) >= NEAR_THE_END or not with_names)
    }
    texts = []
    # A date that all the lines share is written once, under the lowest.
    shared = len({at for at, _, _ in ends.values()}) == 1
    dated = [min(ends, key=lambda name: ends[name][1])] if shared else list(ends)
    for name, (at, value, _) in ends.items():
        assert plot.index.span
        lines = wrapped(name, NAME_LETTERS).split("<br>") if with_names else [""]
        lines[-1] = f"{lines[-1]} {bold(plot.text(value))}".strip()
        if at != plot.index.span[1] and name in dated:
            lines.append(at.strftime({"M": "%b %Y", "Q": "%Y Q%q", "Y": "%Y"}[at.freqstr[0]]))
        texts.append(lines)
    axis = plot.values
    levels = axis.along(np.array([value for _, value, _ in ends.values()]))
    wanted = (height * (levels - axis.low) / (axis.high - axis.low)).clip(0, height)
    heights = spread(np.nan_to_num(wanted), [LINE_PIXELS * len(lines) for lines in texts], height)
    annotations = [
        _at_edge("<br>".join(lines), {"size": 12, "color": colour}, "y domain", level / height)
        for lines, (_, _, colour), level in zip(texts, ends.values(), heights, strict=True)
    ]
    letters = [len(line.replace("<b>", "").replace("</b>", "")) for text in texts for line in text]
    pixels = round(LETTER_PIXELS * max(letters)) + 12 if letters else 0
    return EndLabels(annotations, pixels, set(map(plain, ends)) if with_names else set())


def spread(wanted: Any, sizes: list[float], height: float) -> list[float]:
    """Labels' middles: in order, and as near their lines as they can be without touching."""
    order = np.argsort(wanted)
    middles, floor = [float(level) for level in wanted], -LINE_PIXELS / 2
    for place in order:
        middles[place] = max(middles[place], floor + sizes[place] / 2)
        floor = middles[place] + sizes[place] / 2
    ceiling = height + LINE_PIXELS / 2
    for place in order[::-1]:
        middles[place] = min(middles[place], ceiling - sizes[place] / 2)
        ceiling = middles[place] - sizes[place] / 2
    return middles


def _aside(plot: Plot) -> EndLabels:
    words = next((dots.aside for dots in plot.marks(Dots) if dots.aside is not None), None)
    if words is None:
        return EndLabels([], 0, set())
    # One annotation for each row would slow a slider, so the column is a second axis.
    heading = _at_edge(wrapped(words.name or "", 12), SMALL, "y domain", 1) | {"yanchor": "bottom"}
    return EndLabels([heading], 78, set())


def aside_axis(plot: Plot) -> dict[str, Any] | None:
    """The column of words beside dots, as ticks on the right."""
    words = next((dots.aside for dots in plot.marks(Dots) if dots.aside is not None), None)
    if words is None or not plot.index.down:
        return None
    return {
        "overlaying": "y",
        "side": "right",
        "range": plot.index.range(),
        "tickvals": plot.index.positions(words.index).tolist(),
        "ticktext": [plain(text) for text in words],
        "tickfont": {"size": 12, "color": INK},
        "showgrid": False,
        "zeroline": False,
    }


def _at_edge(text: str, font: dict[str, Any], yref: str, y: float) -> dict[str, Any]:
    edge = {"xref": "x domain", "x": 1, "xanchor": "left", "xshift": 3, "align": "left"}
    return {"text": text, "font": font, "yref": yref, "y": y, "yanchor": "middle", **edge}
