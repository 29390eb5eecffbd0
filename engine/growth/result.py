"""The estimated model. Scenarios are worked out from it on request, without re-estimation."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from engine import countries, periods, result
from engine.data.folder import PANELS
from engine.errors import DataError, EstimationError
from engine.growth.country import CountryModel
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
        known = self._models.values()
        shocked = np.concatenate(
            [
                model.quantiles(h, shock=model.worst_case(level, factors, h, quantile))
                for model in known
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
        for model in self._models.values():
            start = model.origin(origin)
            shock, level, reached = model.reverse(outcome, factors, start, horizon, quantile)
            row = _scenario(model, start, horizon, quantile, shock)
            rows.append({**row, "level": level, "reached": reached})
        return pd.DataFrame(rows)

    def replay(
        self, period: str, *, quantile: float = 0.05, origin: str | None = None
    ) -> pd.DataFrame:
        """For each country and horizon, the risk if the factors stood as in `period`."""
        rows = []
        for model in self._models.values():
            start = model.origin(origin)
            shock = model.replay(period, start)
            rows += [_scenario(model, start, horizon, quantile, shock) for horizon in HORIZONS]
        return pd.DataFrame(rows)

    @cached_property
    def _unstressed(self) -> tuple[pd.DataFrame, skew_t.SkewT]:
        """The rows of the table `risk`, and their densities without stress."""
        pairs = [(model, h) for model in self._models.values() for h in HORIZONS]
        quantiles = np.concatenate([model.quantiles(h) for model, h in pairs])
        normal, count = skew_t.fit(quantiles), len(self.arrays["actual"])
        columns = {
            "geo": np.repeat([model.geo for model, _ in pairs], count),
            "period": np.ravel([periods.labels(model.quarters + h) for model, h in pairs]),
            "horizon": np.repeat([h for _, h in pairs], count),
            "actual": np.ravel([model.published.iloc[h : h + count] for model, h in pairs]),
            "fit_error": skew_t.fit_error(quantiles, normal),
        }
        return pd.DataFrame(columns), normal

    @cached_property
    def _models(self) -> dict[str, CountryModel]:
        arrays, count = self.arrays, len(self.arrays["actual"])
        quarters = pd.period_range(periods.parse(self.diagnostics["first_quarter"]), periods=count)
        return {
            geo: CountryModel(
                geo,
                quarters,
                self.settings.factor_names,
                arrays["actual"][:, place],
                arrays["later"][:, place],
                predictors(arrays["growth"][:, place], arrays["factors"][place]),
                arrays["coefficients"][place],
                arrays["contour"][place],
                arrays["contour_noise"][place],
            )
            for place, geo in enumerate(self.diagnostics["countries"])
        }


def country_models(estimated: Result) -> dict[str, CountryModel]:
    """Each country's model. Like the functions below, for the dashboard and not public."""
    return estimated._models


def model_of(estimated: Result, geo: str) -> CountryModel:
    """One country's model."""
    if geo not in (known := country_models(estimated)):
        raise DataError(
            f"This growth estimate does not cover {countries.name(geo)}: it is for "
            f"{countries.names(known)}."
        )
    return known[geo]


def record_of(estimated: Result, geo: str, horizon: int) -> Record:
    """One country's backtest, for the quarters whose growth is known."""
    if reason := estimated.diagnostics["no_backtest"]:
        raise EstimationError(reason)
    model, first = model_of(estimated, geo), estimated.settings.first_window - 1 + horizon
    place = estimated.diagnostics["countries"].index(geo)
    parameters = estimated.arrays["backtest"][:, place, HORIZONS.index(horizon), :, :-horizon]
    return Record(horizon, model.quarters[first:], model.actual[first:], skew_t.SkewT(*parameters))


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
    model: CountryModel, origin: int, horizon: int, quantile: float, shock: Floats
) -> dict[str, Any]:
    model.slopes(horizon, quantile)  # checks both
    stressed = skew_t.fit(model.quantiles(horizon, origin, shock))
    measures = _measures(model.normal[horizon - 1, origin], stressed, quantile)
    rarity = model.rarity(origin, shock)
    return {
        "geo": model.geo,
        "period": periods.label(model.quarters[origin] + horizon),
        "horizon": horizon,
        **{name: float(value) for name, value in measures.items()},
        "quarters_as_unusual": rarity.as_unusual,
        "probability": rarity.probability,
        **dict(zip(model.factor_names, shock, strict=True)),
    }
