"""What an analyst can choose."""

from typing import Self

import pandas as pd
from pydantic import field_validator, model_validator

from engine import divergence, periods
from engine.divergence.measures import MEASURE_NAMES, Measure
from engine.drivers.variables import VARIABLE_NAMES
from engine.settings import PeriodText, option

PAPERS_END = "2023-11"
LONGEST_LAG = 12
MOST_FACTORS = 6
REPLICATIONS = {"draft": 200, "full": 1000}

_LAGS = {0: "By the Akaike criterion"} | {lags: str(lags) for lags in range(1, LONGEST_LAG + 1)}
_NEIGHBOURS = "The estimates are pooled with those for one lag fewer and one more."


class Settings(divergence.Settings):
    """Settings of the drivers of divergence, and of the indicators that they explain."""

    end: PeriodText | None = option(
        None, "To", "Empty: the last month with every indicator and three variables in four."
    )
    measure: Measure = option("sd", "Measure of dispersion", labels=MEASURE_NAMES)
    leave_out: tuple[str, ...] = option((), "Variables to leave out", labels=VARIABLE_NAMES)
    cutoff: float = option(
        10.0, "Cut-off in years", "Slower swings are trend, faster ones cycle.", ge=4, le=25
    )
    prune: bool = option(
        False,
        "Drop weak trend terms",
        "Keep only the waves that are significant at 10%, as the paper's tables do. One more month "
        "of data can then change the shocks' names.",
    )
    trend_factors: int = option(3, "Trend factors", ge=1, le=MOST_FACTORS)
    cycle_factors: int = option(3, "Cycle factors", ge=1, le=MOST_FACTORS)
    anchor: bool = option(
        True,
        "Anchor the factors",
        "Turn the factors towards those of the reference window. Without this, components with "
        "nearly equal shares of the variance mix as months are added, and shocks lose their names.",
    )
    reference_start: PeriodText = option("1999-01", "Reference window from")
    reference_end: PeriodText | None = option(
        None,
        "Reference window to",
        "Empty: November 2023, where the paper's sample ends. The demo economy's factors are "
        "defined over all its months, so it uses them all.",
    )
    lags: int = option(
        5, "Lags of the euro-area variables", _NEIGHBOURS, labels=_LAGS, ge=0, le=LONGEST_LAG
    )
    divergence_lags: int = option(
        0, "Lags of the indicators", _NEIGHBOURS, labels=_LAGS, ge=0, le=LONGEST_LAG
    )

    @field_validator("leave_out")
    @classmethod
    def _known_variables(cls, codes: tuple[str, ...]) -> tuple[str, ...]:
        if unknown := [code for code in codes if code not in VARIABLE_NAMES]:
            known = ", ".join(VARIABLE_NAMES)
            raise ValueError(f"{unknown[0][:40]!r} is not a variable; choose from {known}")
        return tuple(code for code in VARIABLE_NAMES if code in codes)

    @model_validator(mode="after")
    def _reference_starts_before_it_ends(self) -> Self:
        first, last = self.reference_span()
        if first > last:
            raise ValueError(
                f"the reference window's start ({self.reference_start}) is after its end "
                f"({periods.label(last)})"
            )
        return self

    def frequencies(self, months: int) -> int:
        """How many whole waves the trend of so long a sample has."""
        return int(months / 12 / self.cutoff)

    def reference_span(self) -> tuple[pd.Period, pd.Period]:
        """The reference window's first and last months."""
        return (
            periods.parse(self.reference_start).asfreq("M", "start"),
            periods.parse(self.reference_end or PAPERS_END).asfreq("M", "end"),
        )
