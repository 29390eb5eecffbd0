"""What an analyst can choose."""

from typing import Literal

from engine.countries import NAMES
from engine.settings import Countries, ModelSettings, option

NUTS_COUNTRIES = tuple(sorted(set(NAMES) - {"AU", "CA", "EA", "JP", "NZ", "US"}))
PAPER_COUNTRIES = (
    "AT", "BE", "DE", "DK", "EL", "ES", "FI", "FR", "IE", "IT", "LU", "NL", "NO", "PT", "SE", "UK",
)  # fmt: skip
SWEEPS = {"draft": (100, 400), "full": (1000, 6000)}
"""Sweeps discarded and kept, for each pair."""


class Settings(ModelSettings):
    """Settings of the regional synchronisation model."""

    country_choices = NUTS_COUNTRIES
    fewest_countries = 0

    countries: Countries = option((), "Countries", "Empty: every country with regional data.")
    pandemic: Literal["cap", "skip", "keep"] = option(
        "cap",
        "Growth in 2020 and 2021",
        "Left as it is, 2020 can become a region's only recession. Capped, it counts as no worse "
        "than the region's worst other year, and 2021 as no better than its best.",
        labels={"cap": "Capped", "skip": "Treated as missing", "keep": "As published"},
    )
    breaks: Literal["skip", "keep"] = option(
        "skip",
        "Breaks in the data",
        "Known level breaks, jumps, and years in which all of a country's regions were given one "
        "growth rate. They can pass for synchronisation.",
        labels={"skip": "Treated as missing", "keep": "As published"},
    )
    forgetting_factor: float | None = option(
        None,
        "Forgetting factor",
        "The share of its evidence that a pair carries into the next year. Empty: estimated. At "
        "0.99, with the breaks as published, the paper's border effect returns.",
        gt=0,
        le=1,
    )
    largest_jump: float = option(
        20,
        "Largest believable growth, %",
        "Outside the pandemic, a larger rise or fall in one year counts as a break.",
        ge=5,
        le=100,
    )
    fewest_years: int = option(
        10,
        "Fewest years",
        "A region needs this many years of growth, and a pair this many in common.",
        ge=5,
        le=60,
    )
