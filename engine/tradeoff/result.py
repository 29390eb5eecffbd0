"""The euro's effect on the tradeoff, and the shocks behind it."""

from engine import result
from engine.tradeoff.series import INPUTS
from engine.tradeoff.settings import Settings


class Result(result.Result[Settings]):
    """Tables of the regressions: findings, coefficients, effects, separate_effects, tests, fit,
    curve, variances, robustness.

    Tables of the countries' VARs: series, irf, fevd, volatility, chains.
    """

    model = "tradeoff"
    inputs = INPUTS
