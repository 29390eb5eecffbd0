"""A shock takes one of the paper's six names only if its responses earn it (section 4.1)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from engine.drivers import decompositions, monte_carlo
from engine.drivers.factors import BLOCKS
from engine.drivers.system import System
from engine.drivers.variables import VARIABLE_NAMES
from engine.numerics.jit import Floats
from engine.wording import listing


class Pattern(NamedTuple):
    """The signs of a shock's responses. The first required variable leads, and rises."""

    name: str
    block: str
    required: Mapping[str, int]
    supporting: Mapping[str, int]

    @property
    def lead(self) -> str:
        """The variable that the shock is above all about."""
        return next(iter(self.required))


PATTERNS = {
    "productivity": Pattern(
        "Productivity",
        "mlt",
        {"g": 1, "u": -1, "rw": 1, "pi": -1},
        {"rm": 1, "hr": 1, "nc": -1, "fb": 1},
    ),
    "cost_push": Pattern(
        "Cost push",
        "mlt",
        {"pi": 1, "g": -1, "rw": -1},
        {"rm": -1, "ro": -1, "rl": -1, "gs": 1},
    ),
    "trend_budget": Pattern(
        "Lasting budget gain",
        "mlt",
        {"fb": 1, "u": -1},
        {"rw": 1, "g": 1, "pi": -1, "nc": -1, "gs": -1},
    ),
    "demand": Pattern(
        "Demand", "st", {"pi": 1, "g": 1}, {"u": -1, "rw": -1, "ro": -1, "rl": -1, "rx": -1}
    ),
    "supply": Pattern(
        "Cyclical supply", "st", {"g": 1, "pi": -1}, {"u": -1, "ro": 1, "fb": 1, "mk": 1, "nc": -1}
    ),
    "cycle_budget": Pattern(
        "Cyclical budget gain",
        "st",
        {"fb": 1, "g": 1, "u": -1},
        {"ro": 1, "mk": 1, "hr": 1, "nc": -1},
    ),
}
WINDOWS = {"mlt": slice(12, 61), "st": slice(0, 13)}
"""The months over which a response is averaged."""
WINDOW_WORDS = {"mlt": "after the first year", "st": "within the first year"}
CLEAR = 0.9
"""The share of draws in which a sign must hold to be called clear."""
LEAST_SHARE = 0.25
"""Of what a block's shocks explain of the lead variable, five years ahead."""
_REPLICATIONS = 300


class Evidence(NamedTuple):
    """Frames of common shocks x variables."""

    response: pd.DataFrame
    """The median of the average response."""
    rises: pd.DataFrame
    """The share of draws in which that average is above zero."""
    share: pd.DataFrame
    """Of the variance that the shock's block explains."""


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


def gather_evidence(system: System) -> Evidence:
    """Draws of its own, always the same, so that no name depends on the seed or the effort."""
    rng = np.random.default_rng(0)
    common = monte_carlo.draw_common(system, _REPLICATIONS, rng)
    blocks = np.array([block for block, _ in system.factors.places])
    cited = {code for p in PATTERNS.values() for code in (*p.required, *p.supporting)}
    response, rises, share = {}, {}, {}
    for code in (code for code in system.macro if code in cited):
        paths = monte_carlo.draw_block(system, system.macro[code], common, rng).paths[0]
        means = np.array([paths[WINDOWS[block]].mean(axis=0) for block in blocks])
        draws = monte_carlo.to_shocks(means, common)[range(len(blocks)), range(len(blocks))]
        response[code], rises[code] = np.median(draws, axis=1), np.mean(draws > 0, axis=1)
        variance = decompositions.variances(system, system.macro[code])[-1, 0, : len(blocks)]
        share[code] = variance / ((blocks[:, None] == blocks) @ variance)
    frames = (pd.DataFrame(f, range(len(blocks)), dtype=float) for f in (response, rises, share))
    return Evidence(*frames)


def name_shocks(evidence: Evidence, places: list[tuple[str, int]]) -> Naming:
    """Match shocks and patterns one to one within each block, earning as many names as can be."""
    verdicts: dict[int, Verdict] = {}
    for block in BLOCKS:
        shocks = [place for place, (its, _) in enumerate(places) if its == block]
        codes = [code for code, pattern in PATTERNS.items() if pattern.block == block]
        grid = [[_judge(evidence, shock, code) for code in codes] for shock in shocks]
        scores = [[verdict.score for verdict in row] for row in grid]
        matched = dict(zip(*linear_sum_assignment(scores, maximize=True), strict=True))
        for row, shock in enumerate(shocks):
            verdict = grid[row][matched.get(row, int(np.argmax(scores[row])))]
            if row not in matched and not verdict.failures:
                verdict = verdict._replace(failures=["another shock fits that pattern better"])
            verdicts[shock] = verdict
    rows = [_describe(verdicts[shock], *place) for shock, place in enumerate(places)]
    details = [_details(evidence, k, verdicts[k], row["shock"]) for k, row in enumerate(rows)]
    signs = np.array([verdicts[shock].sign for shock in range(len(places))], dtype=float)
    return Naming(signs, pd.DataFrame(rows), pd.concat(details))


def _judge(evidence: Evidence, shock: int, code: str) -> Verdict:
    pattern = PATTERNS[code]
    rises = evidence.rises.loc[shock]
    sign = -1 if rises.get(pattern.lead, 1) < 0.5 else 1
    failures, doubts, agreement = [], [], []
    for variable, expected in pattern.required.items():
        name = _words(variable)
        if variable not in rises:
            failures.append(f"{name} is not among the variables")
            continue
        agrees = rises[variable] if expected == sign else 1 - rises[variable]
        agreement.append(agrees)
        verb, opposite = ("rises", "falls")[::expected]
        if agrees <= 0.5:
            failures.append(f"{name} {opposite} (in {1 - agrees:.0%} of the draws)")
        elif agrees < CLEAR:
            remark = f"{name} {verb} in only {agrees:.0%} of the draws"
            (failures if variable == pattern.lead else doubts).append(remark)
    share = evidence.share.loc[shock].get(pattern.lead, 0.0)
    if pattern.lead in rises and share < LEAST_SHARE:
        failures.append(
            f"it accounts for only {share:.0%} of what the {BLOCKS[pattern.block]} shocks "
            f"explain of {_words(pattern.lead)}"
        )
    # An earned name outweighs any closeness of fit.
    score = 10 * (not failures) + sum(agreement) / len(pattern.required) + share
    return Verdict(code, sign, score, failures, doubts)


def _describe(verdict: Verdict, block: str, component: int) -> dict[str, str | int]:
    pattern, word = PATTERNS[verdict.pattern], BLOCKS[block]
    signs = effects(pattern.required)
    if verdict.failures:
        code, name, standing = f"{word}_{component}", f"{word.title()} shock {component}", "unnamed"
        reason = (
            f"No name fits. The nearest is {pattern.name.lower()}, which {signs}, "
            f"but here {listing(verdict.failures)}."
        )
    else:
        code, standing = verdict.pattern, "tentative" if verdict.doubts else "firm"
        name = pattern.name + " (tentative)" * bool(verdict.doubts)
        but = f", but {listing(verdict.doubts)}" if verdict.doubts else ""
        reason = f"It {signs} {WINDOW_WORDS[block]}{but}."
    return {
        "shock": code,
        "name": name,
        "block": block,
        "component": component,
        "standing": standing,
        "pattern": verdict.pattern,
        "reason": reason,
    }


def _details(evidence: Evidence, shock: int, verdict: Verdict, code: object) -> pd.DataFrame:
    pattern, rises = PATTERNS[verdict.pattern], evidence.rises.loc[shock]
    expected = {**pattern.required, **pattern.supporting}
    columns = {
        "shock": code,
        "variable": rises.index,
        "response": verdict.sign * evidence.response.loc[shock],
        "rises": rises if verdict.sign > 0 else 1 - rises,
        "share_of_block": evidence.share.loc[shock],
        "expected": [expected.get(variable, 0) for variable in rises.index],
        "required": rises.index.isin(list(pattern.required)),
    }
    return pd.DataFrame(columns)


def effects(signs: Mapping[str, int]) -> str:
    """'raises GDP growth and lowers inflation'."""
    clauses = [
        f"{verb} {listing(names)}"
        for verb, sign in (("raises", 1), ("lowers", -1))
        if (names := [_words(code) for code, its in signs.items() if its == sign])
    ]
    return (", and " if len(signs) > 2 else " and ").join(clauses)


def _words(variable: str) -> str:
    name = VARIABLE_NAMES[variable]
    return name if name.startswith("GDP") else "the " * (variable == "fb") + name.lower()
