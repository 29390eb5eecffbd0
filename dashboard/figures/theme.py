"""The one look of every figure. Palettes are Okabe and Ito's, Tol's and ColorBrewer's."""

from typing import Any

FONT = "Segoe UI, Helvetica Neue, Arial, Liberation Sans, sans-serif"
INK = "#1f2933"
MUTED = "#5b6673"
GRID = "#e6e9ed"
ZERO = "#9aa4af"
FAINT = "#c5ccd4"
"""Lines that are there for context."""
NO_DATA = "#d9d9d9"

BLUE = "#0b5394"
RED = "#c4451c"
"""Stress, divergence, tight policy: whatever the reader should worry about."""
PALETTE = (BLUE, RED, "#00876c", "#c98500", "#a8578c", "#3a9bd0", "#6b6b6b", "#332288")

SEQUENTIAL = ("#f1f6fb", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
DIVERGING = ("#2166ac", "#92c5de", "#f9f7f2", "#f4a582", "#b2182b")

COUNTRY_COLOURS = {
    "EA": INK, "DE": "#0b5394", "FR": "#3a9bd0", "IT": "#00876c", "ES": "#c4451c",
    "NL": "#c98500", "EL": "#a8578c", "IE": "#117733", "PT": "#882255", "BE": "#8c6d31",
    "AT": "#cc6677", "FI": "#332288", "SK": "#aa4499", "LT": "#6f8f00", "LV": "#661100",
    "EE": "#2f8f83", "SI": "#5e81b5", "HR": "#d1495b", "LU": "#7b5ea7", "CY": "#b86e00",
    "MT": "#55707d", "BG": "#5c8a1e", "UK": "#6a3d9a", "US": "#444e86", "PL": "#b03060",
    "SE": "#1b7f9e", "DK": "#a0522d", "CH": "#993333", "NO": "#3d6b5a", "CZ": "#4363a8",
    "HU": "#6b8e23", "RO": "#a67c00", "JP": "#b5485d", "CA": "#8b4513", "AU": "#2e7d5b",
    "NZ": "#4a4a6a",
}  # fmt: skip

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

TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": INK},
        "colorway": PALETTE,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 16, "t": 12, "b": 8},
        "dragmode": False,
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}},
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 12},
        },
        "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside"},
        "yaxis": {**_AXIS, "ticklabelstandoff": 6},
        "annotationdefaults": {"showarrow": False},
    }
}


def country_colour(code: str) -> str:
    """A country's colour, the same on every page."""
    return COUNTRY_COLOURS.get(code, MUTED)


def translucent(colour: str, opacity: float) -> str:
    """A `#rrggbb` colour that lets what is behind it show."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def scale(colours: tuple[str, ...]) -> list[tuple[float, str]]:
    """Evenly spaced colours as a Plotly colour scale."""
    return [(step / (len(colours) - 1), colour) for step, colour in enumerate(colours)]
