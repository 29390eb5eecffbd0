"""From the factors' innovations to shocks: block-recursive, and thick over orderings (A10)."""

from itertools import permutations

import numpy as np
from scipy.linalg import block_diag, orthogonal_procrustes

from engine.numerics.jit import Floats, Integers

ORDERINGS_A_DRAW = 6


def orderings(count: int) -> Integers:
    """(count!, count): every order of a block's factors."""
    return np.array(list(permutations(range(count))))


def paired_orderings(trends: int, cycles: int, draws: int, rng: np.random.Generator) -> Integers:
    """(draws, 6, factors): orders of all the factors, with the trend factors first.

    A shock's impact depends on the order of its own block alone, so six pairs cover the 36
    orderings of three factors and three. A larger block is ordered at random, as in the paper.
    """
    blocks = []
    for count in (trends, cycles):
        every = orderings(count)
        if len(every) <= ORDERINGS_A_DRAW:
            picks = np.tile(np.arange(ORDERINGS_A_DRAW) % len(every), (draws, 1))
        else:
            picks = rng.integers(len(every), size=(draws, ORDERINGS_A_DRAW))
        blocks.append(every[picks])
    return np.concatenate([blocks[0], trends + blocks[1]], axis=-1)


def recursive_impacts(covariance: Floats, orders: Integers) -> Floats:
    """The Cholesky factor under each of the (..., factors) orders, in the factors' own order."""
    picks = np.eye(orders.shape[-1])[orders]
    back = np.swapaxes(picks, -1, -2)
    return np.asarray(back @ np.linalg.cholesky(picks @ covariance @ back) @ picks)


def thick_impact(covariance: Floats, trends: int) -> Floats:
    """The impact matrix nearest to the median over all orderings that reproduces the covariance.

    The median itself does not, so its shocks would be correlated and their variance shares would
    not add up. Each block of a Cholesky factor is rotated towards it instead.
    """
    scale = np.sqrt(np.diag(covariance))
    root = np.linalg.cholesky(covariance / np.outer(scale, scale))
    rotations = []
    for block in (root[:trends, :trends], root[trends:, trends:]):
        median = np.median(recursive_impacts(block @ block.T, orderings(len(block))), axis=0)
        rotations.append(orthogonal_procrustes(block, median)[0])
    return np.asarray(scale[:, None] * root @ block_diag(*rotations))
