"""Each country's structural shocks, and what they do."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.errors import DataError, EstimationError
from engine.numerics import var
from engine.numerics.jit import Floats, Integers
from engine.tradeoff import groups, identification, varx
from engine.tradeoff.series import FEWEST_QUARTERS, VARIABLES
from engine.tradeoff.settings import Settings

HORIZON = 20
BAND = (0.16, 0.84)
SPARE_QUARTERS = 16
"""That an equation needs beyond one for each of its lagged variables."""
FEWEST_DRAWS = 100
"""That must meet the sign restrictions."""


@dataclass(frozen=True)
class Posterior:
    """A country's reduced form. `series` has the quarters that were explained, without lags."""

    geo: str
    series: pd.DataFrame
    model: varx.Varx
    chain: varx.Chain

    @cached_property
    def relative_variance(self) -> Floats:
        """Draws x n x T: Λ_t over its average through time."""
        return np.asarray(np.exp(self.chain.log_volatility) / self._average_level[..., None])

    @cached_property
    def factor(self) -> Floats:
        """Draws x n x n: the Cholesky factor of the average covariance."""
        spread = np.sqrt(self.model.scale * self._average_level)
        return np.asarray(np.linalg.inv(self.chain.unmixing) * spread[:, None, :])

    @property
    def lag_matrices(self) -> Floats:
        """Draws x lags x n x n."""
        draws, n, _ = self.chain.coefficients.shape
        own = self.chain.coefficients[:, :, : n * self.model.lags]
        return own.reshape(draws, n, self.model.lags, n).transpose(0, 2, 1, 3)

    @cached_property
    def _average_level(self) -> Floats:
        return np.asarray(np.exp(self.chain.log_volatility).mean(axis=2))


@dataclass(frozen=True)
class Structure:
    """The posterior draws that could be identified, and their rotations."""

    posterior: Posterior
    kept: Integers
    rotations: Floats

    @property
    def names(self) -> list[str]:
        """The shocks, in the order of the impact matrix's columns."""
        return [*identification.SHOCKS, "financial"][: self.rotations.shape[1]]

    @property
    def impact(self) -> Floats:
        """Constant through time: scaled by their own volatility, shocks would all look alike."""
        return self.posterior.factor[self.kept] @ self.rotations

    def quarterly(self) -> pd.DataFrame:
        """The variables, and the posterior mean of each shock scaled to a variance of one."""
        model, series = self.posterior.model, self.posterior.series
        inverse = np.linalg.inv(self.impact)
        explained = (inverse @ self.posterior.chain.coefficients[self.kept]).mean(axis=0)
        shocks = (inverse.mean(axis=0) @ model.y - explained @ model.x).T
        scaled = pd.DataFrame(shocks / shocks.std(axis=0), series.index, self.names)
        return pd.concat([series, scaled], axis=1)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Impulse responses, variance decomposition and the shocks' volatility."""
        posterior, variables = self.posterior, list(self.posterior.series)
        responses = var.impulse_responses(posterior.lag_matrices[self.kept], self.impact, HORIZON)
        shares = var.variance_shares(responses[:, :HORIZON]).mean(axis=0)
        squared = self.rotations.transpose(0, 2, 1) ** 2
        volatility = np.sqrt(squared @ posterior.relative_variance[self.kept])
        pairs = {"variable": variables, "shock": self.names}
        when = periods.labels(posterior.series.index)
        return {
            "irf": _grid(
                {**pairs, "horizon": list(range(HORIZON + 1))},
                _bands(responses.transpose(0, 2, 3, 1)),
            ),
            "fevd": _grid(
                {**pairs, "horizon": list(range(1, HORIZON + 1))},
                {"share": shares.transpose(1, 2, 0)},
            ),
            "volatility": _grid({"shock": self.names, "period": when}, _bands(volatility)),
        }


def fit_country(geo: str, series: Mapping[str, pd.DataFrame], settings: Settings) -> Posterior:
    """Sample a country's VAR, with the US block as exogenous."""
    own, world = series[geo].align(series[groups.WORLD][list(VARIABLES)], "inner", axis=0)
    needed = settings.lags + max(FEWEST_QUARTERS, own.shape[1] * settings.lags + SPARE_QUARTERS)
    if len(own) < needed:
        raise DataError(
            f"The series of {countries.name(geo)} are too short: {len(own)} quarters in common "
            f"with the United States, where {settings.lags} lags need {needed}."
        )
    exogenous = world.to_numpy()[:, : 0 if geo == groups.WORLD else None]
    try:
        model = varx.specify(
            own.to_numpy(),
            exogenous,
            settings.lags,
            settings.prior_tightness,
            settings.volatility_persistence,
        )
    except np.linalg.LinAlgError:
        raise DataError(
            f"One of the series of {countries.name(geo)} is an exact function of the others, of "
            "its own past or of the US series, so it has no shocks. Check the data."
        ) from None
    chain = varx.sample(model, *varx.DRAWS[settings.effort], _stream(settings, geo, 0))
    if not np.isfinite(chain.coefficients[-1]).all():
        raise EstimationError(
            f"The sampler broke down for {countries.name(geo)}. Look for a series that stands "
            "still for years, or lower the persistence of volatility."
        )
    return Posterior(geo, own.iloc[settings.lags :], model, chain)


def identify(posterior: Posterior, settings: Settings) -> Structure:
    """Name the shocks, by their signs or by the order of the variables."""
    draws, n = posterior.chain.phi.shape
    if settings.identification == "cholesky":
        return Structure(posterior, np.arange(draws), identification.by_ordering(draws, n))
    responses = var.impulse_responses(
        posterior.lag_matrices, posterior.factor, settings.sign_quarters - 1
    )
    rotations, found = identification.by_signs(responses, _stream(settings, posterior.geo, 1))
    if found.sum() < FEWEST_DRAWS:
        remedy = "Ask for fewer quarters, or use" if settings.sign_quarters > 1 else "Use"
        raise EstimationError(
            f"The sign restrictions are met by {found.sum()} of {draws:,} draws for "
            f"{countries.name(posterior.geo)}, after {identification.MOST_TRIES:,} rotations of "
            f"each; {FEWEST_DRAWS} are needed. {remedy} the Cholesky ordering."
        )
    return Structure(posterior, np.flatnonzero(found), rotations[found])


def _stream(settings: Settings, geo: str, step: int) -> np.random.Generator:
    """A country's draws depend neither on the other countries nor on the number of threads."""
    return np.random.default_rng([settings.seed, zlib.crc32(geo.encode()), step])


def _bands(draws: Floats) -> dict[str, Floats]:
    ordered = np.sort(np.moveaxis(draws, 0, -1).copy(), axis=-1)
    levels = {"median": 0.5, "lower": BAND[0], "upper": BAND[1]}
    return {name: ordered[..., round(p * (len(draws) - 1))] for name, p in levels.items()}


def _grid(axes: Mapping[str, list[str] | list[int]], values: Mapping[str, Floats]) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({name: v.ravel() for name, v in values.items()}, index).reset_index()
