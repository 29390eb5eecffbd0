"""Lissona and Ruiz's figures, on the release nearest to theirs. See docs/validation/growth.md."""

import pytest

from engine import growth


@pytest.fixture(scope="module")
def result(vintage):
    return growth.estimate(vintage, growth.Settings(end="2024-Q3", backtest=False))


@pytest.mark.parametrize(
    ("quantile", "published", "within"),
    [(0.05, [0.20, 0.40, 0.24, 0.29], 0.10), (0.5, [0.06, 0.35, 0.08, 0.14], 0.07)],
)
def test_goodness_of_fit(result, quantile, published, within):
    rows = result.tables["fit"].query(f"horizon == 1 and quantile == {quantile}")
    assert list(rows["geo"]) == ["DE", "ES", "FR", "IT"]
    assert list(rows["r1"]) == pytest.approx(published, abs=within)


def test_stress_costs_germany_and_spain_most(result):
    risk = result.tables["risk"].query("horizon == 1")
    gaps = (risk["gar"] - risk["gis"]).groupby(risk["geo"]).mean()
    assert 2 <= gaps["DE"] <= 4.2
    assert 0.7 <= gaps["IT"] <= 2.2
    assert set(gaps.nlargest(2).index) == {"DE", "ES"}


def test_the_sectors_share_no_factor(result):
    assert result.diagnostics["shared_factor"]["p_value"] < 0.05


def test_spain_is_the_most_skewed(result):
    slants = result.tables["unconditional"].set_index("geo")["slant"]
    assert list(slants) == pytest.approx([0.02, -1.88, -0.55, -0.01], abs=0.3)
