"""Reading EA-MD-QD in both layouts, and cleaning it."""

import io

import numpy as np
import pandas as pd
import pytest

from engine import DataError, growth
from engine.data.panel import Sheets, read_sheets
from engine.data.panel_quarters import stationary
from engine.data.panel_series import INDICATORS
from engine.growth.cleaning import clean
from engine.growth.sample import read_sample
from engine.numerics.outliers import local_medians, outliers

NAN = np.nan


def workbook(**codes):
    data = pd.DataFrame(
        {
            "GDP_DE": [NAN, NAN, 100, NAN, NAN, 110, NAN, NAN, 132, NAN, NAN, -1],
            "LTIRT_DE": [1, 2, 3, 4, 5, 6, 9, 9, 9, 1, 1, NAN],
            "CARS_DE": [1, 1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8],
        },
        pd.period_range("2000-01", periods=12, freq="M"),
        dtype=float,
    )
    info = {"Frequency": list("QMM"), "Aggregation": [2, 1, 2], "Class": list("RFR"), **codes}
    return Sheets(data, pd.DataFrame(info, data.columns))


def column(sheets, transformation, name):
    return list(stationary(sheets, transformation, "DEdata.xlsx").data[name])


def close(*values):
    return pytest.approx(values, nan_ok=True)


def test_months_are_aggregated_before_they_are_transformed():
    new = workbook(TR1=[3, 5, 6], TR2=[2, 4, 4], TR3=[1, 1, 1])
    assert column(new, "light", "GDP") == close(NAN, 100 * np.log(1.1), 100 * np.log(1.2), NAN)
    assert column(new, "light", "LTIRT") == close(2, 5, 9, NAN)
    assert column(new, "light", "CARS") == close(3, 6, 12, 24)
    assert column(new, "heavy", "CARS") == close(NAN, NAN, 3, 6)
    assert column(new, "paper", "LTIRT") == close(NAN, 3, 4, NAN)
    assert column(new, "paper", "CARS") == close(3, 6, 12, 24)


def test_the_older_layout_rounds_its_half_codes_and_ignores_tr2():
    old = workbook(TR=[2, 4.5, 4], TR1=[1, 1, 1], TR2=[6, 6, 6])
    assert column(old, "light", "LTIRT") == close(2, 5, 9, NAN)
    assert column(old, "heavy", "LTIRT") == close(NAN, 3, 4, NAN)


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        ({}, "no column of codes"),
        ({"TR": [2, 7, 4]}, "code of LTIRT_DE is not from 1 to 6"),
        ({"TR": [2, "x", 4]}, "code of LTIRT_DE"),
        ({"TR": [2, 4, 4], "Class": list("RXR")}, "Class of LTIRT_DE"),
        ({"TR": [2, 4, 4], "Frequency": list("QMD")}, "Frequency of CARS_DE"),
    ],
)
def test_a_faulty_description_is_named(codes, message):
    with pytest.raises(DataError, match=f"DEdata.xlsx.*{message}"):
        stationary(workbook(**codes), "light", "DEdata.xlsx")


def saved(**columns):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        pd.DataFrame(columns).to_excel(writer, sheet_name="data", index=False)
        pd.DataFrame({"NAME ": ["GDP_DE"]}).to_excel(writer, sheet_name="info", index=False)
    return content.getvalue()


def test_a_workbook_may_have_untidy_headings_and_dates_as_text():
    content = saved(**{"time": ["2000-06-01", "2000-03-01"], " GDP_DE ": [2, 1]})
    data, info = read_sheets(content, "DEdata.xlsx")
    assert data["GDP_DE"].to_dict() == {pd.Period("2000-03"): 1, pd.Period("2000-06"): 2}
    assert list(info.index) == ["GDP_DE"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Time": ["01/03/2000"], "GDP_DE": [1]}, "row 2: 'Time' is not a date"),
        ({"Time": [36586], "GDP_DE": [1]}, "row 2: 'Time' is not a date"),
        ({"Time": ["2000-03-01"], "GDP_DE": ["1,5"]}, "row 2: '1,5' in GDP_DE is not a number"),
        ({"Time": ["2000-03-01"], "GDP_DE": [1], "GDP_DE ": [1]}, "the same heading"),
        ({"Date": ["2000-03-01"]}, "no column 'Time'"),
    ],
)
def test_a_malformed_workbook_is_named(columns, message):
    with pytest.raises(DataError, match=f"DEdata.xlsx.*{message}"):
        read_sheets(saved(**columns), "DEdata.xlsx")


def test_the_outlier_rule_is_ten_interquartile_ranges():
    values = np.random.default_rng(0).standard_t(0.8, (200, 6))
    values[:30, 2] = NAN
    low, median, high = np.nanquantile(values, [0.25, 0.5, 0.75], axis=0)
    expected = np.abs(values - median) > 10 * (high - low)
    assert expected.any()
    assert (outliers(values) == expected).all()


def test_a_replacement_is_the_median_of_ten_sound_neighbours():
    values = np.arange(30.0)[:, None]
    mended = local_medians(values, np.isin(values, [15, 29]))
    assert list(mended[[14, 15, 29], 0]) == [14, 15, 23.5]


def test_real_panels_have_the_papers_shape(vintage):
    settings = growth.Settings(end="2024-Q3")
    sample = read_sample(vintage, settings, [])
    assert sample.values.shape == (98, 425)
    assert sample.series["financial"].sum() == 104
    assert sample.growth[sample.quarters == "2020Q2", 1] == pytest.approx(-19.59, abs=0.01)
    cleaned = clean(sample, settings)
    assert np.quantile(cleaned.growth[:, 1], [0.05, 0.5]) == pytest.approx([-0.85, 0.66], abs=0.01)
    assert cleaned.values.std(axis=0) == pytest.approx(1)


def test_the_pandemic_and_irelands_break_are_settings(europe):
    notes = []
    sample = read_sample(europe, growth.Settings(countries="EA"), notes)
    assert len(sample.geos) == 10
    assert set(sample.series["series"]) <= set(INDICATORS)
    assert "GGASS.SLN_NL" in notes[0]

    def replaced(geo, **settings):
        changed = clean(sample, growth.Settings(**settings)).growth != sample.growth
        return list(sample.quarters[changed[:, sample.geos.index(geo)]].astype(str))

    assert replaced("DE") == ["2020Q2", "2020Q3"]
    assert replaced("DE", pandemic="rule") == ["2020Q2"]
    assert replaced("IE", pandemic="keep") == ["2015Q1"]
    assert replaced("IE", pandemic="keep", ireland="published") == []
