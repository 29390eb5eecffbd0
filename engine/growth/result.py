"""The estimated model. Scenarios are worked out from it on request, without re-estimation."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from engine import countries, periods, result
from engine.data.folder import PANELS
from engine.errors import DataError, EstimationError
from engine.growth.outlook import Outlook
from engine.growth.regressions import HORIZONS, predictors
from engine.growth.scoring import Record
from engine.growth.settings import Settings
from engine.numerics import skew_t
from engine.numerics.jit import Floats


class Result(result.Result[Settings]):
    """Tables and scenarios; docs/models/growth.md lists their columns."""

    model = "growth"
    inputs = (PANELS,)

    def stress(
        self, level: float = 0.95, *, quantile: float = 0.05, factors: str = "joint"
    ) -> pd.DataFrame:
        """The table `risk` for another severity, quantile at risk or set of stressed factors.

        `factors` is "joint", "macro", "financial", or one name from the table `factors`.
        """
        known = self._outlooks.values()
        shocked = np.concatenate(
            [
                outlook.quantiles(h, shock=outlook.worst_case(level, factors, h, quantile))
                for outlook in known
                for h in HORIZONS
            ]
        )
        rows, normal = self._unstressed
        stressed = skew_t.fit(shocked)
        measures = _measures(normal, stressed, quantile)
        errors = skew_t.fit_error(shocked, stressed)
        table = rows.assign(**measures, stressed_fit_error=errors)
        return table[[*rows.columns[:3], *measures, *rows.columns[3:], "stressed_fit_error"]]

    def reverse_stress(
        self,
        outcome: float,
        *,
        horizon: int = 1,
        quantile: float = 0.05,
        factors: str = "joint",
        origin: str | None = None,
    ) -> pd.DataFrame:
        """For each country, the mildest scenario that puts `outcome` at the quantile at risk.

        Where none does, `reached` is false and the row is the scenario that comes closest.
        """
        rows = []
        for outlook in self._outlooks.values():
            start = outlook.origin(origin)
            shock, level, reached = outlook.reverse(outcome, factors, start, horizon, quantile)
            row = _scenario(outlook, start, horizon, quantile, shock)
            rows.append({**row, "level": level, "reached": reached})
        return pd.DataFrame(rows)

    def replay(
        self, period: str, *, quantile: float = 0.05, origin: str | None = None
    ) -> pd.DataFrame:
        """For each country and horizon, the risk if the factors stood as in `period`."""
        rows = []
        for outlook in self._outlooks.values():
            start = outlook.origin(origin)
            shock = outlook.replay(period, start)
            rows += [_scenario(outlook, start, horizon, quantile, shock) for horizon in HORIZONS]
        return pd.DataFrame(rows)

    @cached_property
    def _unstressed(self) -> tuple[pd.DataFrame, skew_t.SkewT]:
        """The rows of the table `risk`, and their densities without stress."""
        pairs = [(outlook, h) for outlook in self._outlooks.values() for h in HORIZONS]
        quantiles = np.concatenate([outlook.quantiles(h) for outlook, h in pairs])
        normal, count = skew_t.fit(quantiles), len(self.arrays["actual"])
        columns = {
            "geo": np.repeat([outlook.geo for outlook, _ in pairs], count),
            "period": np.ravel([periods.labels(outlook.quarters + h) for outlook, h in pairs]),
            "horizon": np.repeat([h for _, h in pairs], count),
            "actual": np.ravel([np.append(o.actual[h:], [np.nan] * h) for o, h in pairs]),
            "fit_error": skew_t.fit_error(quantiles, normal),
        }
        return pd.DataFrame(columns), normal

    @cached_property
    def _outlooks(self) -> dict[str, Outlook]:
        arrays, count = self.arrays, len(self.arrays["actual"])
        quarters = pd.period_range(periods.parse(self.diagnostics["first_quarter"]), periods=count)
        return {
            geo: Outlook(
                geo,
                quarters,
                self.settings.factor_names,
                arrays["actual"][:, place],
                predictors(arrays["growth"][:, place], arrays["factors"][place]),
                arrays["coefficients"][place],
                arrays["contour"][place],
            )
            for place, geo in enumerate(self.diagnostics["countries"])
        }


def outlooks(estimated: Result) -> dict[str, Outlook]:
    """Each country's model. Like the functions below, for the dashboard and not public."""
    return estimated._outlooks


def outlook_of(estimated: Result, geo: str) -> Outlook:
    """One country's model."""
    if geo not in (known := outlooks(estimated)):
        raise DataError(
            f"This growth estimate does not cover {countries.name(geo)}: it is for "
            f"{countries.names(known)}."
        )
    return known[geo]


def record_of(estimated: Result, geo: str, horizon: int) -> Record:
    """One country's backtest, for the quarters whose growth is known."""
    if reason := estimated.diagnostics["no_backtest"]:
        raise EstimationError(reason)
    outlook, first = outlook_of(estimated, geo), estimated.settings.first_window - 1 + horizon
    place = estimated.diagnostics["countries"].index(geo)
    parameters = estimated.arrays["backtest"][:, place, HORIZONS.index(horizon), :, :-horizon]
    return Record(
        horizon, outlook.quarters[first:], outlook.actual[first:], skew_t.SkewT(*parameters)
    )


def _measures(normal: skew_t.SkewT, stressed: skew_t.SkewT, quantile: float) -> dict[str, Floats]:
    return {
        "gar": normal.quantile(quantile),
        "gis": stressed.quantile(quantile),
        "median": normal.quantile(0.5),
        "stressed_median": stressed.quantile(0.5),
        "shortfall": normal.shortfall(quantile),
        "stressed_shortfall": stressed.shortfall(quantile),
        "contraction": normal.probability(0.0),
        "stressed_contraction": stressed.probability(0.0),
    }


def _scenario(
    outlook: Outlook, origin: int, horizon: int, quantile: float, shock: Floats
) -> dict[str, Any]:
    outlook.slopes(horizon, quantile)  # checks both
    stressed = skew_t.fit(outlook.quantiles(horizon, origin, shock))
    measures = _measures(outlook.normal[horizon - 1, origin], stressed, quantile)
    rarity = outlook.rarity(origin, shock)
    return {
        "geo": outlook.geo,
        "period": periods.label(outlook.quarters[origin] + horizon),
        "horizon": horizon,
        **{name: float(value) for name, value in measures.items()},
        "quarters_as_unusual": rarity.as_unusual,
        "probability": rarity.probability,
        **dict(zip(outlook.factor_names, shock, strict=True)),
    }
