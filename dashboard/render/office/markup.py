"""Parts as DrawingML, which PowerPoint, Word and Excel share. Colours and fonts are the theme's."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from lxml import etree

from dashboard.charts import colours
from dashboard.render.house import Style
from dashboard.render.office.parts import EMU, PAPER, Box, Column, Drawing, Graph, Shape
from dashboard.render.office.workbook import Range, printable, serial
from dashboard.render.plotly.style import legible

DRAWINGML = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
FONT, NAVY = "Arial", "#12284b"

ACCENTS = {
    colour: f"accent{place}"
    for place, colour in enumerate((colours.BLUE, colours.RED, *colours.DISTINCT[:4]), 1)
}
_SLOTS = {**ACCENTS, PAPER: "bg1", colours.INK: "tx1", colours.MUTED: "tx1"}
_GREYS = {colours.ZERO: 0.45, colours.FAINT: 0.25, colours.GRID: 0.12}
"""As the text's colour at this opacity, which suits a dark template too."""
_COMMA_LOCALE = "[$-407]"


def render(template: str, style: Style, **values: Any) -> bytes:
    """One of this folder's XML templates. Every value is escaped."""

    def paint(colour: str, opacity: float = 1, *, use: str = "") -> dict[str, Any]:
        own = style.colour(colour)
        changes = {"lumMod": 0.7, "lumOff": 0.3} if colour == colours.MUTED else {}
        if use == "pale":
            changes = {"lumMod": 0.25, "lumOff": 0.75}
        if use == "rule":  # LibreOffice draws a table's borders opaque
            return {"slot": None, "hex": own[1:].upper(), "changes": {}}
        if use == "words" and colour != PAPER and legible(own) != own:
            changes = {"lumMod": 0.7}
        if (opacity := opacity * _GREYS.get(colour, 1)) < 1:
            changes["alpha"] = opacity
        slot = "tx1" if colour in _GREYS else _SLOTS.get(colour)
        shares = {name: round(100_000 * share) for name, share in changes.items()}
        return {"slot": slot, "hex": own[1:].upper(), "changes": shares}

    def number_format(code: str) -> str:
        local = style.decimal == "," and code.startswith(("#", "+", "0"))
        return _COMMA_LOCALE + code if local else code

    page = _environment().get_template(template)
    return page.render(style=style, paint=paint, number_format=number_format, **values).encode()


def chart_xml(graph: Graph, ranges: Mapping[Column, Range], style: Style, link: str = "") -> bytes:
    """A chart part. `link` is the relationship to its own workbook, where it has one."""
    groups = {
        kind: own
        for kind in ("area", "bar", "line", "scatter")
        if (own := [trace for trace in graph.traces if trace.kind == kind])
    }
    order = [trace for traces in groups.values() for trace in traces]
    # From an embedded workbook, LibreOffice loses a series that is shorter than a later one.
    longest = max(len(column.values) for column in graph.columns)

    @cache
    def cached(column: Column) -> dict[str, Any]:
        """The copy of a column that a chart keeps, and draws until its data is edited."""
        known = [(row, value) for row, value in enumerate(column.values) if value is not None]
        rows = longest if link else len(column.values)
        dated = bool(known) and isinstance(known[0][1], pd.Period)
        return {
            "cells": ranges[column].cells(rows),
            "count": rows,
            "is_text": any(isinstance(value, str) for _, value in known),
            "format": "mmm yyyy" if dated else "General",
            "points": [(row, serial(value) if dated else value) for row, value in known],
        }

    numbers = {id(trace): place for place, trace in enumerate(order)}
    return render(
        "chart.xml",
        style,
        graph=graph,
        groups=groups,
        order=order,
        number=lambda trace: numbers[id(trace)],
        cached=cached,
        ranges=ranges,
        link=link,
    )


def drawing_xml(drawing: Drawing, host: str, style: Style, name: str, first_id: int) -> bytes:
    """A group of shapes for the host `p` (slides), `xdr` (sheets) or `wps` (Word)."""
    ids, whole = count(first_id), Box(0, 0, *drawing.box[2:])
    # A group is stretched to the bounds of its shapes.
    drawing = drawing._replace(shapes=[Shape(whole, name="Frame"), *drawing.shapes])
    return render("shapes.xml", style, drawing=drawing, host=host, name=name, new_id=ids.__next__)


def themed(theme: bytes, style: Style, *, ours: bool) -> bytes:
    """A theme part with the style's colours and font, laid over our own look if `ours`."""
    root = etree.fromstring(theme, etree.XMLParser(resolve_entities=False))
    slots = {slot: style.swaps[colour] for colour, slot in ACCENTS.items() if colour in style.swaps}
    font = style.font
    if ours:
        own = {slot: colour for colour, slot in ACCENTS.items()}
        slots = {**own, "dk1": colours.INK, "dk2": style.colours.main or NAVY, **slots}
        font = font or FONT
    for slot, colour in slots.items():
        for element in root.iterfind(f".//{DRAWINGML}clrScheme/{DRAWINGML}{slot}"):
            element[:] = [etree.Element(f"{DRAWINGML}srgbClr", val=colour[1:].upper())]
    for kind in ("majorFont", "minorFont") if font else ():
        for element in root.iterfind(f".//{DRAWINGML}{kind}/{DRAWINGML}latin"):
            element.attrib.clear()
            element.set("typeface", font)
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))


@cache
def _environment() -> Environment:
    def finished(value: Any) -> Any:
        return printable(value) if type(value) is str else value  # markup is a subclass

    environment = Environment(
        loader=PackageLoader("dashboard.render.office", "templates"),
        autoescape=True,
        finalize=finished,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
    )
    environment.filters["emu"] = lambda points: round(EMU * points)
    environment.globals |= {"colours": colours, "hundredths": _hundredths}
    return environment


def _hundredths(shape: Shape) -> Iterator[tuple[list[int], list[list[int]]]]:
    """Each ring's first point and its others, in hundredths of a point from the shape's corner."""
    for ring in shape.rings:
        first, *rest = (100 * (np.array(ring) - shape.box[:2])).round().astype(int).tolist()
        yield first, rest
