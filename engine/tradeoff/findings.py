"""What the regressions say about the euro, and how firmly."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from engine.findings import Finding
from engine.tradeoff import inference
from engine.tradeoff.result import Result

PERCENT = "%"
AGAINST = "countries outside the euro, for shocks of the same size"
SHIFTS = {"all": "curve_shift", "core": "curve_shift_core", "periphery": "curve_shift_periphery"}
"""By group, the name of its finding."""
FIRM_SHARE = 2 / 3
"""An effect is fragile unless this share of the specifications shows it clearly."""
HIGHEST_R_HAT = 1.1
MOST_UNSETTLED = 0.25
"""The share of the countries' samplers that may be unsettled without doubt about the whole."""
FEW_CLUSTERS = 5


class Support(NamedTuple):
    """How many specifications were tried, share the chosen one's sign, and also exclude zero."""

    tried: int
    same_sign: int
    clear: int


def find(result: Result) -> Iterator[Finding]:
    """The shift of the curve, for all founders and by group, and each variance's own change.

    These have the code EA, though they cover the founding members only. Each country also has
    its plain change in both variances.
    """
    effects = result.tables["effects"]
    pooled = effects[(effects["method"] == "did") & (effects["period"] == "all")]
    for row in pooled.to_dict("records"):
        yield _effect(result, SHIFTS[row["group"]], row)
    for row in result.tables["separate_effects"].to_dict("records"):
        yield _effect(result, f"{row['variable']}_variance", row)
    yield from _observed(result)


def is_clear(p: float) -> bool:
    """Whether a test rejects at the level of the intervals."""
    return bool(p <= 1 - inference.LEVEL)


def p_value(result: Result, model: str, test: str) -> float:
    """A test's bootstrap p-value; missing where it could not be computed."""
    table = result.tables["tests"]
    found = (table["model"].to_numpy() == model) & (table["test"].to_numpy() == test)
    return float(next(iter(table["p_bootstrap"].to_numpy()[found]), math.nan))


def support(result: Result) -> Support:
    """What the robustness table says about the shift of the curve."""
    table = result.tables["robustness"]
    same_sign = table["percent"] * table["percent"].iloc[0] > 0
    clear = same_sign & table["p_bootstrap"].map(is_clear)
    return Support(len(table), int(same_sign.sum()), int(clear.sum()))


def _effect(result: Result, name: str, row: Mapping[str, Any]) -> Finding:
    rows = result.tables["variances"]
    band = row["lower"], row["upper"]
    finding = Finding(name, "EA", rows["until"].max(), row["percent"], PERCENT, band, AGAINST)
    for doubt in _doubts(result):
        finding = finding.with_caveat(doubt, "provisional")
    return finding.with_caveat("other_causes")


def _observed(result: Result) -> Iterator[Finding]:
    """The mean variance since the euro began against that before, with no allowance for shocks."""
    for geo, rows in result.tables["variances"].groupby("geo"):
        for name in ("output_variance", "inflation_variance"):
            before, after = rows[name].groupby(rows["step"] >= 0).mean()
            yield Finding(
                f"observed_{name}",
                geo,
                rows["until"].max(),
                100 * (after / before - 1),
                PERCENT,
                against="the years before the euro",
                caveats=("no_comparison",),
            )


def _doubts(result: Result) -> Iterator[str]:
    """What weakens the comparison itself, and so every effect that is measured by it."""
    counts = support(result)
    if result.tables["robustness"]["specification"].nunique() == 1:
        yield "untested"
    elif counts.clear < FIRM_SHARE * counts.tried:
        yield "fragile"
    models = ("did_periods", "did_groups_periods")
    if any(is_clear(p_value(result, model, "pre_trends")) for model in models):
        yield "earlier_drift"
    groups = result.tables["variances"].drop_duplicates("geo")["group"]
    if (groups == "control").value_counts().min() < FEW_CLUSTERS:
        yield "few_countries"
    if (result.tables["chains"]["r_hat"] > HIGHEST_R_HAT).mean() > MOST_UNSETTLED:
        yield "unsettled"
