"""What three more months of surveys and share prices would do to the outlook."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import periods
from engine.data.transforms import grid, percent
from engine.errors import SettingsError
from engine.numerics import skew_t
from engine.numerics.jit import Booleans, Floats
from engine.outlook.forecaster import Forecaster, densities
from engine.outlook.indicators import SENTIMENT_CHANGE, SHARES_CHANGE, indicators
from engine.outlook.sample import Monthly, Sample
from engine.outlook.scoring import AT_RISK
from engine.outlook.window import FEWEST_ROWS, LEADS, TARGETS, Window

STEPS = 3
LARGEST_SENTIMENT_MOVE, LARGEST_SHARES_MOVE = 60, 90


class Replay(NamedTuple):
    """Three months of the past."""

    month: pd.Period
    """The last before the moves."""
    quarter: pd.Period
    """What really happened is growth over the four quarters after this one."""


REPLAYS = {
    "2008": Replay(pd.Period("2008-08"), pd.Period("2008Q2")),
    "2011": Replay(pd.Period("2011-06"), pd.Period("2011Q2")),
    "2022": Replay(pd.Period("2022-02"), pd.Period("2021Q4")),
}


class Moves(NamedTuple):
    """Months x places: how far each series stands from its latest level, with gaps."""

    sentiment: Floats
    shares: Floats


@dataclass(frozen=True)
class Simulator:
    """The model refitted for three more months of surveys and shares, but not of production."""

    forecaster: Forecaster
    edge: Monthly
    """From the origin's quarter on."""
    months: int
    geos: tuple[str, ...]
    origin: pd.Period
    published: Booleans
    """Targets x places: outcomes that are out already, and that nothing can change."""

    @cached_property
    def movable(self) -> tuple[Booleans, Booleans]:
        """The places whose sentiment is current, and those whose share prices are."""
        used = self.forecaster.used(self._indicators(self.steady(0, 0)))
        return used[:, SENTIMENT_CHANGE], used[:, SHARES_CHANGE]

    def steady(self, sentiment: float, shares: float, geo: str | None = None) -> Moves:
        """Moves in three equal steps, of so many points and so many percent.

        With `geo`, that member alone moves, and the area's sentiment by its share in GDP.
        """
        if not (abs(sentiment) <= LARGEST_SENTIMENT_MOVE and abs(shares) <= LARGEST_SHARES_MOVE):
            raise SettingsError(
                f"A scenario can move sentiment by up to {LARGEST_SENTIMENT_MOVE} points, and "
                f"share prices by up to {LARGEST_SHARES_MOVE}%."
            )
        reach = np.ones(len(self.geos))
        if geo is not None:
            if geo not in self.geos[:-1]:
                raise SettingsError(f"{geo[:40]!r} is not a member that this outlook covers.")
            reach = (np.array(self.geos) == geo).astype(float)
            weights = self.edge.weights[0]
            reach[-1] = weights @ (reach * self.movable[0]) / weights.sum()
        path = np.outer(np.arange(1, STEPS + 1) / STEPS, reach)
        return Moves(sentiment * path, 100 * np.log1p(shares * path / 100))

    def changes(self, moves: Moves) -> pd.DataFrame:
        """By place and horizon, the change from three months in which nothing moves.

        A place whose own sentiment cannot be moved would look safe, so it has gaps instead.
        """
        change = np.where(self.published[..., None], 0, self._measures(moves) - self._at_rest)
        comparable = self.movable[0] & np.isfinite(moves.sentiment).all(axis=0)
        change[:, ~comparable] = np.nan
        quarters = [periods.label(self.origin + lead) for lead in LEADS]
        table = grid(geo=self.geos, horizon=list(TARGETS))
        return table.assign(
            period=np.tile(quarters, len(self.geos)),
            gar_change=change[..., 0].T.ravel(),
            median_change=change[..., 1].T.ravel(),
        )

    @cached_property
    def _at_rest(self) -> Floats:
        return self._measures(self.steady(0, 0))

    def _measures(self, moves: Moves) -> Floats:
        """Targets x places x (growth-at-risk, the median)."""
        fitted = densities(self.forecaster.quantiles(self._indicators(moves)))
        return percent(skew_t.quantiles(fitted, np.array([AT_RISK, 0.5])))

    def _indicators(self, moves: Moves) -> Floats:
        def extended(series: Floats, move: Floats) -> Floats:
            return np.vstack([series, series[-1] + np.nan_to_num(move)])

        edge = replace(
            self.edge,
            sentiment=extended(self.edge.sentiment, moves.sentiment),
            shares=extended(self.edge.shares, moves.shares),
        )
        return np.asarray(indicators(edge, self.months + STEPS, self.months - 2)[0])


def refit(sample: Sample, window: Window) -> Forecaster:
    """The forecaster that a `Simulator` needs."""
    months = sample.months + STEPS
    return Forecaster.fit(window, indicators(sample.monthly, months, sample.months - 2), months)


def replayed_moves(sample: Sample) -> dict[str, Moves]:
    """Each place's own moves, in the replays that the sample holds."""
    moves = {}
    for name, replay in REPLAYS.items():
        start = (replay.month - sample.quarters[0].asfreq("M", "start")).n
        if 0 <= start < len(sample.monthly.shares) - STEPS:
            paths = sample.monthly.sentiment, sample.monthly.shares
            moves[name] = Moves(*(p[start + 1 : start + 1 + STEPS] - p[start] for p in paths))
    return moves


def replay_table(sample: Sample, window: Window, moves: dict[str, Moves]) -> pd.DataFrame:
    """By replay and place: the moves, and the growth that really followed."""
    rows = []
    for name, move in moves.items():
        after = (REPLAYS[name].quarter - sample.quarters[0]).n + 1
        actual = percent(sample.published[after : after + 4].sum(axis=0))
        usual = percent(4 * window.growth[: max(after, 1)].mean(axis=0))
        columns = move.sentiment[-1], percent(move.shares[-1]), actual, actual - usual
        rows += [(geo, name, *values) for geo, *values in zip(sample.geos, *columns, strict=True)]
    return pd.DataFrame(
        rows, columns=["geo", "scenario", "sentiment", "shares", "actual", "shortfall"]
    )


def sentiment_with_shares(monthly: Monthly) -> float | None:
    """The mean change in a member's sentiment over three months in which shares fell 15 to 25%."""
    shares = percent(monthly.shares[STEPS:] - monthly.shares[:-STEPS])
    sentiment = (monthly.sentiment[STEPS:] - monthly.sentiment[:-STEPS])[: len(shares)]
    changes = sentiment[(np.abs(shares + 20) <= 5) & np.isfinite(sentiment)]
    return float(changes.mean()) if len(changes) >= FEWEST_ROWS else None
