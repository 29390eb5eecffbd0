"""What is left out, and what is said about it."""

import numpy as np
import pandas as pd
import pytest

from engine import DataError, Dataset, SettingsError
from engine.data.folder import Contents
from engine.regions import Settings, estimate
from engine.regions.inputs import prepare


def listed(table):
    return {row.geo: (row.years, row.reason) for row in table.itertuples()}


def test_faulty_regions_are_listed_and_the_rest_runs(levels, dataset):
    levels["FR21"] = levels["AT11"] * levels["BE10"]
    levels["AT"] = levels["AT11"]
    levels["AT21"] = 500.0
    levels["AT22"] = 500 * 1.02 ** np.arange(30)
    levels["AT31"] = levels["BE21"].iloc[-6:]
    levels.loc["1995", "AT12"] = np.nan
    levels.loc["2003", "BE10"] = -4
    result = estimate(dataset(levels, levels.columns.drop("FR21")))
    assert listed(result.tables["left_out"]) == {
        "FR21": ("all", "No boundary; the code may be from another NUTS version"),
        "AT": ("all", "Not the code of a NUTS2 region"),
        "AT21": ("all", "GDP is constant, or grows at a constant rate"),
        "AT22": ("all", "GDP is constant, or grows at a constant rate"),
        "AT31": ("all", "Fewer than 10 usable years of growth"),
        "AT12": ("1995–1996", "GDP is missing or not positive"),
        "BE10": ("2003–2004", "GDP is missing or not positive"),
    }
    assert all(code in " ".join(result.notes) for code in result.tables["left_out"]["geo"])
    assert result.diagnostics["pairs"] == 15
    assert result.names["AT11"] == "Name of AT11"
    for path in (result.synchronisation()["AT12"], result.pair("AT12", "AT11")["mean"]):
        assert list(path.index[path.isna()]) == [1995, 1996]
    assert set(result.tables["cohesion"].query("geo == 'Europe'")["regions"]) == {6}
    with pytest.raises(SettingsError, match=r"FR21.*another NUTS version"):
        result.synchronisation("FR21")


def test_a_pair_uses_its_common_years(levels, dataset):
    levels.loc[:"1999", "AT11"] = np.nan
    levels.loc["2002":, "BE10"] = np.nan
    result = estimate(dataset(levels))
    assert list(result.pair("AT11", "AT12").dropna().index) == list(range(2001, 2015))
    assert (result.diagnostics["pairs"], result.diagnostics["pairs_too_short"]) == (14, 1)
    with pytest.raises(SettingsError, match="fewer than 10 years in common"):
        result.pair("AT11", "BE10")
    assert "no boundaries" in result.notes[0]


def test_copied_rates_and_jumps_are_missing_unless_kept(levels, dataset):
    levels.loc[:"1990", ["AT12", "AT13"]] = np.outer(levels.loc[:"1990", "AT11"], [1, 1.01])
    levels.loc["2000":, "BE21"] *= 1.5
    inputs = prepare(dataset(levels), Settings())
    found = listed(inputs.left_out)
    assert {geo: years for geo, (years, _) in found.items()} == {
        **dict.fromkeys(["AT11", "AT12", "AT13"], "1986–1990"),
        "BE21": "2000",
    }
    assert inputs.growth["AT"].notna().all(), "a copied rate is still the country's own"
    assert prepare(dataset(levels), Settings(breaks="keep")).left_out.empty


def test_a_region_joining_the_data_is_not_its_countrys_growth(levels, dataset):
    levels.loc[:"1999", "AT13"] = np.nan
    growth = prepare(dataset(levels), Settings()).growth["AT"]
    old, everyone = levels[["AT11", "AT12"]].sum(axis=1), levels.filter(like="AT").sum(axis=1)
    assert growth[2000] == pytest.approx(100 * np.log(old["2000"] / old["1999"]))
    assert growth[2001] == pytest.approx(100 * np.log(everyone["2001"] / everyone["2000"]))


def test_a_known_break_applies_only_where_the_data_shows_it(levels, dataset):
    levels.columns = [f"UKC{number}" for number in range(6)]
    assert prepare(dataset(levels), Settings()).left_out.empty
    levels.loc["1995":] *= 1.09
    assert prepare(dataset(levels), Settings()).growth.loc[1995].isna().all()


def test_the_pandemic_is_capped_skipped_or_kept(levels, dataset):
    levels.index = pd.period_range(end="2023", periods=30, freq="Y")
    levels.loc["2020"] *= 0.75
    capped, skipped, kept = (
        prepare(dataset(levels), Settings(pandemic=how)).growth for how in ("cap", "skip", "keep")
    )
    others = kept.drop([2020, 2021])
    np.testing.assert_allclose(capped.loc[2020], others.min().clip(upper=0))
    np.testing.assert_allclose(capped.loc[2021], others.max())
    assert (kept.loc[2020] < -20).all()
    assert skipped.loc[2020:2021].isna().all(axis=None)
    result = estimate(dataset(levels), Settings(pandemic="skip"))
    assert not {"2020", "2021"} & set(result.tables["cohesion"]["period"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": "2010"}, "2 regions with 10 usable years"),
        ({"start": "2030"}, "runs from 1985 to 2014"),
        ({"countries": "PT"}, "no regional GDP for Portugal"),
    ],
)
def test_too_little_data_is_explained(levels, dataset, settings, message):
    with pytest.raises(DataError, match=message):
        estimate(dataset(levels), Settings(**settings))


def test_data_that_cannot_be_used_is_explained(levels, dataset):
    with pytest.raises(DataError, match="regional_gdp"):
        estimate(Dataset(Contents()))
    with pytest.raises(DataError, match="another NUTS version"):
        estimate(dataset(levels, ["FR10"]))
    with pytest.raises(DataError, match="there is one"):
        estimate(dataset(levels[["AT11"]]))
    with pytest.raises(DataError, match="there are none"):
        estimate(dataset(levels.iloc[:1]))
    apart = pd.concat([levels["AT11"].iloc[:14], levels["BE10"].iloc[14:]], axis=1, sort=True)
    with pytest.raises(DataError, match="in common"):
        estimate(dataset(apart))
