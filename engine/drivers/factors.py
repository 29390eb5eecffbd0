"""Principal components of the trends and of the cycles, and their dynamics (Tables A7 and A8)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from engine.drivers import dynamics
from engine.drivers.settings import Settings
from engine.drivers.split import Split
from engine.drivers.variables import VARIABLES
from engine.errors import EstimationError
from engine.numerics.jit import Floats

BLOCKS = {"mlt": "trend", "st": "cycle"}
"""The paper's medium- to long-term and short-term blocks, in our words."""
SMALLEST_SHARE = 0.005
"""A component with less of its block's variance than this is no factor."""
LOUDEST_NOISE = 0.1


@dataclass(frozen=True)
class Factors:
    """Standardised principal components, the trends' first."""

    scores: Floats
    """(months, factors)."""
    trends: int
    inputs: dict[str, pd.DataFrame]
    """By block: the standardised series that the components summarise."""
    shares: dict[str, Floats]
    """By block: the share of variance of every component, kept or not."""
    dynamics: tuple[dynamics.Dynamics, ...]

    @property
    def places(self) -> list[tuple[str, int]]:
        """The block and component number of each factor."""
        counts = {"mlt": self.trends, "st": self.scores.shape[1] - self.trends}
        return [(block, k) for block, count in counts.items() for k in range(1, count + 1)]

    @property
    def codes(self) -> list[str]:
        """'trend_factor_1', ..."""
        return [f"{BLOCKS[block]}_factor_{k}" for block, k in self.places]

    def turned(self, signs: Floats) -> Self:
        """With some factors upside down, which changes nothing else about them."""
        return replace(self, scores=self.scores * signs)


def extract(parts: Split, settings: Settings, notes: list[str]) -> Factors:
    """Take the leading components of each block's correlations."""
    trend = parts.trend.copy()
    drifting = [code for code in trend if VARIABLES[code].drifts]
    trend[drifting] = trend[drifting].diff().bfill()
    blocks = {"mlt": (trend, settings.trend_factors), "st": (parts.cycle, settings.cycle_factors)}
    scores, inputs, shares = [], {}, {}
    for block, (frame, count) in blocks.items():
        inputs[block] = (frame - frame.mean()) / frame.std(ddof=0)
        left, singular, right = np.linalg.svd(inputs[block].to_numpy(), full_matrices=False)
        shares[block] = singular**2 / np.sum(singular**2)
        _check_count(block, count, shares[block])
        signs = np.sign(right[np.arange(count), np.abs(right[:count]).argmax(axis=1)])
        scores.append(left[:, :count] * signs * np.sqrt(len(frame)))
    joined = np.hstack(scores)
    fits = tuple(dynamics.autoregression(column.copy()) for column in joined.T)
    factors = Factors(joined, settings.trend_factors, inputs, shares, fits)
    for code, fitted in zip(factors.codes, fits, strict=True):
        if fitted.noise > LOUDEST_NOISE:
            notes.append(
                f"{factor_name(code)} is measured with noise ({fitted.noise:.0%} of its "
                "innovations' variance), which its shock takes in, as factors count as observed."
            )
    return factors


def factor_name(code: str) -> str:
    """'Trend factor 1'."""
    return code.replace("_", " ").capitalize()


def _check_count(block: str, count: int, shares: Floats) -> None:
    carried = int(np.sum(shares >= SMALLEST_SHARE))
    if count > carried:
        word = BLOCKS[block]
        remedy = ", or shorten the cut-off" if block == "mlt" else ""
        raise EstimationError(
            f"The data carry only {carried} {word} factors, not {count}: the next explains "
            f"{shares[carried]:.2%} of the {word}s' variance. Ask for fewer{remedy}."
        )


def factor_tables(factors: Factors, values: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The scree, each factor's dynamics, and the loadings."""
    scree = [
        (block, component, share)
        for block, shares in factors.shares.items()
        for component, share in enumerate(shares, start=1)
    ]
    slopes = np.linalg.lstsq(factors.scores, values - values.mean())[0]
    properties, loadings = [], []
    for place, (block, component) in enumerate(factors.places):
        scores, fitted = factors.scores[:, place].copy(), factors.dynamics[place]
        key = {"factor": factors.codes[place], "block": block, "component": component}
        wave = dynamics.cycle(scores)
        properties.append(
            {
                **key,
                "share": factors.shares[block][component - 1],
                "persistence": fitted.persistence,
                "period_years": 2 * np.pi / wave.frequency / 12,
                "noise_to_signal": wave.noise,
            }
        )
        correlations = scores @ factors.inputs[block].to_numpy() / len(scores)
        columns = {"variable": values.columns, "loading": correlations, "slope": slopes[place]}
        loadings.append(pd.DataFrame(key | columns))
    return {
        "variance_shares": pd.DataFrame(scree, columns=["block", "component", "share"]),
        "factor_dynamics": pd.DataFrame(properties),
        "loadings": pd.concat(loadings),
    }
