"""A chart as a picture that carries its own title, unit, source and marks.

The browser draws the figure (assets/picture.js) and sets it into the SVG frame made here, so a
legend can never run into the title.
"""

import textwrap
from base64 import b64encode
from dataclasses import replace
from html import escape
from typing import Any

import pandas as pd

from dashboard.charts.chart import Chart
from dashboard.charts.colours import GRID, INK, MUTED, RED
from dashboard.render.house import PLAIN, Style
from dashboard.render.plotly.figure import figure
from dashboard.render.plotly.maps import self_contained
from dashboard.render.plotly.style import FONT, Figure
from dashboard.render.table import figure_columns, in_words, is_table

WIDTH = 896
SLIDE_HEIGHT = WIDTH * 9 // 16
PADDING = 20
INNER = WIDTH - 2 * PADDING
LETTER = 0.56
"""The width of a letter, as a share of its height."""
_SHOWN = ("text", "ticktext", "name")


def picture(chart: Chart, style: Style = PLAIN) -> dict[str, Any]:
    """What the browser needs: the figure, its size, and the SVG before and after it."""
    chart = style.worded(chart)
    words = f"{chart.footer} {style.footer}".strip()
    logo, logo_width = _logo(style)
    letters = int(72 * (1 - logo_width / INNER))
    title = _text(chart.title, letters, PADDING, 21, f'font-weight="600" fill="{INK}"')
    unit = _text(chart.unit, 125, title[1] + 2, 14, f'fill="{MUTED}"')
    badges = " · ".join(chart.badges)
    flags = _text(badges, 125, unit[1], 14, f'font-weight="700" fill="{style.colour(RED)}"')
    top = flags[1] + 8
    footer_height = _text(words, 160, 8, 11, "")[1] + PADDING // 2
    if is_table(chart):
        drawn, (table, height) = None, _table(in_words(chart).map(style.words))
    else:
        drawn = standalone(chart, INNER, SLIDE_HEIGHT - top - footer_height, style)
        table, height = "", drawn["layout"]["height"]
    footer = _text(words, 160, top + height + 8, 11, f'fill="{MUTED}"')
    total = top + height + footer_height
    return {
        "figure": drawn,
        "width": INNER,
        "height": height,
        "before": (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{total}" '
            f'viewBox="0 0 {WIDTH} {total}" font-family="{_fonts(style)}">'
            f'<rect width="{WIDTH}" height="{total}" fill="white"/>{title[0]}{unit[0]}{flags[0]}'
            f'{logo}<g transform="translate({PADDING},{top})">{table}'
        ),
        "after": f"</g>{footer[0]}</svg>",
    }


def standalone(chart: Chart, width: int, least_height: int, style: Style = PLAIN) -> Figure:
    """A figure that needs no server."""
    taller = replace(chart, height=max(chart.height, least_height))
    drawn = self_contained(figure(taller, width, swaps=style.swaps))
    if style.decimal == ",":
        drawn = _reworded(drawn, style)
        drawn["layout"]["separators"] = ",\u202f"
    return {**drawn, "layout": {**drawn["layout"], "font": {"family": _fonts(style)}}}


def _fonts(style: Style) -> str:
    return f"'{style.font}', {FONT}" if style.font else FONT


def _reworded(part: Any, style: Style, shown: bool = False) -> Any:
    """A part of a figure, with the style's decimal sign in whatever words it shows."""
    if isinstance(part, dict):
        return {key: _reworded(each, style, key in _SHOWN) for key, each in part.items()}
    if isinstance(part, list):
        return [_reworded(each, style, shown) for each in part]
    return style.words(part) if shown and isinstance(part, str) else part


def _logo(style: Style) -> tuple[str, float]:
    """The style's logo in the top right corner, and the width that it takes."""
    if not style.logo:
        return "", 0
    width, height = style.logo_size(30)
    place = (
        f'x="{WIDTH - PADDING - width:.0f}" y="{PADDING}" width="{width:.0f}" height="{height:.0f}"'
    )
    return f'<image {place} href="data:image/png;base64,{b64encode(style.logo).decode()}"/>', width


def _table(words: pd.DataFrame) -> tuple[str, int]:
    """A table set as in print, in type small enough for its widest words, and its height."""
    rows = [[str(heading) for heading in words.columns], *words.to_numpy().tolist()]
    lengths = [
        max([*(min(len(cell), 40) for cell in cells), *map(len, heading.split()), 4]) + 2
        for heading, *cells in zip(*rows, strict=True)
    ]
    letter = INNER / sum(lengths)
    size = min(int(letter / LETTER), 13)
    sides, markup, top = figure_columns(words), [], 0
    for place, row in enumerate(rows):
        left, bottom = 0.0, top
        for cell, length, right in zip(row, lengths, sides, strict=True):
            weight, anchor = 400 if place else 600, "end" if right else "start"
            style = f'fill="{INK}" font-weight="{weight}" text-anchor="{anchor}"'
            room = int(length * letter / (LETTER * size)) - 1
            x = left + length * letter - 4 if right else left + 4
            text, end = _text(cell, room, top + 4, size, style, round(x))
            markup.append(text)
            left, bottom = left + length * letter, max(bottom, end + 4)
        top, colour = bottom, GRID if place else MUTED
        markup.append(f'<path d="M0 {top}.5H{INNER}" stroke="{colour}"/>')
    return "".join(markup), top


def _text(
    text: str, characters: int, top: int, size: int, style: str, x: int = PADDING
) -> tuple[str, int]:
    """Wrapped SVG text, and the height at which it ends."""
    lines, step = textwrap.wrap(text, characters), round(1.3 * size)
    markup = "".join(
        f'<text x="{x}" y="{top + size + row * step}" font-size="{size}" {style}>'
        f"{escape(line)}</text>"
        for row, line in enumerate(lines)
    )
    return markup, top + len(lines) * step
