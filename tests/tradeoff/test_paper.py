"""Table 8's first column, on real data."""

import pytest


def test_the_pooled_regression(real):
    found = real.tables["coefficients"].set_index(["model", "term"])["estimate"]["did"]
    assert -1.0 < found["euro"] < -0.25
    assert found["supply"] < 0
    assert found["demand"] < 0
    assert 0.35 < found["variance_ratio"] < 0.70


def test_rows_and_fit(real):
    fit = real.tables["fit"].set_index("model")
    assert (fit.at["did", "rows"], fit.at["ldv", "rows"]) == (200, 120)
    assert len(fit) == 8
    assert fit["r2"].min() > 0.75
    assert set(fit["countries"]) == {20}


def test_the_robustness_table_starts_from_the_estimate_and_tries_the_rest(real):
    table = real.tables["robustness"]
    assert table["percent"][0] == pytest.approx(real.tables["effects"]["percent"][0])
    expected = {"Cholesky ordering", "Wu and Xia's shadow rate", "Periods of 15 quarters"}
    assert expected < set(table["specification"])
    assert table["estimate"].is_unique
