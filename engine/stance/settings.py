"""What an analyst can choose."""

from engine.settings import ModelSettings, option


class Settings(ModelSettings):
    """Settings of the joint model of the members' neutral rates."""

    fewest_countries = 3

    lower_bound: float = option(
        0.0,
        "Lower bound of the policy rate",
        "In quarters when the rate is at or below it, a shadow rate is estimated in its place.",
        ge=-1,
        le=1,
    )
    outlier_probability: float = option(
        0.02,
        "Chance of an outlier",
        "The prior probability that a quarter's growth, inflation or change in unemployment "
        "carries a one-off shift.",
        ge=0.001,
        le=0.1,
    )
    lockdowns: bool = option(
        True,
        "Always shift growth in the lockdowns",
        "From 2020 Q1 to 2021 Q3. Otherwise the common cycle can latch on to one country's "
        "lockdowns, and chains disagree on which.",
    )
    chains: int = option(
        4, "Chains", "Independent runs from dispersed starts, which must agree.", ge=2, le=8
    )
    draws: int | None = option(
        None,
        "Draws in each chain",
        "After the warm-up. Empty: as the effort implies.",
        ge=20,
        le=20_000,
    )
