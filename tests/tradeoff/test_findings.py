"""The curve's shift, the two variances apart, and the doubts that travel with them."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

from engine import tradeoff


def test_taken_apart_only_outputs_rise_is_clear(real):
    output, inflation = (real.findings.get(f"{name}_variance") for name in ("output", "inflation"))
    assert output.band[0] > 0
    assert inflation.band[0] < 0 < inflation.band[1]


@pytest.mark.parametrize("variable", ["output", "inflation"])
def test_each_variances_regression_equals_statsmodels(real, variable):
    rows = real.tables["variances"]
    logs = np.log(rows[[f"{name}_variance" for name in (variable, "supply", "demand")]])
    rows = rows.join(logs.set_axis(["y", "s", "d"], axis=1))
    fit = smf.ols("y ~ euro + s * d + I(s**2) + I(d**2) + C(geo) + C(step)", rows).fit(
        cov_type="cluster", cov_kwds={"groups": rows["geo"].factorize()[0]}, use_t=True
    )
    found = real.tables["separate_effects"].set_index("variable").loc[variable]
    assert found["percent"] == pytest.approx(100 * np.expm1(fit.params["euro[T.True]"]))
    assert found["p_value"] == pytest.approx(fit.pvalues["euro[T.True]"])


def test_the_shift_is_provisional_because_it_is_fragile(real):
    shift = real.findings.get("curve_shift")
    assert (shift.period, shift.standing) == ("2019-Q4", "provisional")
    assert shift.value == real.tables["effects"]["percent"][0]
    assert shift.caveats == ("fragile", "other_causes")


def test_a_small_untested_study_says_both(simulate, small):
    shift = tradeoff.estimate(simulate(), small).findings.get("curve_shift")
    assert {"untested", "few_countries"} < set(shift.caveats)
