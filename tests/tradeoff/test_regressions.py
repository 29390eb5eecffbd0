"""The translog regressions against statsmodels, a plain bootstrap and planted effects."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from engine.tradeoff import effects, groups, inference, translog
from engine.tradeoff.translog import Form

WEIGHTS = inference.webb_weights(20, 399, np.random.default_rng(0))
TRANSLOG = "e + g + r + e:g + I(e**2/2) + I(g**2/2) + I(r**2/2) + e:r + g:r + C(step)"


def planted(seed, core=0.0, periphery=0.0, drift=0.0, noise=0.3):
    """A panel from the transformation function, with errors that persist within a country."""
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(
        [(geo, groups.group_of(geo), step) for geo in groups.PAPER for step in range(-4, 6)],
        columns=["geo", "group", "step"],
    )
    e, g, r = rng.normal(0, 0.6, (3, 200))
    errors = rng.normal(0, noise, (20, 10)) * rng.uniform(0.5, 1.5, (20, 1))
    for t in range(1, 10):
        errors[:, t] += 0.4 * errors[:, t - 1]
    errors += rng.normal(0, 0.5, (20, 1)) + rng.normal(0, 0.5, 10)
    member = rows["group"] != "control"
    effect = rows["group"].map({"core": core, "periphery": periphery, "control": 0})
    y = effect * (rows["step"] >= 0) + drift * member * rows["step"] + errors.ravel()
    y += -0.45 * e - 0.2 * g + 0.55 * r
    return rows.assign(
        period=rows["step"].astype(str),
        euro=member & (rows["step"] >= 0),
        supply_variance=np.exp(e),
        demand_variance=np.exp(g),
        output_variance=np.exp(-y),
        inflation_variance=np.exp(r - y),
    )


def oracle(rows, formula):
    logs = np.log(rows.filter(like="variance"))
    logs["r"] = logs["inflation_variance"] - logs["output_variance"]
    centred = logs - logs.mean()
    frame = rows.assign(
        y=-logs["output_variance"],
        e=centred["supply_variance"],
        g=centred["demand_variance"],
        r=centred["r"],
        euro=1.0 * rows["euro"],
    )
    clusters = {"groups": pd.factorize(frame["geo"])[0]}
    return smf.ols(f"y ~ {formula}", frame).fit(cov_type="cluster", cov_kwds=clusters, use_t=True)


def pooled(rows, method="did"):
    fit = translog.fit(rows, Form(method), WEIGHTS)
    return fit.regression.estimate(fit.effects["all", None])


def test_difference_in_differences_equals_statsmodels():
    rows = planted(0, -0.5, -0.5).drop([3, 77])
    fit, theirs = translog.fit(rows, Form("did"), WEIGHTS), oracle(rows, f"euro+{TRANSLOG}+C(geo)")
    names = ["euro", "e", "g", "r", "e:g", *(f"I({v} ** 2 / 2)" for v in "egr"), "e:r", "g:r"]
    for name, combination in zip(names, [*fit.effects.values(), *fit.terms.values()], strict=True):
        expected = theirs.params[name], theirs.bse[name], theirs.pvalues[name]
        assert fit.regression.estimate(combination)[:3] == pytest.approx(expected)
    assert fit.regression.r2 == pytest.approx(theirs.rsquared)

    powers = np.column_stack([theirs.fittedvalues**power for power in (2, 3, 4)])
    wider = sm.OLS(theirs.model.endog, np.hstack([theirs.model.exog, powers])).fit(
        cov_type="cluster", cov_kwds={"groups": pd.factorize(rows["geo"])[0]}, use_t=True
    )
    reset = wider.f_test(np.eye(len(wider.params))[-3:])
    assert fit.regression.reset()[:3] == pytest.approx((reset.fvalue, 3, reset.pvalue))


def test_the_lagged_dependent_variable_equals_statsmodels():
    rows = planted(1, -0.5, -0.5)
    before = -np.log(rows.pivot(index="geo", columns="step", values="output_variance").iloc[:, :4])
    after = rows[rows["step"] >= 0].join(before.set_axis(list("abcd"), axis=1), on="geo")
    theirs = oracle(after, f"euro + {TRANSLOG} + a + b + c + d")
    assert theirs.nobs == 120
    assert pooled(rows, "ldv")[:2] == pytest.approx((theirs.params["euro"], theirs.bse["euro"]))


def test_the_event_study_is_the_usual_one_measured_from_the_pre_euro_average():
    rows = planted(2, -0.5, -0.5)
    names = {step: f"d{step + 4}" for step in range(-3, 6)}
    for step, name in names.items():
        rows[name] = 1.0 * ((rows["group"] != "control") & (rows["step"] == step))
    theirs = oracle(rows, " + ".join([*names.values(), TRANSLOG, "C(geo)"]))
    usual = np.array([0, *theirs.params[list(names.values())]])
    fit = translog.fit(rows, Form("did", by_period=True), WEIGHTS)
    ours = [fit.effects["all", step] @ fit.regression.coefficients for step in range(-4, 6)]
    np.testing.assert_allclose(ours, usual - usual[:4].mean(), atol=1e-10)
    trend, ours = theirs.f_test("d1 = d2 = d3 = 0"), dict(effects._tests(fit))
    assert ours["pre_trends"][:3] == pytest.approx((trend.fvalue, 3, trend.pvalue))
    joint = theirs.f_test(", ".join(f"4*d{place} = d1 + d2 + d3" for place in range(4, 10)))
    assert ours["effects"][:3] == pytest.approx((joint.fvalue, 6, joint.pvalue))


def test_the_bootstrap_equals_refitting_every_sample():
    rng = np.random.default_rng(3)
    clusters, x = np.repeat(np.arange(10), 6), rng.standard_normal((60, 4))
    y = 0.25 * x[:, 0] + rng.standard_normal(60)
    regression = inference.Regression(y, x, clusters, WEIGHTS[:, :199])

    def wald(y, q):
        fit = sm.OLS(y, x).fit(cov_type="cluster", cov_kwds={"groups": clusters})
        return fit.params[:q] @ np.linalg.solve(fit.cov_params()[:q, :q], fit.params[:q])

    def plain(y, q):
        null = sm.OLS(y, x[:, q:]).fit()
        drawn = [wald(null.fittedvalues + null.resid * w[clusters], q) for w in WEIGHTS.T[:199]]
        return (1 + np.sum(np.array(drawn) >= wald(y, q))) / 200

    found = regression.estimate(np.eye(4)[0])
    assert found.p_bootstrap == pytest.approx(plain(y, 1))
    assert regression.test(np.eye(4)[:2]).p_bootstrap == pytest.approx(plain(y, 2))
    for end, inward in ((found.lower, 0.002), (found.upper, -0.002)):
        assert (
            plain(y - (end - inward) * x[:, 0], 1) <= 0.05 < plain(y - (end + inward) * x[:, 0], 1)
        )


def test_a_planted_effect_is_found_and_its_interval_covers_it():
    found = pd.DataFrame([pooled(planted(seed, -0.6, -0.6)) for seed in range(100)])
    assert found["estimate"].mean() == pytest.approx(-0.6, abs=0.04)
    assert 0.89 <= ((found["lower"] < -0.6) & (found["upper"] > -0.6)).mean() < 1
    assert (found["p_bootstrap"] <= 0.05).mean() > 0.9


@pytest.mark.parametrize("method", ["did", "ldv"])
def test_no_effect_is_found_where_there_is_none(method):
    found = pd.DataFrame([pooled(planted(seed), method) for seed in range(100, 200)])
    assert abs(found["estimate"].mean()) < 0.06
    assert (found["p_bootstrap"] <= 0.05).mean() <= 0.1
    assert ((found["p_bootstrap"] <= 0.05) == (found["lower"] * found["upper"] > 0)).all()


def test_groups_and_the_curve():
    rows = planted(4, core=-0.3, periphery=-1.0, noise=0.05)
    tables = effects.tables(rows, effects.fit_all(rows, WEIGHTS, []))
    estimates = tables["coefficients"].set_index(["model", "term"])["estimate"]["did_groups"]
    terms = ["euro_core", "euro_periphery", "supply", "demand", "variance_ratio"]
    np.testing.assert_allclose(estimates[terms], [-0.3, -1, -0.45, -0.2, 0.55], atol=0.06)
    tests = tables["tests"].set_index(["model", "test"])["p_bootstrap"]
    assert tests["did_groups", "core_equals_periphery"] < 0.05 < tests["did_periods", "pre_trends"]

    curve = tables["curve"]
    variances = ["inflation_variance", "output_variance"]
    shift = curve[curve["euro"]][variances].to_numpy() / curve[~curve["euro"]][variances].to_numpy()
    np.testing.assert_allclose(100 * (shift - 1), tables["effects"]["percent"][0])


def test_drift_before_the_euro_is_detected_and_not_invented():
    def rejections(drift):
        form = Form("did", by_period=True)
        fits = [translog.fit(planted(seed, drift=drift), form, WEIGHTS) for seed in range(100)]
        return np.mean([dict(effects._tests(f))["pre_trends"].p_bootstrap <= 0.05 for f in fits])

    assert rejections(0.3) > 0.8
    assert rejections(0) <= 0.1


def test_the_papers_coefficients_in_per_cent():
    """Table 8's first column, through the formulas of appendix C."""
    effect = inference.Estimate(-0.672, 0.254, 0.02, 0.02, -1.2, -0.14)
    assert list(effects.in_percent(effect).values())[:3] == pytest.approx(
        [95.8, 15.0, 232.0], abs=0.1
    )
    alone = effects._one_at_a_time(-0.672, 0.541)
    assert alone == pytest.approx({"output_only": 332.3, "inflation_only": 246.3}, abs=0.1)
