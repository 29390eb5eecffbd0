"""Both FAVARs at three lag lengths, identified: everything that responses are computed from."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.drivers import favar
from engine.drivers.factors import Factors
from engine.drivers.identification import thick_impact
from engine.drivers.sample import Sample
from engine.drivers.settings import LONGEST_LAG, Settings
from engine.drivers.variables import VARIABLE_NAMES
from engine.errors import DataError, EstimationError
from engine.numerics import var
from engine.numerics.jit import Floats
from engine.wording import listing

SLOW_TO_FAST = ("nd", "ld", "rd", "cd", "bd", "sd", "fd")
"""The recursive order that identifies the indicators' own shocks (appendix A3)."""
LAG_LENGTHS = 3
OWN = "own"


class Block(NamedTuple):
    """A group of series, at each of the lag lengths at which it is stable."""

    name: str
    values: pd.DataFrame
    """Months x the series that are reported."""
    weights: Floats
    """(reported, n): those as sums of the n in the FAVAR. The overall index is such a sum."""
    own_shocks: list[str]
    versions: list[favar.Group]


class System(NamedTuple):
    """`impact` takes the common shocks to the factors' innovations."""

    factors: Factors
    drivers: favar.Drivers
    impact: Floats
    macro: dict[str, Block]
    """Without the variables that are unstable at every lag length."""
    divergence: Block
    lags: dict[str, list[int]]

    @property
    def blocks(self) -> list[Block]:
        """The indicators first."""
        return [self.divergence, *self.macro.values()]


def choose_lags(
    sample: Sample, factors: Factors, settings: Settings, notes: list[str]
) -> dict[str, list[int]]:
    """For the `macro` and the `divergence` FAVAR: a lag length and its two neighbours."""
    months, indicators = _indicators(sample).shape
    # At least two months for each coefficient of an equation, at the longest of the three.
    affordable = (months - 2 * (1 + len(factors.codes))) // (2 * indicators + 1) - 1
    if settings.divergence_lags > affordable:
        raise DataError(
            f"The sample is too short for {settings.divergence_lags} lags of {indicators} "
            f"indicators: its {months} months allow {affordable}."
        )
    choices = {
        "macro": (settings.lags, sample.macro, LONGEST_LAG, 1),
        "divergence": (
            settings.divergence_lags,
            _indicators(sample),
            min(LONGEST_LAG, affordable),
            indicators,
        ),
    }
    chosen = {}
    for family, (given, values, longest, size) in choices.items():
        middle = given or favar.best_lag(
            values.to_numpy(), factor_process(factors, 1), longest, size
        )
        if not given and middle == longest:
            what = "euro-area variables" if family == "macro" else "indicators"
            notes.append(
                f"The Akaike criterion chose the most lags tried for the {what}: {middle}."
            )
        chosen[family] = [max(middle - 1, 1) + step for step in range(LAG_LENGTHS)]
    return chosen


def fit(sample: Sample, factors: Factors, lags: dict[str, list[int]], notes: list[str]) -> System:
    """Estimate both FAVARs on the same months."""
    drivers = factor_process(factors, max(map(max, lags.values())))
    impact = identify(drivers, factors.trends)
    macro = _fit_macro(sample.macro, drivers, lags["macro"], notes)

    parts, name = _indicators(sample), "The system of divergence indicators"
    fits = [favar.fit(parts.to_numpy(), drivers, p, parts.shape[1]) for p in lags["divergence"]]
    versions, trouble = _stable([groups[0] for groups in fits], name)
    if not versions:
        raise EstimationError(
            f"{trouble}, so its responses would explode. Change the sample, the lags of the "
            "indicators or the measure of dispersion."
        )
    if trouble:
        notes.append(f"{trouble}, so only the other lag lengths are used.")
    reported = sample.indicators[[OVERALL, *sample.indicators.columns.drop(OVERALL)]]
    divergence = Block(
        name,
        reported,
        np.linalg.lstsq(parts, reported)[0].T.round(12),
        [f"{OWN}_{code}" for code in parts],
        versions,
    )
    return System(factors, drivers, impact, macro, divergence, lags)


def _fit_macro(
    values: pd.DataFrame, drivers: favar.Drivers, lags: list[int], notes: list[str]
) -> dict[str, Block]:
    """Estimate every euro-area variable's equation, and keep the stable ones."""
    fits = [favar.fit(values.to_numpy(), drivers, length, 1) for length in lags]
    macro = {}
    for place, code in enumerate(values):
        name = VARIABLE_NAMES[code]
        versions, trouble = _stable([groups[place] for groups in fits], name)
        if not versions:
            # No other equation has its lags, so the rest of the model stands without it.
            notes.append(
                f"{trouble}. It still shapes the factors, but its responses would explode, so it "
                "has none, and no shock can be named by it."
            )
            continue
        macro[code] = Block(name, values[code].to_frame(), np.eye(1), [OWN], versions)
        if trouble:
            notes.append(f"{trouble}, so only the other lag lengths are used.")
    return macro


def own_shock_name(code: str) -> str:
    """'Own shocks', 'Bond yields (own shock)'."""
    indicator = code.removeprefix(f"{OWN}_")
    return "Own shocks" if code == OWN else f"{INDICATOR_NAMES[indicator]} (own shock)"


def _indicators(sample: Sample) -> pd.DataFrame:
    return sample.indicators[[code for code in SLOW_TO_FAST if code in sample.indicators]]


def factor_process(factors: Factors, first: int) -> favar.Drivers:
    """The factors with their persistence, for equations that begin in month `first`."""
    return favar.Drivers(factors.scores, np.array([d.persistence for d in factors.dynamics]), first)


def identify(drivers: favar.Drivers, trends: int) -> Floats:
    """The impact matrix, if the factors' innovations carry as many shocks as there are factors."""
    scale = np.sqrt(np.diag(drivers.covariance))
    if np.linalg.eigvalsh(drivers.covariance / np.outer(scale, scale))[0] < 1e-4:
        raise EstimationError(
            f"The data carry fewer than {len(scale)} shocks: the factors' innovations are "
            "combinations of one another. Ask for fewer trend factors, or shorten the cut-off."
        )
    return thick_impact(drivers.covariance, trends)


def _stable(versions: list[favar.Group], name: str) -> tuple[list[favar.Group], str]:
    """The stable versions, and a sentence's opening about the others, if there are any."""
    lags = [group.unpack()[1] for group in versions]
    roots = [float(var.largest_root(coefficients)) for coefficients in lags]
    unstable = listing([str(len(c)) for c, root in zip(lags, roots, strict=True) if root >= 1])
    trouble = f"{name} is unstable at lag length {unstable} (largest root {max(roots):.3f})"
    stable = [group for group, root in zip(versions, roots, strict=True) if root < 1]
    return stable, trouble if unstable else ""
