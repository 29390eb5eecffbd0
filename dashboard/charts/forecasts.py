"""Words and axes that the pages on the risks to growth share."""

import numpy as np
import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Axis
from engine import periods
from engine.episodes import IRISH_BREAK, PANDEMIC_QUARTERS
from engine.findings import Finding
from engine.wording import number

QUARTERLY = "GDP growth, % on the previous quarter"
REVISED = "Each forecast uses only data up to its date, but as revised today."
CAVEATS = {
    "no_record": "there is no backtest to judge it by",
    "multinationals": "GDP swings with multinationals' accounts",
}


def growth(value: float) -> str:
    """A growth rate: '−1.4%'."""
    return f"{number(float(value))}%"


def points(value: float) -> str:
    """The size of a change: '1.4 points'."""
    return f"{number(abs(value), 1 if abs(value) >= 0.095 else 2)} points"


def chance(finding: Finding) -> str:
    """A finding that is a chance in %."""
    return wording.chance(finding.value / 100)


def gap(ratio: float) -> str:
    """One forecast's errors against another's: '9% smaller'."""
    difference = round(100 * (ratio - 1))
    if difference == 0:
        return "the same"
    return f"{abs(difference)}% {'larger' if difference > 0 else 'smaller'}"


def overtaken(period: str) -> tuple[str, ...]:
    """A caveat for a forecast of a period that is over."""
    if not wording.has_ended(period):
        return ()
    return (f"{periods.in_words(period)} has ended, but its GDP is not in the data used.",)


def usual_range(frame: pd.DataFrame, span: int = 1) -> tuple[Axis, str]:
    """An axis not flattened by the pandemic or Ireland's break, and a note if it cuts any off.

    `span` is the number of quarters that each value covers.
    """
    touched = [q + later for q in (*PANDEMIC_QUARTERS, IRISH_BREAK) for later in range(span)]
    usual = frame[~frame.index.isin(touched)].to_numpy()
    low, high = np.nanmin(usual) - 0.4, np.nanmax(usual) + 0.4
    if frame.min(axis=None) < low or frame.max(axis=None) > high:
        return Axis(limits=(low, high)), "Extreme quarters run off the scale; the table has them."
    return Axis(), ""
