"""For each model: one number with its date and its change, a small chart, and a sentence."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from dashboard.models.divergence import indicators
from dashboard.models.drivers import history
from dashboard.models.drivers import words as drivers_words
from dashboard.models.regions import paths
from dashboard.models.stance.shared import points
from dashboard.models.tradeoff import words as tradeoff_words
from engine import countries, divergence, drivers, growth, periods, regions, stance, tradeoff
from engine.divergence.inputs import OVERALL
from engine.regions.network import EUROPE
from engine.wording import number

NOT_CONVERGED = "Not converged"
LIKELY = 0.9
"""The probability from which a country's policy is called tight, or loose."""


@dataclass(frozen=True)
class Summary:
    """A tile of the Overview. The sentence is its chart's message."""

    value: str
    date: str
    change: str
    chart: Chart


def _change(path: pd.Series, steps: int, decimals: int, since: str = "on the year") -> str:
    if len(path) <= steps:
        return ""
    return f"{number(path.iloc[-1] - path.iloc[-1 - steps], decimals, signed=True)} {since}"


def _history(path: pd.Series, name: str, *behind: marks.Trace, **yaxis: Any) -> Any:
    """A path that ends in a dot, against its average."""
    end = marks.line(path.iloc[-1:], name, mode="markers", marker={"size": 8}, cliponaxis=False)
    return marks.figure(
        [*behind, marks.line(path, name, width=1.8), end],
        xaxis=marks.time_axis(path.index, nticks=7),
        yaxis={"nticks": 4, **yaxis},
        shapes=[*marks.shading(path.index, legend=False), marks.rule(y=float(path.mean()))],
        showlegend=False,
    )


def _roomy(values: Any, share: float) -> list[float]:
    """An axis range with room for labels beyond the bars."""
    low, high = min(values.min(axis=None), 0), max(values.max(axis=None), 0)
    return [low - share * (high - low) * (low < 0), high + share * (high - low) * (high > 0)]


def of_divergence(result: divergence.Result) -> Summary:
    """The overall index against its history."""
    path = indicators.path_of(result, OVERALL)
    chart = Chart(
        "Divergence",
        f"Overall {indicators.level_unit(result, OVERALL)}",
        _history(path, "Overall divergence", rangemode="tozero"),
        lambda: by_period(path.to_frame("Overall divergence"), "Month"),
        sample_of(path.index),
        note="Dotted: the average. Shaded: recessions.",
        message=indicators.latest(result, OVERALL),
    )
    date = periods.in_words(path.index[-1])
    return Summary(number(path.iloc[-1], 2), date, _change(path, 12, 2), chart)


def of_drivers(result: drivers.Result) -> Summary:
    """The shocks behind the index's change over three years."""
    first, last = span = history.window(result, None, None)
    parts = history.changes(result, OVERALL, span).iloc[-1]
    largest = parts.abs().nlargest(4).index
    shown = parts[largest].sort_values(ascending=False)
    shown["All the rest"] = parts.drop(largest).sum()
    colours = [theme.RED if part > 0 else theme.BLUE for part in shown]
    figure = marks.ranking(shown, colours)
    figure["layout"]["xaxis"] |= {"visible": False, "range": _roomy(shown, 0.22)}
    top, cast = largest[0], drivers_words.cast(result)
    who = "the indicators' own shocks" if top == drivers_words.OWN_SHOCKS else cast.mentions[top]
    chart = Chart(
        "What drives divergence",
        f"Contributions to the index's change since {periods.in_words(first)}",
        figure,
        lambda: shown.rename_axis("Shock").reset_index(name="Contribution"),
        cast.sample,
        note=cast.caveat,
        message=(
            f"The index {'rose' if parts.sum() > 0 else 'fell'} over the period. The strongest "
            f"single push was {'up' if parts[top] > 0 else 'down'}, and came from {who}."
        ),
    )
    value, change = number(parts.sum(), 2, signed=True), f"over {(last - first).n} months"
    return Summary(value, periods.in_words(last), change, chart)


def of_stance(result: stance.Result) -> Summary:
    """How far apart the members' stances are."""
    rows = result.tables["dispersion"]
    spread = rows.set_axis(periods.index(rows["period"]))[["median", "lower", "upper"]]
    latest = result.tables["latest"].set_index("geo")
    area, sound = latest.loc["EA"], latest.drop("EA").query("not unreliable")
    tight = (sound["probability_tight"] >= LIKELY).sum() or "none"
    loose = (sound["probability_tight"] <= 1 - LIKELY).sum() or "none"
    band = marks.band(spread["lower"], spread["upper"], "90% band")
    chart = Chart(
        "The spread of monetary stances",
        "Standard deviation across members, percentage points",
        _history(spread["median"], "Spread", band, rangemode="tozero"),
        lambda: by_period(spread.rename(columns=str.capitalize), "Quarter"),
        sample_of(spread.index),
        note="With a 90% band. Dotted: the average. Shaded: recessions.",
        message=(
            f"The policy rate is {points(area['median'])} the euro area's "
            f"neutral rate. Of {len(sound)} members, it is tight for {tight} and loose for "
            f"{loose}, with {LIKELY:.0%} probability or more."
        ),
        marks=(NOT_CONVERGED,) * (not (result.converged and rows["converged"].all())),
    )
    path = spread["median"]
    date = periods.in_words(path.index[-1])
    return Summary(number(path.iloc[-1], 2), date, _change(path, 4, 2), chart)


def of_growth(result: growth.Result) -> Summary:
    """Each country's bad case for the next quarter."""
    ahead = result.tables["risk"].query("horizon == 1")
    now = ahead[ahead["period"] == ahead["period"].max()].set_index("geo").sort_values("gar")
    worst, date = now.index[0], periods.in_words(now["period"].iloc[0])
    table = now[["gar", "gis"]].set_axis(["Growth-at-risk", "In stress"], axis=1)
    table = table.rename(countries.name)
    bars = [
        {
            "type": "bar",
            "x": list(table.index),
            "y": marks.rounded(values),
            "name": name,
            "marker": {"color": colour},
            "text": [number(value) for value in values],
            "textposition": "outside",
            "textfont": {"size": 11},
            "constraintext": "none",
            "cliponaxis": False,
            "hovertemplate": "%{x}, %{fullData.name}: %{y:.2f}%<extra></extra>",
        }
        for (name, values), colour in zip(table.items(), (theme.BLUE, theme.RED), strict=True)
    ]
    record = result.tables.get("backtest", pd.DataFrame())
    tried = ""
    if len(record):
        own = record.query("horizon == 1 and model == 'factors' and quantile == 0.05")
        rate = own.set_index("geo")["hit_rate"][worst]
        tried = f" In the backtest, its growth fell below the blue bar in {rate:.0%} of quarters."
    chart = Chart(
        "Growth-at-risk",
        "Quarterly GDP growth undershot one time in twenty, %",
        marks.figure(
            bars,
            xaxis={"showline": False, "ticks": ""},
            yaxis={"range": _roomy(table, 0.3), "nticks": 3},
        ),
        lambda: table.rename_axis("Country").reset_index(),
        message=f"Of {len(now)} countries, {countries.in_sentence(worst)} is most at risk.{tried}",
        note=f"Forecast for {date}.",
    )
    path = ahead[ahead["geo"] == worst].sort_values("period")["gar"]
    change = _change(path, 1, 1, "points on the quarter")
    return Summary(f"{number(path.iloc[-1])}%", f"{countries.name(worst)}, {date}", change, chart)


def of_regions(result: regions.Result) -> Summary:
    """Europe's cohesion."""
    path = paths.cohesions(result)[EUROPE].dropna()
    path = path.set_axis(periods.index(map(str, path.index)))
    chart = Chart(
        "Regional cohesion",
        "From 0 (independent cycles) to 1 (one cycle)",
        _history(path, "Cohesion"),
        lambda: by_period(path.to_frame("Cohesion"), "Year"),
        sample_of(path.index),
        note="Dotted: the average. Shaded: recessions.",
        message=paths.cohesion_sentence(result, EUROPE),
    )
    return Summary(number(path.iloc[-1], 2), str(path.index[-1]), _change(path, 1, 2), chart)


def of_tradeoff(result: tradeoff.Result) -> Summary:
    """The euro's effect on the variances, for all members and by group."""
    effects = {
        tradeoff_words.GROUP_NAMES[group]: row
        for (method, group), row in tradeoff_words.pooled(result).items()
        if method == "did"
    }
    table = pd.DataFrame(effects).T[["percent", "lower", "upper"]].astype(float)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": marks.rounded(table["percent"]),
        "y": list(table.index),
        "marker": {"size": 9, "color": theme.BLUE},
        "error_x": {
            "array": marks.rounded(table["upper"] - table["percent"]),
            "arrayminus": marks.rounded(table["percent"] - table["lower"]),
            "width": 0,
            "color": theme.BLUE,
        },
        "hovertemplate": "%{y}: %{x:+.0f}%<extra></extra>",
    }
    overall = tradeoff_words.pooled(result)["did", "all"]
    figure = marks.figure(
        [dots],
        xaxis={"ticksuffix": "%", "rangemode": "tozero", "showgrid": True, "nticks": 6},
        yaxis={"range": [len(table) - 0.5, -0.5], "showgrid": False},
    )
    headings = ["Group", "Effect, %", "Lower, %", "Upper, %"]
    chart = Chart(
        "The euro and the tradeoff",
        "Variances of inflation and output against non-members",
        figure,
        lambda: table.reset_index().set_axis(headings, axis=1),
        tradeoff_words.sample(result),
        note="Difference-in-differences, with 95% intervals.",
    )
    verdict = tradeoff_words.strength(result) or tradeoff_words.main_effect(result)
    return Summary(
        tradeoff_words.percent(overall["percent"]),
        f"To {periods.in_words(result.tables['variances']['until'].max())}",
        f"95% interval {tradeoff_words.interval(overall)}",
        replace(chart, message=verdict),
    )


SUMMARIES: dict[str, Any] = {
    "divergence": of_divergence,
    "drivers": of_drivers,
    "stance": of_stance,
    "growth": of_growth,
    "regions": of_regions,
    "tradeoff": of_tradeoff,
}
