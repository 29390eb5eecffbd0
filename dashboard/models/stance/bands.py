"""An estimated path as marks, and the warning that its chart needs."""

import pandas as pd

from dashboard.charts.colours import MAIN, Role
from dashboard.charts.marks import Band, Line, Mark

NOT_CONVERGED = "Not converged"


def band_of(path: pd.DataFrame, name: str) -> Band:
    """The 90% band of the line with this name."""
    headings = f"{name}, 5th percentile", f"{name}, 95th percentile"
    return Band(path["lower"], path["upper"], "90% band", of=name, headings=headings)


def with_band(path: pd.DataFrame, name: str, role: Role = MAIN) -> list[Mark]:
    """A median and its 90% band."""
    return [Line(path["median"], name, role, heading=f"{name}, median"), band_of(path, name)]


def renamed(released: str, name: str) -> dict[str, str]:
    """The headings of a line and its band, from their released name to today's."""
    parts = ("median", "5th percentile", "95th percentile")
    return {f"{released}, {part}": f"{name}, {part}" for part in parts}


def badges(*shown: pd.DataFrame) -> tuple[str, ...]:
    """The badge of a chart with rows that have not converged, even if the run has."""
    return () if all(rows["converged"].all() for rows in shown) else (NOT_CONVERGED,)
