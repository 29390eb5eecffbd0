"""The band, block and truncated-normal routines against NumPy and SciPy."""

import numpy as np
import pytest
from scipy import sparse, stats

from engine import countries
from engine.numerics import banded, dense
from engine.numerics.simd import WIDTH
from engine.numerics.truncated import draw_below

N, HEIGHT = 70, 5


@pytest.fixture(scope="module")
def matrices():
    """Dense matrices, their factors and the bands of their inverses."""
    rng = np.random.default_rng(0)
    roots = np.tril(np.triu(rng.normal(0, 0.4, (WIDTH, N, N))), HEIGHT - 1) + 2 * np.eye(N)
    full = roots.mT @ roots
    factor, inverse = banded.aligned(N, HEIGHT), banded.aligned(N, HEIGHT)
    for a in range(HEIGHT):
        factor[: N - a, a] = np.diagonal(full, a, 1, 2).T
    banded.factorise(factor)
    banded.invert(factor, inverse)
    return full, factor, inverse


def test_every_member_has_a_lane():
    assert len(countries.ENTRY_YEAR) <= WIDTH


def test_solve_determinant_and_inverse(matrices):
    full, factor, inverse = matrices
    x = np.random.default_rng(1).standard_normal((N, WIDTH))
    expected = np.linalg.solve(full, x.T[..., None])[..., 0].T
    banded.forward(factor, x)
    banded.backward(factor, x)
    np.testing.assert_allclose(x, expected, atol=1e-10)
    np.testing.assert_allclose(-np.log(factor[:, 0]).sum(axis=0), np.linalg.slogdet(full)[1])
    for a in range(HEIGHT):
        diagonal = np.diagonal(np.linalg.inv(full), a, 1, 2).T
        np.testing.assert_allclose(inverse[: N - a, a], diagonal, atol=1e-10)


@pytest.mark.parametrize("sorted_columns", [True, False])
def test_schur_complement(matrices, sorted_columns):
    full, factor, inverse = matrices
    rng, count, columns = np.random.default_rng(2), 3, 60
    pattern = np.abs(np.arange(N)[:, None] - np.linspace(0, N - 1, columns)) < 3
    pattern[:, 7] = False
    pattern = pattern if sorted_columns else pattern[:, rng.permutation(columns)]
    links, index = rng.standard_normal((count, N, columns)) * pattern, sparse.csc_array(pattern)
    places, out = rng.permutation(columns), np.zeros((columns, columns))
    banded.schur_complement(
        np.ascontiguousarray(factor.transpose(2, 0, 1)[:count]),
        inverse,
        index.indptr.astype(np.int64),
        index.indices.astype(np.int64),
        np.ascontiguousarray(links.mT[:, pattern.T]),
        places,
        out,
    )
    expected = -(links.mT @ np.linalg.solve(full[:count], links)).sum(axis=0)
    order = np.argsort(places)
    np.testing.assert_allclose(out, np.triu(expected[order][:, order]), atol=1e-10)


def test_blocks_are_worked_on_in_place(matrices):
    full = matrices[0][0]
    work = full.copy()
    dense.cholesky_in_place(work[:20, :20])
    dense.whiten_in_place(work[:20, :20], work[:20, 20:])
    dense.add_square(work[:20, 20:], work[20:, 20:])
    root, vector = np.linalg.cholesky(full).T, np.arange(20.0)
    np.testing.assert_allclose(np.triu(work)[:20], root[:20], atol=1e-12)
    expected = full[20:, 20:] + root[:20, 20:].T @ root[:20, 20:]
    np.testing.assert_allclose(np.triu(work[20:, 20:]), np.triu(expected), atol=1e-12)
    product = dense.multiply_upper(work[:20, :20], vector)
    np.testing.assert_allclose(product, root[:20, :20] @ vector)
    np.testing.assert_allclose(dense.solve_upper(work[:20, :20], product), vector, atol=1e-10)
    with pytest.raises(np.linalg.LinAlgError):
        dense.cholesky_in_place(-np.eye(3))
    with pytest.raises(ValueError, match="adjacent"):
        dense.cholesky_in_place(work[::2, ::2])


@pytest.mark.parametrize("bound", [1.5, -3.0, -30.0])
def test_truncated_draws_from_the_middle_to_the_far_tail(bound):
    rng, x, draws = np.random.default_rng(0), np.array([bound]), []
    for _ in range(1000):
        x = draw_below(np.ones(1), np.array([[0.25]]), np.array([bound]), x, rng, sweeps=1)
        draws.append(x[0])
    assert stats.kstest(draws, stats.truncnorm(-np.inf, (bound - 1) / 2, 1, 2).cdf).pvalue > 0.01


def test_sweeps_agree_with_rejection_when_draws_are_correlated():
    rng = np.random.default_rng(0)
    covariance, bounds = 0.8 ** np.abs(np.subtract.outer(range(4), range(4))), np.full(4, -0.5)
    free = rng.multivariate_normal(np.zeros(4), covariance, 100_000)
    kept = free[(free <= bounds).all(axis=1)]
    x, draws = bounds, []
    for _ in range(2000):
        x = draw_below(np.zeros(4), np.linalg.inv(covariance), bounds, x, rng, tries=1)
        draws.append(x)
    np.testing.assert_allclose(np.mean(draws, axis=0), kept.mean(axis=0), atol=0.05)
    np.testing.assert_allclose(np.cov(np.transpose(draws)), np.cov(kept.T), atol=0.05)
