"""Where a plot's index and values lie, and how its two axes are drawn."""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.chart import Axis, Chart, Panel
from dashboard.charts.colours import INK
from dashboard.charts.marks import Area, Band, Bars, Dots, Heatmap, Rule, Series
from dashboard.render.plotly.style import LETTER_PIXELS, bold, dates, floats, plain, wrapped
from engine import periods
from engine.numerics.jit import Floats
from engine.wording import number

_HOVER_FORMATS = {"Y": "%Y", "Q": "%Y Q%q", "M": "%B %Y"}
_RATIO_TICKS = (0, 100, -50, 400, -75, 900, -90, 1900, -95, 50, 200, -25, 25, 150)
"""The roundest first."""
_RATIO_TICK_PIXELS = 25
_FURTHEST_RATIO = 3.2
"""Where an interval without a limit is cut, in logs."""


class IndexAxis:
    """Time, numbers or categories. Categories lie at 0, 1, 2 and so on."""

    def __init__(self, chart: Chart, plot: Panel) -> None:
        self._words, self.span = chart.x, chart.span
        self._indexes = [index for mark in plot.marks if (index := _index(mark)) is not None]
        self._cells = any(isinstance(mark, Bars | Heatmap) for mark in plot.marks)
        self._points = any(isinstance(mark, Dots) for mark in plot.marks)
        first = self._indexes[0] if self._indexes else pd.Index([0])
        self.categories: list[str] = []
        if not self.span and not pd.api.types.is_numeric_dtype(first):
            every = dict.fromkeys(label for index in self._indexes for label in index.tolist())
            self.categories = list(every) if first.is_unique else first.tolist()
        self.down = bool(self.categories) and not chart.x.across

    def positions(self, index: pd.Index) -> Any:
        """Of a mark's data."""
        if self.span:
            return dates(index)
        if not self.categories:
            return np.asarray(index)
        if (labels := index.tolist()) == self.categories:
            return np.arange(len(labels))
        return np.array([self.categories.index(label) for label in labels])

    def position(self, at: pd.Period | float, shift: float = 0) -> Any:
        """Of a rule; in time, it can be shifted by a share of a period."""
        if not isinstance(at, pd.Period) or not self.span:
            return at
        period = at.asfreq(self.span[0].freq, "start")
        days = 365.25 / periods.PER_YEAR[period.freqstr[0]]
        start = np.datetime64(dates(pd.PeriodIndex([period]))[0], "D")
        return str(start + round(shift * days))

    def share(self, at: pd.Period | float) -> float:
        """How far along the axis something lies, from 0 to 1."""
        if self.span and isinstance(at, pd.Period):
            first, last = (end.ordinal for end in self.span)
            return float(at.asfreq(self.span[0].freq).ordinal - first) / max(last - first, 1)
        low, high = sorted(self.range())
        return float((at - low) / (high - low))

    def range(self) -> list[Any]:
        """Its ends."""
        room = 0.5 if self._cells or self._points else 0.0
        if self.span:
            first, last = self.span
            room = 0.5 if first == last else room
            return [self.position(first, -room), self.position(last, room)]
        if self.categories:
            ends = [-0.5, len(self.categories) - 0.5]
            return ends[::-1] if self.down else ends
        values = np.unique(np.concatenate([floats(i) for i in self._indexes or [[0]]]))
        step = np.diff(values).min() if len(values) > 1 else 1.0
        room = room if len(values) > 1 else 0.5
        return [float(values[0] - room * step), float(values[-1] + room * step)]

    def layout(self, pixels: float) -> dict[str, Any]:
        """The axis, in a plot of this width."""
        axis: dict[str, Any] = {"range": self.range(), "zeroline": False, "showgrid": False}
        if self._words.title:
            axis["title"] = {"text": plain(self._words.title)}
        if self.span:
            return axis | self._time(pixels)
        if not self.categories:
            low, high = axis["range"]
            whole = all(pd.api.types.is_integer_dtype(index) for index in self._indexes)
            ticks = {"dtick": 1} if whole and high - low < min(13, pixels / 22) else {}
            return axis | {"type": "linear", "tickangle": 0, "tickformat": "~r", **ticks}
        axis |= {"type": "linear", "ticks": "", "showline": False}
        if self._words.groups:
            return axis | named_groups(self._words.groups, pixels, down=self.down)
        room = 0.42 * pixels if self.down else pixels / len(self.categories)
        return axis | named(self.labels(), room, self._strong(), down=self.down)

    def labels(self) -> list[str]:
        """The categories as they are shown."""
        return [self._words.labels.get(label, str(label)) for label in self.categories]

    def _strong(self) -> list[bool]:
        return [label in self._words.strong for label in self.categories]

    def _time(self, pixels: float) -> dict[str, Any]:
        assert self.span
        first, last = self.span
        frequency, count = first.freqstr[0], last.ordinal - first.ordinal + 1
        most = max(int(pixels / 75), 2)
        axis = {"type": "date", "hoverformat": _HOVER_FORMATS[frequency], "tickangle": 0}
        years = count / periods.PER_YEAR[frequency]
        if frequency == "Y" or years > 4:
            step = next((step for step in (1, 2, 5, 10) if years / step <= 1.3 * most), 20)
            return axis | {"tickformat": "%Y", "tick0": "2000-01-01", "dtick": f"M{12 * step}"}
        months = 12 * years
        steps = (3, 6, 12) if frequency == "Q" else (1, 2, 3, 6, 12)
        step = next((step for step in steps if months / step <= most), 24)
        words = "%Y Q%q" if frequency == "Q" else "%b %Y"
        return axis | {"tickformat": words, "tick0": "2000-01-01", "dtick": f"M{step}"}


class ValueAxis:
    """The range that shows all the values of some plots."""

    def __init__(self, axis: Axis, chart: Chart, plots: Sequence[Panel], room: float) -> None:
        self.words = axis
        extents = [values for plot in plots for values in _extent(chart, plot)]
        values = self.along(np.concatenate([*extents, floats(axis.include)]))
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
        margin = room * (high - low) or 0.5
        # An axis that starts at zero, or that a stack fills, needs no room there.
        filled = any(isinstance(mark, Area) for plot in plots for mark in plot.marks)
        self.low = float(low if low == 0 and high > 0 else low - margin)
        self.high = float(high if filled else high + margin)
        if axis.limits:
            least, most = self.along(floats(axis.limits))
            if low < most and high > least:
                self.low, self.high = max(self.low, float(least)), min(self.high, float(most))

    def positions(self, values: Any) -> Floats:
        """What Plotly is given for these values. It takes logarithms itself."""
        return self.along(floats(values)) if self.words.scale == "ratio" else floats(values)

    def along(self, values: Floats) -> Floats:
        """Values as distances along the axis."""
        if self.words.scale == "ratio":
            bound = math.exp(_FURTHEST_RATIO)
            return floats(np.log((1 + values / 100).clip(1 / bound, bound)))
        if self.words.scale == "log":
            return np.log10(np.where(values > 0, values, np.nan))
        return values

    def layout(self, pixels: float) -> dict[str, Any]:
        """The axis, at this length."""
        axis = {
            "range": [self.low, self.high],
            "showgrid": True,
            "zeroline": True,
            "nticks": int(np.clip(pixels / 38, 4, 9)),
            "tickformat": ",~r",
            "ticksuffix": self.words.suffix,
            "tickangle": 0,
        }
        if self.words.scale == "log":
            fine = {"dtick": "D2"} if self.high - self.low > 1 else {}
            return axis | {"type": "log", **fine}
        if self.words.scale == "ratio":
            ticks = self._ratio_ticks(pixels)
            texts = [f"{number(tick, 0, signed=True)}%" if tick else "0" for tick in ticks]
            return axis | {"tickvals": self.along(floats(ticks)).tolist(), "ticktext": texts}
        return axis | {"type": "linear"}

    def _ratio_ticks(self, pixels: float) -> list[int]:
        """As many as have room."""
        least = _RATIO_TICK_PIXELS * (self.high - self.low) / pixels
        kept: dict[int, float] = {}
        for tick, place in zip(_RATIO_TICKS, self.along(floats(_RATIO_TICKS)), strict=True):
            if all(abs(place - other) >= least for other in kept.values()):
                kept[tick] = place
        return sorted(kept)


def named(
    labels: Sequence[str], pixels: float, strong: Sequence[bool] = (), *, down: bool
) -> dict[str, Any]:
    """Ticks at 0, 1, 2 and so on, with words that fit this room or are turned on end."""
    letters = int(pixels / (0.92 * LETTER_PIXELS))
    longest = max((len(word) for label in labels for word in label.split()), default=0)
    turned = not down and longest > letters + 1
    texts = [wrapped(label, 24 if turned else letters) for label in labels]
    for place in np.flatnonzero(strong):
        texts[place] = bold(texts[place])
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": texts,
        "tickangle": -90 if turned else 0,
        "tickfont": {"color": INK, "size": 12 if down and pixels > 160 else 11},
    }


def named_groups(groups: Sequence[str], pixels: float, *, down: bool) -> dict[str, Any]:
    """A tick in the middle of each run of one group."""
    runs = [(name, len(list(members))) for name, members in groupby(groups)]
    ends = accumulate(size for _, size in runs)
    room = 0.42 * pixels if down else pixels * min(size for _, size in runs) / len(groups)
    middles = [end - 0.5 - size / 2 for end, (_, size) in zip(ends, runs, strict=True)]
    return named([name for name, _ in runs], room, down=down) | {"tickvals": middles}


def round_ticks(low: float, high: float) -> tuple[Floats, int]:
    """Up to six round numbers within a range, and the decimals that they need."""
    least = (high - low) / 5.8
    power = 10.0 ** np.floor(np.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    return ticks, max(-int(np.floor(np.log10(step) + 1e-9)), 0)


def _index(mark: object) -> pd.Index | None:
    match mark:
        case Series():
            return mark.values.index
        case Band():
            return mark.low.index
        case Heatmap():
            return mark.cells.index
    return None


def _extent(chart: Chart, plot: Panel) -> list[Floats]:
    """Every value that a plot draws; for a stack, its sums above and below zero."""
    values, stack = [], []
    for mark in plot.marks:
        if isinstance(mark, Area) or (isinstance(mark, Bars) and mark.stacked):
            stack.append(floats(mark.values))
        elif isinstance(mark, Series):
            values.append(floats(mark.values))
        if isinstance(mark, Bars | Area):
            values.append(np.zeros(1))
        elif isinstance(mark, Band) and chart.draws(mark):
            values += [floats(mark.low), floats(mark.high)]
        elif isinstance(mark, Dots):
            values += [floats(end) for end in (mark.low, mark.high) if end is not None]
        elif isinstance(mark, Rule) and mark.value is not None:
            values.append(np.array([mark.value]))
    if stack:
        layers = np.nan_to_num(np.array(stack))
        values += [layers.clip(min=0).sum(axis=0), layers.clip(max=0).sum(axis=0)]
    return values
