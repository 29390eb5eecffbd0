"""The strokes that figures are made of."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.chart import Figure
from engine.episodes import EPISODES, Kind
from engine.wording import number

Trace = dict[str, Any]

SHADING: dict[Kind, tuple[str, str]] = {
    "recession": ("Recession", "rgba(70,80,95,0.17)"),
    "financial_stress": ("Financial stress", "rgba(230,159,0,0.13)"),
    "war": ("War in Ukraine", "rgba(168,87,140,0.12)"),
}
_HOVER_FORMATS = {"Y": "%Y", "Q": "%Y Q%q", "M": "%b %Y"}


def figure(traces: Iterable[Trace], **layout: Any) -> Figure:
    """A figure in the house style."""
    return {"data": list(traces), "layout": {"template": theme.TEMPLATE, **layout}}


def plain(text: object) -> str:
    """Text from a user's file, made safe where Plotly would read markup."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def positions(index: Any) -> Any:
    """Positions on an axis: periods become the dates on which they start."""
    if not isinstance(index, pd.PeriodIndex):
        return np.asarray(index)
    return index.asfreq("M", "start").asi8.astype("datetime64[M]").astype(str).tolist()


def rounded(values: Any) -> Any:
    """Numbers with no more digits than a screen can show, which halves what is sent."""
    array = np.asarray(values, dtype=float)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0) or 1.0
    return np.ascontiguousarray(array.round(max(2, 5 - int(np.log10(largest)))))


def time_axis(index: pd.PeriodIndex, **axis: Any) -> dict[str, Any]:
    """A date axis that spans these periods exactly."""
    return {
        "type": "date",
        "range": positions(pd.PeriodIndex([index.min(), index.max()])),
        "hoverformat": _HOVER_FORMATS[index.freqstr[0]],
        **axis,
    }


def line(
    values: pd.Series,
    name: str,
    colour: str = theme.BLUE,
    *,
    width: float = 2,
    dash: str = "solid",
    **trace: Any,
) -> Trace:
    """A series against its index."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": positions(values.index),
        "y": rounded(values),
        "name": name,
        "line": {"color": colour, "width": width, "dash": dash},
        "hovertemplate": "%{fullData.name}, %{x}: %{y:.2f}<extra></extra>",
        **trace,
    }


def band(
    lower: pd.Series,
    upper: pd.Series,
    name: str,
    colour: str = theme.BLUE,
    opacity: float = 0.18,
    **trace: Any,
) -> Trace:
    """The area between two series with the same index."""
    low, high = (side.to_numpy(float, na_value=np.nan) for side in (lower, upper))
    known = ~np.isnan(low + high)
    x = list(positions(lower.index[known]))
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x + x[::-1],
        "y": rounded(np.concatenate([high[known], low[known][::-1]])),
        "name": name,
        "fill": "toself",
        "fillcolor": theme.translucent(colour, opacity),
        "line": {"width": 0},
        "hoverinfo": "skip",
        **trace,
    }


def shading(
    index: pd.PeriodIndex,
    kinds: Iterable[Kind] = ("recession",),
    axes: Sequence[str] = ("",),
    *,
    legend: bool = True,
) -> list[dict[str, Any]]:
    """Shapes behind the episodes within these periods, on each of the numbered `axes`."""
    first, last = index.min().asfreq("M", "start"), index.max().asfreq("M", "end")
    shapes, named = [], set()
    for episode in EPISODES:
        start = max(pd.Period(episode.start), first)
        end = min(pd.Period(episode.end or last), last)
        if episode.kind not in kinds or start > end:
            continue
        name, colour = SHADING[episode.kind]
        for axis in axes:
            shapes.append(
                {
                    "type": "rect",
                    "xref": f"x{axis}",
                    "yref": f"y{axis} domain",
                    "x0": str(start),
                    "x1": str(end + 1),
                    "y0": 0,
                    "y1": 1,
                    "fillcolor": colour,
                    "line": {"width": 0},
                    "layer": "below",
                    "name": name,
                    "showlegend": legend and name not in named,
                }
            )
            named.add(name)
    return shapes


def rule(*, x: Any = None, y: Any = None, axis: str = "", **style: Any) -> dict[str, Any]:
    """A dotted line across the plot, upright at `x` or level at `y`."""
    ends = (
        {"xref": f"x{axis}", "x0": x, "x1": x, "yref": f"y{axis} domain", "y0": 0, "y1": 1}
        if y is None
        else {"yref": f"y{axis}", "y0": y, "y1": y, "xref": f"x{axis} domain", "x0": 0, "x1": 1}
    )
    return {
        "type": "line",
        **ends,
        "line": {"color": theme.MUTED, "width": 1, "dash": "dot", **style},
    }


def ranking(
    values: pd.Series, colours: str | Sequence[str] = theme.BLUE, decimals: int = 2
) -> Figure:
    """Level bars labelled with their values, from the top in the order given."""
    low, high = min(values.min(), 0), max(values.max(), 0)
    room = 0.14 * (high - low) or 1
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": rounded(values),
        "y": list(values.index),
        "marker": {"color": colours},
        "text": [number(value, decimals) for value in values],
        "textposition": "outside",
        "textfont": {"size": 11, "color": theme.MUTED},
        "constraintext": "none",
        "cliponaxis": False,
        "hovertemplate": f"%{{y}}: %{{x:.{decimals}f}}<extra></extra>",
    }
    return figure(
        [bars],
        xaxis={"showgrid": True, "range": [low - room * (low < 0), high + room]},
        yaxis={"autorange": "reversed", "showgrid": False, "type": "category", "dtick": 1},
    )


def colour_range(values: Any, diverging: bool, limit: float | None = None) -> dict[str, Any]:
    """The colour scale and bar of a heatmap or a map. A diverging scale is centred on zero."""
    bar = {"thickness": 12, "outlinewidth": 0, "len": 0.8, "tickfont": {"size": 11}}
    if not diverging:
        return {"colorscale": theme.scale(theme.SEQUENTIAL), "colorbar": bar}
    limit = limit or float(np.nan_to_num(np.abs(np.asarray(values, float))).max(initial=0)) or 1
    return {
        "colorscale": theme.scale(theme.DIVERGING),
        "colorbar": bar,
        "zmin": -limit,
        "zmax": limit,
    }


def heatmap(
    frame: pd.DataFrame, *, diverging: bool = True, limit: float | None = None, **trace: Any
) -> Figure:
    """A row for each of the frame's columns, against its index. Colours saturate at `limit`."""
    cells = {
        "type": "heatmap",
        "x": positions(frame.index),
        "y": list(frame.columns),
        "z": rounded(frame.T),
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: %{z:.2f}<extra></extra>",
        "ygap": 1,
        **colour_range(frame, diverging, limit),
        **trace,
    }
    over_time = isinstance(frame.index, pd.PeriodIndex)
    return figure(
        [cells],
        xaxis=time_axis(frame.index) if over_time else {"showline": False, "ticks": ""},
        yaxis={"autorange": "reversed", "showgrid": False, "type": "category", "dtick": 1},
        plot_bgcolor=theme.NO_DATA if frame.isna().any(axis=None) else "white",
    )


def small_multiples(
    panels: Mapping[str, Sequence[Trace]],
    columns: int,
    *,
    xaxis: Mapping[str, Any] | None = None,
    yaxis: Mapping[str, Any] | None = None,
    shade: tuple[pd.PeriodIndex, Iterable[Kind]] | None = None,
    share_y: bool = False,
    **layout: Any,
) -> Figure:
    """A titled panel for each list of traces. Traces of one name share one legend entry."""
    rows = -(-len(panels) // columns)
    across, down = 0.17 / columns, 0.3 / rows
    width, height = (1 + across) / columns, (1 + down) / rows
    axes = ["" if place == 0 else str(place + 1) for place in range(len(panels))]
    traces, titles, named = [], [], set()
    for place, (axis, (title, panel)) in enumerate(zip(axes, panels.items(), strict=True)):
        left, top = place % columns * width, 1 - place // columns * height
        layout[f"xaxis{axis}"] = {
            "domain": [left, min(left + width - across, 1)],
            "anchor": f"y{axis}",
            "nticks": 5,
            "tickangle": 0,
            **(xaxis or {}),
        }
        layout[f"yaxis{axis}"] = {
            "domain": [max(top - height + down, 0), top],
            "anchor": f"x{axis}",
            "nticks": 5,
            **({"matches": "y"} if share_y and axis else {}),
            **(yaxis or {}),
        }
        corner = {"xref": f"x{axis} domain", "yref": f"y{axis} domain", "x": 0, "y": 1}
        titles.append({"text": f"<b>{title}</b>", "xanchor": "left", "yanchor": "bottom", **corner})
        for trace in panel:
            name = trace.get("name")
            listed = trace.get("showlegend", True) and name not in named
            placed = {"xaxis": f"x{axis}", "yaxis": f"y{axis}", "legendgroup": name}
            traces.append({**trace, **placed, "showlegend": listed})
            named.add(name)
    if shade:
        layout["shapes"] = [*shading(*shade, axes), *layout.get("shapes", [])]
    layout["annotations"] = [*titles, *layout.get("annotations", [])]
    below = {"yref": "container", "y": 0, "yanchor": "bottom"}
    return figure(traces, **{"margin": {"t": 26}, "legend": below, **layout})
