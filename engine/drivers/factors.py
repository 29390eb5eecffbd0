"""Principal components of the trends and of the cycles, and their dynamics (Tables A7 and A8)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.linalg import orthogonal_procrustes

from engine.drivers import dynamics
from engine.drivers.settings import Settings
from engine.drivers.split import Split
from engine.drivers.variables import THEMES, VARIABLES
from engine.errors import EstimationError
from engine.numerics.jit import Floats

BLOCKS = {"mlt": "trend", "st": "cycle"}
"""The paper's medium- to long-term and short-term blocks, in our words."""
SMALLEST_SHARE = 0.005
"""A component with less of its block's variance than this is no factor."""
LOUDEST_NOISE = 0.1


@dataclass(frozen=True)
class Factors:
    """Standardised, uncorrelated factors, the trends' first."""

    scores: Floats
    """(months, factors)."""
    trends: int
    inputs: dict[str, pd.DataFrame]
    """By block: the standardised series that the components summarise."""
    shares: dict[str, Floats]
    """By block: the share of variance of every component, kept or not."""
    dynamics: tuple[dynamics.Dynamics, ...]
    likeness: tuple[float, ...] = ()
    """Each factor's correlation with its reference. Empty if they are not anchored."""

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


def extract(parts: Split, reference: Split | None, settings: Settings, notes: list[str]) -> Factors:
    """The factors with their dynamics."""
    factors = components(parts, reference, settings)
    fits = tuple(dynamics.autoregression(column.copy()) for column in factors.scores.T)
    for code, fitted in zip(factors.codes, fits, strict=True):
        if fitted.noise > LOUDEST_NOISE:
            notes.append(
                f"{factor_name(code)} is measured with noise ({fitted.noise:.0%} of its "
                "innovations' variance), which its shock takes in, as factors count as observed."
            )
    return replace(factors, dynamics=fits)


def components(parts: Split, reference: Split | None, settings: Settings) -> Factors:
    """The leading components of each block's correlations, turned towards the reference's."""
    inputs, shares, scores = _standardised(parts), {}, []
    references = _standardised(reference) if reference else {}
    likeness: list[float] = []
    for block, count in {"mlt": settings.trend_factors, "st": settings.cycle_factors}.items():
        leading, shares[block] = _leading(inputs[block], count)
        _check_count(block, count, shares[block])
        if references:
            leading, correlations = anchored(leading, _leading(references[block], count)[0])
            likeness += correlations.tolist()
        scores.append(leading.to_numpy())
    return Factors(np.hstack(scores), settings.trend_factors, inputs, shares, (), tuple(likeness))


def anchored(scores: pd.DataFrame, reference: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """The rotation of the components nearest to the reference, and each one's correlation with it.

    Components with nearly equal shares of the variance are defined only up to a rotation, which a
    few more months can change. Rotating keeps them uncorrelated, and what they explain together.
    """
    months = scores.index.intersection(reference.index)
    ours, theirs = (frame.loc[months].to_numpy() for frame in (scores, reference))
    ours, theirs = ours - ours.mean(axis=0), theirs - theirs.mean(axis=0)
    rotation = orthogonal_procrustes(ours, theirs)[0]
    turned = ours @ rotation
    correlations = (turned * theirs).mean(axis=0) / turned.std(axis=0) / theirs.std(axis=0)
    return scores @ rotation, correlations


def _standardised(parts: Split) -> dict[str, pd.DataFrame]:
    trend = parts.trend.to_numpy(copy=True)
    drifting = [VARIABLES[code].drifts for code in parts.trend]
    changes = np.diff(trend[:, drifting], axis=0)
    trend[:, drifting] = np.vstack([changes[:1], changes])
    return {
        block: pd.DataFrame(
            (values - values.mean(axis=0)) / values.std(axis=0),
            parts.cycle.index,
            parts.cycle.columns,
        )
        for block, values in {"mlt": trend, "st": parts.cycle.to_numpy()}.items()
    }


def _leading(inputs: pd.DataFrame, count: int) -> tuple[pd.DataFrame, Floats]:
    """The first components, each rising with its closest variable, and every component's share."""
    left, singular, right = np.linalg.svd(inputs.to_numpy(), full_matrices=False)
    signs = np.sign(right[np.arange(count), np.abs(right[:count]).argmax(axis=1)])
    scores = pd.DataFrame(left[:, :count] * signs * np.sqrt(len(inputs)), inputs.index)
    return scores, singular**2 / np.sum(singular**2)


def factor_name(code: str) -> str:
    """'Trend factor 1'."""
    return code.replace("_", " ").capitalize()


def _themes(loadings: pd.Series) -> str:
    """'interest rates, inflation': the two themes with a variable closest to a factor."""
    closest = {theme: loadings.reindex(codes).abs().max() for theme, codes in THEMES.items()}
    return ", ".join(pd.Series(closest).nlargest(2).index)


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
        correlations = scores @ factors.inputs[block].to_numpy() / len(scores)
        properties.append(
            {
                **key,
                "share": np.mean(correlations**2),
                "persistence": fitted.persistence,
                "period_years": 2 * np.pi / wave.frequency / 12,
                "noise_to_signal": wave.noise,
                "themes": _themes(pd.Series(correlations, values.columns)),
                "reference_correlation": factors.likeness[place] if factors.likeness else np.nan,
            }
        )
        columns = {"variable": values.columns, "loading": correlations, "slope": slopes[place]}
        loadings.append(pd.DataFrame(key | columns))
    return {
        "variance_shares": pd.DataFrame(scree, columns=["block", "component", "share"]),
        "factor_dynamics": pd.DataFrame(properties),
        "loadings": pd.concat(loadings),
    }
