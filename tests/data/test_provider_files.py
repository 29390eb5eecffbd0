"""Files as providers serve them, against the right values in the reference data's SOURCES.md."""

import gzip

import pandas as pd
import pytest

from engine import DataError
from engine.data.importing import propose, review
from engine.data.readers import Ambiguous, File, interpret, load, open_table
from tests.data.replay import zipped

ABSENT = None
RIGHT_VALUES = [
    ("eurostat_tsv_irt_lt_mcby_m.tsv", {}, "Eurostat",
     {"DE 2025-10": 2.617, "SI 2025-10": (3.11, "e"), "EE 1980-01": ABSENT}),
    ("eurostat_sdmxcsv1_codes_prc_hicp_minr.csv", {}, "Eurostat",
     {"DE 2026-04": 2.9, "EA 2026-09": (3.8, "e"), "FR 2026-06": 2.0}),
    ("eurostat_sdmxcsv2_codes_and_labels.csv", {}, "Eurostat",
     {"AT 2005": 11936280, "EL 2020": 27412120, "EE 2013": ABSENT}),
    ("eurostat_databrowser_une_rt_m.xlsx", {}, "Eurostat",
     {"EA 2024-10": 6.3, "BE 1990-01": 6.8, "BE 2024-11": ABSENT}),
    ("eurostat_jsonstat_sparse_nama_10_gdp.json", {}, "Eurostat",
     {"ES 1995": 720845.2, "ES 2025": (1318439.0, "p"), "ES 1994": ABSENT}),
    ("ecb_csvdata_exr.csv", {"currency": "USD"}, "ECB", {" 2024-10-01": 1.1086}),
    ("ecb_csvdata_exr.csv", {"currency": "gbp"}, "ECB", {" 2024-10-03": 0.84258}),
    ("ecb_csvdata_exr.csv", {"currency": "JPY"}, "ECB", {" 2024-10-04": 161.69}),
    ("ecb_portal_wide_quarterly.csv", {}, "ECB",
     {"AT 1999-Q1": 42.95, "AT 2025-Q2": 42.26, "DE 2025-Q2": 49.35}),
    ("ecb_portal_wide_annual_ragged.csv", {}, "ECB",
     {"AT 2024": 27.483, "DE 2024": 32.281, "AT 1991": ABSENT}),
    ("oecd_sdmxcsv_hou_ear.csv", {}, "OECD",
     {"JP 2018-01": 81.56017, "JP 2018-09": 82.35685, "JP 2018-12": 204.3485}),
    ("bis_ws_eer.csv", {}, "BIS", {"EA 2024-10-01": 106.13, "US 2024-10-04": 104.73}),
    ("fred_DCOILBRENTEU.csv", {}, "FRED",
     {" 2016-05-02": 45.82, " 2020-04-21": 9.12, " 2016-05-30": ABSENT}),
]  # fmt: skip


@pytest.fixture(scope="module")
def formats(reference):
    return reference / "data" / "formats"


@pytest.mark.parametrize(("name", "choices", "provider", "right"), RIGHT_VALUES)
def test_right_values(formats, name, choices, provider, right):
    reading = interpret(open_table(load(formats / name), choices), choices)
    found = {
        f"{geo} {period}": (value, flag) for geo, period, value, flag in reading.rows.to_numpy()
    }
    for cell, expected in right.items():
        given = found.get(cell)
        assert (given[0] if isinstance(expected, int | float) else given) == expected
    assert reading.origin.provider == provider


@pytest.mark.parametrize(
    ("name", "series", "choices", "geos", "span"),
    [
        ("bis_eer_broad.xlsx", "reer", {"sheet": "Real"}, ["DE", "EL", "EA"], None),
        ("bis_WS_CREDIT_GAP_csv_col.csv", "credit_to_gdp", {"cg_dtype": "A"}, ["EA"], None),
        (
            "french_Europe_3_Factors.csv",
            "ff_size",
            {"column": "SMB", "periods": "monthly"},
            ["EA"],
            None,
        ),
        ("bancaditalia_ecoin_realtime.xlsx", "eurocoin", {}, ["EA"], None),
        ("fred_ECBMRRFR_daily.csv", "policy_rate", {}, ["EA"], slice("2008-10", None)),
        (
            "eurostat_namq_10_gdp_CLV20_MEUR_2026-03_sdmx_labels.csv",
            "real_gdp",
            {},
            ["AT", "EL"],
            slice("2022", None),
        ),
        (
            "ardeco_SOVGD_real_gdp_nuts2021_1980-2025.xlsx",
            "regional_gdp",
            {"sheet": "Data", "end": "2022"},
            ["AT11", "UKN0"],
            None,
        ),
    ],
)
def test_larger_downloads_give_the_reference_series(
    formats, europe, name, series, choices, geos, span
):
    proposal = propose(load(formats / name), series, choices)
    assert review(proposal, europe, choices, merge=False).warnings == []
    rows = proposal.contents.series[series]
    for geo in geos:
        expected = europe.series(series, geo).dropna()[span or slice(None)]
        found = rows[rows["geo"] == geo].set_index("period")["value"]
        found.index = pd.PeriodIndex(found.index.str.replace("-Q", "Q"), freq=expected.index.freq)
        assert found[expected.index].tolist() == pytest.approx(expected.tolist(), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "series", "choices", "warnings"),
    [
        ("eurostat_tsv_irt_lt_mcby_m.tsv", "yield_10y", {}, []),
        ("eurostat_sdmxcsv1_codes_prc_hicp_minr.csv", "hicp_inflation", {}, []),
        ("eurostat_databrowser_une_rt_m.xlsx", "unemployment_rate", {}, []),
        ("eurostat_jsonstat_sparse_nama_10_gdp.json", "real_gdp", {}, []),
        ("ecb_portal_wide_annual_ragged.csv", "government_debt", {}, []),
        ("ecb_portal_wide_quarterly.csv", "credit_to_gdp", {}, []),
        ("fred_DCOILBRENTEU.csv", "energy_prices", {}, []),
        ("oecd_dp_live_share_prices.csv.gz", "share_prices", {"periods": "monthly"}, []),
        ("oecd_prices_cpi_index_2024-09.csv.gz", "oecd_cpi", {"frequency": "Q"}, []),
        ("replies/datasets_gold_monthly.csv", "gold_price", {}, []),
        ("replies/ecb_ciss_new_daily.csv.gz", "ciss", {}, []),
        ("replies/eurostat_une_rt_m.csv", "unemployment_rate", {}, []),
        ("replies/french_Europe_MOM_Factor_2020.csv", "ff_momentum", {"periods": "monthly"}, []),
        ("replies/oecd_finmark_ir3tib.csv", "oecd_short_rate", {}, []),
        ("replies/wu_xia_shadowrate_ecb.csv", "shadow_rate_wu_xia", {"geo": "EA"}, []),
        ("replies/eurostat_prc_hicp_minr_core_rate.csv", "core_hicp", {}, ["unit"]),
        ("eurostat_jsonstat_sparse_nama_10_gdp.json", "nominal_gdp", {}, ["prices"]),
        ("bis_eer_broad.xlsx", "reer", {"sheet": "Nominal"}, ["prices"]),
        ("bis_WS_CREDIT_GAP_csv_col.csv", "credit_to_gdp", {"cg_dtype": "C"}, ["range"]),
        ("oecd_sdmxcsv_hou_ear.csv", "wages", {}, ["adjustment", "place"]),
    ],
)
def test_only_another_measure_is_warned_of(formats, name, series, choices, warnings):
    found = propose(load(formats / name), series, choices).warnings
    assert [warning.name for warning in found] == warnings


def test_oecd_files_in_gzip(formats):
    file = load(formats / "oecd_dp_live_share_prices.csv.gz")
    with pytest.raises(Ambiguous, match="'annual', 'quarterly' or 'monthly'"):
        propose(file, "share_prices", {})
    rows = propose(file, "share_prices", {"periods": "monthly"}).tidy()
    plain = pd.read_csv(formats / "oecd_dp_live_share_prices.csv.gz")
    greek = plain.query("LOCATION == 'GRC' and FREQUENCY == 'M'").sort_values("TIME")
    assert rows.query("geo == 'EL'")["value"].tolist() == pytest.approx(greek["Value"].tolist())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("eurostat_jsonstat_empty_200.json", "holds no values"),
        ("eurostat_legacy_queued_footer_2015.xml", "is XML, not CSV.*large query"),
        ("ecb_csvdata_exr.csv", "differ in currency. Choose 'CAD', 'GBP', 'JPY' or 'USD'"),
        ("bis_eer_broad.xlsx", "several tables. Choose 'Nominal' or 'Real'"),
        ("bis_ws_eer.csv", "no complete month"),
    ],
)
def test_files_that_give_no_series_say_why(formats, name, words):
    with pytest.raises(DataError, match=words):
        propose(load(formats / name), "reer", {})


def test_ea_md_qd_as_a_workbook_or_a_release(reference):
    new = (reference / "data/europe/ea-md-qd/ELdata.xlsx").read_bytes()
    old = (reference / "data/vintages/2025-04/ea-md-qd/ITdata.xlsx").read_bytes()
    assert propose(File("../renamed (1).xlsx", new), None, {}).bundle == {
        "ea-md-qd/ELdata.xlsx": new
    }
    release = zipped(
        {"r/ELdata.xlsx": new, "r/ITdata.xlsx": old, "r/raw/ELdata.xlsx": old, "r/a.py": ""}
    )
    bundle = propose(File("r.zip.gz", gzip.compress(release, 1)), "ea-md-qd", {}).bundle
    assert bundle == {"ea-md-qd/ELdata.xlsx": new, "ea-md-qd/ITdata.xlsx": old}
    with pytest.raises(DataError, match="not Real GDP"):
        propose(File("ELdata.xlsx", new), "real_gdp", {})
