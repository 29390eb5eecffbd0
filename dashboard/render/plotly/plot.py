"""One plot of a figure: its marks as traces, shapes and annotations."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.colours import CONTEXT, FAINT, MUTED, Role
from dashboard.charts.marks import Area, Band, Bars, Dots, Heatmap, Line, Rule, Series, Shade
from dashboard.render.plotly import style
from dashboard.render.plotly.axes import IndexAxis, ValueAxis
from dashboard.render.plotly.style import SMALL, Trace, floats, plain, rounded, translucent
from engine.wording import number

WIDTHS = {"thin": 1.2, "normal": 2.0, "thick": 2.7}
_SYMBOLS = ("circle", "diamond", "square", "triangle-up")
_STRIP = 0.025
"""The height of each further shade, as a share of the plot's."""


class Plot:
    """A panel on its axes. Traces name the axes `x` and `y`, and the figure adds their number."""

    def __init__(
        self, chart: Chart, panel: Panel, values: ValueAxis, palette: Mapping[Role, str]
    ) -> None:
        self.chart, self.panel, self.values, self.palette = chart, panel, values, palette
        self.index = IndexAxis(chart, panel)
        self._along, self._across = ("y", "x") if self.index.down else ("x", "y")
        sizes = [np.abs(floats(m.values)) for m in self.marks(Series) if m.role != CONTEXT]
        sizes += [np.abs(floats(m.cells)).ravel() for m in self.marks(Heatmap)]
        automatic = wording.decimals_for(np.concatenate([*sizes, [0]]))
        self.decimals = automatic if chart.decimals is None else chart.decimals

    def marks(self, kind: Any) -> list[Any]:
        """Its marks of one kind."""
        return [mark for mark in self.panel.marks if isinstance(mark, kind)]

    def text(self, value: float) -> str:
        """A value as a label."""
        if np.isnan(value):
            return ""
        return number(value, self.decimals, signed=self.chart.signed) + self.values.words.suffix

    def traces(self) -> list[Trace]:
        """From the bottom up: cells, stacks and bands, faint lines, lines, dots."""
        lines = sorted(self.marks(Line), key=lambda line: line.role != CONTEXT)
        dots = self.marks(Dots)
        return [
            *(self._heatmap(mark) for mark in self.marks(Heatmap)),
            *(self._area(mark) for mark in self.marks(Area)),
            *(self._bars(mark) for mark in self.marks(Bars)),
            *(trace for mark in self.marks(Band) for trace in self._band(mark)),
            *(self._line(mark) for mark in lines),
            *(trace for place, mark in enumerate(dots) for trace in self._dots(mark, place, dots)),
        ]

    def shapes(self) -> list[dict[str, Any]]:
        """Shades, rules, and the lines between groups."""
        shapes = []
        for place, shade in enumerate(self.marks(Shade) if self.index.span else ()):
            assert self.index.span
            bottom, top = ((place - 1) * _STRIP, place * _STRIP) if place else (0, 1)
            for span in shade.within(*self.index.span):
                shapes.append(
                    {
                        "type": "rect",
                        "xref": "x",
                        "yref": "y domain",
                        "x0": self.index.position(span.first, -0.5),
                        "x1": self.index.position(span.last, 0.5),
                        "y0": bottom,
                        "y1": top,
                        "fillcolor": translucent(self.palette[shade.role], 0.6 if place else 0.16),
                        "line": {"width": 0},
                        "layer": "below",
                        "name": plain(shade.name),
                    }
                )
        groups = self.chart.x.groups
        edges = [at + 0.5 for at, (one, next_) in enumerate(pairwise(groups)) if one != next_]
        rules = [*self._rules(), *(Rule(at=edge) for edge in edges)]
        return shapes + [self._rule(rule) for rule in rules]

    def annotations(self) -> list[dict[str, Any]]:
        """The words on rules and shades, and what the two sides of the value axis mean."""
        notes = []
        labelled = [rule for rule in self._rules() if rule.label]
        for row, rule in enumerate(labelled):
            font = {"size": 11, "color": style.legible(self.palette[rule.role])}
            note = {"text": style.wrapped(rule.label, 24), "font": font}
            notes.append(note | self._beside(rule, row if len(labelled) > 1 else 0))
        for shade in self.marks(Shade) if self.index.span else ():
            assert self.index.span
            for first, last, label in shade.within(*self.index.span):
                if label:
                    middle = self.index.position(first, (last.ordinal - first.ordinal) / 2)
                    where = {"xref": "x", "x": middle, "yref": "y domain", "y": 0}
                    words = {"text": style.wrapped(label, 10), "font": SMALL}
                    notes.append({**words, **where, "yanchor": "bottom"})
        if (sides := self.values.words.sides) and not self.index.down:
            corner = {"xref": "x domain", "yref": "y domain", "x": 0.005, "xanchor": "left"}
            for text, y, anchor in ((f"▼ {sides[0]}", 0, "bottom"), (f"▲ {sides[1]}", 1, "top")):
                notes.append({"text": plain(text), "y": y, "yanchor": anchor, "font": SMALL})
                notes[-1] |= corner
        return notes

    def _rules(self) -> list[Rule]:
        rules: list[Rule] = self.marks(Rule)
        return [rule for rule in rules if rule.at is None or 0 <= self.index.share(rule.at) <= 1]

    def _on(self, rule: Rule) -> tuple[str, str, Any]:
        """The axis that a rule crosses, the other axis, and where it crosses."""
        if rule.at is None:
            return self._across, self._along, float(self.values.positions([rule.value])[0])
        return self._along, self._across, self.index.position(rule.at)

    def _rule(self, rule: Rule) -> dict[str, Any]:
        crossed, other, at = self._on(rule)
        colour = "white" if self.marks(Area) else self.palette[rule.role]
        return {
            "type": "line",
            f"{crossed}ref": crossed,
            f"{crossed}0": at,
            f"{crossed}1": at,
            f"{other}ref": f"{other} domain",
            f"{other}0": 0,
            f"{other}1": 1,
            "line": {"color": colour, "width": 1.2, "dash": "dot"},
        }

    def _beside(self, rule: Rule, row: int) -> dict[str, Any]:
        crossed, _, at = self._on(rule)
        backed = {"bgcolor": "rgba(255,255,255,0.75)"}
        if crossed == "y":
            where = {"xref": "x domain", "x": 0.005, "xanchor": "left", "yanchor": "bottom"}
            return {**where, **backed, "yref": "y", "y": at}
        side = "right" if rule.at is not None and self.index.share(rule.at) > 0.75 else "left"
        where = {"yref": "y domain", "y": 1, "yanchor": "top", "yshift": -18 * (row % 2)}
        return {**where, **backed, "xref": "x", "x": at, "xanchor": side, "align": side}

    def _series(self, mark: Series) -> Trace:
        """What lines, areas, bars and dots share."""
        trace = {
            "type": "scatter",
            "name": plain(mark.name),
            self._along: self.index.positions(mark.values.index),
            self._across: rounded(self.values.positions(mark.values)),
        }
        if mark.ids is not None:
            trace["hovertext"] = mark.ids.tolist()
        return trace | self._hover(mark)

    def _hover(self, mark: Series) -> Trace:
        if mark.role == CONTEXT and isinstance(mark, Line):
            return {"hoverinfo": "skip"}
        ranges = [(b.name, b.low, b.high) for b in self.marks(Band) if b.of == mark.name]
        if isinstance(mark, Dots) and mark.low is not None:
            ranges = [("", mark.low, mark.high)]
        if not ranges and not self.index.categories and self.values.words.scale != "ratio":
            sign = "+" if self.chart.signed else ""
            return {"hovertemplate": f"%{{y:{sign},.{self.decimals}f}}{self.values.words.suffix}"}
        texts = [self.text(value) for value in floats(mark.values).tolist()]
        for name, *ends in ranges:
            lows, highs = (floats(end.reindex(mark.values.index)).tolist() for end in ends)
            lead = f"{plain(name)}: " if name else ""
            texts = [
                f"{text} ({lead}{self.text(low)} to {self.text(high)})" if low < high else text
                for text, low, high in zip(texts, lows, highs, strict=True)
            ]
        if not self.index.categories:
            return {"customdata": texts, "hovertemplate": "%{customdata}"}
        several = len({each.name for each in self.marks(Series)}) > 1
        name = f", {plain(mark.name)}" if several else ""
        labels = map(plain, mark.values.index.tolist())
        texts = [f"{label}{name}: {text}" for label, text in zip(labels, texts, strict=True)]
        return {"customdata": texts, "hovertemplate": "%{customdata}<extra></extra>"}

    def _colours(self, mark: Bars | Dots) -> Any:
        if mark.roles is None:
            return self.palette[mark.role]
        return [self.palette[role] for role in mark.roles.tolist()]

    def _line(self, mark: Line) -> Trace:
        width = 0.8 if mark.role == CONTEXT else WIDTHS[mark.weight]
        colour, dash = self.palette[mark.role], "dot" if mark.dashed else "solid"
        dotted = mark.points or mark.values.count() == 1
        return self._series(mark) | {
            "mode": "lines+markers" if dotted else "lines",
            "line": {"color": colour, "width": width, "dash": dash},
            "marker": {"size": 6},
        }

    def _area(self, mark: Area) -> Trace:
        edge = {"color": "white", "width": 0.5}
        fill = {"stackgroup": "stack", "fillcolor": self.palette[mark.role]}
        return self._series(mark) | {"mode": "lines", "line": edge, **fill}

    def _bars(self, mark: Bars) -> Trace:
        trace = self._series(mark) | {
            "type": "bar",
            "orientation": "h" if self.index.down else "v",
            "marker": {"color": self._colours(mark), "line": {"width": 0}},
        }
        if self.index.categories and not mark.stacked:
            texts = [self.text(value) for value in floats(mark.values).tolist()]
            outside = {"textposition": "outside", "constraintext": "none", "cliponaxis": False}
            trace |= {"text": texts, "textfont": SMALL, **outside}
        return trace

    def _band(self, mark: Band) -> list[Trace]:
        if not self.chart.draws(mark):
            return []
        low, high = rounded(mark.low), rounded(mark.high)
        at = list(self.index.positions(mark.low.index))
        known = np.concatenate([[False], ~np.isnan(low + high), [False]])
        x: list[Any] = []
        y: list[float] = []
        for start, end in np.flatnonzero(np.diff(known)).reshape(-1, 2):
            x += [*at[start:end], *at[start:end][::-1], None]
            y += [*high[start:end].tolist(), *low[start:end][::-1].tolist(), np.nan]
        colour = self.palette[self.chart.role_of(mark, self.panel)]
        bare = {"type": "scatter", "mode": "lines", "name": plain(mark.name), "line": {"width": 0}}
        fill = {"fill": "toself", "fillcolor": translucent(colour, mark.opacity)}
        traces = [bare | fill | {"x": x, "y": np.array(y), "hoverinfo": "skip"}]
        if mark.name and not mark.of:
            pairs = zip(low.tolist(), high.tolist(), strict=True)
            texts = [f"{self.text(one)} to {self.text(other)}" for one, other in pairs]
            hover = {"customdata": texts, "hovertemplate": "%{customdata}", "showlegend": False}
            traces.append(bare | hover | {"x": at, "y": high})
        return traces

    def _dots(self, mark: Dots, place: int, all_dots: list[Dots]) -> list[Trace]:
        trace, colours = self._series(mark), self._colours(mark)
        apart = len({each.name for each in all_dots}) > 1 and bool(self.index.categories)
        if apart:
            trace[self._along] = trace[self._along] + 0.3 * (place - (len(all_dots) - 1) / 2)
        symbol = _SYMBOLS[place % len(_SYMBOLS)] if apart else _SYMBOLS[0]
        marker = {"symbol": symbol, "size": 9, "line": {"color": colours, "width": 1.5}}
        fills = np.broadcast_to(np.array(colours, object), len(mark.values))
        if mark.hollow is not None:
            fills = np.where(mark.hollow.to_numpy(bool), "white", fills)
        # A dot that is off the scale stays at its edge.
        middle = trace[self._across]
        if self.values.words.limits:
            middle = middle.clip(self.values.low, self.values.high)
        trace |= {self._across: middle, "cliponaxis": False, "showlegend": False, "mode": "markers"}
        trace["marker"] = {**marker, "color": fills.tolist()}
        if mark.low is not None and mark.high is not None:
            trace[f"error_{self._across}"] = {
                "array": rounded(self.values.positions(mark.high) - middle),
                "arrayminus": rounded(middle - self.values.positions(mark.low)),
                "color": colours if mark.roles is None else FAINT,
                "thickness": 1.5 if mark.roles is None else 3,
                "width": 0,
            }
        if mark.labelled:
            texts = [self.text(value) for value in floats(mark.values).tolist()]
            trace |= {"mode": "markers+text", "text": texts, "textposition": "top center"}
            trace["textfont"] = {"size": 12}
        # The legend's mark must not depend on the first dot's colour, or on its being hollow.
        colour = self.palette[mark.role] if mark.roles is None else MUTED
        key = {"symbol": symbol, "size": 9, "color": colour}
        entry = {"type": "scatter", "mode": "markers", "name": trace["name"], "marker": key}
        return [trace, entry | {"x": [None], "y": [None]}]

    def _heatmap(self, mark: Heatmap) -> Trace:
        cells = floats(mark.cells)
        shades = cells if mark.colours is None else floats(mark.colours)
        columns = mark.cells.columns
        numeric = pd.api.types.is_numeric_dtype(columns)

        def laid(array: Any) -> Any:
            return np.ascontiguousarray(array if self.index.down else array.T)

        trace = {
            "type": "heatmap",
            self._along: self.index.positions(mark.cells.index),
            self._across: np.asarray(columns) if numeric else np.arange(len(columns)),
            "z": laid(rounded(shades)),
            "hoverongaps": False,
            "showscale": not mark.labelled,
            "colorbar": {"thickness": 12, "outlinewidth": 0, "len": 0.8, "tickfont": SMALL},
            "xgap": int(mark.labelled),
            "ygap": int(not numeric and len(columns) < 40),
            **style.colouring(mark.scale.stops(shades)),
        }
        trace["colorbar"]["ticksuffix"] = mark.scale.suffix
        names = np.array([plain(name) for name in columns], object)[None, :]
        if not self.index.categories:
            value = f"%{{z:.{self.decimals}f}}"
            if numeric:
                return trace | {"hovertemplate": f"%{{x}}, %{{y}}: {value}<extra></extra>"}
            # Text on the axis itself spares a name for each of thousands of cells.
            hover = f"%{{y}}, %{{x}}: {value}<extra></extra>"
            return trace | {"y": names[0].tolist(), "hovertemplate": hover}
        texts = np.array([[self.text(value) for value in row] for row in cells.tolist()], object)
        if mark.suffixes is not None:
            texts += mark.suffixes.fillna("").map(plain).to_numpy(object)
        rows = np.array([plain(label) for label in mark.cells.index], object)[:, None]
        hovers = laid(rows + ", " + names + ": " + texts).tolist()
        trace |= {"customdata": hovers, "hovertemplate": "%{customdata}<extra></extra>"}
        if mark.labelled:
            trace |= {"text": laid(texts).tolist(), "texttemplate": "%{text}"}
            trace["textfont"] = {"size": 12}
        return trace
