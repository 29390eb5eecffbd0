"""When chains count as converged."""

import numpy as np
import pandas as pd

from engine import countries
from engine.numerics.jit import Floats
from engine.numerics.mcmc import effective_size, r_hat

LARGEST_R_HAT = 1.05
FEWEST_DRAWS = 200
"""For each country's latest stance, on which the headline rests."""
LARGEST_OF_MANY = 1.1
"""For the worst R-hat along a path, among a response's horizons, or among the parameters."""


def diagnose(draws: Floats) -> dict[str, Floats]:
    """R-hat and effective draws of (chains, draws, quantities), a few quantities at a time."""
    parts = np.array_split(draws, max(draws.size // 1_000_000, 1), axis=2)
    return {
        "r_hat": np.concatenate([r_hat(part) for part in parts]),
        "effective_draws": np.concatenate([effective_size(part) for part in parts]),
    }


def of_latest(stance: Floats) -> pd.DataFrame:
    """A row for each place in (chains, draws, places): the diagnostics, and whether they pass."""
    table = pd.DataFrame(diagnose(stance))
    agreed = table["r_hat"] < LARGEST_R_HAT
    return table.assign(converged=agreed & (table["effective_draws"] >= FEWEST_DRAWS))


def worst_r_hat(draws: Floats) -> Floats:
    """Of (chains, draws, points, places): the largest for each place. Fixed points do not count."""
    return np.asarray(np.nan_to_num(r_hat(draws), nan=1, posinf=99).max(axis=0))


def verdict(latest: pd.DataFrame) -> str:
    """Whether the latest stances can be trusted, in plain words."""
    figures = (
        f"R-hat at most {latest['r_hat'].max():.3f}, where under {LARGEST_R_HAT} is needed; at "
        f"least {latest['effective_draws'].min():,.0f} effective draws, where {FEWEST_DRAWS} are"
    )
    if latest["converged"].all():
        return f"The chains agree on every country's latest stance ({figures} needed)."
    failed = latest.loc[~latest["converged"], "geo"]
    who = countries.names(failed) if len(failed) <= 4 else f"{len(failed)} of the estimates"
    return (
        f"The chains have not converged on the latest stance of {who} ({figures} needed). "
        "Do not quote these figures; run again with more draws."
    )
