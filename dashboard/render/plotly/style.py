"""The one look of every figure, and the small parts that all of them use."""

import html
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.colours import FAINT, GRID, INK, MUTED, ZERO
from engine.numerics.jit import Floats

Figure = dict[str, Any]
Trace = dict[str, Any]

FONT = "Segoe UI, Helvetica Neue, Arial, Liberation Sans, sans-serif"
LETTER_PIXELS = 6.7
SMALL = {"size": 11, "color": MUTED}

_AXIS = {
    "automargin": True,
    "fixedrange": True,
    "gridcolor": GRID,
    "linecolor": FAINT,
    "tickcolor": FAINT,
    "tickfont": {"color": MUTED, "size": 12},
    "title": {"font": {"color": MUTED, "size": 12}, "standoff": 8},
    "zerolinecolor": ZERO,
}
_TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 16, "t": 12, "b": 8},
        "dragmode": False,
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": FAINT,
            "font": {"color": INK},
            "namelength": -1,
        },
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 12},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside"},
        # Measuring each label, to hide those that overflow, takes up to a third of a redraw.
        "yaxis": {**_AXIS, "ticklabelstandoff": 6, "ticklabeloverflow": "allow"},
        "annotationdefaults": {"showarrow": False},
    }
}


def styled(traces: Iterable[Trace], **layout: Any) -> Figure:
    """A figure in the house style."""
    return {"data": list(traces), "layout": {"template": _TEMPLATE, **layout}}


def plain(text: object) -> str:
    """Text made safe where Plotly would read markup."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def wrapped(text: object, letters: int) -> str:
    """Safe text on lines of about this length."""
    lines = textwrap.wrap(str(text), max(letters, 4), break_long_words=False)
    return "<br>".join(map(plain, lines))


def bold(markup: str) -> str:
    """Safe text in bold."""
    return f"<b>{markup}</b>"


def translucent(colour: str, opacity: float) -> str:
    """A `#rrggbb` colour that lets what is behind it show."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def legible(colour: str) -> str:
    """A mark's colour, darkened if words in it would be too pale."""
    channels = np.array(list(bytes.fromhex(colour[1:])))
    brightness = channels @ [0.299, 0.587, 0.114]
    return "#" + bytes((channels * min(115 / max(brightness, 1), 1)).astype(np.uint8)).hex()


def floats(values: Any) -> Floats:
    """An array, with NaN for what is missing."""
    if isinstance(values, pd.Series | pd.DataFrame):
        return np.asarray(values.to_numpy(float, na_value=np.nan))
    return np.asarray(values, float)


def rounded(values: Any) -> Floats:
    """Numbers with no more digits than a screen can show, which halves what is sent."""
    array = floats(values)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0) or 1.0
    return np.ascontiguousarray(array.round(max(2, 5 - int(np.log10(largest)))))


def dates(index: pd.PeriodIndex) -> list[str]:
    """Periods as the months in which they start."""
    months = index.asi8 * {"M": 1, "Q": 3, "Y": 12}[index.freqstr[0]]
    return list(months.astype("datetime64[M]").astype(str).tolist())


def colouring(stops: list[tuple[float, str]]) -> dict[str, Any]:
    """A scale's stops as the properties of a heatmap or a map."""
    low, high = stops[0][0], stops[-1][0]
    steps = [((level - low) / (high - low), colour) for level, colour in stops]
    return {"colorscale": steps, "zmin": low, "zmax": high}
