"""A chart as the parts that fill a box. Slides, documents and sheets only put them in place."""

import io
import math
from dataclasses import replace

from PIL import Image

from dashboard.charts import colours
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.marks import Area, Band, Bars, Dots, Heatmap, Line, Map, Rule, Series
from dashboard.render.office import keys, scales
from dashboard.render.office.heatmaps import heatmap
from dashboard.render.office.maps import drawn_map
from dashboard.render.office.parts import Box, Graph, Part, Picture
from dashboard.render.office.scatter import scatter
from dashboard.render.office.upright import upright
from dashboard.render.plotly.axes import IndexAxis, ValueAxis
from dashboard.render.plotly.plot import Plot
from engine import EurolensError

_PANEL_SHAPE = 1.6
"""The width of a panel that reads best, against its height."""


def parts(chart: Chart, box: Box, size: float, *, tables: bool = True) -> list[Part]:
    """Of a chart that is neither a table nor bespoke, with type of at most this size."""
    if maps := chart.every(Map):
        return [drawn_map(maps[0], chart, box, size)]
    if not chart.every(Series) and not chart.every(Band) and not chart.every(Heatmap):
        raise EurolensError("It has nothing to draw.")
    if chart.every(Bars) and any(chart.every(kind) for kind in (Line, Dots, Rule)):
        # Office draws nothing else over sideways bars, so they stand upright.
        chart = replace(chart, x=replace(chart.x, across=True))
    if len(chart.plots) > 1:
        size = max(size - (2 if len(chart.plots) > 3 else 1), min(size, 7))
    drawn = _panels(chart, box, size, tables)
    graphs = [part for part in drawn if isinstance(part, Graph)] if chart.panels else []
    if entries := scales.list_once([trace for graph in graphs for trace in graph.traces]):
        legend = keys.legend(entries, box, size)
        return [legend, *_panels(chart, box.split_top(legend.box.height)[1], size, tables)]
    return drawn


def picture(png: bytes, box: Box) -> Picture:
    """As large as fits, in the middle of the box's width."""
    try:
        with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
            wide, high = image.size
            image.verify()
    except Exception:
        raise EurolensError("Its picture is damaged. Refresh it.") from None
    scale = min(box.width / wide, box.height / high)
    left = box.left + (box.width - scale * wide) / 2
    return Picture(Box(left, box.top, scale * wide, scale * high), png)


def category_rows(chart: Chart) -> int:
    """How many names run down the side of one plot, each needing a line of its own."""
    index = IndexAxis(chart, chart.plots[0])
    if heatmaps := chart.every(Heatmap):
        return min(heatmaps[0].cells.shape[0 if index.down else 1], 30)
    return len(index.categories) if index.down else 0


def _panels(chart: Chart, box: Box, size: float, tables: bool) -> list[Part]:
    count, palette = len(chart.plots), colours.palette(chart.roles)

    def waste(columns: int) -> float:
        rows = math.ceil(count / columns)
        shape = (box.width / columns) / (box.height / rows)
        return abs(math.log(shape / _PANEL_SHAPE)) + 2 * math.log(rows * columns / count)

    columns = count if count <= 3 else min(range(1, count + 1), key=waste)
    if category_rows(chart) > 8:
        columns = min(count, max(chart.columns, columns))
    width, height = box.width / columns, box.height / math.ceil(count / columns)
    drawn: list[Part] = []
    for place, panel in enumerate(chart.plots):
        row, column = divmod(place, columns)
        cell = Box(box.left + column * width, box.top + row * height, width, height)
        plot = _plot(chart, panel, palette)
        if plot.marks(Heatmap):
            drawn += heatmap(plot, cell._replace(width=width - 4), size, tables=tables)
        elif plot.marks(Series | Band):
            own = size
            if plot.index.down:
                line = (height - 4 * size) / len(plot.index.categories) / 1.25
                own = max(min(size, math.floor(2 * line) / 2), 5)
            drawn.append((scatter if _is_scattered(chart, panel) else upright)(plot, cell, own))
    return drawn


def _plot(chart: Chart, panel: Panel, palette: dict[colours.Role, str]) -> Plot:
    axis = panel.y or chart.y
    if axis.scale == "ratio" and not _is_scattered(chart, panel):
        axis = replace(axis, scale="linear")
    # Office's axes get their margins once their ticks are known.
    values = ValueAxis(axis, chart, chart.plots if chart.share_y else [panel], room=1e-9)
    return Plot(chart, panel, values, palette)


def _is_scattered(chart: Chart, panel: Panel) -> bool:
    index = IndexAxis(chart, panel)
    if index.down:
        return any(isinstance(mark, Line | Dots | Rule) for mark in panel.marks)
    filled = any(isinstance(mark, Area | Band | Bars) for mark in panel.marks)
    return not (index.span or index.categories or filled)
