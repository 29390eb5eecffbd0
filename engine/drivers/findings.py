"""How far a series moved, and each shock's part in that."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import exprel

from engine import periods
from engine.divergence.findings import RECENT_MONTHS, with_coverage
from engine.divergence.inputs import INDICATORS, OVERALL
from engine.drivers.decompositions import BASELINE
from engine.drivers.result import Result
from engine.drivers.variables import LOGGED, VARIABLES, published
from engine.findings import Finding

Window = tuple[pd.Period, pd.Period]

CANCELLING = 2
"""Pushes are in doubt if those against the change add up to this many times its size."""


def findings(result: Result) -> Iterator[Finding]:
    """Overall divergence over its last twelve months, as the Divergence model compares it."""
    last = result.history(OVERALL).index[-1]
    total, pushes = account(result, OVERALL, (last - RECENT_MONTHS, last))
    yield total
    yield from pushes.values()


def changes(result: Result, variable: str, window: Window) -> pd.DataFrame:
    """Months x shocks: each one's part in the change since the window's first month."""
    parts = result.history(variable).loc[window[0] : window[1]]
    first = parts.to_numpy()[0]
    return _as_published(variable, parts - first, first.sum())


def departures(result: Result, variable: str) -> pd.DataFrame:
    """`Result.history`, adding up to the series as it is published."""
    parts = result.history(variable)
    baseline = parts.pop(BASELINE)
    return _as_published(variable, parts, baseline).assign(
        **{BASELINE: published(variable, baseline)}
    )


def _as_published(variable: str, parts: pd.DataFrame, start: float | pd.Series) -> pd.DataFrame:
    """Parts of a move from `start`, as points of the ordinary percentage if they are in logarithms.

    The logarithmic mean shares that move out with no remainder.
    """
    if variable not in LOGGED:
        return parts
    return parts.mul(np.exp(start / 100) * exprel(parts.sum(axis=1) / 100), axis=0)


def account(result: Result, variable: str, window: Window) -> tuple[Finding, dict[str, Finding]]:
    """The change over a window, and by common shock the push that it gave."""
    parts = changes(result, variable, window).iloc[-1]
    dimensions = result.tables["variables"]["variable"].isin(list(INDICATORS)).sum()

    def finding(name: str, value: float) -> Finding:
        unit, start = unit_of_change(variable), periods.in_words(window[0])
        made = Finding(name, "EA", periods.label(window[1]), float(value), unit, against=start)
        return with_coverage(made, variable, dimensions)

    total = finding("change", parts.sum())
    against = parts[parts * total.value < 0].sum()
    cancelling = abs(against) > CANCELLING * abs(total.value)
    pushes = {}
    for shock in result.tables["shocks"].itertuples():
        push = finding(f"{shock.shock}_push", parts[shock.shock])
        if shock.standing == "unnamed":
            push = push.with_caveat("unnamed", "unreliable")
        elif shock.standing == "tentative":
            push = push.with_caveat("tentative", "provisional")
        pushes[shock.shock] = push.with_caveat("cancelling", "provisional") if cancelling else push
    return total, pushes


def unit_of_change(variable: str) -> str:
    """What a difference in a variable is measured in."""
    if variable in VARIABLES:
        in_percent = VARIABLES[variable].unit.startswith(("%", "percentage"))
        return "percentage points" if in_percent else "index points"
    if variable in (OVERALL, "fd"):
        return "index points"
    return "percentage points" if variable in INDICATORS else "standard deviations"
