"""What an analyst can choose."""

from pydantic import field_validator

from engine import divergence
from engine.divergence.measures import MEASURE_NAMES, Measure
from engine.drivers.variables import VARIABLE_NAMES
from engine.settings import PeriodText, option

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
