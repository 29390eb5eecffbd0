"""What an analyst can choose."""

from engine.settings import ModelSettings, option
from engine.stance.priors import SHARED_TREND_INFLATION


class Settings(ModelSettings):
    """Settings of the joint model of the members' neutral rates."""

    fewest_countries = 3

    estimate_delta_pi: bool = option(
        False,
        "Let trend inflation differ for good",
        "As in the paper, estimate each country's lasting multiple of the area's trend inflation "
        "(delta_pi). Countries then rank mostly by their past inflation. Otherwise it is one.",
    )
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

    @property
    def fixed(self) -> dict[str, float]:
        """The countries' parameters that are not estimated, with their values."""
        return {} if self.estimate_delta_pi else SHARED_TREND_INFLATION
