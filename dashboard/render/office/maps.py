"""A map as shapes, one for each place, with its highest and lowest values listed beside it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.colours import CHOSEN, MUTED, NO_DATA, colour_at
from dashboard.charts.marks import Map
from dashboard.render.office import keys
from dashboard.render.office.parts import LETTER, PAPER, Box, Drawing, Fill, Shape, Stroke
from dashboard.render.plotly.style import floats
from engine.wording import number

_CENTRE = np.radians([10, 52])
_BORDER = "#39434e"


def drawn_map(mark: Map, chart: Chart, box: Box, size: float) -> Drawing:
    """Each shape is named for its place and value."""
    names = {**mark.outlines.names, **mark.names}
    labels = {code: chart.x.labels.get(name, name) for code, name in names.items()}
    pairs = zip(mark.values.index.tolist(), floats(mark.values).tolist(), strict=True)
    known = {
        code: value for code, value in pairs if code in mark.outlines.names and np.isfinite(value)
    }
    stops = mark.scale.stops(list(known.values()))
    decimals = wording.decimals_for([*known.values()]) if chart.decimals is None else chart.decimals
    texts = {
        code: number(value, decimals, signed=chart.signed) + mark.scale.suffix
        for code, value in known.items()
    }
    fills = {code: colour_at(value, stops) for code, value in known.items()}
    own = [code for code in mark.outlines.names if mark.chosen and code.startswith(mark.chosen)]
    if mark.borders and len(own) == 1:
        fills[own[0]] = CHOSEN
    side = min(22 * size, 0.42 * box.width)
    frame, beside = Box(0, 0, box.width, box.height).split_left(box.width - side)
    in_view = [code for code in known if code.startswith(mark.zoom)]
    places, countries = _projected(mark, in_view, frame._replace(width=frame.width - size))
    edge = Stroke(PAPER, 0.25) if mark.borders else Stroke(MUTED, 0.4)
    shapes = [_shape(shape, "Land", Fill(NO_DATA), None) for shape in countries.values()]
    for code, shape in places.items():
        name = f"{labels[code]}: {texts.get(code, 'no data')}"
        shapes.append(_shape(shape, name, Fill(fills.get(code, NO_DATA)), edge))
    shapes += [_shape(shape, "Border", None, Stroke(_BORDER, 0.5)) for shape in countries.values()]
    if chosen := (countries or places).get(mark.chosen):
        shapes.append(_shape(chosen, "Chosen", None, Stroke(CHOSEN, 1.75)))
    shapes += keys.colour_key(stops, mark.scale.suffix, beside, size)
    ranked = sorted(in_view, key=known.__getitem__, reverse=True)
    lines = [(labels[code], texts[code], fills[code]) for code in ranked]
    return Drawing(box, [*shapes, *_listed(lines, beside.split_top(3 * size)[1], size)])


def _equal_area(degrees: Any) -> Any:
    """Lambert's azimuthal projection, as on the EU's official maps, with north up the page."""
    longitude, latitude = np.radians(degrees).T
    east, sine, cosine = longitude - _CENTRE[0], np.sin(_CENTRE[1]), np.cos(_CENTRE[1])
    scale = np.sqrt(2 / (1 + sine * np.sin(latitude) + cosine * np.cos(latitude) * np.cos(east)))
    north = cosine * np.sin(latitude) - sine * np.cos(latitude) * np.cos(east)
    return np.column_stack([scale * np.cos(latitude) * np.sin(east), -scale * north])


def _projected(mark: Map, in_view: list[str], frame: Box) -> tuple[dict[str, Any], dict[str, Any]]:
    """The places and the countries' borders, scaled so that those in view fill the frame."""
    geometries = mark.outlines.geometries
    wanted = [geometries[code] for code in in_view or geometries]
    points = _equal_area(shapely.get_coordinates(wanted))
    least, most = points.min(axis=0), points.max(axis=0)
    room = np.array([frame.width, frame.height])
    scale = (0.92 if mark.zoom else 0.99) * (room / np.maximum(most - least, 0.02)).min()

    def cut(shapes: Mapping[str, Any]) -> dict[str, Any]:
        moved = shapely.transform(
            list(shapes.values()),
            lambda at: room / 2 + scale * (_equal_area(at) - (least + most) / 2),
        )
        clipped = shapely.intersection(shapely.make_valid(moved), shapely.box(0, 0, *room))
        return {code: shape for code, shape in zip(shapes, clipped, strict=True) if shape.area}

    return cut(geometries), cut(mark.borders.geometries) if mark.borders else {}


def _shape(geometry: Any, name: str, fill: Fill | None, stroke: Stroke | None) -> Shape:
    left, top, right, bottom = geometry.bounds
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(geometry)))
    points = [shapely.get_coordinates(ring)[:-1] for ring in rings]
    box = Box(left, top, right - left, bottom - top)
    return Shape(box, name=name, fill=fill, stroke=stroke, rings=points)


def _listed(lines: list[tuple[str, str, str]], box: Box, size: float) -> list[Shape]:
    """Names, values and colours from the top down: all that fit, or else both ends."""
    size = min(size, max(box.height / max(len(lines), 1) / 1.25, 0.8 * size))
    row, shapes = 1.25 * size, []
    fitting = int(box.height / row + 0.01)
    if len(lines) > fitting:
        half = max((fitting - 3) // 2, 1)
        gap = ("", "", "")
        lines = [("Highest", "", ""), *lines[:half], gap, ("Lowest", "", ""), *lines[-half:]]
    letters = max(int((box.width - 5 * size) / (LETTER * size)), 4)
    for place, (name, value, colour) in enumerate(lines):
        line = Box(box.left, box.top + place * row, box.width, row)
        if colour:
            swatch = Box(line.left, line.top + 0.2 * size, 0.85 * size, 0.85 * size)
            line = line.split_left(1.3 * size)[1]
            shapes.append(Shape(swatch, name="Key", fill=Fill(colour)))
            shapes.append(Shape(line, text=value, size=size, align="r"))
        if name:
            short = name if len(name) <= letters else f"{name[: letters - 1]}…"
            shapes.append(Shape(line, text=short, size=size, bold=not colour))
    return shapes
