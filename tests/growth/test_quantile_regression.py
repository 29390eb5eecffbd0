"""Quantile regressions against SciPy's linear programming."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.numerics import quantile_regression as qr

LEVELS = np.arange(1, 20) / 20


def problem(seed, rows=98, size=7):
    rng = np.random.default_rng(seed)
    design = np.column_stack([np.ones(rows), rng.standard_normal((rows, size - 1))])
    return design, design @ rng.standard_normal(size) + rng.standard_t(3, rows)


def programme(design, outcome, up, down, **inequalities):
    rows, size = design.shape
    return optimize.linprog(
        np.concatenate([np.zeros(size), np.broadcast_to(up, rows), np.broadcast_to(down, rows)]),
        A_eq=np.hstack([design, np.eye(rows), -np.eye(rows)]),
        b_eq=outcome,
        bounds=[(None, None)] * size + [(0, None)] * (2 * rows),
        **inequalities,
    )


def test_coefficients_are_the_linear_programmes():
    design, outcome = problem(0)
    for level, ours in zip(LEVELS, qr.fit(design, outcome, LEVELS), strict=True):
        assert ours == pytest.approx(programme(design, outcome, level, 1 - level).x[:7], abs=1e-8)


@given(st.integers(0, 10**6), st.integers(3, 40), st.integers(1, 5), st.booleans())
def test_ties_and_collinear_columns_still_reach_the_optimum(seed, rows, size, collinear):
    design, outcome = (values.round() for values in problem(seed, rows, size))
    if collinear:
        design = np.column_stack([design, design[:, -1]])
    levels = np.array([0.05, 0.5, 0.9])
    for level, ours in zip(levels, qr.fit(design, outcome, levels), strict=True):
        best = programme(design, outcome, level, 1 - level).fun
        assert qr.pinball(outcome - design @ ours, level).sum() == pytest.approx(best, abs=1e-7)


def test_r1_is_against_the_unconditional_quantile():
    design, outcome = problem(1)
    constant = design[:, :1]
    none = qr.goodness_of_fit(constant, outcome, LEVELS, qr.fit(constant, outcome, LEVELS))
    assert none == pytest.approx(0, abs=1e-12)
    ours = qr.goodness_of_fit(design, outcome, LEVELS, qr.fit(design, outcome, LEVELS))[0]
    losses = [programme(columns, outcome, 0.05, 0.95).fun for columns in (design, constant)]
    assert ours == pytest.approx(1 - losses[0] / losses[1])


def test_standard_errors_match_the_asymptotic_ones():
    design, outcome = problem(2, 4000, 3)
    levels = np.array([0.1, 0.5, 0.75])
    ours = qr.standard_errors(design, outcome, levels, qr.fit(design, outcome, levels))
    true = np.sqrt(levels * (1 - levels) / 4000) / stats.t.pdf(stats.t.ppf(levels, 3), 3)
    assert ours == pytest.approx(np.outer(true, np.ones(3)), rel=0.15)


@pytest.mark.parametrize("penalty", [0.0, 0.25, 1.0])
def test_each_regularised_step_solves_its_constrained_programme(penalty):
    design, outcome = problem(3, 40, 5)
    points = np.vstack([design, [1, 4, -4, 4, -4]])
    ours = qr.fit_non_crossing(design, outcome, LEVELS, penalty, points)
    assert np.diff(points @ ours.T).min() > -1e-9
    assert np.diff(points @ qr.fit(design, outcome, LEVELS).T).min() < -0.1
    for place in (0, 5, 9, 10, 18):
        level, side = LEVELS[place], np.sign(place - 9)
        inner = ours[place - side] * abs(side)
        weights = penalty * np.sqrt(40 * level * (1 - level)) * design.std(axis=0)
        best = programme(
            np.vstack([design, np.eye(5)]),
            np.concatenate([outcome, inner]),
            np.concatenate([np.full(40, level), weights]),
            np.concatenate([np.full(40, 1 - level), weights]),
            A_ub=np.hstack([-side * points, np.zeros((41, 90))]),
            b_ub=-side * points @ inner,
        )
        loss = qr.pinball(outcome - design @ ours[place], level).sum()
        assert loss + weights @ np.abs(ours[place] - inner) == pytest.approx(best.fun, abs=1e-7)


def test_a_heavy_penalty_leaves_the_unconditional_quantiles():
    design, outcome = problem(4, 97)
    ours = qr.fit_non_crossing(design, outcome, LEVELS, 50, design)
    assert ours[:, 1:] == pytest.approx(0, abs=1e-12)
    assert ours[:, 0] == pytest.approx(np.quantile(outcome, LEVELS, method="inverted_cdf"))
