"""What an analyst can choose."""

from typing import Literal

from engine.divergence.measures import MEASURE_NAMES, Measure
from engine.divergence.membership import BENCHMARK_NAMES, Benchmark
from engine.settings import ModelSettings, PeriodText, option


class Settings(ModelSettings):
    """Settings of the divergence indicators."""

    fewest_countries = 3

    start: PeriodText | None = option("1999-01", "From", "Empty: as early as the data allow.")
    benchmark: Benchmark = option(
        "today",
        "Countries counted",
        "The paper counts today's members throughout, even before they joined. That raises the "
        "past average that the present is set against.",
        labels=BENCHMARK_NAMES,
    )
    measure: Measure = option(
        "sd",
        "Measure of dispersion",
        "Used for the episodes and the countries' contributions. The indicators come in all five.",
        labels=MEASURE_NAMES,
    )
    overall_base: Literal["mean", "first_year"] = option(
        "mean",
        "Scale of the overall index",
        "The paper divides each indicator by its 1999 level. Yields were nearly equal then, so "
        "that base lets bonds swamp the other six.",
        labels={"mean": "Each indicator's own average", "first_year": "The first year (the paper)"},
    )
