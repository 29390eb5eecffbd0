"""The estimated stances, and what can be asked of them without estimating again."""

import math
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from engine import countries, periods, result
from engine.errors import DataError, SettingsError
from engine.numerics.jit import Floats
from engine.stance import official, priors
from engine.stance.groups import AREA
from engine.stance.inputs import INPUTS
from engine.stance.responses import LONGEST, VARIABLES
from engine.stance.settings import Settings
from engine.wording import listing

_BAND = ["median", "lower", "upper"]


class Result(result.Result[Settings]):
    """Tables: findings, paths, groups, latest, dispersion, responses, parameters, outliers,
    revisions, official_gap.

    Bands hold 90% of the posterior.
    """

    model = "stance"
    inputs = (*INPUTS, official.SERIES)

    @property
    def converged(self) -> bool:
        """Whether the chains agree, with enough effective draws, on every latest stance."""
        return bool(self.diagnostics["converged"])

    @cached_property
    def geos(self) -> tuple[str, ...]:
        """The countries that were estimated."""
        return tuple(self.tables["latest"]["geo"][:-1])

    def path(self, variable: str, geo: str = AREA) -> pd.DataFrame:
        """One variable of a country, of `EA` or of a group, by quarter."""
        if (variable, geo) not in self._paths:
            variables = list(dict.fromkeys(name for name, _ in self._paths))
            if variable not in variables:
                raise SettingsError(
                    f"There is no variable {variable!r}. Choose from {listing(variables)}."
                )
            raise DataError(f"This estimate has no {variable} for {countries.name(geo)}.")
        return self._paths[variable, geo].copy()

    def at_rate(self, rate: float) -> pd.DataFrame:
        """Each country's stance in the last quarter if the policy rate were `rate` percent.

        Neutral rates stay as estimated.
        """
        _check_finite(rate, "The policy rate")
        neutral, latest = self.arrays["neutral"], self.tables["latest"]
        stance = rate - self._neutral_band
        return pd.DataFrame(
            {
                "geo": latest["geo"],
                **dict(zip(_BAND, stance, strict=True)),
                "probability_tight": (neutral < rate).mean(axis=0),
                "converged": latest["converged"],
            }
        )

    def rate_shock(self, size: float = 1.0, quarters: int = 4) -> pd.DataFrame:
        """Responses to a policy rate that is `size` points higher for some quarters."""
        if quarters not in range(1, LONGEST + 1):
            raise SettingsError(f"A rate shock lasts from 1 to {LONGEST} quarters, not {quarters}.")
        return self._responses(self.arrays["rate_responses"][int(quarters) - 1], size, 0)

    def yield_shock(self, size: float = 1.0, *, standardised: bool = False) -> pd.DataFrame:
        """Responses to a shock to each country's own yield cycle.

        `size` is in percentage points, or in each country's standard deviations (the paper).
        """
        return self._responses(self.arrays["yield_responses"][int(standardised)], size, 1)

    def clusters(self, count: int = 5) -> pd.DataFrame:
        """The loadings' posterior means by country, in Ward's clusters of their standard scores."""
        if count not in range(1, len(self.geos) + 1):
            raise SettingsError(f"Choose from 1 to {len(self.geos)} clusters, not {count}.")
        loadings, tree = self._tree
        order = hierarchy.leaves_list(tree)
        labels = hierarchy.cut_tree(tree, int(count))[order, 0]
        return loadings.iloc[order].assign(cluster=pd.factorize(labels)[0] + 1).reset_index()

    def parameter_draws(self, parameter: str, geo: str = AREA) -> Floats:
        """Posterior draws of a country's parameter, or of a common one."""
        if parameter in priors.COMMON:
            return self.arrays["common"][:, list(priors.COMMON).index(parameter)].astype(float)
        if parameter not in priors.COUNTRY:
            raise SettingsError(f"There is no parameter {parameter!r}; see the table 'parameters'.")
        if geo not in self.geos:
            raise DataError(f"This estimate has no {parameter} for {countries.name(geo)}.")
        return self.arrays["values"][:, priors.ROW[parameter], self.geos.index(geo)].astype(float)

    def _responses(self, unit: Floats, size: float, shock: int) -> pd.DataFrame:
        _check_finite(size, "The shock's size")
        band = size * unit[[0, 1, 2] if size >= 0 else [0, 2, 1]].transpose(0, 3, 1, 2).astype(
            float
        )
        place, variable, horizon = np.indices(band.shape[1:]).reshape(3, -1)
        converged = self.arrays["response_converged"][shock, variable, place]
        return pd.DataFrame(
            {
                "geo": pd.array([*self.geos, AREA]).take(place),
                "variable": pd.array(VARIABLES).take(variable),
                "horizon": horizon,
                **dict(zip(_BAND, band.reshape(3, -1), strict=True)),
                "mostly_prior": self.arrays["response_from_prior"][place],
                "converged": self.converged & converged,
            }
        )

    @cached_property
    def _neutral_band(self) -> Floats:
        return np.asarray(np.quantile(self.arrays["neutral"], [0.5, 0.95, 0.05], axis=0), float)

    @cached_property
    def _paths(self) -> dict[tuple[str, str], pd.DataFrame]:
        rows = pd.concat(
            [self.tables["paths"], self.tables["groups"].rename(columns={"group": "geo"})]
        )
        codes, labels = pd.factorize(rows["period"])
        numbers = rows[[*_BAND, "member", "r_hat", "converged"]].set_axis(
            periods.index(labels)[codes]
        )
        places = rows.groupby(["variable", "geo"], sort=False).indices
        return {key: numbers.iloc[at[0] : at[-1] + 1] for key, at in places.items()}

    @cached_property
    def _tree(self) -> tuple[pd.DataFrame, Floats]:
        means = self.tables["parameters"].pivot(index="geo", columns="parameter", values="mean")
        loadings = means.loc[list(self.geos), list(priors.LOADINGS)].rename_axis(columns=None)
        estimated = loadings.drop(columns=list(self.settings.fixed), errors="ignore")
        return loadings, hierarchy.ward((estimated - estimated.mean()) / estimated.std())


def _check_finite(value: float, what: str) -> None:
    if not math.isfinite(value):
        raise SettingsError(f"{what} must be a finite number, not {value}.")
