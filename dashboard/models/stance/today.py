"""The latest stance, at the actual policy rate or at another."""

import numpy as np
import pandas as pd

from dashboard.figures import maps, marks, theme
from dashboard.figures.chart import Chart
from dashboard.models.stance import shared
from dashboard.models.stance.shared import chance, in_sentence, name
from engine import Dataset, periods
from engine.stance import Result
from engine.stance.groups import AREA
from engine.wording import listing, number

LIKELY = 0.9
FLAG_NOTE = "† Rests on old or thin data, or not yet a member."


def quarter(result: Result) -> str:
    """The last one, in words."""
    return periods.in_words(result.tables["latest"]["period"].iloc[0])


def actual_rate(result: Result) -> float:
    """The last quarter's policy rate; at the lower bound, the shadow rate's median."""
    return float(result.path("shadow_rate")["median"].iloc[-1])


def rate_in_words(result: Result) -> str:
    """'the policy rate of 2.15%'."""
    at_bound = result.path("policy_rate")["median"].iloc[-1] <= result.settings.lower_bound
    return f"the {'shadow' if at_bound else 'policy'} rate of {number(actual_rate(result), 2)}%"


def flagged_names(result: Result) -> dict[str, str]:
    """For each country with a caveat, from its name to its name with a dagger."""
    latest = result.tables["latest"]
    return {name(geo): f"{name(geo)} †" for geo in latest.loc[latest["caveat"] != "", "geo"]}


def reading(result: Result, geo: str = AREA) -> str:
    """One place's latest stance, in a sentence."""
    row = result.tables["latest"].set_index("geo").loc[geo]
    caveat = f" ({row['caveat']})" if row["caveat"] else ""
    return (
        f"In {quarter(result)} {rate_in_words(result)} was {shared.points(row['median'])} the "
        f"neutral rate of {in_sentence(geo)}{caveat}; the probability that it was tight is "
        f"{chance(row['probability_tight'])}."
    )


def for_whom(result: Result, rows: pd.DataFrame) -> str:
    """'very likely tight for Germany and France, and very likely loose for no country'."""
    odds = rows[rows["geo"] != AREA].set_index("geo")["probability_tight"]
    flagged = flagged_names(result)

    def who(odds: pd.Series) -> str:
        geos = odds[odds >= LIKELY].sort_values(ascending=False).index
        if len(geos) == len(odds):
            return "every country"
        if len(geos) > 4:
            return f"{len(geos)} of the {len(odds)} countries"
        named = [
            in_sentence(geo) + " (on old or thin data)" * (name(geo) in flagged) for geo in geos
        ]
        return listing(named) or "no country"

    return f"very likely tight for {who(odds)}, and very likely loose for {who(1 - odds)}"


def _at(result: Result, rate: float | None) -> tuple[pd.DataFrame, str, str]:
    """The rows, the rate that they are for, and the message."""
    if rate is None:
        rows, words = result.tables["latest"], rate_in_words(result)
        message = f"In {quarter(result)} {words} was {for_whom(result, rows)}."
    else:
        rows, words = result.at_rate(rate), f"a policy rate of {number(rate, 2)}%"
        message = f"In {quarter(result)} {words} would have been {for_whom(result, rows)}."
    return rows, words, shared.hedged(message, shared.warning(result))


def _table(result: Result, rows: pd.DataFrame) -> pd.DataFrame:
    latest = result.tables["latest"]
    table = pd.DataFrame(
        {
            "Country": rows["geo"].map(name),
            "Neutral rate": latest["neutral_rate"],
            **{f"Stance, {words}": rows[column] for column, words in shared.BAND_WORDS.items()},
            "Probability of being tight": rows["probability_tight"],
            "Caveat": latest["caveat"],
        }
    )
    return table.sort_values("Stance, median", ascending=False)


def ranking(result: Result, rate: float | None = None) -> Chart:
    """Countries from the tightest stance to the loosest."""
    rows, words, message = _at(result, rate)
    ranked, flagged = rows.sort_values("median", ascending=False), flagged_names(result)
    labels = [
        "<b>Euro area</b>" if geo == AREA else flagged.get(name(geo), name(geo))
        for geo in ranked["geo"]
    ]
    median, lower, upper = (ranked[column].to_numpy() for column in shared.BAND_WORDS)
    odds = ranked["probability_tight"].to_numpy()
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": marks.rounded(median),
        "y": labels,
        "marker": {
            "size": 10,
            "color": np.select(
                [odds >= LIKELY, odds <= 1 - LIKELY], [theme.RED, theme.BLUE], theme.MUTED
            ).tolist(),
        },
        "error_x": {
            "array": marks.rounded(upper - median),
            "arrayminus": marks.rounded(median - lower),
            "color": theme.FAINT,
            "thickness": 3,
            "width": 0,
        },
        "hovertemplate": "%{y}: %{x:+.2f} points<extra></extra>",
    }
    column = {
        "type": "scatter",
        "mode": "text",
        "xaxis": "x2",
        "x": np.ones(len(labels)),
        "y": labels,
        "text": [chance(value) for value in odds],
        "textposition": "middle left",
        "textfont": {"size": 12},
        "hoverinfo": "skip",
    }
    reach = max(2, np.ceil(max(-lower.min(), upper.max())))
    heading = {
        "xref": "paper",
        "yref": "paper",
        "x": 1,
        "y": 1,
        "xanchor": "right",
        "yanchor": "bottom",
    }
    return Chart(
        f"For whom is {words} tight?",
        f"Rate less the neutral rate in {quarter(result)}, percentage points; 90% intervals",
        marks.figure(
            [dots, column],
            xaxis={
                "domain": [0, 0.84],
                "range": [-reach, reach],
                "showgrid": True,
                "title": {"text": "◀ Loose · Tight ▶"},
            },
            xaxis2={"domain": [0.84, 1], "range": [0, 1], "visible": False},
            yaxis={
                "type": "category",
                "dtick": 1,
                "showgrid": False,
                "range": [len(labels) - 0.5, -0.5],
            },
            annotations=[
                {"text": "Probability tight", "font": {"size": 12, "color": theme.MUTED}, **heading}
            ],
            showlegend=False,
            margin={"t": 22},
        ),
        lambda: _table(result, rows),
        height=460,
        note=FLAG_NOTE * bool(flagged),
        message=message,
        marks=shared.warning(result),
    )


def on_map(result: Result, data: Dataset, rate: float | None = None) -> Chart:
    """The same on a map."""
    rows, words, message = _at(result, rate)
    outlines, stance = maps.shapes(data, "nuts0"), rows.set_index("geo")["median"].drop(AREA)
    return Chart(
        f"Where {words} is tight",
        f"Rate less the neutral rate in {quarter(result)}, percentage points; red is tight",
        maps.choropleth(outlines, stance, limit=max(1.5, np.ceil(stance.abs().max()))),
        lambda: _table(result, rows),
        height=520,
        note=f"Grey: not covered. {outlines.credit}",
        message=message,
        marks=shared.warning(result),
    )
