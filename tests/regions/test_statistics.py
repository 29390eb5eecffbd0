"""The regressions and smoothers, against statsmodels and against their definitions."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.nonparametric.kernel_regression import KernelReg

from engine.regions import smoothing
from engine.regions.regression import CrossSection, regress
from engine.regions.sectors import similarities


def dyads(rng, regions, years):
    """Pairs whose regressor and error both have a part that belongs to each region."""
    a, b = np.triu_indices(regions, 1)
    own_x, own_error = rng.standard_normal((2, regions))
    sections = []
    for t in range(years):
        x = np.column_stack([own_x[a] + own_x[b], np.zeros(len(a))])
        x += rng.standard_normal(x.shape) + t
        y = t + x @ [0.5, -1] + own_error[a] + own_error[b] + rng.standard_normal(len(a))
        sections.append(CrossSection(a[t:], b[t:], y[t:], x[t:]))
    return sections


@pytest.mark.parametrize("years", [1, 3])
def test_estimates_and_errors_equal_the_definition(years):
    sections = dyads(np.random.default_rng(0), 14, years)
    found = regress(sections.copy, ["x", "z"]).set_index("term")
    a, b, y, x = (np.concatenate(part) for part in zip(*sections, strict=True))
    period = np.repeat(range(years), [len(section.y) for section in sections])
    effects = pd.get_dummies(period).to_numpy(float)
    design = np.column_stack([np.ones(len(y)), x, (effects - effects.mean(axis=0))[:, 1:]])
    fit = sm.OLS(y, design).fit()
    related = (a[:, None] == a) | (a[:, None] == b) | (b[:, None] == a) | (b[:, None] == b)
    scores = design * fit.resid[:, None] @ fit.normalized_cov_params
    variances = np.diag(scores.T @ related @ scores)[:3] * 14 / 13
    np.testing.assert_allclose(found["estimate"], fit.params[:3])
    np.testing.assert_allclose(found["std_error"], np.sqrt(variances))


def test_intervals_cover_the_truth_when_pairs_share_regions():
    rng = np.random.default_rng(1)
    rows = [regress(dyads(rng, 80, 1).copy, ["x", "z"]).iloc[1] for _ in range(200)]
    assert 0.89 < np.mean([row["lower"] < 0.5 < row["upper"] for row in rows]) < 0.99


def test_terms_that_add_nothing_are_left_out():
    (s,) = dyads(np.random.default_rng(2), 12, 1)
    wider = s._replace(x=np.column_stack([np.full(len(s.y), 0.1), s.x, s.x.sum(axis=1)]))
    found = regress([wider].copy, ["fixed", "x", "z", "sum"])
    pd.testing.assert_frame_equal(found, regress([s].copy, ["x", "z"]))


@pytest.fixture
def curve():
    rng = np.random.default_rng(3)
    x = smoothing.GRID[rng.integers(100, 480, 400)]
    y = np.sin(9 * x) + 0.3 * rng.standard_normal(400)
    return x, y, smoothing.Binned(*np.array(smoothing.bin_sample(x, y))[:, None])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    ("estimator", "theirs"), [("local_constant", "lc"), ("local_linear", "ll")]
)
def test_kernel_regressions_equal_statsmodels(curve, estimator, theirs):
    x, y, binned = curve
    ours = smoothing.expectations(binned, np.array([0.04]), estimator)[0, 100:480:20]
    expected = KernelReg(y, x, "c", theirs, bw=[0.04]).fit(smoothing.GRID[100:480:20])[0]
    np.testing.assert_allclose(ours, expected, atol=1e-8)


@pytest.mark.parametrize(("estimator", "degree"), [("local_constant", 0), ("local_linear", 1)])
def test_cross_validation_leaves_one_out_and_finds_the_curve(curve, estimator, degree):
    x, y, binned = curve
    total = 0
    for i in range(len(x)):
        root_weights = (1 - ((x - x[i]) / 0.1) ** 2).clip(0) * (np.arange(len(x)) != i)
        total += (y[i] - np.polyfit(x - x[i], y, degree, w=root_weights)[-1]) ** 2
    assert smoothing.leave_one_out(binned, 0.1, estimator)[0] == pytest.approx(total)
    chosen = smoothing.choose_bandwidths(binned, estimator)
    assert 0.01 < chosen[0] < 0.06
    error = smoothing.expectations(binned, chosen, estimator)[0] - np.sin(9 * smoothing.GRID)
    assert np.abs(error[120:460]).mean() < 0.06


def test_the_density_equals_scipys_and_keeps_its_mass_at_the_edge():
    rng = np.random.default_rng(4)
    x = rng.normal(0.5, 0.08, 3000)
    ours = smoothing.density(smoothing.bin_sample(x, x).counts)
    np.testing.assert_allclose(ours, stats.gaussian_kde(x, "silverman")(smoothing.GRID), atol=0.02)
    x = rng.beta(9, 1, 3000)
    edge = smoothing.density(smoothing.bin_sample(x, x).counts)
    assert np.trapezoid(edge, smoothing.GRID) == pytest.approx(1, abs=1e-3)


def test_similarities_by_hand():
    found = similarities(np.array([[0.5, 0.3, 0.2, 0, 0, 0]]), np.array([[0.1, 0.3, 0, 0.6, 0, 0]]))
    np.testing.assert_allclose(np.ravel(list(found.values())), [0.4, 1 / 3, 1, 0, 0, 1, 1])
