"""Identification, and what is computed from it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import EstimationError, tradeoff
from engine.demo import tradeoff as generator
from engine.tradeoff import identification, series, shocks
from engine.tradeoff.identification import SIGNS

FACTOR = np.linalg.cholesky(generator.IMPACT @ generator.IMPACT.T)


def meets_signs(impact):
    return (np.swapaxes(impact, -1, -2)[..., :3, :3] * SIGNS >= 0).all(axis=(-1, -2))


@pytest.fixture(scope="module")
def known():
    """The demo's true US cycles, and their shocks' true volatility."""
    paths = generator.simulate(np.random.default_rng(0))
    frame = pd.DataFrame(paths.cycles[:, -1], generator.QUARTERS, series.VARIABLES).loc[:"2019"]
    posterior = shocks.fit_country("US", {"US": frame}, tradeoff.Settings())
    return frame, posterior


def test_rotations_are_distributed_as_in_plain_rejection():
    rng = np.random.default_rng(0)
    ours, found = identification.by_signs(np.tile(FACTOR, (4000, 1, 1, 1)), rng)
    assert found.all()
    assert meets_signs(FACTOR @ ours).all()
    np.testing.assert_allclose(ours @ ours.transpose(0, 2, 1) - np.eye(3), 0, atol=1e-9)
    q, r = np.linalg.qr(rng.standard_normal((300_000, 3, 3)))
    q *= np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None, :]
    plain = q[meets_signs(FACTOR @ q)]
    assert len(plain) > 500
    assert stats.ks_2samp(ours.reshape(-1, 9), plain.reshape(-1, 9)).pvalue.min() > 0.001


def test_signs_that_cannot_hold_end_the_search():
    reversing = np.tile(np.stack([FACTOR, -FACTOR]), (50, 1, 1, 1))
    assert not identification.by_signs(reversing, np.random.default_rng(0))[1].any()


def test_restrictions_that_no_draw_meets_are_named():
    y = np.random.default_rng(0).standard_normal((150, 3))
    for t in range(1, len(y)):
        y[t] -= 0.8 * y[t - 1]
    frame = pd.DataFrame(y, generator.QUARTERS[:150], series.VARIABLES)
    settings = tradeoff.Settings(sign_quarters=2)
    with pytest.raises(
        EstimationError, match=r"0 of 1,000 draws for United States.*fewer quarters"
    ):
        shocks.identify(shocks.fit_country("US", {"US": frame}, settings), settings)


def test_the_true_shocks_are_recovered(known):
    frame, posterior = known
    errors = frame.to_numpy()[1:] - frame.to_numpy()[:-1] @ generator.DYNAMICS.T
    truth = np.linalg.solve(generator.IMPACT, errors.T)[:, 3:]
    found = shocks.identify(posterior, tradeoff.Settings()).quarterly()
    for name, true in zip(identification.SHOCKS, truth, strict=True):
        assert np.corrcoef(found[name], true)[0, 1] > 0.9


def test_the_impact_matrix_reproduces_the_average_covariance(known):
    _, posterior = known
    structure, chain = shocks.identify(posterior, tradeoff.Settings()), posterior.chain
    mixing = np.linalg.inv(chain.unmixing[7])
    variances = posterior.model.scale[:, None] * np.exp(chain.log_volatility[7])
    average = np.mean([mixing @ np.diag(v) @ mixing.T for v in variances.T], axis=0)
    np.testing.assert_allclose(structure.impact[7] @ structure.impact[7].T, average)


def test_volatility_is_that_of_the_shocks_under_the_constant_impact_matrix(known):
    _, posterior = known
    structure, chain = shocks.identify(posterior, tradeoff.Settings()), posterior.chain
    weights = np.linalg.inv(structure.impact) @ np.linalg.inv(chain.unmixing)
    variances = weights**2 @ (posterior.model.scale[:, None] * np.exp(chain.log_volatility))
    table = structure.tables()["volatility"]
    np.testing.assert_allclose(table["median"], np.median(variances**0.5, 0).ravel(), rtol=0.01)


def test_signs_hold_for_as_many_quarters_as_asked(known):
    structure = shocks.identify(known[1], tradeoff.Settings(sign_quarters=4))
    lags, impact = known[1].lag_matrices[structure.kept], structure.impact
    second = lags[:, 0] @ impact
    third = lags[:, 0] @ second + lags[:, 1] @ impact
    assert meets_signs(np.stack([impact, second, third])).all()
    irf = structure.tables()["irf"].query("horizon == 2")
    np.testing.assert_allclose(irf["median"], np.median(third, axis=0).ravel(), atol=0.002)


def test_cholesky_lets_only_demand_move_the_gap_at_once(known):
    tables = shocks.identify(known[1], tradeoff.Settings(identification="cholesky")).tables()
    first = tables["fevd"].query("horizon == 1").set_index(["variable", "shock"])["share"]
    assert first["output_gap", "demand"] == pytest.approx(1)
    assert first["inflation", "monetary"] == pytest.approx(0)
    np.testing.assert_allclose(tables["fevd"].groupby(["variable", "horizon"])["share"].sum(), 1)
