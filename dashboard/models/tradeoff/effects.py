"""The euro's effect with its interval: for whom, when, and under which specification."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart
from dashboard.models.tradeoff import words
from dashboard.models.tradeoff.words import EFFECT_UNIT, GROUP_NAMES, METHOD_NAMES, Row
from engine import DataError, countries
from engine.tradeoff import Result
from engine.wording import number

_STYLES = {"did": (theme.INK, "circle", -1), "ldv": (theme.PALETTE[3], "diamond", 1)}
_TICKS = (-95, -90, -75, -50, 0, 50, 100, 200, 400, 900, 1900)
_FURTHEST = 3.2
"""Where an interval without a limit is cut, in logs."""
_NOTE = "Lines: 95% wild-cluster bootstrap intervals. Hollow: cannot be told from zero."
_HEADINGS = {
    "percent": "Effect, %",
    "lower": "95% interval from",
    "upper": "95% interval to",
    "p_bootstrap": "Bootstrap p-value",
}


def for_whom(result: Result) -> Chart:
    """The pooled effect for all members, the core and the periphery."""
    effects = words.pooled(result)
    groups = [group for group in GROUP_NAMES if ("did", group) in effects]
    rows = [{**row, "place": groups.index(row["group"])} for row in effects.values()]
    figure = _forest(rows, [GROUP_NAMES[group] for group in groups], labelled=True)
    members = result.tables["variances"].drop_duplicates("geo")
    periphery = countries.by_name(members["geo"][members["group"] == "periphery"])
    alone = {"output_only": "If all on output, %", "inflation_only": "If all on inflation, %"}
    return Chart(
        "The euro's effect, and for whom",
        EFFECT_UNIT,
        figure,
        lambda: _table(rows, {"group": "Group"}, alone),
        words.sample(result),
        height=425,
        note=_NOTE + f" Periphery: {countries.names(periphery)}." * (len(groups) > 1),
        message=words.for_whom(result) or words.main_effect(result),
    )


def event_study(result: Result, group: str) -> Chart:
    """The effect period by period, before the euro as well."""
    table, years = result.tables["effects"], words.years(result)
    order = list(years)
    chosen = table[(table["group"] == group) & (table["period"] != "all")].to_dict("records")
    if not chosen:
        raise DataError(f"There are too few countries for “{GROUP_NAMES[group]}” period by period.")
    rows = [{**r, "place": order.index(r["period"]), "years": years[r["period"]]} for r in chosen]
    panel = result.tables["variances"]
    edge = order.index(panel["period"][panel["step"] >= 0].min()) - 0.5
    figure = marks.figure(
        _dots(rows, upright=True),
        xaxis={
            "tickvals": list(range(len(order))),
            "ticktext": list(years.values()),
            "range": [-0.5, len(order) - 0.5],
            "zeroline": False,
        },
        yaxis=_percent_axis(rows),
        shapes=[marks.rule(x=edge)],
        annotations=[
            {"text": "With the euro", "x": edge, "xanchor": "left", "xshift": 4}
            | {"y": 1, "yref": "paper", "font": {"color": theme.MUTED, "size": 12}}
        ],
    )
    after = [row for row in rows if row["place"] > edge and row["method"] == rows[0]["method"]]
    clear = sum(words.is_clear(row["p_bootstrap"]) for row in after)
    peak = max(after, key=lambda row: abs(np.log1p(row["percent"] / 100)))
    return Chart(
        f"The euro's effect period by period: {GROUP_NAMES[group].lower()}",
        EFFECT_UNIT,
        figure,
        lambda: _table(rows, {"years": "Period"}),
        words.sample(result),
        note=f"{_NOTE} {_joint_tests(result, group)}",
        message=(
            f"The estimate is largest in {peak['years']} ({words.percent(peak['percent'])}), and "
            f"can be told from zero in {clear or 'none'} of {len(after)} periods."
        ),
    )


def robustness(result: Result) -> Chart:
    """The pooled effect under every specification."""
    table = result.tables["robustness"]
    names = list(dict.fromkeys(table["specification"]))
    rows = [{**r, "place": names.index(r["specification"])} for r in table.to_dict("records")]
    figure = _forest(rows, [f"<b>{names[0]}</b>", *names[1:]])
    starts = table.drop_duplicates("kind")["specification"].iloc[1:]
    figure["layout"]["shapes"] = [
        marks.rule(y=names.index(name) - 0.5, color=theme.FAINT, dash="solid") for name in starts
    ]
    low, high = (words.percent(value) for value in table["percent"].agg(["min", "max"]))
    return Chart(
        "How much the effect depends on the specification",
        EFFECT_UNIT,
        figure,
        lambda: _table(rows, {"specification": "Specification"}),
        words.sample(result),
        height=max(200, 70 + 29 * len(names)),
        note=_NOTE,
        message=f"Estimates run from {low} to {high}. {words.strength(result)}".strip(),
    )


def _joint_tests(result: Result, group: str) -> str:
    model = "did_periods" if group == "all" else "did_groups_periods"
    tests = {"no drift before the euro": "pre_trends", "no effect in any period": "effects"}
    values = {name: words.p_value(result, model, test) for name, test in tests.items()}
    found = [f"{name}, p = {number(p, 3)}" for name, p in values.items() if np.isfinite(p)]
    whose = "" if group == "all" else " for core and periphery together"
    return f"Joint tests{whose}: {'; '.join(found)}." if found else ""


def _forest(rows: Sequence[Row], names: Sequence[str], labelled: bool = False) -> dict[str, Any]:
    return marks.figure(
        _dots(rows, upright=False, labelled=labelled),
        xaxis={**_percent_axis(rows), "showgrid": True},
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": list(names),
            "range": [len(names) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
            "tickfont": {"color": theme.INK},
        },
    )


def _logs(rows: Sequence[Row], column: str) -> Any:
    """Per cent on a ratio scale, where halving is as far from zero as doubling."""
    ratios = 1 + np.array([row[column] for row in rows]) / 100
    return np.log(ratios.clip(np.exp(-_FURTHEST), np.exp(_FURTHEST)))


def _percent_axis(rows: Sequence[Row]) -> dict[str, Any]:
    low, high = min(_logs(rows, "lower").min(), 0), max(_logs(rows, "upper").max(), 0)
    ticks = sorted({*_TICKS, *((-25, 25, 150) if high - low < 1.7 else ())})
    return {
        "tickvals": np.log1p(np.array(ticks) / 100).tolist(),
        "ticktext": [words.percent(tick) if tick else "0" for tick in ticks],
        "range": [float(low - 0.06 * (high - low)), float(high + 0.06 * (high - low))],
        "tickangle": 0,
        "zeroline": True,
        "zerolinewidth": 1.5,
    }


def _dots(rows: Sequence[Row], upright: bool, labelled: bool = False) -> list[marks.Trace]:
    """Each method's estimates and intervals, side by side at their places."""
    along, across = ("y", "x") if upright else ("x", "y")
    traces = []
    for method, (colour, symbol, side) in _STYLES.items():
        if not (own := [row for row in rows if row["method"] == method]):
            continue
        middle, lower, upper = (_logs(own, column) for column in ("percent", "lower", "upper"))
        fills = [colour if words.is_clear(row["p_bootstrap"]) else "white" for row in own]
        marker = {"symbol": symbol, "size": 9, "line": {"color": colour, "width": 1.5}}
        shared = {"type": "scatter", "name": METHOD_NAMES[method], "mode": "markers"}
        traces += [
            {
                **shared,
                "mode": "markers+text" if labelled else "markers",
                along: marks.rounded(middle),
                across: [row["place"] + side * (0.1 if upright else 0.17) for row in own],
                f"error_{along}": {
                    "array": marks.rounded(upper - middle),
                    "arrayminus": marks.rounded(middle - lower),
                    "color": colour,
                    "thickness": 1.5,
                    "width": 0,
                },
                "marker": {**marker, "color": fills},
                "text": [words.percent(row["percent"]) for row in own],
                "textposition": "top center",
                "textfont": {"size": 12},
                "customdata": [words.interval(row) for row in own],
                "hovertemplate": "%{fullData.name}: %{text} (%{customdata})<extra></extra>",
                "showlegend": False,
            },
            # The legend's mark must not depend on whether the first estimate is hollow.
            {**shared, "x": [None], "y": [None], "marker": {**marker, "color": colour}},
        ]
    return traces


def _table(
    rows: Sequence[Row], keys: Mapping[str, str], extra: Mapping[str, str] | None = None
) -> pd.DataFrame:
    headings = {**keys, "method": "Method", **_HEADINGS, **(extra or {})}
    table = pd.DataFrame(rows).replace({"method": METHOD_NAMES, "group": GROUP_NAMES})
    return table[list(headings)].rename(columns=headings)
