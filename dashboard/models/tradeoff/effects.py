"""The euro's effect with its interval: for whom, when, and under which specification."""

import numpy as np
import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, CONTEXT, category
from dashboard.charts.marks import Columns, Dots, Mark, Rule
from dashboard.charts.wording import counted, figure
from dashboard.models.tradeoff import words
from dashboard.models.tradeoff.words import COMPARISONS, EFFECT_UNIT, GROUP_NAMES, METHOD_NAMES
from engine import DataError, countries
from engine.tradeoff import Result
from engine.tradeoff.findings import is_clear, p_value

_ROLES = {"did": ACTUAL, "ldv": category(0)}
PER_CENT = Axis(include=(0,), scale="ratio", suffix="%")
_NOTE = "Lines: 95% intervals. Hollow: cannot be told from zero."
_EFFECT, _INTERVAL = "Effect, %", ("95% interval from", "95% interval to")
_UNDRAWN = {
    "p_bootstrap": "Bootstrap p-value",
    "output_only": "If all on output, %",
    "inflation_only": "If all on inflation, %",
}


def for_whom(result: Result) -> Chart:
    """The pooled effect for all members, the core and the periphery."""
    rows = result.tables["effects"].query("period == 'all'")
    members = result.tables["variances"].drop_duplicates("geo")
    periphery = countries.by_name(members["geo"][members["group"] == "periphery"])
    whose = f"Periphery: {countries.names(periphery)}." if rows["group"].nunique() > 1 else ""
    return Chart(
        "The euro's effect, and for whom",
        EFFECT_UNIT,
        _dots(rows.set_index(rows["group"].map(GROUP_NAMES)), labelled=True),
        x=Index("Group"),
        order=("Group",),
        y=PER_CENT,
        decimals=0,
        signed=True,
        height=425,
        note=" ".join(
            filter(None, [words.taken_apart(result), words.for_whom(result), whose, _NOTE])
        ),
        message=words.main_effect(result),
        findings=[words.shifts(result)["all"]],
    )


def taken_apart(result: Result) -> Chart:
    """The shift of the tradeoff beside the effect on each variance by itself."""
    apart = {f"Variance of {name}": each for name, each in words.variances(result).items()}
    found = {"Shift of the tradeoff": words.shifts(result)["all"], **apart}
    rows = pd.DataFrame([(each.value, *words.ends(each)) for each in found.values()], found.keys())
    hollow = pd.Series([not words.excludes_zero(each) for each in found.values()], rows.index)
    return Chart(
        "Output or inflation?",
        "The euro's effect on its founding members, for shocks of the same size, %",
        [
            Dots(
                rows[0],
                _EFFECT,
                ACTUAL,
                low=rows[1],
                high=rows[2],
                headings=_INTERVAL,
                hollow=hollow,
                labelled=True,
            )
        ],
        x=Index("Measure"),
        y=PER_CENT,
        decimals=0,
        signed=True,
        height=220,
        message=words.taken_apart(result),
        findings=list(apart.values()),
        note=f"Output is GDP's distance from its trend. {_NOTE}",
    )


def event_study(result: Result, group: str) -> Chart:
    """The effect period by period, before the euro as well."""
    table, years = result.tables["effects"], words.years(result)
    rows = table[(table["group"] == group) & (table["period"] != "all")]
    if rows.empty:
        raise DataError(f"There are too few countries for “{GROUP_NAMES[group]}” period by period.")
    rows = rows.set_index(rows["period"].map(years)).drop(columns=["output_only", "inflation_only"])
    panel = result.tables["variances"]
    first = panel["period"][panel["step"] >= 0].min()
    after = rows[(rows["period"] >= first) & (rows["method"] == rows["method"].iloc[0])]
    start = Rule(at=rows.index.unique().get_loc(years[first]) - 0.5, label="With the euro")
    clear = after["p_bootstrap"].map(is_clear).sum()
    peak = np.log1p(after["percent"] / 100).abs().idxmax()
    return Chart(
        f"The euro's effect period by period: {GROUP_NAMES[group].lower()}",
        EFFECT_UNIT,
        [*_dots(rows), start],
        x=Index("Period", across=True),
        order=("Period",),
        y=PER_CENT,
        decimals=0,
        signed=True,
        note=f"{_NOTE} {_earlier_drift(result, group)}".strip(),
        message=(
            f"The estimate was largest in {peak} ({words.percent(after['percent'][peak])}), and "
            f"can be told from zero in {clear or 'none'} of {counted(len(after), 'period')}."
        ),
        findings=[words.shifts(result).get(group, words.shifts(result)["all"])],
    )


def robustness(result: Result) -> Chart:
    """The pooled effect under every specification."""
    table = result.tables["robustness"]
    names = list(dict.fromkeys(table["specification"]))
    starts = table.drop_duplicates("kind")["specification"].iloc[1:]
    rules = [Rule(at=names.index(name) - 0.5, role=CONTEXT) for name in starts]
    low, high = (words.percent(value) for value in table["percent"].agg(["min", "max"]))
    return Chart(
        "How much the effect depends on the study's choices",
        EFFECT_UNIT,
        [*_dots(table.set_index("specification")), *rules],
        x=Index("Specification", strong=(names[0],)),
        order=("Specification",),
        y=PER_CENT,
        decimals=0,
        signed=True,
        inputs=result.inputs,
        height=max(200, 70 + 29 * len(names)),
        note=_NOTE,
        message=f"Estimates run from {low} to {high}. {words.strength(result)}".strip(),
        findings=[words.shifts(result)["all"]],
    )


def _earlier_drift(result: Result, group: str) -> str:
    p = p_value(result, "did_periods" if group == "all" else "did_groups_periods", "pre_trends")
    if not np.isfinite(p):
        return ""
    verdict = "is clear" if is_clear(p) else "cannot be told from chance"
    whose = "" if group == "all" else ", for core and periphery together,"
    return f"The drift before the euro{whose} {verdict} (p-value {figure(p, 2)})."


def _dots(rows: pd.DataFrame, *, labelled: bool = False) -> list[Mark]:
    """Each method's estimates and intervals, at the places that index these rows."""
    marks: list[Mark] = []
    for method, own in rows.groupby("method"):
        name = METHOD_NAMES[method]
        undrawn = own.filter(list(_UNDRAWN)).rename(columns=_UNDRAWN)
        marks += [
            Dots(
                own["percent"],
                COMPARISONS[method],
                _ROLES[method],
                low=own["lower"],
                high=own["upper"],
                hollow=~own["p_bootstrap"].map(is_clear),
                labelled=labelled,
                heading=_EFFECT,
                headings=_INTERVAL,
                keys={"Method": name},
            ),
            Columns(undrawn, keys={"Method": name}),
        ]
    return marks
