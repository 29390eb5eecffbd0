"""Keys made of shapes: a scale of colours, and the legend that panels share."""

from collections.abc import Sequence

import numpy as np

from dashboard.charts import wording
from dashboard.charts.colours import MUTED, colour_at
from dashboard.render.office.parts import Box, Drawing, Fill, Shape, Trace, text_width
from dashboard.render.office.scales import key_fill
from engine.wording import number

Stops = list[tuple[float, str]]
_STEPS = 21


def colour_key(stops: Stops, suffix: str, box: Box, size: float) -> list[Shape]:
    """A bar of colours with its ends and middle named below it. It is 2.2 times its type high."""
    step, levels = box.width / _STEPS, [level for level, _ in stops]
    shades = np.interp(np.linspace(0, 4, _STEPS), range(5), levels)
    shapes = [
        Shape(
            Box(box.left + place * step, box.top, step + 0.2, 0.8 * size),
            name="Key",
            fill=Fill(colour_at(level, stops)),
        )
        for place, level in enumerate(shades)
    ]
    below = Box(box.left, box.top + size, box.width, 1.2 * size)
    decimals = wording.decimals_for(levels)
    low, middle, high = (number(level, decimals) + suffix for level in levels[::2])
    return [
        *shapes,
        Shape(below, text=low, size=size, colour=MUTED, align="l"),
        Shape(below, text=middle, size=size, colour=MUTED, align="ctr"),
        Shape(below, text=high, size=size, colour=MUTED, align="r"),
    ]


def legend(entries: Sequence[Trace], box: Box, size: float) -> Drawing:
    """As many rows as the names need, from the top of the box."""
    shapes, left, top, row = [], 0.0, 0.0, 1.5 * size
    for entry in entries:
        width = 1.1 * text_width(entry.name.heading, size) + size
        if left and left + 1.6 * size + width > box.width:
            left, top = 0, top + row
        height = 0.7 * size if entry.fill else 0.25 * size
        swatch = Box(left, top + (row - height) / 2, 1.2 * size, height)
        words = Box(left + 1.6 * size, top, width, row)
        shapes += [
            Shape(swatch, name="Key", fill=key_fill(entry)),
            Shape(words, text=entry.name.heading, size=size),
        ]
        left = words.left + width
    return Drawing(box._replace(height=top + row), shapes)
