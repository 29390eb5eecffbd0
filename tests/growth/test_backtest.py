"""The backtest knows nothing of the future, and its scores are right."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from statsmodels.api import OLS

from engine import growth
from engine.growth import scoring
from engine.growth.backtest import _best_so_far
from engine.growth.result import record_of


def forecasts(result):
    rows = result.tables["backtest_forecasts"]
    origins = pd.PeriodIndex(rows["period"], freq="Q") - rows["horizon"].to_numpy()
    return rows[["geo", "horizon", "model", "gar", "median"]].assign(origin=origins)


def test_changing_later_data_leaves_a_forecast_as_it_was(simulate, simulated):
    def rewrite(geo, data, info):
        later = data.index > "2023-06"
        data[later] *= np.random.default_rng(0).lognormal(0, 0.3, data[later].shape)
        data.iloc[-9:, 3:9] = np.nan
        data.iloc[-1, 12] = -1

    before = forecasts(simulated)
    after = forecasts(growth.estimate(simulate(rewrite), simulated.settings))
    known = before["origin"] <= "2023Q2"
    assert known.sum() == 3 * 4 * 4 * 18
    pd.testing.assert_frame_equal(after[known], before[known], check_exact=True)
    assert (after["gar"] != before["gar"])[~known & (before["model"] == "factors")].all()


@pytest.mark.parametrize(("estimator", "model"), [("paper", "factors"), ("regularised",) * 2])
def test_a_forecast_is_what_the_model_would_have_said(simulate, simulated, estimator, model):
    then = simulated.settings.replace(end="2022-Q4", estimator=estimator)
    result = growth.estimate(simulate(), then)
    said = result.tables["risk"].groupby(["geo", "horizon"])["gar"].last()
    ours = forecasts(simulated).query(f"model == '{model}'")
    assert ours[ours["origin"] == "2022Q4"]["gar"].to_numpy() == pytest.approx(said.to_numpy())
    errors = result.tables["coefficients"]["std_error"]
    assert errors.notna().all() if estimator == "paper" else errors.isna().all()


def test_on_simulated_data_hit_rates_are_near_their_level(simulate):
    data = simulate(quarters=pd.period_range("1935Q1", "1999Q4", freq="Q"))
    result = growth.estimate(data, growth.Settings(countries="DE,ES,FR", first_window=160))
    rows = result.tables["backtest"].query("horizon == 1 and model in ('factors', 'regularised')")
    for (_, level), part in rows.groupby(["model", "quantile"]):
        count = part["forecasts"].sum()
        error = np.sqrt(level * (1 - level) / count)
        assert part["hits"].sum() / count == pytest.approx(level, abs=3 * error)
    crps = result.tables["backtest_forecasts"].query("horizon == 1").groupby("model")["crps"].mean()
    assert max(crps["factors"], crps["regularised"]) < min(crps["ar"], crps["unconditional"])


def test_the_penalty_is_the_one_with_the_best_record():
    outcomes = np.arange(12.0)[:, None]
    candidates = np.zeros((1, 4, 3, 12, 5))
    for horizon in range(4):
        candidates[0, horizon, 2] = outcomes + horizon
    assert _best_so_far(candidates, outcomes).tolist() == [[2, 2, 2, 2]]
    assert _best_so_far(candidates[..., :8, :], outcomes[:8]).tolist() == [[2, 0, 0, 0]]


def test_the_table_scores_actual_growth(simulated):
    rows = simulated.tables["backtest_forecasts"].query("geo == 'ES' and horizon == 2")
    actual = simulated.tables["growth"].query("geo == 'ES'").set_index("period")["actual"]
    assert list(rows["actual"]) == list(actual[rows["period"]])
    scores = simulated.tables["backtest"].query("geo == 'ES' and horizon == 2 and quantile == 0.05")
    for row in scores.itertuples():
        errors = rows.query(f"model == '{row.model}'").eval("actual - gar")
        assert (row.forecasts, row.hit_rate) == (26, pytest.approx((errors < 0).mean()))
        assert row.pinball == pytest.approx(np.maximum(0.05 * errors, -0.95 * errors).mean())
        assert row.pinball_without_pandemic < row.pinball / 2


def test_crps_is_the_integral_that_defines_it(simulated):
    record = record_of(simulated, "DE", 1)
    density, actual = record.densities[0, -1], record.actual[-1]
    below = integrate.quad(lambda x: density.probability(x) ** 2, -40, actual)[0]
    above = integrate.quad(lambda x: (1 - density.probability(x)) ** 2, actual, 40)[0]
    assert record.crps[0, -1] == pytest.approx(below + above, rel=0.01)


def test_the_tests_agree_with_scipy_and_statsmodels():
    assert scoring.coverage_p(np.array(9), 71, 0.05) == pytest.approx(
        2 * stats.binomtest(9, 71, 0.05, "greater").pvalue
    )
    hits = np.array([int(digit) for digit in "00011100000100000011000000"], bool)
    table = pd.crosstab(hits[:-1], hits[1:])
    peer = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood")
    assert scoring.independence_p(hits) == pytest.approx(peer.pvalue)
    assert scoring.independence_p(np.zeros(20, bool)) == 1
    gaps = 0.3 + np.random.default_rng(0).standard_normal(60)
    fit = OLS(gaps, np.ones(60)).fit(cov_type="HAC", cov_kwds={"maxlags": 2}, use_t=True)
    assert scoring.difference_p(gaps, 2) == pytest.approx(fit.pvalues[0])


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"first_window": 10}, "first window of 10 quarters is too short to estimate"),
        ({"end": "2009"}, "sample of 39 quarters is too short"),
    ],
)
def test_too_short_a_window_is_said_plainly(economy, settings, reason):
    result = growth.estimate(economy, growth.Settings(countries="DE", **settings))
    assert reason in result.notes[-1]
    assert result.tables["backtest"].empty
    assert result.tables["risk"]["gis"].notna().all()


def test_a_window_that_cannot_be_estimated_costs_only_the_backtest(simulate):
    def late(geo, data, info):
        data.loc[:"2005-12", info["Class"] == "F"] = np.nan

    result = growth.estimate(simulate(late), growth.Settings(countries="DE"))
    assert "ends in 2008 Q1 cannot be estimated. Germany has 0 usable financial" in result.notes[-1]
