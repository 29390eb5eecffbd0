"""Variance and historical decompositions at the central estimates, averaged over lag lengths."""

import numpy as np
import pandas as pd

from engine.drivers.favar import structural_form
from engine.drivers.system import Block, System
from engine.numerics import var
from engine.numerics.jit import Floats

HORIZON = 60
BASELINE = "baseline"


def variances(system: System, block: Block) -> Floats:
    """(HORIZON, reported, shocks): forecast error variances from one month ahead, by shock."""
    common = len(system.impact)
    each = []
    for group in block.versions:
        form = structural_form(group, system.drivers, system.impact)
        responses = var.impulse_responses(*form, HORIZON - 1)
        each.append(var.forecast_variances(block.weights @ responses[:, common:]))
    return np.asarray(np.mean(each, axis=0))


def factor_variances(system: System) -> Floats:
    """(HORIZON, factors, common shocks)."""
    coefficients = np.diag(system.drivers.persistence)[None]
    return var.forecast_variances(var.impulse_responses(coefficients, system.impact, HORIZON - 1))


def common_shocks(system: System) -> Floats:
    """(months, common shocks), in standard deviations."""
    return np.asarray(np.linalg.solve(system.impact, system.drivers.innovations.T).T, np.float64)


def history(system: System, block: Block, shocks: list[str]) -> dict[str, pd.DataFrame]:
    """For each reported series, months x shocks: what each has added since the sample began.

    The baseline is the path that the constant and the starting values alone would have given.
    """
    drivers, common = system.drivers, len(system.impact)
    each = []
    for group in block.versions:
        coefficients, impact = structural_form(group, drivers, system.impact)
        own = np.linalg.solve(impact[common:, common:], group.own.T).T
        parts = var.contributions(coefficients, impact, np.hstack([common_shocks(system), own]))
        unshocked = _baseline(system, block, coefficients, group.estimates[:, 0])
        each.append(block.weights @ np.concatenate([parts, unshocked], axis=-1)[:, common:])
    mean, months = np.mean(each, axis=0), block.values.index[drivers.first :]
    return {
        code: pd.DataFrame(mean[:, place], months, [*shocks, *block.own_shocks, BASELINE])
        for place, code in enumerate(block.values)
    }


def _baseline(system: System, block: Block, coefficients: Floats, constant: Floats) -> Floats:
    """(months, factors + n, 1). It is run forward, not found as a remainder, so that it checks."""
    first, common = system.drivers.first, len(system.impact)
    series = np.linalg.lstsq(block.weights, block.values.to_numpy().T)[0].T
    start = np.hstack([system.drivers.factors, series])[:first]
    impulses = np.zeros((len(series) - first, start.shape[1]))
    impulses[:, common:] = constant
    for lag, matrix in enumerate(coefficients, start=1):
        impulses[:lag] += start[first - lag :] @ matrix.T
    return var.propagate(coefficients, impulses[..., None])
