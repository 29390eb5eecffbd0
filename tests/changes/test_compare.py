"""The data's and the findings' changes: what is planted is found, and nothing else."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import DataError, Dataset, demo
from engine.changes.data import compare_data
from engine.changes.findings import compare_findings, findings_table
from engine.data.contents import Contents
from engine.data.transforms import tidy
from engine.findings import Finding

MONTHS = pd.period_range("2015-01", "2024-12", freq="M")


def walk(seed=0, step=0.01):
    steps = np.random.default_rng(seed).normal(0, step, (len(MONTHS), 2))
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), MONTHS, ["DE", "FR"])


def dataset(**frames):
    return Dataset(Contents({name: tidy(frame) for name, frame in frames.items()}))


def found(changes):
    return set(map(tuple, changes.table[["series", "geo", "period", "kind"]].to_numpy()))


def test_planted_changes_are_found_exactly_and_ranked_against_the_usual_move():
    calm, wild = walk(step=0.001), walk(step=0.05)
    before = dataset(reer=calm[:-1], share_prices=wild, m3=calm)
    calm_after, wild_after = calm.copy(), wild.copy()
    calm_after.loc["2020-03", "DE"] *= 1.01
    calm_after.loc["2016-01", "FR"] += 1e-7
    wild_after.loc["2020-03", "FR"] *= 1.1
    wild_after.loc["2015-01", "DE"] = np.nan
    changes = compare_data(before, dataset(reer=calm_after, share_prices=wild_after, m3=calm))
    assert found(changes) == {
        ("reer", "DE", "2020-03", "revised"),
        ("reer", "FR", "2016-01", "revised"),
        ("reer", "DE", "2024-12", "new"),
        ("reer", "FR", "2024-12", "new"),
        ("share_prices", "FR", "2020-03", "revised"),
        ("share_prices", "DE", "2015-01", "removed"),
    }
    first, second = changes.table.query("kind == 'revised'").head(2).itertuples()
    assert (first.series, first.move) == ("reer", pytest.approx(1))
    assert (second.series, second.move) == ("share_prices", pytest.approx(10))
    assert changes.rebased.empty


def test_identical_data_in_another_order_has_no_changes():
    assert compare_data(dataset(reer=walk()), dataset(reer=walk()[["FR", "DE"]])).empty


@pytest.mark.parametrize("decimals", [1, 2, 12])
def test_a_new_base_year_is_called_that_and_hides_no_revision(decimals):
    old = walk()
    new = old.assign(DE=old["DE"] * 0.83)
    new.loc["2024-11", "DE"] *= 1.02
    changes = compare_data(dataset(reer=old.round(decimals)), dataset(reer=new.round(decimals)))
    assert found(changes) == {("reer", "DE", "2024-11", "revised")}
    assert changes.table["move"].item() == pytest.approx(2, abs=0.15)
    assert changes.rebased["geo"].tolist() == ["DE"]
    assert changes.rebased["factor"].item() == pytest.approx(0.83, abs=0.001)


@pytest.mark.parametrize("series", ["unemployment_rate", "nominal_gdp"])
def test_a_series_without_a_base_year_is_revised_not_rebased(series):
    changes = compare_data(dataset(**{series: walk()}), dataset(**{series: 1.02 * walk()}))
    assert changes.rebased.empty
    assert changes.by_place["count"].tolist() == [len(MONTHS)] * 2


def test_values_that_fill_in_the_past_and_seasonal_moves_are_no_news():
    prices = walk(step=0.001)
    prices[prices.index.month == 12] *= 1.03
    changes = compare_data(dataset(core_hicp=prices[12:-1]), dataset(core_hicp=prices))
    sized = changes.table.dropna(subset="size")
    assert set(sized["period"]) == {"2024-12"}
    assert sized["size"].max() < 1.5


def test_a_malformed_series_is_not_listed_as_removed():
    broken = Dataset(Contents(spoiled={"reer": "a.csv, line 2: not a number."}))
    changes = compare_data(dataset(reer=walk()), broken)
    assert changes.table.empty
    assert "cannot be compared. a.csv, line 2" in changes.notes[0]


def test_real_data_is_not_compared_with_the_demo():
    with pytest.raises(DataError, match="cannot be compared with the demo"):
        compare_data(demo.economy(), dataset(reer=walk()))


def test_the_panels_new_base_for_consumer_prices(reference):
    folders = (reference / "data" / "vintages" / name for name in ("2025-04", "2026-02"))
    changes = compare_data(*map(Dataset.open, folders))
    assert {name[:13] for name in changes.rebased["series"]} == {"ea-md-qd/HICP"}
    rows = changes.table.set_index(["series", "geo", "kind"]).sort_index()
    assert len(rows.loc["ea-md-qd/HICPOV", "DE", "revised"]) < 40  # of 300 months
    assert set(rows.loc["ea-md-qd/GDP", "DE", "new"]["period"]) == {f"2025-Q{q}" for q in "1234"}


def test_findings_tell_a_new_period_from_a_revision_and_ignore_noise():
    old = Finding("stance", "", "2025-Q3", 1.0, "points", noise=0.05)
    after = {
        "DE": {"value": 1.1},
        "FR": {"value": 1.1, "period": "2025-Q4"},
        "IT": {"value": 1.5},
        "ES": {"value": 3.0, "period": "2025-Q4"},
        "PT": {"standing": "unreliable"},
        "BG": {},
    }
    changes = compare_findings(
        "stance",
        [replace(old, geo=geo) for geo in ("DE", "FR", "IT", "ES", "PT", "EE")],
        [replace(old, geo=geo, **fields) for geo, fields in after.items()],
    )
    table = findings_table(changes).set_index("geo")
    assert table["kind"].to_dict() == {
        "ES": "new period", "IT": "revised", "PT": "standing", "BG": "new", "EE": "removed",
    }  # fmt: skip
    assert table.index[0] == "ES"
    assert table.loc["ES", ["period_before", "before", "after"]].tolist() == ["2025-Q3", 1, 3]
