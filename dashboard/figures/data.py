"""A series as it stands in the data, before any model."""

from collections.abc import Mapping

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from engine import periods
from engine.data.breaks import in_levels, suspected_breaks
from engine.wording import number

LOG_RATIO = 8
"""How much larger one place must be than another for the scale to be logarithmic."""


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
    hover = "%{fullData.name}, %{x}: %{y:,.6~r}<extra></extra>"

    def stroke(place: str, colour: str, **trace: object) -> marks.Trace:
        values, words = frame[place], marks.plain(names.get(place, place))
        shared = {"hovertemplate": hover, "y": values.to_numpy().copy(), **trace}
        return marks.line(values, words, colour) | shared

    grey = {"line": {"color": theme.FAINT, "width": 1}, "showlegend": False}
    traces = [stroke(p, "", customdata=[p] * len(frame), **grey) for p in frame if p != geo]
    colour = theme.BLUE if frame.shape[1] == 1 else theme.country_colour(geo[:2])
    chosen = frame[geo].dropna()
    mode = "lines+markers" if len(chosen) < 40 else "lines"
    traces.append(stroke(geo, colour, mode=mode, showlegend=True))
    if breaks := [periods.parse(each.period) for each in suspects]:
        ring = {"symbol": "circle-open", "size": 12, "color": theme.RED, "line": {"width": 2}}
        at = frame.loc[breaks, geo]
        traces.append(marks.line(at, "Suspected break", mode="markers", marker=ring))
    latest = chosen.iloc[-1]
    return Chart(
        title=title,
        unit=unit + "; logarithmic scale" * bool(logarithmic),
        figure=marks.figure(
            traces,
            xaxis=marks.time_axis(frame.index),
            yaxis={"tickformat": ",~r", **({"type": "log", "dtick": "D2"} if logarithmic else {})},
            shapes=marks.shading(frame.index),
        ),
        table=lambda: by_period(frame.rename(columns=names)),
        sample=sample_of(frame.index),
        height=330,
        message=(
            f"{names.get(geo, geo)}: {number(latest, 2 if abs(latest) < 1000 else 0)} in "
            f"{periods.in_words(chosen.index[-1])}, the latest value."
        ),
    )
