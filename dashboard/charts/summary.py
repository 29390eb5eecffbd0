"""The sentence under a chart that the reader has cut, which its model's sentence may not fit."""

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Panel
from dashboard.charts.colours import CONTEXT
from dashboard.charts.marks import Line
from engine import countries, periods
from engine.wording import listing, number

MOST_DESCRIBED = 5
_CODES = {name: code for code, name in countries.NAMES.items()}


def describe(chart: Chart) -> str:
    """How the first few lines in view moved, each over its own dates.

    Where panels compare several lines, the first panel speaks for the chart.
    """
    lines = [(plot, name, path) for plot in chart.plots for name, path in _paths(plot).items()]
    if not lines:
        return f"The chart shows {wording.sample_of(pd.PeriodIndex(list(chart.span or ())))}."
    first_panel = [line for line in lines if line[0] is lines[0][0]]
    lines = (first_panel if len(first_panel) > 1 else lines)[:MOST_DESCRIBED]
    moves: dict[str, list[str]] = {}
    for plot, name, path in lines:
        opening = f"From {wording.sample_of(path.index)}"
        if len(path) == 1:
            opening = f"In {periods.in_words(path.index[0])}"
        move, clauses = _move(chart, plot, path), moves.setdefault(opening, [])
        place = countries.in_sentence(_CODES[name]) if name in _CODES else ""
        subject = chart.subject if plot.title in ("", name) else plot.title
        if place and subject:
            clause = move.removeprefix("went ") if clauses else f"{wording.lower(subject)} {move}"
            clauses.append(f"{clause} in {place}")
        else:
            title = name if plot.title in ("", name) else f"{plot.title}: {name}"
            clauses.append(f"{place or f'“{title}”'} {move}")
    return " ".join(f"{opening}, {listing(clauses)}." for opening, clauses in moves.items())


def _paths(plot: Panel) -> dict[str, pd.Series]:
    """The known values of its labelled lines, by name."""
    paths: dict[str, pd.Series] = {}
    for line in plot.marks:
        if isinstance(line, Line) and line.labelled and line.role != CONTEXT:
            known = line.values.dropna()
            earlier = paths.get(line.name)
            paths[line.name] = known if earlier is None else known.combine_first(earlier)
    return {name: path for name, path in paths.items() if len(path)}


def _move(chart: Chart, plot: Panel, path: pd.Series) -> str:
    decimals = wording.decimals_for(path) if chart.decimals is None else chart.decimals
    suffix = "%" if (plot.unit or chart.unit).startswith("%") else (plot.y or chart.y).suffix

    def value(when: pd.Period) -> str:
        return number(path[when], decimals, signed=chart.signed) + suffix

    first, last = path.index[0], path.index[-1]
    return f"went from {value(first)} to {value(last)}" if len(path) > 1 else f"was {value(last)}"
