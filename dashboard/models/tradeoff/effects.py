"""The euro's effect with its interval: for whom, when, and under which specification."""

import numpy as np
import pandas as pd

from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, CONTEXT, category
from dashboard.charts.marks import (
    Columns,
    Dots,
    Mark,
    Rule,
)
from dashboard.models.tradeoff import words
from dashboard.models.tradeoff.words import EFFECT_UNIT, GROUP_NAMES, METHOD_NAMES
from engine import DataError, countries
from engine.tradeoff import Result
from engine.wording import number

_ROLES = {"did": ACTUAL, "ldv": category(0)}
_PER_CENT = Axis(include=(0,), scale="ratio", suffix="%")
_NOTE = "Lines: 95% wild-cluster bootstrap intervals. Hollow: cannot be told from zero."
_EFFECT, _INTERVAL = "Effect, %", ("95% interval from", "95% interval to")
_UNDRAWN = {
    "p_bootstrap": "Bootstrap p-value",
    "output_only": "If all on output, %",
    "inflation_only": "If all on inflation, %",
}


def for_whom(result: Result) -> Chart:
    """The pooled effect for all members, the core and the periphery."""
    rows = pd.DataFrame(words.pooled(result).values())
    members = result.tables["variances"].drop_duplicates("geo")
    periphery = countries.by_name(members["geo"][members["group"] == "periphery"])
    whose = f" Periphery: {countries.names(periphery)}." if rows["group"].nunique() > 1 else ""
    return Chart(
        "The euro's effect, and for whom",
        EFFECT_UNIT,
        dots(rows.set_index(rows["group"].map(GROUP_NAMES)), labelled=True),
        x=Index("Group"),
        order=("Group",),
        y=_PER_CENT,
        decimals=0,
        signed=True,
        sample=words.sample(result),
        height=425,
        note=_NOTE + whose,
        message=words.for_whom(result) or words.main_effect(result),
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
    clear = after["p_bootstrap"].map(words.is_clear).sum()
    peak = np.log1p(after["percent"] / 100).abs().idxmax()
    return Chart(
        f"The euro's effect period by period: {GROUP_NAMES[group].lower()}",
        EFFECT_UNIT,
        [*dots(rows), start],
        x=Index("Period", across=True),
        order=("Period",),
        y=_PER_CENT,
        decimals=0,
        signed=True,
        sample=words.sample(result),
        note=f"{_NOTE} {_joint_tests(result, group)}",
        message=(
            f"The estimate is largest in {peak} ({words.percent(after['percent'][peak])}), and "
            f"can be told from zero in {clear or 'none'} of {len(after)} periods."
        ),
    )


def robustness(result: Result) -> Chart:
    """The pooled effect under every specification."""
    table = result.tables["robustness"]
    names = list(dict.fromkeys(table["specification"]))
    starts = table.drop_duplicates("kind")["specification"].iloc[1:]
    rules = [Rule(at=names.index(name) - 0.5, role=CONTEXT) for name in starts]
    low, high = (words.percent(value) for value in table["percent"].agg(["min", "max"]))
    return Chart(
        "How much the effect depends on the specification",
        EFFECT_UNIT,
        [*dots(table.set_index("specification")), *rules],
        x=Index("Specification", strong=(names[0],)),
        order=("Specification",),
        y=_PER_CENT,
        decimals=0,
        signed=True,
        sample=words.sample(result),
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


def dots(rows: pd.DataFrame, *, labelled: bool = False) -> list[Mark]:
    """Each method's estimates and intervals, at the places that index these rows."""
    marks: list[Mark] = []
    for method, own in rows.groupby("method"):
        name = METHOD_NAMES[method]
        undrawn = own.filter(list(_UNDRAWN)).rename(columns=_UNDRAWN)
        marks += [
            Dots(
                own["percent"],
                name,
                _ROLES[method],
                low=own["lower"],
                high=own["upper"],
                hollow=~own["p_bootstrap"].map(words.is_clear),
                labelled=labelled,
                heading=_EFFECT,
                headings=_INTERVAL,
                keys={"Method": name},
            ),
            Columns(undrawn, keys={"Method": name}),
        ]
    return marks
