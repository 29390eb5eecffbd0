"""What each shock does to the variables by which shocks are named."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.drivers import favar, monte_carlo
from engine.drivers.decompositions import HORIZON
from engine.drivers.patterns import CITED
from engine.drivers.system import System
from engine.numerics import var
from engine.numerics.jit import Floats

WINDOWS = {"mlt": slice(12, 61), "st": slice(0, 13)}
"""The months over which a response is averaged."""
_REPLICATIONS = 300


class Evidence(NamedTuple):
    """Frames of common shocks x variables."""

    response: pd.DataFrame
    """The average response."""
    rises: pd.DataFrame
    """The share of draws in which that average is above zero."""
    share: pd.DataFrame
    """Of the variance that the shock's block explains, five years ahead."""
    share_of_total: pd.DataFrame
    """Of the whole variance, one year ahead."""


def central(
    equations: Mapping[str, list[favar.Group]],
    drivers: favar.Drivers,
    impact: Floats,
    places: list[tuple[str, int]],
) -> Evidence:
    """From the central estimates, as if they were the only draw."""
    blocks, count = np.array([block for block, _ in places]), len(places)
    response, share, share_of_total = {}, {}, {}
    for code in (code for code in equations if code in CITED):
        forms = (favar.structural_form(group, drivers, impact) for group in equations[code])
        paths = np.array([var.impulse_responses(*form, HORIZON)[:, count] for form in forms])
        response[code] = [paths[:, WINDOWS[block], k].mean() for k, block in enumerate(blocks)]
        variances = np.cumsum(paths**2, axis=1).mean(axis=0)
        in_a_year, in_five = variances[11], variances[HORIZON - 1, :count]
        share[code] = in_five / ((blocks[:, None] == blocks) @ in_five)
        share_of_total[code] = in_a_year[:count] / in_a_year.sum()
    responses, *shares = (
        pd.DataFrame(each, range(count), dtype=float) for each in (response, share, share_of_total)
    )
    return Evidence(responses, (responses > 0).astype(float), *shares)


def drawn(system: System) -> Evidence:
    """From draws of its own, always the same, so that no name depends on the seed or the effort."""
    equations = {code: block.versions for code, block in system.macro.items()}
    found = central(equations, system.drivers, system.impact, system.factors.places)
    rng = np.random.default_rng(0)
    common = monte_carlo.draw_common(system, _REPLICATIONS, rng)
    blocks = [block for block, _ in system.factors.places]
    for code in list(found.response):
        paths = monte_carlo.draw_block(system, system.macro[code], common, rng).paths[0]
        means = np.array([paths[WINDOWS[block]].mean(axis=0) for block in blocks])
        draws = monte_carlo.to_shocks(means, common)[range(len(blocks)), range(len(blocks))]
        found.response[code] = np.median(draws, axis=1).astype(float)
        found.rises[code] = np.mean(draws > 0, axis=1)
    return found
