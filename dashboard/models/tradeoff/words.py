"""The euro's effect in sentences, and the names that the charts share."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine import periods
from engine.tradeoff import Result
from engine.tradeoff.inference import LEVEL
from engine.wording import number

Row = Mapping[str, Any]

METHOD_NAMES = {"did": "Difference-in-differences", "ldv": "Lagged dependent variable"}
GROUP_NAMES = {"all": "All members", "core": "Core", "periphery": "Periphery"}
EFFECT_UNIT = "Change in both variances, for the same shocks, %"


def sample(result: Result) -> str:
    """The countries and quarters of the regressions."""
    rows = result.tables["variances"]
    first, last = periods.in_words(rows["period"].min()), periods.in_words(rows["until"].max())
    return f"{rows['geo'].nunique()} countries, {first} to {last}"


def years(result: Result) -> dict[str, str]:
    """'1999–02' for each period."""
    rows = result.tables["variances"]
    spans = sorted(set(zip(rows["period"].tolist(), rows["until"].tolist(), strict=True)))
    return {first: f"{first[:4]}–{last[2:4]}" for first, last in spans}


def pooled(result: Result) -> dict[tuple[str, str], Row]:
    """The effect over all euro periods, by method and group."""
    table = result.tables["effects"]
    rows = table[table["period"].to_numpy() == "all"].to_dict("records")
    return {(row["method"], row["group"]): row for row in rows}


def p_value(result: Result, model: str, test: str) -> float:
    """A test's bootstrap p-value; missing where it could not be computed."""
    table = result.tables["tests"]
    found = (table["model"].to_numpy() == model) & (table["test"].to_numpy() == test)
    return float(next(iter(table["p_bootstrap"].to_numpy()[found]), math.nan))


def is_clear(p: float) -> bool:
    """Whether the test rejects at the level of the intervals."""
    return bool(p <= 1 - LEVEL)


def percent(value: float) -> str:
    """'+60%'."""
    return f"{number(value, 0, signed=True)}%" if math.isfinite(value) else "no limit"


def interval(row: Row) -> str:
    """'+7% to +150%'."""
    return f"{percent(row['lower'])} to {percent(row['upper'])}"


def main_effect(result: Result) -> str:
    """What difference-in-differences finds."""
    row = pooled(result)["did", "all"]
    if not is_clear(row["p_bootstrap"]):
        return (
            "The euro's effect on the tradeoff cannot be told from zero: for the same shocks, the "
            f"variances of inflation and output changed by {percent(row['percent'])} against "
            f"non-members (95% interval {interval(row)})."
        )
    size = f"{number(abs(row['percent']), 0)}% {'higher' if row['percent'] > 0 else 'lower'}"
    return (
        f"For the same shocks, the variances of inflation and output were {size} with the euro "
        f"than without it (95% interval {interval(row)})."
    )


def strength(result: Result) -> str:
    """How many specifications share the chosen one's sign, and how many of those exclude zero."""
    table = result.tables["robustness"]
    effects, total = table["percent"].to_numpy(), len(table)
    clear = np.array([is_clear(p) for p in table["p_bootstrap"].tolist()])
    agree = effects * effects[0] > 0
    firm, what = int((agree & clear).sum()), "a worsening" if effects[0] > 0 else "an improvement"
    if total == 1:
        return ""
    if table["specification"].nunique() == 1:
        verdict = "can" if clear[1] else "cannot"
        return f"A second method finds {percent(effects[1])}, which {verdict} be told from zero."
    if firm == total:
        return f"All {total} specifications clearly show {what}."
    count = f"{'all' if agree.all() else f'{agree.sum()} of'} {total} specifications"
    if clear[0] and firm < 2 * total / 3:
        return (
            f"The evidence is fragile: {count} point to {what}, but only {firm} can be told from "
            "zero."
        )
    sentence = f"{count} point to {what}, and {firm or 'none'} can be told from zero."
    return sentence.capitalize() if agree.all() else f"Overall, {sentence}"


def for_whom(result: Result) -> str:
    """Whether core and periphery differ."""
    effects = pooled(result)
    if ("did", "core") not in effects:
        return ""
    core, periphery = (percent(effects["did", g]["percent"]) for g in ("core", "periphery"))
    if is_clear(p_value(result, "did_groups", "core_equals_periphery")):
        return f"The core ({core}) and the periphery ({periphery}) fared differently."
    return f"The core ({core}) and the periphery ({periphery}) cannot be told apart."


def headline(result: Result) -> str:
    """The effect, how firm it is, and for whom."""
    drift = is_clear(p_value(result, "did_periods", "pre_trends"))
    warning = (
        "Members and controls already moved apart before the euro, so it may not be the cause."
    )
    parts = [main_effect(result), warning * drift, strength(result), for_whom(result)]
    return " ".join(filter(None, parts))
