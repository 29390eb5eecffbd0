"""How good a run of density forecasts was."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from engine import periods
from engine.episodes import PANDEMIC_QUARTERS
from engine.growth.backtest import MODELS
from engine.numerics.jit import Booleans, Floats
from engine.numerics.quantile_regression import pinball
from engine.numerics.skew_t import SkewT

_PERCENTS = (np.arange(50) + 0.5) / 50


@dataclass(frozen=True)
class Record:
    """One country's forecasts at one horizon, beside what happened."""

    horizon: int
    quarters: pd.PeriodIndex
    """The quarters forecast."""
    actual: Floats
    densities: SkewT
    """Models x quarters."""

    def without_pandemic(self) -> "Record":
        """The record less three quarters that outweigh all others in any average loss."""
        kept = ~self.quarters.isin(PANDEMIC_QUARTERS)
        return Record(self.horizon, self.quarters[kept], self.actual[kept], self.densities[:, kept])

    @cached_property
    def pit(self) -> Floats:
        """Models x quarters: the probability that was given to an outcome below the actual one."""
        return self.densities.probability(self.actual)

    @cached_property
    def crps(self) -> Floats:
        """Models x quarters: the continuous ranked probability score, twice the mean check loss."""
        errors = self.actual[:, None] - self.densities[..., None].quantile(_PERCENTS)
        return np.asarray(2 * pinball(errors, _PERCENTS).mean(axis=-1))

    def losses(self, level: float) -> Floats:
        """Each model's mean check loss at one quantile."""
        return np.asarray(pinball(self.actual - self.densities.quantile(level), level).mean(axis=1))

    def scores(self, levels: Floats) -> pd.DataFrame:
        """A row for each model and quantile."""
        errors = self.actual - self.densities[:, None].quantile(levels[:, None])
        hits, losses = errors < 0, pinball(errors, levels[:, None])
        count, total = len(self.actual), hits.sum(axis=-1)
        independent = independence_p(hits) if self.horizon == 1 else np.full(total.shape, np.nan)
        columns = {
            "model": np.repeat(MODELS, len(levels)),
            "quantile": np.tile(levels, len(MODELS)),
            "forecasts": np.full(total.shape, count),
            "hits": total,
            "hit_rate": total / count,
            "coverage_p": coverage_p(total, count, levels),
            "independence_p": independent,
            "pinball": losses.mean(axis=-1),
            "difference_p": difference_p(losses - losses[0], self.horizon),
        }
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})

    def forecasts(self) -> pd.DataFrame:
        """A row for each model and quarter."""
        columns = {
            "model": np.repeat(MODELS, len(self.actual)),
            "period": np.tile(periods.labels(self.quarters), len(MODELS)),
            "actual": np.tile(self.actual, len(MODELS)),
            "gar": self.densities.quantile(0.05),
            "median": self.densities.quantile(0.5),
            "pit": self.pit,
            "crps": self.crps,
        }
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


def coverage_p(hits: np.ndarray, count: int, level: Floats | float) -> Floats:
    """The exact two-sided binomial test that outcomes fall below a quantile as often as it says."""
    fewer, more = special.bdtr(hits, count, level), special.bdtr(count - hits, count, 1 - level)
    return np.asarray(np.minimum(2 * np.minimum(fewer, more), 1))


def independence_p(hits: Booleans) -> Floats:
    """Christoffersen's test that a hit is no likelier after a hit. Time is the last axis."""

    def likelihood(among: Booleans) -> Floats:
        total, count = among.sum(axis=-1), (among & hits[..., 1:]).sum(axis=-1)
        rate = count / np.maximum(total, 1)
        return np.asarray(special.xlogy(count, rate) + special.xlogy(total - count, 1 - rate))

    before = hits[..., :-1]
    ratio = likelihood(before) + likelihood(~before) - likelihood(np.ones_like(before))
    return np.asarray(special.chdtrc(1, np.maximum(2 * ratio, 0)))


def difference_p(differences: Floats, horizon: int) -> Floats:
    """Diebold and Mariano's test that losses differ, with Bartlett weights over `horizon` lags."""
    count, mean = differences.shape[-1], differences.mean(axis=-1)
    centred = differences - mean[..., None]
    variance = (centred**2).sum(axis=-1)
    for lag in range(1, horizon + 1):
        weight = 2 * (1 - lag / (horizon + 1))
        variance += weight * (centred[..., lag:] * centred[..., :-lag]).sum(axis=-1)
    statistic = count * mean / np.sqrt(np.where(variance > 0, variance, np.nan))
    return np.asarray(2 * special.stdtr(count - 1, -np.abs(statistic)))
