"""The model from end to end: known values, settings and bad input."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import DataError, Dataset, SettingsError, growth
from engine.data.folder import Contents
from engine.demo.growth import truth

QUICK = growth.Settings(countries="DE,FR", backtest=False)


def test_known_factors_and_quantiles_are_recovered(simulate):
    quarters = pd.period_range("1900Q1", "1999Q4", freq="Q")
    result = growth.estimate(simulate(quarters=quarters), QUICK)
    true = truth(7, "DE", quarters)
    factors = result.tables["factors"].query("geo == 'DE'").set_index("factor")
    for name, column in (("macro_1", 0), ("financial_1", 3)):
        errors = factors.loc[name, "value"].to_numpy() - true.factors[1:, column]
        assert errors.std() < 0.3
        assert np.mean(np.abs(errors) < 1.96 * factors.loc[name, "std_error"]) > 0.7
    risk = result.tables["risk"].query("geo == 'DE' and horizon == 1").dropna()
    assert risk["actual"].to_numpy() == pytest.approx(true.growth[2:])
    for column, level in (("gar", 0.05), ("median", 0.5)):
        errors = risk[column] - true.quantile(level)[2:]
        # What seven coefficients cost in theory, were the factors known.
        sparsity = true.spread.mean() / stats.t.pdf(stats.t.ppf(level, 6), 6)
        assert np.sqrt(np.mean(errors**2)) < 1.5 * sparsity * np.sqrt(7 * level * (1 - level) / 398)


def test_a_seed_gives_one_result_on_any_number_of_threads(economy, monkeypatch):
    settings, results = QUICK.replace(backtest=True, first_window=92), []
    for threads in "13":
        monkeypatch.setenv("EUROLENS_THREADS", threads)
        results.append(growth.estimate(economy, settings))
    for name, table in results[0].tables.items():
        pd.testing.assert_frame_equal(table, results[1].tables[name], check_exact=True)
    assert results[0].diagnostics == results[1].diagnostics
    other = growth.estimate(economy, QUICK.replace(seed=1))
    assert not other.tables["risk"]["gis"].equals(results[0].tables["risk"]["gis"])


def test_the_command_writes_the_promised_tables(eurolens, tmp_path):
    changes = ["--set", "countries=PT", "--set", "first_window=92"]
    assert eurolens("estimate", "growth", *changes, "--out", tmp_path).code == 0
    promised = {
        "risk": "geo period horizon gar gis",
        "fit": "geo horizon quantile r1",
        "backtest": "geo horizon model quantile forecasts hit_rate pinball",
    }
    for name, columns in promised.items():
        table = pd.read_csv(tmp_path / "growth" / f"{name}.csv")
        assert table[columns.split()].notna().all(axis=None)
        assert table["simulated"].all()
    assert set(table["model"]) == {"factors", "regularised", "ar", "unconditional"}


@pytest.mark.parametrize("counts", [(1, 1, 0, 0), (3, 2, 1, 3)])
def test_any_numbers_of_factors(economy, counts):
    kinds = ("macro", "financial", "country_macro", "country_financial")
    settings = QUICK.replace(**{f"{k}_factors": n for k, n in zip(kinds, counts, strict=True)})
    result = growth.estimate(economy, settings)
    assert result.tables["factors"]["factor"].nunique() == sum(counts)
    assert result.stress(factors="financial")["gis"].notna().all()
    assert result.tables["fit"]["r1"].between(0, 1).all()


def test_all_ten_countries_on_real_data(europe):
    result = growth.estimate(europe, growth.Settings(countries="EA20", backtest=False))
    risk = result.tables["risk"]
    assert risk["geo"].nunique() == 10
    assert np.isfinite(risk.drop(columns=["geo", "period", "actual"])).all(axis=None)
    assert risk.query("geo == 'IE' and period == '2015-Q1'")["actual"].min() > 20
    assert any("multinationals" in note for note in result.notes)


def test_what_is_left_out_is_noted(simulate):
    def spoil(geo, data, info):
        data[f"EXPGS_{geo}"] = 5.0
        data[f"IMPGS_{geo}"] = np.nan

    data = Dataset(Contents(panels={"DE": simulate(spoil).panels["DE"]}))
    notes = " ".join(growth.estimate(data, QUICK).notes)
    assert "want of a workbook: France (ea-md-qd/FRdata.xlsx)" in notes
    assert "more than half missing: EXPGS_DE and IMPGS_DE" in notes


def gap(geo, data, info):
    data.loc["2010-06", f"GDP_{geo}"] = np.nan


def short(geo, data, info):
    data.iloc[30:] = np.nan


def all_real(geo, data, info):
    info["Class"] = "R"


def flat(geo, data, info):
    data[f"GDP_{geo}"] = 100.0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (gap, "GDP growth of Germany is missing in 2010 Q2"),
        (flat, "GDP growth of Germany hardly varies"),
        (lambda geo, data, info: data.pop(f"GDP_{geo}"), "DEdata.xlsx has no series GDP_DE"),
        (lambda geo, data, info: info.pop("Class"), "no column 'Class'"),
        (lambda geo, data, info: data.insert(0, "X", 1.0), "does not describe X"),
        (all_real, "0 usable financial"),
        (short, "it has 9 quarters"),
    ],
)
def test_bad_data_is_named(simulate, change, message):
    with pytest.raises(DataError, match=message):
        growth.estimate(simulate(change), QUICK)


def test_another_countrys_workbook_is_refused(economy):
    with pytest.raises(DataError, match="has no series GDP_FR"):
        growth.estimate(Dataset(Contents(panels={"FR": economy.panels["DE"]})))


def test_no_workbooks_or_no_dates(economy):
    with pytest.raises(DataError, match=r"no EA-MD-QD workbook.*DEdata\.xlsx"):
        growth.estimate(Dataset(Contents()))
    with pytest.raises(DataError, match="too short: it has 0 quarters"):
        growth.estimate(economy, growth.Settings(start="2090"))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"countries": "DE,FI"}, "does not cover Finland"),
        ({"countries": ""}, "at least 1"),
        ({"macro_factors": 0}, "macro_factors"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(SettingsError, match=message):
        growth.Settings(**settings)
