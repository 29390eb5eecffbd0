"""What an analyst can choose."""

from pydantic import field_validator

from engine import countries
from engine.settings import Countries, ModelSettings, PeriodText, option

MOST_MONTHS = 12


class Settings(ModelSettings):
    """Settings of the outlook."""

    countries: Countries = option(
        "EA", "Countries", "Those shown beside the euro area. The model learns from all members."
    )
    start: PeriodText | None = option(None, "From", "Empty: 2000 Q2, which is the earliest.")
    end: PeriodText | None = option(
        None, "Forecast from", "The last quarter of GDP, from 2008 Q1 on. Empty: the latest."
    )
    months: int | None = option(
        None,
        "Months of surveys after that quarter",
        "Empty: all that there are, or two after a quarter of the past.",
        ge=0,
        le=MOST_MONTHS,
    )

    @field_validator("countries")
    @classmethod
    def _members(cls, codes: tuple[str, ...]) -> tuple[str, ...]:
        if others := [code for code in codes if code not in countries.GROUPS["EA"]]:
            raise ValueError(f"the outlook is for euro-area members, not {countries.names(others)}")
        return codes
