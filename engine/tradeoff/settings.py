"""What an analyst can choose."""

from typing import Literal

import pandas as pd

from engine import periods
from engine.settings import Countries, ModelSettings, PeriodText, option
from engine.tradeoff import groups

GAPS = {"hamilton": "Hamilton filter", "hp": "Hodrick-Prescott filter"}
SHADOW_RATES = {
    "krippner": "Krippner's shadow rate",
    "wu_xia": "Wu and Xia's shadow rate",
    "none": "No shadow rate",
}
IDENTIFICATIONS = {"signs": "Sign restrictions", "cholesky": "Cholesky ordering"}
CENTRES = {"mean": "Around each period's mean", "target": "Around the target and a zero gap"}


class Settings(ModelSettings):
    """Settings of the variability-tradeoff study."""

    country_choices = tuple(sorted({*groups.PAPER, *groups.CORE}))

    countries: Countries = option(
        groups.PAPER,
        "Countries",
        "Founding members of the euro, and controls outside it. A euro-area group stands for its "
        "founding members and the paper's ten controls.",
    )
    start: PeriodText | None = option("1985-Q1", "From", "Empty: as early as the data allow.")
    end: PeriodText | None = option("2019-Q4", "To", "Empty: as late as the data allow.")
    period_length: int = option(
        14, "Quarters in a period", "Variances are taken within each period.", ge=8, le=40
    )
    euro_start: PeriodText = option(
        "1999-Q1", "First quarter with the euro", "Periods are counted from here, both ways."
    )
    output_gap: Literal["hamilton", "hp"] = option("hamilton", "Output gap", labels=GAPS)
    shadow_rate: Literal["krippner", "wu_xia", "none"] = option(
        "krippner",
        "Interest rate at the lower bound",
        "Without the chosen series, the three-month rate is used throughout.",
        labels=SHADOW_RATES,
    )
    financial_stress: bool = option(
        False, "Financial stress in the VAR", "Needs the series financial_stress_index."
    )
    identification: Literal["signs", "cholesky"] = option(
        "signs",
        "Identification of the shocks",
        "Cholesky orders the output gap, inflation and the interest rate.",
        labels=IDENTIFICATIONS,
    )
    sign_quarters: int = option(
        1, "Quarters for which the signs must hold", "1: on impact only.", ge=1, le=20
    )
    variability: Literal["mean", "target"] = option("mean", "Variability", labels=CENTRES)
    inflation_target: float = option(
        2.0, "Inflation target, %", "It cancels in a variance around the mean.", ge=-2, le=10
    )
    lags: int = option(4, "Lags of the VAR", ge=1, le=8)
    prior_tightness: float = option(
        0.2, "Minnesota prior", "Prior standard deviation of an own first lag.", ge=0.01, le=10
    )
    volatility_persistence: float = option(
        0.85, "Persistence of volatility", "1 is Cogley and Sargent's random walk.", ge=0, le=1
    )
    robustness: bool = option(
        True, "Try other specifications", "Most of the time taken goes into these."
    )

    @property
    def first_euro_quarter(self) -> pd.Period:
        """Where the periods are anchored."""
        return periods.parse(self.euro_start).asfreq("Q", "start")
