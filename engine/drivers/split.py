"""Each variable as a slow trend and a cycle (equation A2), with the tests of Table A6."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.tools.sm_exceptions import InterpolationWarning
from statsmodels.tsa.stattools import kpss

from engine.numerics.jit import Floats

CRITICAL_VALUES = {
    "kpss": 0.463,
    "kpss_linear": 0.146,
    "becker_enders_lee": 0.102,
    "kpss_cycle": 0.463,
}
"""At 5%, as under the paper's Table A6."""
WEAKEST_TERM = 1.645
"""A term stays in a trend if its t-ratio reaches this: significant at 10%."""


class Split(NamedTuple):
    """Months x variables, and a table of the terms that each trend kept."""

    trend: pd.DataFrame
    cycle: pd.DataFrame
    terms: pd.DataFrame

    def without(self, code: str) -> "Split":
        """With one variable fewer, if it is there."""
        trend, cycle = (part.drop(columns=code, errors="ignore") for part in self[:2])
        return Split(trend, cycle, self.terms)


def fourier_terms(clock: Floats, frequencies: int) -> pd.DataFrame:
    """A constant, half a cosine, and each whole frequency, on a clock that runs from 0 to 1."""
    terms = {"constant": np.ones(len(clock)), "cos_0.5": np.cos(np.pi * clock)}
    for j in range(1, frequencies + 1):
        terms[f"sin_{j}"] = np.sin(2 * np.pi * j * clock)
        terms[f"cos_{j}"] = np.cos(2 * np.pi * j * clock)
    return pd.DataFrame(terms)


def split(values: pd.DataFrame, clock: Floats, frequencies: int, prune: bool) -> Split:
    """Regress each column on the Fourier terms: the fit is its trend, the residual its cycle."""
    terms = fourier_terms(clock, frequencies)
    trend, rows = {}, []
    for code, column in values.items():
        kept, estimates, errors = _regress(column.to_numpy(), terms.to_numpy(), prune)
        trend[code] = terms.to_numpy()[:, kept] @ estimates
        rows += [(code, *row) for row in zip(terms.columns[kept], estimates, errors, strict=True)]
    trends = pd.DataFrame(trend, values.index)
    table = pd.DataFrame(rows, columns=["variable", "term", "estimate", "std_error"])
    return Split(trends, values - trends, table)


def _regress(values: Floats, terms: Floats, prune: bool) -> tuple[list[int], Floats, Floats]:
    """Drop the weakest term until all are significant, or one is left beside the constant."""
    kept = list(range(terms.shape[1]))
    bandwidth = int(4 * (len(values) / 100) ** (2 / 9))
    while True:
        fit = OLS(values, terms[:, kept]).fit(cov_type="HAC", cov_kwds={"maxlags": bandwidth})
        ratios = np.abs(fit.tvalues[1:])
        if not prune or len(ratios) == 1 or ratios.min() >= WEAKEST_TERM:
            return kept, fit.params, fit.bse
        del kept[1 + int(ratios.argmin())]


def stationarity(values: pd.DataFrame, cycle: pd.DataFrame) -> pd.DataFrame:
    """For each variable, the trend's R² and four tests whose null is stationarity."""
    waves = fourier_terms(np.arange(1, len(values) + 1) / len(values), 2).drop(columns="cos_0.5")
    around_waves = values - waves.to_numpy() @ np.linalg.lstsq(waves, values)[0]
    columns = {
        "r2": 1 - cycle.var() / values.var(),
        "kpss": values.apply(_kpss),
        "kpss_linear": values.apply(_kpss, regression="ct"),
        "becker_enders_lee": around_waves.apply(_kpss),
        "kpss_cycle": cycle.apply(_kpss),
    }
    return pd.DataFrame(columns).rename_axis("variable").reset_index()


def _kpss(values: pd.Series, regression: str = "c") -> float:
    with warnings.catch_warnings():
        # They concern the p-value and the shape of what follows it, and neither is used.
        warnings.simplefilter("ignore", InterpolationWarning)
        warnings.simplefilter("ignore", FutureWarning)
        return float(kpss(values.to_numpy(), regression=regression, nlags="auto")[0])
