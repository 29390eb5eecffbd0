"""The members' forecasts, ranked and mapped."""

from dataclasses import replace

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import ACTUAL, MAIN, Scale
from dashboard.charts.common import by_sign, extremes
from dashboard.charts.forecasts import chance, growth
from dashboard.charts.marks import Bars, Columns, Map
from dashboard.charts.outlines import outlines
from dashboard.models.outlook import record, words
from dashboard.models.outlook.view import figures
from engine import DataError, Dataset, countries
from engine.outlook import Result
from engine.outlook.sample import AREA

HEADINGS = {measure: f"{name}, %" for measure, name in words.MEASURES.items()}


def ranking(result: Result, horizon: str, measure: str) -> Chart:
    """The worst first."""
    chart, found = _without_marks(result, horizon, measure), figures(result, horizon)
    frame = pd.DataFrame(
        [{HEADINGS[name]: own[name].value for name in HEADINGS} for own in found.values()],
        [countries.name(geo) for geo in found],
    ).sort_values(HEADINGS[measure], ascending=measure != "contraction", kind="stable")
    values = frame[HEADINGS[measure]]
    roles = pd.Series(MAIN, values.index) if measure == "contraction" else by_sign(values, -1)
    roles[roles.index == countries.name(AREA)] = ACTUAL
    marks = Columns(frame), Bars(values, HEADINGS[measure], roles=roles)
    return replace(chart, marks=marks, height=60 + 21 * len(frame))


def on_map(result: Result, horizon: str, measure: str, data: Dataset) -> Chart:
    """The same, by colour."""
    chart, shapes = _without_marks(result, horizon, measure), outlines(data, "nuts0")
    shown = {
        each.geo: each.value for each in chart.also_shown if each.quotable and each.geo != AREA
    }
    scale = Scale(0, centre=None) if measure == "contraction" else Scale(worry=-1)
    return replace(
        chart,
        title=f"On the map: {wording.lower(chart.title)}",
        marks=[Map(pd.Series(shown, dtype=float), HEADINGS[measure], shapes, scale)],
        height=500,
        note=f"{chart.note} {shapes.credit}",
    )


def _without_marks(result: Result, horizon: str, measure: str) -> Chart:
    when = words.when(result, horizon, dated=True)
    every = [own[measure] for own in figures(result, horizon).values()]
    if not every:
        raise DataError(f"GDP for {when} is out for every place, so nothing is forecast.")
    members = [each for each in every if each.geo != AREA]
    ends = extremes(members)
    sides = ["highest", "lowest"] if measure == "contraction" else ["lowest", "highest"]
    named = {side: ends[side] for side in sides if side in ends and len(members) > 1}
    clauses = [
        f"{side} in {countries.in_sentence(each.geo)} "
        f"({chance(each) if measure == 'contraction' else growth(each.value)})"
        for side, each in named.items()
    ]
    message = f"No member stands out in {when}."
    if clauses:
        message = f"For {when}, {words.SUBJECTS[measure]} is {' and '.join(clauses)}."
    note = words.basis(result)
    if out := [geo for geo in result.diagnostics["places"] if geo not in figures(result, horizon)]:
        names = countries.names(out)
        note += f" Left out, with GDP already out and a fan that starts later: {names}."
    return Chart(
        f"{words.MEASURES[measure]} in {words.when(result, horizon)}",
        "%" if measure == "contraction" else words.unit(horizon),
        x=Index("Place"),
        decimals=0 if measure == "contraction" else 1,
        message=message,
        findings=list(named.values()),
        also_shown=every,
        caveats=(*record.on_average(result, horizon), *words.timing(result, horizon)),
        note=note,
    )
