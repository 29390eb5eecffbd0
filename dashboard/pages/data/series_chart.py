"""A series as it stands in the data, before any model."""

from collections.abc import Mapping

import pandas as pd

from dashboard.charts import common, wording
from dashboard.charts.chart import Axis, Chart
from dashboard.charts.colours import CONTEXT, MAIN, WORRY
from dashboard.charts.marks import Dots, Line, Mark
from engine import periods
from engine.data.breaks import in_levels, suspected_breaks
from engine.wording import number

LOG_RATIO = 8
"""How much larger one place must be than another for the scale to be logarithmic."""
FEW_VALUES = 40


def series_chart(
    name: str, title: str, unit: str, frame: pd.DataFrame, geo: str, names: Mapping[str, str]
) -> Chart:
    """Periods x places: `geo` in colour over the others, or over its country's other regions."""
    suspects = [each for each in suspected_breaks(name, frame) if each.geo in (geo, geo[:2])]
    if len(geo) > 2:
        frame = frame.loc[:, frame.columns.str[:2] == geo[:2]]
    frame = frame.loc[frame.first_valid_index() : frame.last_valid_index()]
    sizes = frame.median()
    logarithmic = in_levels(name) and frame.min(axis=None) > 0
    logarithmic = logarithmic and sizes.max() > LOG_RATIO * sizes.min()

    chosen = frame[geo].dropna()
    marks: list[Mark] = [
        Line(path, names.get(code, code), MAIN, points=len(chosen) < FEW_VALUES)
        if code == geo
        else Line(path, names.get(code, code), CONTEXT, ids=pd.Series(code, path.index))
        for code, path in frame.items()
    ]
    if suspects:
        jumps = frame.loc[periods.index(each.period for each in suspects), geo].sort_index()
        jumps = jumps[~jumps.index.duplicated()]
        marks.append(Dots(jumps, "Suspected break", WORRY, hollow=pd.Series(True, jumps.index)))
    latest = chosen.iloc[-1]
    decimals = max(wording.decimals_for([latest]), 1) if abs(latest) < 1000 else 0
    return Chart(
        title,
        f"{unit}; logarithmic scale" if logarithmic else unit,
        [*marks, *common.episodes()],
        y=Axis(scale="log" if logarithmic else "linear"),
        sample=wording.sample_of(frame.index),
        height=330,
        message=(
            f"{names.get(geo, geo)}: {number(latest, decimals)} in "
            f"{wording.dated(chosen.index[-1])}, the latest value."
        ),
    )
