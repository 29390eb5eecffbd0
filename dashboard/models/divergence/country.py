"""One country against the others, along each dimension."""

import math

import numpy as np
import pandas as pd

from dashboard.charts.chart import Chart, Panel
from dashboard.charts.colours import SECONDARY, place
from dashboard.charts.marks import Band, Columns, Line
from dashboard.charts.wording import sample_of
from engine import DataError, countries
from engine.divergence import Result
from engine.divergence.inputs import INDICATORS, OVERALL
from engine.numerics.jit import Floats
from engine.wording import number


def _quartiles(frame: pd.DataFrame) -> Floats:
    """Across each row's known values; pandas and NumPy would both go row by row."""
    ordered, count = np.sort(frame.to_numpy(), axis=1), frame.count(axis=1).to_numpy()
    ranks, rows = np.outer([0.25, 0.5, 0.75], count - 1), np.arange(len(frame))
    below, above = (ordered[rows, side(ranks).astype(int)] for side in (np.floor, np.ceil))
    return np.asarray(below + ranks % 1 * (above - below))


def against_others(result: Result, geo: str) -> Chart:
    """A panel for each variable: the country, and where the middle half of all countries lay."""
    frames = {code: result.country_series(code) for code in result.paths() if code != OVERALL}
    frames = {code: frame for code, frame in frames.items() if geo in frame}
    name = countries.name(geo)
    if not frames:
        raise DataError(f"The divergence indicators do not cover {name}.")
    panels, distances = [], {}
    for code, frame in frames.items():
        title = INDICATORS[code].variable.capitalize()
        low, middle, high = (pd.Series(q, frame.index) for q in _quartiles(frame))
        marks = [
            Line(frame[geo], name, place(geo), heading=title),
            Columns(middle.to_frame(f"{title}, median")),
            Band(low, high, "Middle half of the countries", role=SECONDARY, opacity=0.3),
        ]
        panels.append(Panel(title, marks))
        distances[code] = ((frame[geo] - frame.mean(axis=1)) / frame.std(axis=1)).iloc[-12:].mean()
    months = pd.concat(frames, axis=1).index
    furthest = pd.Series(distances).fillna(0).abs().idxmax()
    side = "above" if distances[furthest] > 0 else "below"
    return Chart(
        f"{name} against the other members",
        "% on a year earlier; yields in % a year; financial stress from 0 to 100",
        panels=panels,
        sample=sample_of(months),
        height=170 * math.ceil(len(panels) / 3) + 50,
        message=(
            f"Over the latest twelve months, {name} stood out most in "
            f"{INDICATORS[furthest].variable}: {number(abs(distances[furthest]))} standard "
            f"deviations {side} the members' average."
        ),
    )
