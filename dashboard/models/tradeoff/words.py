"""The euro's effect in sentences, and the names that the charts share."""

import math

from dashboard.charts import wording
from engine import periods
from engine.findings import Finding
from engine.tradeoff import Result, findings, series
from engine.wording import number

METHOD_NAMES = {"did": "Difference-in-differences", "ldv": "Lagged dependent variable"}
COMPARISONS = {"did": "Against all outsiders", "ldv": "Against outsiders with a similar past"}
"""The two methods in plain words."""
GROUP_NAMES = {"all": "Founding members", "core": "Core", "periphery": "Periphery"}
EFFECT_UNIT = "Shift of the tradeoff for shocks of the same size, %; above zero is worse"
CAVEATS = {
    "fragile": "the evidence is fragile: many variants of the study find no clear effect",
    "untested": "no other variant of the study was tried",
    "earlier_drift": "members and outsiders already moved apart before the euro",
    "few_countries": "with so few countries, the intervals are rough",
    "unsettled": "the random draws had not settled for many of the countries",
    "other_causes": "whatever else set members apart, such as the debt crisis, counts as the "
    "euro's effect",
    "no_comparison": "a country's own figures are a plain before and after, not the euro's effect",
}


def inputs(result: Result) -> tuple[str, ...]:
    """The series behind the chosen variant."""
    used = [
        series.GDP,
        series.PRICES,
        series.SHORT_RATE,
        f"shadow_rate_{result.settings.shadow_rate}",
    ]
    return (*used, series.STRESS) if result.settings.financial_stress else tuple(used)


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


def shifts(result: Result) -> dict[str, Finding]:
    """The shift of the tradeoff, by group."""
    found = {group: result.findings.get(name) for group, name in findings.SHIFTS.items()}
    return {group: each for group, each in found.items() if each}


def variances(result: Result) -> dict[str, Finding]:
    """The effect on each variance by itself."""
    return {
        name: result.findings.named(f"{name}_variance")["EA"] for name in ("output", "inflation")
    }


def ends(finding: Finding) -> tuple[float, float]:
    """Of its 95% interval."""
    return finding.band or (-math.inf, math.inf)


def excludes_zero(finding: Finding) -> bool:
    """Whether its interval lies on one side of zero."""
    low, high = ends(finding)
    return low > 0 or high < 0


def percent(value: float) -> str:
    """'+60%'."""
    return f"{number(value, 0, signed=True)}%" if math.isfinite(value) else "no limit"


def interval(finding: Finding) -> str:
    """'+7% to +150%'."""
    return " to ".join(map(percent, ends(finding)))


def compared(value: float, more: str = "higher", less: str = "lower") -> str:
    """'60% higher'."""
    return f"{number(abs(value), 0)}% {more if value > 0 else less}"


def main_effect(result: Result) -> str:
    """The shift of the tradeoff, and whether it is fragile."""
    shift = shifts(result)["all"]
    opening = (
        f"Up to {wording.dated(shift.period)}, the founding members' inflation-output tradeoff"
    )
    if not excludes_zero(shift):
        return f"{opening} was not clearly different with the euro ({percent(shift.value)})."
    doubt = ", on fragile evidence" if "fragile" in shift.caveats else ""
    return f"{opening} was {compared(shift.value, 'worse', 'better')} with the euro{doubt}."


def taken_apart(result: Result) -> str:
    """Which of the two variances moved."""
    found = variances(result)
    moves = [
        f"{name}'s variance was {compared(each.value)}"
        for name, each in found.items()
        if excludes_zero(each)
    ]
    if not moves:
        return "Taken apart, the change in neither variance can be told from zero."
    rest = "".join(
        f"; the change in {name}'s ({percent(each.value)}) cannot be told from zero"
        for name, each in found.items()
        if not excludes_zero(each)
    )
    return f"Taken apart, {' and '.join(moves)} with the euro{rest}."


def strength(result: Result) -> str:
    """How many variants share the chosen one's sign, and how many of those exclude zero."""
    table = result.tables["robustness"]
    tried, same_sign, clear = findings.support(result)
    if tried == 1:
        return ""
    if table["specification"].nunique() == 1:
        second = table.iloc[1]
        verdict = "can" if findings.is_clear(second["p_bootstrap"]) else "cannot"
        effect = percent(second["percent"])
        return f"A second method finds {effect}, which {verdict} be told from zero."
    what = "a worsening" if table["percent"].iloc[0] > 0 else "an improvement"
    if clear == tried:
        return f"All {tried} variants of the study clearly show {what}."
    count = "all" if same_sign == tried else same_sign
    verb = "points" if same_sign == 1 else "point"
    firm = f"{clear or 'none'} of them clearly"
    return f"Of {tried} variants of the study, {count} {verb} to {what}, {firm}."


def for_whom(result: Result) -> str:
    """Whether core and periphery differ."""
    found = shifts(result)
    if "core" not in found:
        return ""
    core, periphery = (percent(found[group].value) for group in ("core", "periphery"))
    differ = findings.is_clear(findings.p_value(result, "did_groups", "core_equals_periphery"))
    verdict = "fared differently" if differ else "cannot be told apart"
    return f"The core ({core}) and the periphery ({periphery}) {verdict}."


def headline(result: Result) -> str:
    """The effect, what it is made of, and how firm it is."""
    drift = "earlier_drift" in shifts(result)["all"].caveats
    warning = f"But {CAVEATS['earlier_drift']}, so it may not be the cause." if drift else ""
    parts = [main_effect(result), warning, taken_apart(result), strength(result)]
    return " ".join(filter(None, parts))
