"""Lay a chart's plots out as one figure."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.charts import colours
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.marks import Band, Bars, Bespoke, Heatmap, Line, Map, Series
from dashboard.render.plotly import grid, maps
from dashboard.render.plotly.axes import ValueAxis, named, named_groups
from dashboard.render.plotly.labels import EndLabels, aside_axis, end_labels
from dashboard.render.plotly.plot import Plot
from dashboard.render.plotly.style import LETTER_PIXELS, Figure, bold, plain, styled, wrapped

WIDE = 1196
"""The pixels of a chart that has a page's width to itself."""
NARROW = 480
"""Below this, lines are named in a legend, and a drag scrolls the page."""
LEAST_PANEL = 190
STEADY_MARGINS = {"l": 48, "b": 32}
"""Room for usual ticks. Plotly draws twice when a new range needs another margin."""


def figure(
    chart: Chart, width: int = WIDE, *, bare: bool = False, swaps: Mapping[str, str] | None = None
) -> Figure:
    """The chart at about this width; its `layout.height` is what it needs.

    A `bare` figure, for a tile, has no labels or legend for its lines, and cannot be zoomed.
    `swaps` replaces our colours with those of a house style.
    """
    if bespoke := chart.every(Bespoke):
        drawn = bespoke[0].figure
        return {**drawn, "layout": {**drawn["layout"], "height": chart.height}}
    if shown := chart.every(Map):
        return maps.figure(shown[0], chart, width)
    columns = min(chart.columns, len(chart.plots), max(width // LEAST_PANEL, 1))
    rows = math.ceil(len(chart.plots) / columns)
    usual_rows = math.ceil(len(chart.plots) / chart.columns)
    ours = colours.palette(chart.roles)
    palette = {role: (swaps or {}).get(colour, colour) for role, colour in ours.items()}
    plots = [Plot(chart, panel, _values(chart, panel, width), palette) for panel in chart.plots]
    height = chart.height
    if rows > usual_rows:
        # Stacked panels shrink, unless each of their rows has a name to be read.
        tallest = chart.height if plots[0].index.down else 190
        height = min(chart.height // usual_rows, tallest) * rows + 40
    if grid.suits(plots):
        return grid.figure(plots, columns, width, height)
    return _Layout(chart, plots, columns, width, height, bare).figure()


def _values(chart: Chart, panel: Panel, width: int) -> ValueAxis:
    # Labels beyond the ends of bars need more room than lines do.
    labelled = any(
        isinstance(mark, Bars) and not mark.stacked and mark.values.index.inferred_type == "string"
        for mark in panel.marks
    )
    room = 0.05 if not labelled else 0.16 if width > NARROW else 0.3
    return ValueAxis(panel.y or chart.y, chart, chart.plots if chart.share_y else [panel], room)


class _Layout:
    def __init__(
        self, chart: Chart, plots: list[Plot], columns: int, width: int, height: int, bare: bool
    ) -> None:
        self.chart, self.plots, self.width, self.bare = chart, plots, width, bare
        self.columns, self.rows = columns, math.ceil(len(plots) / columns)
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"height": height, "shapes": [], "annotations": []}
        self.zoomable = bool(chart.span) and width > NARROW and not bare
        self.listed: set[str] = {""}

    def figure(self) -> Figure:
        chart, layout = self.chart, self.layout
        several, first = bool(chart.panels), self.plots[0]
        plot_height = (layout["height"] - (80 if several else 62)) / self.rows
        plot_height -= 52 if self.rows > 1 else 0
        with_names = not several and self.width > NARROW
        labels = [end_labels(plot, plot_height, with_names=with_names) for plot in self.plots]
        if self.bare:
            labels, plot_height = [EndLabels([], 0, set())], layout["height"]
        right = max(each.pixels for each in labels)
        self.listed |= labels[0].names | set(map(plain, _needing_no_key(chart, self.bare)))
        for place, (plot, own) in enumerate(zip(self.plots, labels, strict=True)):
            self._add(plot, place, own.annotations, right, plot_height)
        layout["margin"] = {"r": max(right, 16), "t": 26 if several else 12}
        if aside := aside_axis(first):
            layout |= {"yaxis99": aside, "margin": {"r": right, "t": 34}}
            self.traces.append({"type": "scatter", "yaxis": "y99", "x": [None], "y": [None]})
            self.traces[-1]["showlegend"] = False
        if self.zoomable:
            layout["margin"] |= STEADY_MARGINS
        elif self.width > NARROW and not (self.bare or first.index.down):
            layout["margin"]["l"] = STEADY_MARGINS["l"]
        if several:
            layout["legend"] = {"yref": "container", "y": 0, "yanchor": "bottom"}
        if chart.every(Bars):
            stacked = any(bars.stacked for bars in chart.every(Bars))
            dense = len(chart.every(Bars)[0].values) > 100
            layout |= {"barmode": "relative" if stacked else "group", "bargap": 0 if dense else 0.2}
        if chart.every(Heatmap):
            if chart.span and chart.every(Heatmap)[0].cells.isna().any(axis=None):
                layout["plot_bgcolor"] = colours.NO_DATA
        elif not first.index.categories:
            layout["hovermode"] = "x unified"
        if self.zoomable:
            layout["dragmode"] = "zoom"
        keys = [part["name"] for part in [*self.traces, *layout["shapes"]] if part["showlegend"]]
        # A legend that wraps must not take its room from the plots.
        pixels = sum(LETTER_PIXELS * len(name) + 60 for name in keys)
        layout["height"] += 24 * max(math.ceil(pixels / (self.width - right)) - 1, 0)
        return styled(self.traces, **layout, showlegend=bool(keys))

    def _add(
        self, plot: Plot, place: int, labels: list[dict[str, Any]], right: int, height: float
    ) -> None:
        suffix = str(place + 1) if place else ""
        usable = self.width - right - 45
        across, down = (right + 50) / usable, 52 / (self.layout["height"] - 80)
        cell_width, cell_height = (1 + across) / self.columns, (1 + down) / self.rows
        left, top = place % self.columns * cell_width, 1 - place // self.columns * cell_height
        pixels = usable * (cell_width - across)
        x, y = self._axes(plot, pixels, height)
        if self.chart.panels:
            x |= {"domain": [left, min(left + cell_width - across, 1)], "anchor": f"y{suffix}"}
            y |= {"domain": [max(top - cell_height + down, 0), top], "anchor": f"x{suffix}"}
            if place + self.columns < len(self.plots):
                x.pop("title", None)
            labels = [*labels, _title(plot.panel, pixels + right + 30)]
        self.layout |= {f"xaxis{suffix}": x, f"yaxis{suffix}": y}
        for trace in plot.traces():
            if trace["type"] == "heatmap":
                trace |= {"showscale": trace["showscale"] and not place, "name": ""}
            self.traces.append(trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
            self._list(self.traces[-1])
        for shape in plot.shapes():
            self.layout["shapes"].append(_numbered(shape, suffix))
            self._list(self.layout["shapes"][-1], not self.bare)
        notes = [*plot.annotations(), *labels]
        self.layout["annotations"] += [_numbered(note, suffix) for note in notes]

    def _list(self, part: dict[str, Any], allowed: bool = True) -> None:
        """Give each name one entry in the legend, unless the figure shows it otherwise."""
        name = part.get("name", "")
        part["showlegend"] = allowed and part.get("showlegend", True) and name not in self.listed
        if part["showlegend"]:
            self.listed.add(name)

    def _axes(self, plot: Plot, width: float, height: float) -> tuple[Any, Any]:
        down = plot.index.down
        index = plot.index.layout(1.6 * width if self.bare and down else width)
        if self.zoomable:
            index["fixedrange"] = False
        if heatmaps := plot.marks(Heatmap):
            values = self._columns(plot, heatmaps[0], width)
        else:
            values = plot.values.layout(width / 2.5 if down else height)
            if down and (sides := plot.values.words.sides):
                values["title"] = {"text": plain(f"◀ {sides[0]} · {sides[1]} ▶")}
        return (values, index) if down else (index, values)

    def _columns(self, plot: Plot, heatmap: Heatmap, width: float) -> dict[str, Any]:
        """A heatmap's other axis."""
        columns, down = heatmap.cells.columns, plot.index.down
        axis = {"showgrid": False, "zeroline": False, "showline": False, "ticks": ""}
        if pd.api.types.is_numeric_dtype(columns):
            return axis | {"nticks": 5}
        labels = [self.chart.x.labels.get(name, str(name)) for name in columns]
        ends = [-0.5, len(columns) - 0.5]
        if self.chart.x.groups and columns.equals(heatmap.cells.index):
            return axis | {"range": ends} | named_groups(self.chart.x.groups, width, down=False)
        if down:
            longest = max(len(label) for label in plot.index.labels())
            room = (width - min(LETTER_PIXELS * longest, 0.42 * width)) / len(columns)
            return axis | {"range": ends, "side": "top"} | named(labels, room, down=False)
        kind = "linear" if plot.index.categories else "category"
        ticks = named(labels, 0.42 * width, down=True)
        return axis | {"range": ends[::-1], "type": kind} | ticks


def _needing_no_key(chart: Chart, bare: bool) -> set[str]:
    """Faint lines, series that a title names, and a series on its own unless it is a place."""
    series = chart.every(Series)
    named = {mark.name: mark.role for mark in series if mark.role != colours.CONTEXT}
    names = {plot.title for plot in chart.panels} | ({mark.name for mark in series} - named.keys())
    if len(named) == 1:
        names |= {name for name, role in named.items() if not colours.is_place(role)}
    if bare:
        names |= {mark.name for mark in chart.every(Line)} | {
            band.name for band in chart.every(Band)
        }
    return names


def _title(panel: Panel, pixels: float) -> dict[str, Any]:
    letters = int(pixels / LETTER_PIXELS)
    text = bold(wrapped(panel.title, letters))
    if panel.unit:
        fits = len(panel.title) + len(panel.unit) + 2 <= letters
        text += f"{', ' if fits else '<br>'}{plain(panel.unit)}"
    corner = {"xref": "x domain", "yref": "y domain", "x": 0, "y": 1, "align": "left"}
    return {"text": text, "xanchor": "left", "yanchor": "bottom", "font": {"size": 12}, **corner}


def _numbered(part: dict[str, Any], suffix: str) -> dict[str, Any]:
    """A shape or annotation on the axes of a later panel."""
    return part | {ref: part[ref][0] + suffix + part[ref][1:] for ref in ("xref", "yref")}
