"""The shocks that have a name, as the signs of their responses (section 4.1)."""

from collections.abc import Mapping
from typing import NamedTuple


class Companion(NamedTuple):
    """What else a shock of some pattern may move, and its name if it does."""

    variable: str
    sign: int
    name: str


class Pattern(NamedTuple):
    """The signs of a shock's responses. The first required variable leads."""

    name: str
    block: str
    required: Mapping[str, int]
    supporting: Mapping[str, int]
    companion: Companion | None = None
    least_share_of_total: float = 0.0
    """Of the lead's whole variance, a year ahead."""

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
        "Demand",
        "st",
        {"pi": 1, "g": 1},
        {"u": -1, "rw": -1, "ro": -1, "rl": -1, "rx": -1},
        Companion("re", 1, "Demand and energy"),
    ),
    "supply": Pattern(
        "Cyclical supply",
        "st",
        {"g": 1, "pi": -1},
        {"u": -1, "ro": 1, "fb": 1, "mk": 1, "nc": -1},
        Companion("nc", -1, "Supply and financial conditions"),
    ),
    "cycle_budget": Pattern(
        "Cyclical budget balance",
        "st",
        {"fb": 1, "g": 1, "u": -1},
        {"ro": 1, "mk": 1, "hr": 1, "nc": -1},
        least_share_of_total=0.25,
    ),
    # The paper's sixth shock, where it has little to do with the budget.
    "output_and_jobs": Pattern(
        "Output and jobs",
        "st",
        {"u": -1, "g": 1},
        {"ro": 1, "mk": 1, "hr": 1, "nc": -1},
        least_share_of_total=0.25,
    ),
}
REQUIRED = {code for pattern in PATTERNS.values() for code in pattern.required}
CITED = (
    REQUIRED
    | {code for pattern in PATTERNS.values() for code in pattern.supporting}
    | {pattern.companion.variable for pattern in PATTERNS.values() if pattern.companion}
)
