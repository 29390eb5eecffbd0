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
AIMS = {"draft": (FEWEST_DRAWS, 0.95), "full": (1000, 1.0)}
"""The effective draws of each latest stance, and the share of converged paths, at which to stop."""
FURTHEST_APART = 0.4
"""See `in_different_modes`. On the euro area's data, chains in one mode score 0.1 to 0.3 over 40
sweeps, and chains in different modes 0.9 or more."""
_BATCHES = 5


def in_different_modes(loadings: Floats) -> bool:
    """Whether one of (chains, draws, ...) lies apart from the rest in its loadings as a whole.

    The score is the mean squared distance from the other chains, in variances within a chain.
    """
    chains = len(loadings)
    means, within = loadings.mean(axis=1), loadings.var(axis=1, ddof=1).mean(axis=0)
    distances = (means - means.mean(axis=0)) * chains / (chains - 1)
    scores = (distances**2 / within).reshape(chains, -1).mean(axis=1)
    return bool(scores.max() > FURTHEST_APART)


def share_converged(paths: pd.DataFrame) -> float:
    """Of the paths, each of which is one variable of one place."""
    return float(paths.groupby(["geo", "variable"])["converged"].all().mean())


def is_enough(paths: pd.DataFrame, latest: pd.DataFrame, effort: str) -> bool:
    """Whether the chains may stop."""
    fewest, share = AIMS[effort]
    settled = latest["converged"].all() and latest["effective_draws"].min() >= fewest
    return bool(settled and share_converged(paths) >= share)


def seed_noise(draws: Floats) -> Floats:
    """The standard error of the median of (chains, draws, ...).

    It is the larger of two estimates. Batches of draws give a steady one, but miss what moves more
    slowly than a batch is long; whole chains do not, but are few.
    """
    errors = []
    for count in (_BATCHES, 1):
        batches = np.array_split(draws, count, axis=1)
        medians = np.concatenate([np.median(batch, axis=1) for batch in batches])
        errors.append(medians.std(axis=0, ddof=1) / np.sqrt(len(medians)))
    return np.asarray(np.max(errors, axis=0), float)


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
