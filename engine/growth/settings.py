"""What an analyst can choose."""

from typing import Literal

from pydantic import field_validator

from engine import countries
from engine.data.panel_quarters import Transformation
from engine.settings import Countries, ModelSettings, option

COVERED = ("AT", "BE", "DE", "EL", "ES", "FR", "IE", "IT", "NL", "PT")
"""The countries of EA-MD-QD."""
PAPER_COUNTRIES = ("DE", "ES", "FR", "IT")


class Settings(ModelSettings):
    """Settings of growth-at-risk."""

    country_choices = COVERED

    countries: Countries = option(
        PAPER_COUNTRIES,
        "Countries",
        "A group stands for those of its members that EA-MD-QD covers.",
    )
    estimator: Literal["paper", "regularised"] = option(
        "paper",
        "Quantile regressions",
        "The regularised ones cannot cross, and shrink as much as worked best in the backtest.",
        labels={"paper": "Unrestricted (the paper)", "regularised": "Regularised"},
    )
    pandemic: Literal["replace", "rule", "keep"] = option(
        "replace",
        "GDP growth in the pandemic",
        "What the regressions see. Charts and the backtest always use actual growth.",
        labels={
            "replace": "Replace 2020 Q2 and Q3, and any outliers",
            "rule": "Replace outliers only (the paper)",
            "keep": "Keep every quarter",
        },
    )
    ireland: Literal["adjusted", "published"] = option(
        "adjusted",
        "Ireland's GDP",
        "It rose by over a fifth in 2015 Q1, when multinationals moved assets there.",
        labels={"adjusted": "Treat 2015 Q1 as a break", "published": "As published"},
    )
    transformation: Transformation = option(
        "light",
        "Transformations",
        "The paper uses the light ones of its release. They have been revised since.",
        labels={
            "light": "The workbooks' light ones",
            "heavy": "The workbooks' heavy ones",
            "paper": "As printed in the paper's appendix",
        },
    )
    macro_factors: int = option(1, "Euro-area macro factors", ge=1, le=3)
    financial_factors: int = option(1, "Euro-area financial factors", ge=1, le=3)
    country_macro_factors: int = option(2, "Macro factors for each country", ge=0, le=3)
    country_financial_factors: int = option(1, "Financial factors for each country", ge=0, le=3)
    tolerance: float = option(
        1e-3,
        "Tolerance of the EM algorithm",
        "It stops when the log likelihood rises by less than this share.",
        ge=1e-6,
        le=1e-2,
    )
    backtest: bool = option(True, "Backtest", "It takes about half of the time.")
    first_window: int = option(
        32,
        "Quarters before the backtest's first forecast",
        "With 32, the first is made early in 2008.",
        ge=1,
        le=1000,
    )

    @field_validator("countries")
    @classmethod
    def _covered(cls, codes: tuple[str, ...]) -> tuple[str, ...]:
        whole_group = set(codes) >= set(countries.GROUPS["EA19"])
        if (others := [code for code in codes if code not in COVERED]) and not whole_group:
            raise ValueError(
                f"EA-MD-QD does not cover {countries.names(others)}; choose from "
                + ",".join(COVERED)
            )
        return tuple(code for code in codes if code in COVERED)

    @property
    def factor_names(self) -> tuple[str, ...]:
        """The factors in each country's regressions, in their order there."""
        return tuple(
            f"{kind}_{place + 1}"
            for kind in ("macro", "financial", "country_macro", "country_financial")
            for place in range(getattr(self, f"{kind}_factors"))
        )

    @property
    def backtest_model(self) -> str:
        """What the backtest's tables call the chosen estimator."""
        return "factors" if self.estimator == "paper" else "regularised"

    @property
    def fewest_quarters(self) -> int:
        """The shortest sample: three observations a coefficient, four quarters ahead."""
        return max(24, 3 * (2 + len(self.factor_names)) + 4)
