"""Draws of the responses, pooled over the estimates' uncertainty, orderings and lag lengths."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.drivers import dynamics, kernels
from engine.drivers.decompositions import HORIZON
from engine.drivers.favar import Group
from engine.drivers.identification import ORDERINGS_A_DRAW, paired_orderings, recursive_impacts
from engine.drivers.kernels import Singles
from engine.drivers.system import LAG_LENGTHS, Block, System
from engine.errors import EstimationError
from engine.numerics import selection, var
from engine.numerics.jit import Floats

BAND = (0.5, 0.05, 0.95)
"""The median, the lower and the upper end."""
_MOST_ROUNDS = 20


class CommonDraws(NamedTuple):
    """What every series' draws share."""

    persistence: Singles
    """(factors, draws)."""
    impacts: Singles
    """(shocks, orderings, factors, draws)."""


class BlockDraws(NamedTuple):
    """A block's responses before the orderings are applied."""

    paths: Singles
    """(reported, HORIZON + 1, factors + own shocks, draws): to each factor's innovation."""
    unstable: float
    """The share of draws that were set aside."""


def draw_common(system: System, replications: int, rng: np.random.Generator) -> CommonDraws:
    """Draw the factors' persistence and impact matrices, once a replication and lag length."""
    factors, drivers, draws = system.factors, system.drivers, replications * LAG_LENGTHS
    persistence = [
        dynamics.persistence_quantiles(scores.copy(), fitted, rng.random(draws))
        for scores, fitted in zip(factors.scores.T, factors.dynamics, strict=True)
    ]
    covariances = _inverse_wishart(drivers.covariance, len(drivers.innovations), draws, rng)
    orders = paired_orderings(factors.trends, len(system.impact) - factors.trends, draws, rng)
    impacts = recursive_impacts(covariances[:, None], orders)
    return CommonDraws(_singles(np.array(persistence)), _singles(impacts.transpose(3, 1, 2, 0)))


def draw_block(
    system: System, block: Block, common: CommonDraws, rng: np.random.Generator
) -> BlockDraws:
    """Share the draws out among a block's lag lengths."""
    innovations = system.drivers.innovations
    spread = np.linalg.cholesky(np.linalg.inv(innovations.T @ innovations))
    weights, paths, tried = _singles(block.weights), [], 0
    shares = np.array_split(common.persistence, len(block.versions), axis=1)
    for group, persistence in zip(block.versions, shares, strict=True):
        draws = persistence.shape[1]
        estimates, attempts = _stable_estimates(group, draws, block.name, rng)
        own = np.linalg.cholesky(_inverse_wishart(group.own_covariance, len(group.own), draws, rng))
        noise = rng.standard_normal((draws, *group.passthrough.shape))
        impact = np.concatenate([group.passthrough + own @ noise @ spread.T, own], axis=-1)
        arrays = (_singles(np.moveaxis(a, 0, -1)) for a in (*group.unpack(estimates), impact))
        loadings, lags, at_once = arrays
        path = kernels.respond(loadings, lags, at_once, _singles(persistence), HORIZON)
        paths.append(path if len(block.weights) == 1 else np.tensordot(weights, path, axes=1))
        tried += attempts
    joined = np.concatenate(paths, axis=-1)
    return BlockDraws(joined, 1 - joined.shape[-1] / tried)


def factor_paths(common: CommonDraws) -> Iterator[Singles]:
    """For each factor, (HORIZON + 1, factors, draws): its response to each innovation."""
    for place, persistence in enumerate(common.persistence):
        paths = np.zeros((HORIZON + 1, *common.persistence.shape), np.float32)
        paths[:, place] = persistence ** np.arange(HORIZON + 1)[:, None]
        yield paths


def to_shocks(paths: Singles, common: CommonDraws) -> Singles:
    """One series' (horizons, ..., draws) paths as (horizons, common shocks, orderings x draws)."""
    shocks, _, _, draws = common.impacts.shape
    responses = np.zeros((len(paths), shocks, ORDERINGS_A_DRAW, draws), np.float32)
    kernels.apply_orderings(paths, common.impacts, responses)
    return responses.reshape(len(paths), shocks, -1)


def quantiles(draws: Singles) -> Floats:
    """(..., 3): the `BAND` of each row."""
    return selection.quantiles(draws, BAND)


def _stable_estimates(
    group: Group, draws: int, name: str, rng: np.random.Generator
) -> tuple[Floats, int]:
    """Normal draws of the estimates, cut to the stable ones, and how many it took."""
    kept: list[Floats] = []
    tried = found = 0
    for _ in range(_MOST_ROUNDS):
        # As many as the share that was stable so far calls for.
        count = min(draws, (draws - found) * (tried + 1) // (found + 1) + 8)
        noise = rng.standard_normal((count, group.estimates.size)) @ group.spread.T
        estimates = group.estimates + noise.reshape(count, *group.estimates.shape)
        stable = np.flatnonzero(var.is_stable(group.unpack(estimates)[1]))[: draws - found]
        kept.append(estimates[stable])
        found += len(stable)
        if found == draws:
            return np.concatenate(kept), tried + int(stable[-1]) + 1
        tried += count
    raise EstimationError(
        f"{name} is nearly unstable: only {found / tried:.0%} of its draws die out, too few for "
        "error bands. Use fewer lags or a longer sample."
    )


def _inverse_wishart(
    covariance: Floats, months: int, draws: int, rng: np.random.Generator
) -> Floats:
    """Draws of a covariance that was estimated on so many months, by Bartlett's decomposition."""
    n = len(covariance)
    bartlett = np.tril(rng.standard_normal((draws, n, n)), -1)
    bartlett[:, range(n), range(n)] = np.sqrt(rng.chisquare(months - np.arange(n), (draws, n)))
    root = np.linalg.inv(bartlett) @ np.linalg.cholesky(months * covariance).T
    return np.asarray(np.swapaxes(root, 1, 2) @ root)


def _singles(values: Floats | Singles) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
