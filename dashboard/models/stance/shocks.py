"""How the countries respond to the policy rate and to their own bond yields."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart
from dashboard.models.stance import shared
from dashboard.models.stance.shared import in_sentence, name
from engine import countries
from engine.numerics.jit import Floats
from engine.stance import Result
from engine.stance.groups import AREA
from engine.stance.responses import HORIZON, VARIABLES
from engine.wording import number

TITLES = {
    "unemployment": ("Unemployment", "points"),
    "inflation": ("Core inflation", "points"),
    "output": ("Output", "%"),
}
_HORIZONS = np.arange(HORIZON + 1)


def to_rate(result: Result, size: float, quarters: int, geos: Sequence[str]) -> Chart:
    """The paper's Figures 6 and 7, for any size and duration."""
    way, span = "higher" if size >= 0 else "lower", f"{quarters} quarter{'s' * (quarters > 1)}"
    shock = f"a policy rate {number(abs(size), 2)} points {way} for {span}"
    return _chart(result, result.rate_shock(size, quarters), size, shock, geos)


def to_yields(result: Result, size: float, standardised: bool, geos: Sequence[str]) -> Chart:
    """The paper's Figures 8 and 9."""
    unit = "standard deviations" if standardised else "points"
    way = "rise" if size >= 0 else "fall"
    shock = f"a {way} of {number(abs(size), 2)} {unit} in a country's bond yield"
    return _chart(result, result.yield_shock(size, standardised=standardised), size, shock, geos)


def _chart(
    result: Result, rows: pd.DataFrame, size: float, shock: str, geos: Sequence[str]
) -> Chart:
    places, chosen = [*result.geos, AREA], shared.covered(result, geos) or [AREA]
    shape = (len(places), len(VARIABLES), len(_HORIZONS))
    median, lower, upper = (rows[column].to_numpy().reshape(shape) for column in shared.BAND_WORDS)
    at = [places.index(geo) for geo in chosen]
    new = rows["mostly_prior"].to_numpy().reshape(shape)[:, 0, 0]
    grey = np.flatnonzero(~new[:-1])
    panels, ranges = {}, []
    for place, variable in enumerate(VARIABLES):
        traces = [_others(median[grey, place], [places[row] for row in grey])]
        for geo, row in zip(chosen, at, strict=True):
            tint = theme.BLUE if chosen == [AREA] else shared.colour(geo)
            low, high = pd.Series(lower[row, place]), pd.Series(upper[row, place])
            traces += [
                marks.band(low, high, f"{name(geo)} band", tint, showlegend=False),
                marks.line(pd.Series(median[row, place]), name(geo), tint),
            ]
        panels["{}</b>, {}<b>".format(*TITLES[variable])] = traces
        # The axes hold still up to a shock of 1.5, so that a slider visibly moves the lines.
        drawn = np.concatenate([median[grey, place], lower[at, place], upper[at, place]])
        room = 1.05 * max(1.5 / abs(size), 1) if size else 0
        ranges.append([drawn.min() * room, drawn.max() * room] if size else [-0.5, 0.5])
    axis = {"title": {"text": "Quarters after the shock"}, "range": [0, HORIZON], "dtick": 4}
    # With fixed margins Plotly measures no labels, which saves a third of a redraw.
    quick = {"type": "linear", "automargin": False, "ticklabeloverflow": "allow"}
    figure = marks.small_multiples(
        panels, 3, xaxis=axis | quick, yaxis=quick, margin={"t": 26, "b": 84, "l": 44}
    )
    for suffix, ends in zip(("", "2", "3"), ranges, strict=True):
        figure["layout"][f"yaxis{suffix}"]["range"] = [float(end) for end in ends]
    marked = shared.warning(result, rows[rows["geo"].isin(chosen)])
    jobless = median[at[0], 0]
    peak = int(np.abs(jobless).argmax())
    message = (
        f"After {shock}, unemployment in {in_sentence(chosen[0])} moves most after {peak} "
        f"quarters, by {number(jobless[peak], 2, signed=True)} points (90% band "
        f"{number(lower[at[0], 0, peak], 2)} to {number(upper[at[0], 0, peak], 2)})."
    )
    caveats = {
        "Under five years in the euro, so mostly assumed, and left out unless chosen": new[:-1],
        "Not converged": ~rows["converged"].to_numpy().reshape(shape).all(axis=(1, 2))[:-1]
        & ~new[:-1]
        & result.converged,
    }
    notes = [
        f"{words}: {countries.names(compress(result.geos, which))}."
        for words, which in caveats.items()
        if which.any()
    ]
    if new[at[0]]:
        message += " This is mostly assumed: it has had the euro for under five years."
    return Chart(
        f"Responses to {shock}",
        "Difference from the baseline; medians and 90% credible bands",
        figure,
        lambda: _table(rows),
        height=340,
        note=" ".join(notes),
        message=shared.hedged(message, marked),
        marks=marked,
    )


def _others(medians: Floats, geos: Sequence[str]) -> marks.Trace:
    """Every country in one trace, which Plotly redraws much faster than twenty."""
    broken = np.pad(medians, ((0, 0), (0, 1)), constant_values=np.nan)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "Each country",
        "x": np.tile(np.arange(broken.shape[1]), len(geos)),
        "y": marks.rounded(broken.ravel()),
        "text": np.repeat([name(geo) for geo in geos], broken.shape[1]).tolist(),
        "line": {"color": theme.FAINT, "width": 0.9},
        "hovertemplate": "%{text}, quarter %{x}: %{y:.2f}<extra></extra>",
    }


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Country": rows["geo"].map(name),
            "Variable": rows["variable"].map(lambda variable: TITLES[variable][0]),
            "Quarters after the shock": rows["horizon"],
            **{words.capitalize(): rows[column] for column, words in shared.BAND_WORDS.items()},
            "Mostly assumed": np.where(rows["mostly_prior"], "yes", "no"),
            "Converged": np.where(rows["converged"], "yes", "no"),
        }
    )
