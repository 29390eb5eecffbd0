"""How good the backtest's forecasts were, alone and against the benchmarks."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from engine import periods
from engine.data.transforms import grid, percent
from engine.episodes import PANDEMIC_QUARTERS
from engine.numerics import skew_t
from engine.numerics.jit import Booleans, Floats
from engine.numerics.quantile_regression import pinball
from engine.outlook.backtest import AS_TODAY, MODELS, Backtest
from engine.outlook.forecaster import densities
from engine.outlook.sample import Sample
from engine.outlook.window import LEADS, TARGETS

AT_RISK = 0.05
ALL_PLACES = "all"
CALM_FROM = pd.Period("2013Q1")
BOOTSTRAP_DRAWS, BOOTSTRAP_BLOCK = 999, 8
SCORES = ("pinball", "crps")
_PERCENTS = np.arange(1, 100, 2) / 100


@dataclass(frozen=True)
class Scored:
    """One model's forecasts. Arrays are origins x targets x places, with gaps where unscored."""

    gar: Floats
    median: Floats
    breached: Floats
    pinball: Floats
    crps: Floats

    @classmethod
    def of(cls, quantiles: Floats, actual: Floats) -> Self:
        """Fit the densities, and score them against unreplaced growth."""
        fitted = densities(np.where(np.isfinite(actual)[..., None], quantiles, np.nan))
        curve = skew_t.quantiles(fitted, np.append(_PERCENTS, [AT_RISK, 0.5]))
        gar, median = curve[..., -2], curve[..., -1]
        crps = 2 * pinball(actual[..., None] - curve[..., :-2], _PERCENTS).mean(axis=-1)
        breached = np.where(np.isfinite(gar), actual < gar, np.nan)
        return cls(gar.copy(), median.copy(), breached, pinball(actual - gar, AT_RISK), crps)


def backtest_tables(backtest: Backtest, sample: Sample, seed: int) -> dict[str, pd.DataFrame]:
    """backtest, ratios, record and backtest_forecasts."""
    distinct = {id(quantiles): quantiles for quantiles in backtest.quantiles.values()}
    by_array = {key: Scored.of(quantiles, backtest.actual) for key, quantiles in distinct.items()}
    scored = {key: by_array[id(quantiles)] for key, quantiles in backtest.quantiles.items()}
    today = scored.pop((sample.months, AS_TODAY))
    pandemic = _in_pandemic(backtest.origins)
    calm = ~pandemic & (backtest.origins >= CALM_FROM)[:, None, None]
    draws = _resampled(len(backtest.origins), seed)

    summaries, ratios = [], []
    for (months, model), each in scored.items():
        ours = scored[months, "outlook"]
        summary = _summary(each, np.isfinite(ours.gar), pandemic, sample.geos)
        summaries.append(summary.assign(months=months, model=model))
        if model in MODELS[1:]:
            for name, kept in (("whole", np.ones_like(calm)), ("calm", calm)):
                table = _ratios(ours, each, kept, draws, sample.geos)
                ratios.append(table.assign(months=months, benchmark=model, sample=name))

    against = _ratios(today, scored[sample.months, "ar"], np.ones_like(calm), draws, sample.geos)
    against = against[against["score"] == "pinball"].drop(columns="score")
    record = _summary(today, np.isfinite(today.gar), pandemic, sample.geos)
    return {
        "backtest": _leading(pd.concat(summaries), "geo", "months", "horizon", "model"),
        "ratios": _leading(pd.concat(ratios), "geo", "months", "horizon", "benchmark", "sample"),
        "record": _leading(record.merge(against, how="left"), "geo", "horizon"),
        "backtest_forecasts": _forecasts(backtest, today, scored[sample.months, "ar"], sample.geos),
    }


def _in_pandemic(origins: pd.PeriodIndex) -> Booleans:
    """Origins x targets x 1: whether a quarter forecast was one of the pandemic's."""
    touched = [
        np.any([(origins + h).isin(PANDEMIC_QUARTERS) for h in ahead], axis=0)
        for ahead in TARGETS.values()
    ]
    return np.array(touched).T[..., None]


def _mean(values: Floats, kept: Booleans, axis: int = 0) -> Floats:
    counts = kept.sum(axis=axis)
    return np.asarray(np.where(kept, values, 0).sum(axis=axis) / np.where(counts, counts, np.nan))


def _summary(
    scored: Scored, kept: Booleans, pandemic: Booleans, geos: tuple[str, ...]
) -> pd.DataFrame:
    table = grid(horizon=list(TARGETS), geo=geos).assign(
        forecasts=kept.sum(axis=0).ravel(),
        hits=(kept & (scored.breached == 1)).sum(axis=0).ravel(),
        hit_rate=_mean(scored.breached, kept).ravel(),
        hit_rate_without_pandemic=_mean(scored.breached, kept & ~pandemic).ravel(),
        pinball=_mean(scored.pinball, kept).ravel(),
        crps=_mean(scored.crps, kept).ravel(),
    )
    return table[table["forecasts"] > 0]


def _resampled(count: int, seed: int) -> Floats:
    """Draws x origins: how often a circular block bootstrap takes each, after the data."""
    rng = np.random.default_rng(seed)
    starts = rng.integers(count, size=(BOOTSTRAP_DRAWS, math.ceil(count / BOOTSTRAP_BLOCK), 1))
    taken = ((starts + np.arange(BOOTSTRAP_BLOCK)) % count).reshape(BOOTSTRAP_DRAWS, -1)[:, :count]
    return np.vstack([np.ones(count), [np.bincount(row, minlength=count) for row in taken]])


def _ratios(
    ours: Scored, theirs: Scored, kept: Booleans, draws: Floats, geos: tuple[str, ...]
) -> pd.DataFrame:
    """Each place's loss over the benchmark's, and the mean of those, with 95% intervals.

    A draw takes the same origins in every place, because crises strike them together.
    """
    kept = kept & np.isfinite(ours.gar) & np.isfinite(theirs.gar)
    tables = []
    for score in SCORES:
        above, below = (
            np.tensordot(draws, np.where(kept, getattr(each, score), 0), axes=1)
            for each in (ours, theirs)
        )
        ratios = above / np.where(below > 0, below, np.nan)
        ratios = np.dstack([ratios, _mean(ratios, np.isfinite(ratios), axis=-1)])
        # A draw that holds no scored origin counts as the data itself.
        resampled = np.where(np.isfinite(ratios[1:]), ratios[1:], ratios[0])
        low, high = np.quantile(resampled, [0.025, 0.975], axis=0)
        rows = grid(horizon=list(TARGETS), geo=(*geos, ALL_PLACES), score=[score])
        tables.append(rows.assign(ratio=ratios[0].ravel(), low=low.ravel(), high=high.ravel()))
    return pd.concat(tables).dropna(subset="ratio")


def _forecasts(
    backtest: Backtest, today: Scored, ar: Scored, geos: tuple[str, ...]
) -> pd.DataFrame:
    quarters = np.array([periods.labels(backtest.origins + lead) for lead in LEADS]).T
    table = grid(origin=periods.labels(backtest.origins), horizon=list(TARGETS), geo=geos).assign(
        period=quarters.repeat(len(geos)),
        actual=percent(backtest.actual).ravel(),
        gar=percent(today.gar).ravel(),
        median=percent(today.median).ravel(),
        ar_gar=percent(ar.gar).ravel(),
    )
    return _leading(table.dropna(subset="gar"), "geo", "horizon", "origin")


def _leading(table: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """With these columns first, and sorted by them."""
    return table.set_index(list(keys)).sort_index(kind="stable").reset_index()
