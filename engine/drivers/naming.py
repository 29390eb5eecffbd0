"""A shock takes one of the paper's six names only if its responses earn it (section 4.1)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.drivers import decompositions, monte_carlo
from engine.drivers.factors import BLOCKS
from engine.drivers.system import System
from engine.drivers.variables import in_sentence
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
        "Trend budget balance",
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
        "Cyclical budget balance",
        "st",
        {"fb": 1, "g": 1, "u": -1},
        {"ro": 1, "mk": 1, "hr": 1, "nc": -1},
    ),
}
WINDOWS = {"mlt": slice(12, 61), "st": slice(0, 13)}
"""The months over which a response is averaged."""
WINDOW_WORDS = {"mlt": "after the first year", "st": "within the first year"}
CLEAR = 0.9
"""The share of draws in which the lead must rise. In a firm name, every required sign holds so."""
LIKELY = 2 / 3
"""The share of draws in which the other required signs must hold."""
LEAST_SHARE = 0.25
"""Of what a block's shocks explain of the lead variable, five years ahead."""
_REPLICATIONS = 300
_HEADLINE = ("g", "u", "pi", "rw", "fb")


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
    """Give each name in turn to the shock of its block that earns it best, if any does.

    The budget's names come last, because the budget gains from any shock that raises growth.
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
    rows = [_describe(verdicts[shock], *place) for shock, place in enumerate(places)]
    details = [_details(evidence, k, verdicts[k], row["shock"]) for k, row in enumerate(rows)]
    signs = np.array([verdicts[shock].sign for shock in range(len(places))], dtype=float)
    main = [_main_effects(responses) for responses in details]
    shocks = pd.DataFrame(rows).assign(
        moves=[listing([in_sentence(code) for code in its]) for its in main],
        effects=[_effects(its) for its in main],
    )
    return Naming(signs, shocks, pd.concat(details))


def _judge(evidence: Evidence, shock: int, code: str) -> Verdict:
    pattern = PATTERNS[code]
    rises = evidence.rises.loc[shock]
    sign = -1 if rises.get(pattern.lead, 1) < 0.5 else 1
    failures, doubts, agreement = [], [], []
    for variable, expected in {**pattern.required, **pattern.supporting}.items():
        name, required = in_sentence(variable), variable in pattern.required
        if variable not in rises:
            failures += [f"{name} has no responses"] * required
            continue
        agrees = rises[variable] if expected == sign else 1 - rises[variable]
        agreement.append(agrees)
        verb, opposite = ("rises", "falls")[::expected]
        remark = (
            f"{name} {verb} in only {agrees:.0%} of the draws"
            if agrees >= 0.5
            else f"{name} {opposite} in {1 - agrees:.0%} of the draws"
        )
        if required and agrees < (CLEAR if variable == pattern.lead else LIKELY):
            failures.append(remark)
        elif agrees < (CLEAR if required else 1 - CLEAR):
            doubts.append(remark)
    share = evidence.share.loc[shock].get(pattern.lead, 0.0)
    if pattern.lead in rises and share < LEAST_SHARE:
        failures.append(
            f"it accounts for only {share:.0%} of what the {BLOCKS[pattern.block]} shocks "
            f"explain of {in_sentence(pattern.lead)}"
        )
    return Verdict(code, sign, sum(agreement) / max(len(agreement), 1) + share, failures, doubts)


def _describe(verdict: Verdict, block: str, component: int) -> dict[str, str | int]:
    pattern, word = PATTERNS[verdict.pattern], BLOCKS[block]
    signs = f"{_effects(pattern.required)} {WINDOW_WORDS[block]}"
    if verdict.failures:
        code, name, standing = f"{word}_{component}", f"{word.title()} shock {component}", "unnamed"
        reason = (
            f"It earns no name. The nearest, “{pattern.name}”, {signs}; but here "
            f"{listing(verdict.failures)}."
        )
    else:
        code, standing = verdict.pattern, "tentative" if verdict.doubts else "firm"
        name = pattern.name + " (tentative)" * bool(verdict.doubts)
        reason = f"It {signs}." + f" But {listing(verdict.doubts)}." * bool(verdict.doubts)
    return {
        "shock": code,
        "name": name,
        "block": block,
        "component": component,
        "standing": standing,
        "pattern": verdict.pattern,
        "reason": reason,
    }


def _main_effects(details: pd.DataFrame) -> dict[str, int]:
    """Of the headline variables that a shock clearly moves, the two that it accounts for most."""
    clear = details["rises"].ge(CLEAR) | details["rises"].le(1 - CLEAR)
    rows = details[clear & details["variable"].isin(_HEADLINE)].nlargest(2, "share_of_block")
    return {row.variable: 1 if row.rises > 0.5 else -1 for row in rows.itertuples()}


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


def _effects(signs: Mapping[str, int]) -> str:
    """'raises GDP growth and lowers inflation'."""
    clauses = [
        f"{verb} {listing(names)}"
        for verb, sign in (("raises", 1), ("lowers", -1))
        if (names := [in_sentence(code) for code, its in signs.items() if its == sign])
    ]
    return (", and " if len(signs) > 2 else " and ").join(clauses)
