"""Who is counted, and from when: the benchmark that today's divergence is set against."""

from collections.abc import Iterable
from typing import Literal

from engine.countries import ENTRY_YEAR

Benchmark = Literal["today", "of_the_time", "founders"]

BENCHMARK_NAMES: dict[Benchmark, str] = {
    "today": "Today's members",
    "of_the_time": "The members of the time",
    "founders": "The founders",
}
FOUNDING_YEAR = min(ENTRY_YEAR.values())


def first_years(geos: Iterable[str], benchmark: Benchmark) -> dict[str, int]:
    """The countries that a benchmark counts, each with its first year: 0 if it always counts."""
    if benchmark == "today":
        return dict.fromkeys(geos, 0)
    members = {geo: ENTRY_YEAR[geo] for geo in geos if geo in ENTRY_YEAR}
    if benchmark == "founders":
        return {geo: 0 for geo, year in members.items() if year == FOUNDING_YEAR}
    return members
