"""The neutral rate, and the unobserved trends and cycles behind it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from dashboard.models.stance import shared
from dashboard.models.stance.shared import in_sentence, name
from engine import periods
from engine.stance import Result
from engine.stance.groups import AREA
from engine.wording import number


class Variable(NamedTuple):
    """A title and a unit."""

    title: str
    unit: str


VARIABLES = {
    "r_star": Variable("Natural real rate (r*)", "% a year"),
    "pi_star": Variable("Trend inflation", "% a year"),
    "trend_growth": Variable("Trend growth", "% a year"),
    "output_gap": Variable("Output gap", "% of potential"),
    "natural_unemployment": Variable("Natural unemployment rate", "%"),
    "yield_cycle": Variable("Yield cycle", "percentage points"),
}
OUTLIERS = {
    "growth": "GDP growth",
    "inflation": "Core inflation",
    "unemployment": "Change in unemployment",
}


def _caveat(result: Result, geo: str) -> str:
    caveat = result.tables["latest"].set_index("geo").loc[geo, "caveat"]
    return f"{name(geo)}: {caveat}." if caveat else ""


def rates(result: Result, geo: str) -> Chart:
    """The policy rate and its shadow against one place's neutral rate."""
    shared.covered(result, [geo])
    policy, shadow = result.path("policy_rate"), result.path("shadow_rate")
    neutral = result.path("neutral_rate", geo).loc[shadow.index[0] :]
    latent = shadow["upper"] > shadow["lower"]
    traces = shared.with_band(neutral, geo, label="Neutral rate", tint=theme.BLUE)
    if latent.any():
        near = latent | latent.shift(1, fill_value=False) | latent.shift(-1, fill_value=False)
        band = shared.with_band(shadow, AREA, label="Shadow rate", tint=theme.RED)[0]
        style: dict[str, Any] = {"dash": "dash", "legendgroup": "Shadow rate"}
        traces += [
            band,
            marks.line(shadow["median"].where(near), "Shadow rate", theme.RED, **style),
        ]
    traces.append(marks.line(policy["median"], "Policy rate", theme.INK))
    last, marked = neutral.iloc[-1], shared.warning(result, neutral, shadow)
    return Chart(
        f"The policy rate and the neutral rate of {in_sentence(geo)}",
        "% a year; medians and 90% credible bands",
        marks.figure(
            traces, xaxis=marks.time_axis(shadow.index), shapes=marks.shading(shadow.index)
        ),
        lambda: shared.band_table({"Neutral rate": neutral, "Shadow rate": shadow}).merge(
            by_period(policy["median"].to_frame("Policy rate"), "Quarter"), how="left"
        ),
        sample_of(shadow.index),
        note=_caveat(result, geo),
        message=shared.hedged(
            f"The neutral rate of {in_sentence(geo)} was {number(last['median'])}% in "
            f"{periods.in_words(neutral.index[-1])}, and with 90% probability between "
            f"{number(last['lower'])}% and {number(last['upper'])}%.",
            marked,
        ),
        marks=marked,
    )


def of_place(result: Result, geo: str) -> Chart:
    """One place's trends and cycles."""
    shared.covered(result, [geo])
    paths = {variable: result.path(variable, geo) for variable in VARIABLES}
    panels = {
        f"{VARIABLES[variable].title}</b>, {VARIABLES[variable].unit}<b>": shared.with_band(
            path, geo, tint=theme.BLUE, showlegend=False
        )
        for variable, path in paths.items()
    }
    natural, marked = paths["r_star"]["median"], shared.warning(result, *paths.values())
    index = natural.index
    return Chart(
        f"Trends and cycles of {in_sentence(geo)}",
        "Medians and 90% credible bands",
        marks.small_multiples(
            panels, 3, xaxis=marks.time_axis(index), shade=(index, ["recession"])
        ),
        lambda: shared.band_table({VARIABLES[key].title: path for key, path in paths.items()}),
        sample_of(index),
        height=480,
        note=_caveat(result, geo),
        message=shared.hedged(
            f"The natural real rate of {in_sentence(geo)} was lowest in "
            f"{periods.in_words(natural.idxmin())}, at {number(natural.min())}%, and stands at "
            f"{number(natural.iloc[-1])}%.",
            marked,
        ),
        marks=marked,
    )


def compared(result: Result, variable: str, geo: str) -> Chart:
    """One variable in every country, with one picked out."""
    shared.covered(result, [geo])
    paths = {place: result.path(variable, place) for place in (*result.geos, AREA)}
    picked = dict.fromkeys((AREA, geo))
    traces = [
        marks.line(path["median"], name(place), theme.FAINT, width=0.9, showlegend=False)
        for place, path in paths.items()
        if place not in picked
    ] + [marks.line(paths[place]["median"], name(place), shared.colour(place)) for place in picked]
    last = pd.Series({place: paths[place]["median"].iloc[-1] for place in result.geos})
    from_yields = variable in ("r_star", "yield_cycle")
    caveat = shared.unreliable(result, "Unreliable for") * from_yields
    index, (title, unit) = paths[AREA].index, VARIABLES[variable]
    marked = shared.warning(result, *paths.values())
    return Chart(
        f"{title} in each country",
        f"{unit[0].upper()}{unit[1:]}; medians",
        marks.figure(traces, xaxis=marks.time_axis(index), shapes=marks.shading(index)),
        lambda: by_period(
            pd.concat(
                {name(place): path["median"] for place, path in paths.items()}, axis=1, sort=True
            ),
            "Quarter",
        ),
        sample_of(index),
        note=f"Grey: the other countries. {caveat}".strip(),
        message=shared.hedged(
            f"In {periods.in_words(index[-1])} the {title[0].lower()}{title[1:]} ranged from "
            f"{number(last.min())} in {in_sentence(last.idxmin())} to {number(last.max())} in "
            f"{in_sentence(last.idxmax())} ({unit}).",
            marked,
        ),
        marks=marked,
    )


def outliers(result: Result, variable: str) -> Chart:
    """The one-off shifts that the model set aside."""
    rows = result.tables["outliers"]
    rows = rows[(rows["variable"] == variable) & (rows["probability"] >= 0.5)]
    index, words = result.path("r_star").index, OUTLIERS[variable]
    shifts, order = rows["shift"].to_numpy(), sorted(map(name, result.geos))
    sizes = 5 + 17 * np.sqrt(np.abs(shifts) / np.abs(shifts).max(initial=1e-9))
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": label,
            "x": marks.positions(periods.index(rows["period"][side])),
            "y": rows["geo"][side].map(name).tolist(),
            "customdata": marks.rounded(shifts[side]),
            "marker": {"size": marks.rounded(sizes[side]), "color": tint, "opacity": 0.65},
            "hovertemplate": "%{y}, %{x}: %{customdata:+.1f} points<extra></extra>",
        }
        for label, tint, side in (
            ("Upward shift", theme.RED, shifts > 0),
            ("Downward shift", theme.BLUE, shifts <= 0),
        )
    ]
    message = f"{words} has no outliers."
    if len(rows):
        top = rows.iloc[np.abs(shifts).argmax()]
        message = (
            f"The largest of {len(rows)} outliers is {number(top['shift'], signed=True)} points in "
            f"{in_sentence(top['geo'])} in {periods.in_words(top['period'])}."
        )
    headings = {
        "geo": "Country",
        "period": "Quarter",
        "probability": "Probability",
        "shift": "Shift",
    }
    forced = variable == "growth" and result.settings.lockdowns
    return Chart(
        f"Outliers: {words if variable == 'growth' else words.lower()}",
        "Quarters more likely than not to carry a one-off shift; larger dots are larger shifts",
        marks.figure(
            traces,
            xaxis=marks.time_axis(index),
            yaxis={
                "type": "category",
                "categoryarray": order,
                "range": [len(order) - 0.3, -0.7],
                "dtick": 1,
            },
            showlegend=True,
        ),
        lambda: rows.assign(geo=rows["geo"].map(name))[list(headings)].rename(columns=headings),
        sample_of(index),
        height=480,
        note="Every quarter from 2020 Q1 to 2021 Q3 is given a shift." * forced,
        message=shared.hedged(message, shared.warning(result)),
        marks=shared.warning(result),
    )
