"""A shock takes a name only if its responses earn it (section 4.1), and keep earning it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.drivers.evidence import Evidence
from engine.drivers.factors import BLOCKS
from engine.drivers.patterns import PATTERNS, Pattern
from engine.drivers.variables import in_sentence
from engine.numerics.jit import Floats
from engine.wording import listing

WINDOW_WORDS = {"mlt": "after the first year", "st": "within the first year"}
CLEAR = 0.9
"""The share of draws in which the lead's sign must hold. In a firm name, every required one."""
LIKELY = 2 / 3
"""The share of draws in which the other required signs must hold."""
LEAST_SHARE = 0.25
"""Of what a block's shocks explain of the lead variable, five years ahead."""
COMPANION_SHARE = 0.1
"""Of a companion variable's whole variance a year ahead: from here on it joins the name."""
LEAST_SURVIVAL, FIRM_SURVIVAL = 0.5, 0.9
"""The shares of the re-runs in which any name, and a firm one, must hold."""
LEAST_LIKENESS = 0.7
"""The correlation with its reference below which a factor is another one."""
_HEADLINE = ("g", "u", "pi", "rw", "fb", "re", "nc")


class Verdict(NamedTuple):
    """One shock against one pattern, after turning the shock by `sign`."""

    pattern: str
    sign: int
    score: float
    failures: list[str]
    doubts: list[str]


class Naming(NamedTuple):
    """`signs` turn each shock; the tables describe the shocks so turned."""

    signs: Floats
    shocks: pd.DataFrame
    evidence: pd.DataFrame
    reruns: pd.DataFrame


def name_shocks(
    evidence: Evidence,
    places: list[tuple[str, int]],
    earned: pd.DataFrame,
    likeness: Sequence[float] = (),
) -> Naming:
    """Name the shocks, given the patterns `earned` in re-runs and the factors' `likeness`."""
    verdicts = assign(evidence, places)
    rows, details, reruns = [], [], []
    for shock, verdict in enumerate(verdicts):
        held = earned[shock] == verdict.pattern
        checked = _checked(verdict, held, likeness[shock] if likeness else 1.0)
        responses = _details(evidence, shock, verdict)
        row = _describe(checked, responses, *places[shock])
        main = _main_effects(responses, places[shock][0])
        moves = listing([in_sentence(code) for code in main])
        rows.append(row | {"moves": moves, "effects": _effects(main), "survival": held.mean()})
        details.append(responses.assign(shock=row["shock"])[["shock", *responses]])
        reruns.append(pd.DataFrame({"shock": row["shock"], "earned": earned[shock], "held": held}))
    signs = np.array([verdict.sign for verdict in verdicts], dtype=float)
    return Naming(signs, pd.DataFrame(rows), pd.concat(details), pd.concat(reruns).reset_index())


def assign(evidence: Evidence, places: list[tuple[str, int]]) -> list[Verdict]:
    """Give each name in turn to the shock of its block that earns it best, if any does.

    The budget's names come late, because the budget gains from any shock that raises growth.
    """
    verdicts: dict[int, Verdict] = {}
    for code, pattern in PATTERNS.items():
        tried = {
            shock: _judge(evidence, shock, code)
            for shock, (block, _) in enumerate(places)
            if block == pattern.block and shock not in verdicts
        }
        if earners := [shock for shock, verdict in tried.items() if not verdict.failures]:
            best = max(earners, key=lambda shock: tried[shock].score)
            verdicts[best] = tried[best]
    given = {verdict.pattern for verdict in verdicts.values()}
    for shock, (block, _) in enumerate(places):
        if shock not in verdicts:
            others = [_judge(evidence, shock, c) for c, p in PATTERNS.items() if p.block == block]
            nearest = max(others, key=lambda verdict: (verdict.pattern not in given, verdict.score))
            failures = nearest.failures or ["another shock fits that name better"]
            verdicts[shock] = nearest._replace(failures=failures)
    return [verdicts[shock] for shock in range(len(places))]


def _judge(evidence: Evidence, shock: int, code: str) -> Verdict:
    pattern = PATTERNS[code]
    rises = evidence.rises.loc[shock].to_dict()
    sign = pattern.required[pattern.lead] * (-1 if rises.get(pattern.lead, 1) < 0.5 else 1)
    failures, doubts, agreement = [], [], []
    for variable, expected in {**pattern.required, **pattern.supporting}.items():
        name, required = in_sentence(variable), variable in pattern.required
        if variable not in rises:
            if required:
                failures.append(f"{name} has no responses")
            continue
        agrees = rises[variable] if expected == sign else 1 - rises[variable]
        agreement.append(agrees)
        verb, opposite = ("rises", "falls") if expected > 0 else ("falls", "rises")
        remark = (
            f"{name} {verb} in only {_percent(agrees)} of the draws"
            if agrees >= 0.5
            else f"{name} {opposite} in {1 - agrees:.0%} of the draws"
        )
        if required and agrees < (CLEAR if variable == pattern.lead else LIKELY):
            failures.append(remark)
        elif agrees < (CLEAR if required else 1 - CLEAR):
            doubts.append(remark)
    share = 0.0
    if pattern.lead in rises:
        lead, share = in_sentence(pattern.lead), evidence.share.loc[shock, pattern.lead]
        of_total = evidence.share_of_total.loc[shock, pattern.lead]
        if share < LEAST_SHARE:
            failures.append(
                f"it accounts for only {_percent(share)} of what the {BLOCKS[pattern.block]} "
                f"shocks explain of {lead}"
            )
        elif of_total < pattern.least_share_of_total:
            failures.append(
                f"it accounts for only {_percent(of_total)} of a year's swings in {lead}"
            )
        if pattern.least_share_of_total:
            share = of_total
    return Verdict(code, sign, sum(agreement) / max(len(agreement), 1) + share, failures, doubts)


def _percent(share: float) -> str:
    """Rounded down, so that a share just under a threshold does not read as reaching it."""
    return f"{int(100 * share + 1e-9)}%"


def _checked(verdict: Verdict, held: pd.Series, likeness: float) -> Verdict:
    """A name that its responses earn may still be lost, or doubted, for being fragile."""
    if verdict.failures:
        return verdict
    record = f"the name holds in only {held.sum()} of the {len(held)} re-runs"
    if likeness < LEAST_LIKENESS:
        weak = f"its factor correlates only {likeness:.2f} with that of the reference window"
        return verdict._replace(failures=[weak])
    if held.mean() < LEAST_SURVIVAL:
        return verdict._replace(failures=[record])
    if (ends := held.loc["end"]).mean() < LEAST_SURVIVAL:
        fleeting = f"the name fails at {(~ends).sum()} of {len(ends)} earlier end dates"
        return verdict._replace(failures=[fleeting])
    if held.mean() < FIRM_SURVIVAL:
        return verdict._replace(doubts=[record, *verdict.doubts])
    return verdict


def _describe(
    verdict: Verdict, responses: pd.DataFrame, block: str, component: int
) -> dict[str, object]:
    pattern, word = PATTERNS[verdict.pattern], BLOCKS[block]
    signs = f"{_effects(pattern.required)} {WINDOW_WORDS[block]}"
    if verdict.failures:
        code, name, standing = f"{word}_{component}", f"{word.title()} shock {component}", "unnamed"
        reason = (
            f"It earns no name. The nearest, “{pattern.name}”, {signs}; but here "
            f"{listing(verdict.failures)}."
        )
    else:
        name, also = _full_name(pattern, responses)
        code, standing, reason = verdict.pattern, "firm", f"It {signs}.{also}"
        if verdict.doubts:
            name, standing = f"{name} (tentative)", "tentative"
            reason += f" But {listing(verdict.doubts)}."
    return {
        "shock": code,
        "name": name,
        "block": block,
        "component": component,
        "standing": standing,
        "pattern": verdict.pattern,
        "reason": reason,
    }


def _full_name(pattern: Pattern, responses: pd.DataFrame) -> tuple[str, str]:
    """The name, widened if the shock clearly moves the pattern's companion too, and why."""
    if (companion := pattern.companion) and companion.variable in responses.index:
        row = responses.loc[companion.variable]
        agrees = row["rises"] if companion.sign > 0 else 1 - row["rises"]
        if agrees >= CLEAR and row["share_of_total"] >= COMPANION_SHARE:
            return companion.name, (
                f" It also {_effects({companion.variable: companion.sign})}, and accounts for "
                f"{row['share_of_total']:.0%} of its swings within a year."
            )
    return pattern.name, ""


def _main_effects(responses: pd.DataFrame, block: str) -> dict[str, int]:
    """Of the headline variables that a shock clearly moves, the two that it accounts for most."""
    clear = responses["rises"].ge(CLEAR) | responses["rises"].le(1 - CLEAR)
    rows = responses[clear & responses["variable"].isin(_HEADLINE)]
    rows = rows.nlargest(2, "share_of_total" if block == "st" else "share_of_block")
    return {row.variable: 1 if row.rises > 0.5 else -1 for row in rows.itertuples()}


def _details(evidence: Evidence, shock: int, verdict: Verdict) -> pd.DataFrame:
    pattern, rises = PATTERNS[verdict.pattern], evidence.rises.loc[shock]
    expected = {**pattern.required, **pattern.supporting}
    columns = {
        "variable": rises.index,
        "response": verdict.sign * evidence.response.loc[shock],
        "rises": rises if verdict.sign > 0 else 1 - rises,
        "share_of_block": evidence.share.loc[shock],
        "expected": [expected.get(variable, 0) for variable in rises.index],
        "required": rises.index.isin(list(pattern.required)),
        "share_of_total": evidence.share_of_total.loc[shock],
    }
    return pd.DataFrame(columns)


def _effects(signs: Mapping[str, int]) -> str:
    """'raises GDP growth and lowers inflation'."""
    clauses = [
        f"{verb} {listing(names)}"
        for verb, sign in (("raises", 1), ("lowers", -1))
        if (names := [in_sentence(code) for code, its in signs.items() if its == sign])
    ]
    return (", and " if len(signs) > 2 else " and ").join(clauses)
