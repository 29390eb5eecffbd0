"""A chart as a picture that carries its own title, unit, source and marks.

The browser draws the figure (assets/picture.js) and sets it into the SVG frame made here, so a
legend can never run into the title.
"""

import textwrap
from html import escape
from typing import Any

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, Figure, as_words
from dashboard.figures.maps import self_contained

WIDTH = 896
SLIDE_HEIGHT = WIDTH * 9 // 16
PADDING = 20
ROW_HEIGHT = 28


def drawable(chart: Chart) -> tuple[Figure, int]:
    """A figure that stands alone, and the least height that it needs. A table becomes one too."""
    if chart.figure is not None:
        return self_contained(chart.figure), chart.height
    table = as_words(chart.table())
    lengths = [max([8, *map(len, table[column])]) for column in table]
    style = {"align": ["left", "right"], "height": ROW_HEIGHT, "line": {"color": theme.GRID}}
    trace = {
        "type": "table",
        "columnwidth": [min(length, 40) + 3 for length in lengths],
        "header": {"values": [f"<b>{marks.plain(c)}</b>" for c in table], **style},
        "cells": {"values": [[marks.plain(cell) for cell in table[c]] for c in table], **style},
    }
    figure = marks.figure([trace], font={"size": 12}, margin={"l": 1, "r": 1, "t": 4, "b": 1})
    room = [
        max(int(WIDTH / 7.5 * (n + 3) / (sum(lengths) + 3 * len(lengths))) - 1, 1) for n in lengths
    ]
    lines = [
        max(
            len(textwrap.wrap(str(cell), width)) or 1 for cell, width in zip(row, room, strict=True)
        )
        for row in [table.columns, *table.to_numpy()]
    ]
    return figure, sum(ROW_HEIGHT + 22 * (count - 1) for count in lines) + 24


def picture(chart: Chart) -> dict[str, Any]:
    """What the browser needs: the figure, its size, and the SVG before and after it."""
    figure, height = drawable(chart)
    title = _text(chart.title, 72, PADDING, 21, f'font-weight="600" fill="{theme.INK}"')
    unit = _text(chart.unit, 125, title[1] + 2, 14, f'fill="{theme.MUTED}"')
    flags = _text(
        " · ".join(chart.marks), 125, unit[1], 14, f'font-weight="700" fill="{theme.RED}"'
    )
    top = flags[1] + 8
    footer_height = _text(chart.footer, 160, 8, 11, "")[1] + PADDING // 2
    height = max(height, SLIDE_HEIGHT - top - footer_height)
    footer = _text(chart.footer, 160, top + height + 8, 11, f'fill="{theme.MUTED}"')
    total = top + height + footer_height
    return {
        "figure": figure,
        "width": WIDTH - 2 * PADDING,
        "height": height,
        "before": (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{total}" '
            f'viewBox="0 0 {WIDTH} {total}" font-family="{theme.FONT}">'
            f'<rect width="{WIDTH}" height="{total}" fill="white"/>{title[0]}{unit[0]}{flags[0]}'
            f'<g transform="translate({PADDING},{top})">'
        ),
        "after": f"</g>{footer[0]}</svg>",
    }


def _text(text: str, characters: int, top: int, size: int, style: str) -> tuple[str, int]:
    """Wrapped SVG text, and the height at which it ends."""
    lines, step = textwrap.wrap(text, characters), round(1.3 * size)
    markup = "".join(
        f'<text x="{PADDING}" y="{top + size + row * step}" font-size="{size}" {style}>'
        f"{escape(line)}</text>"
        for row, line in enumerate(lines)
    )
    return markup, top + len(lines) * step
