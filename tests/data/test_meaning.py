"""Whether a file is the series that it is offered as, alone and against the present data."""

from datetime import date

import pandas as pd
import pytest

from dashboard.charts.marks import Dots, Line
from dashboard.pages.data.preview import new_over_old
from engine import Dataset
from engine.data.catalogue import CATALOGUE


def labelled(value, **labels):
    names, texts = ",".join(labels), ",".join(f'"{text}"' for text in labels.values())
    return f"{names},geo,time,value\n{texts},EA,2024-Q1,{value}"


@pytest.mark.parametrize(
    ("series", "content", "warnings"),
    [
        ("real_gdp", labelled(9, unit="CLV20_MEUR", s_adj="SCA"), ""),
        ("real_gdp", labelled(9, unit="CLV_PCH_PRE"), "unit"),
        ("real_gdp", labelled(9, unit="CLV_I20"), "unit"),
        ("real_gdp", labelled(9, price_base="V"), "prices"),
        ("real_gdp", labelled(9, indicator="GDP (constant 2015 US$)"), "unit"),
        ("real_gdp", "PIB à prix courants\ndate,FR\n2024-Q1,9", "prices"),
        (
            "real_gdp",
            "BIP in jeweiligen Preisen\nOriginalwerte\n;DE\n2024Q1;9",
            "prices adjustment",
        ),
        ("nominal_gdp", labelled(9, unit="Chain linked volumes (2020), million euro"), "prices"),
        ("core_hicp", labelled(99, unit="I15", title="Indices and rates of change"), ""),
        ("core_hicp", labelled(2, unit_measure="PA", transformation="GY"), "unit"),
        ("hicp_inflation", labelled(2, unit="RCH_A", title="Index (2015=100)"), ""),
        ("hicp_inflation", labelled(0.3, unit="RCH_M"), "unit"),
        ("hicp_inflation", labelled(2, unit="Variación mensual"), "unit"),
        ("hicp_inflation", "date,DE\n2024-01,0.029\n2024-02,0.025\n2024-03,0.022", "range"),
        ("hicp_inflation", "date,BG\n1997-03,2020\n1999-01,1\n2000-01,9", ""),
        ("hicp_inflation", "date,DE,TR\n2023-01,8,65", ""),
        ("unemployment_rate", labelled(30, unit="THS_PER"), "unit"),
        ("unemployment_rate", labelled(6, s_adj="Seasonally adjusted, not calendar adjusted"), ""),
        ("unemployment_rate", "date,DE\n2024-01,3\n2024-02,-999\n2024-03,3", "range"),
        ("unemployment_rate", "s_adj,geo,time,value\nNSA,DE,2024,3", ""),
        ("euribor_3m", "date,x\n2014-10,0.08\n2014-11,0.08\n2014-12,0.08", ""),
        ("euribor_3m", "date,x\n2024-10,0.032\n2024-11,0.030\n2024-12,0.028", "range"),
        ("reer", labelled(99, title="Taux de change effectif réel"), ""),
        ("eur_usd", labelled(0.85, currency="GBP"), "unit"),
        ("ciss", "date,x\n2024-01,25", "range"),
        ("house_prices", "date,Preise Österreich\n2024-Q1,150", "place"),
        ("house_prices", "date,Real estate prices in the euro area\n2024-Q1,150", ""),
    ],
    ids=lambda given: given[:40],
)
def test_warnings(read, series, content, warnings):
    read(content, series)
    assert list(read.warnings) == warnings.split()


def test_the_reference_data_lies_within_the_catalogues_ranges(later):
    for name in later.names:
        assert later.rows(name)["value"].between(CATALOGUE[name].low, CATALOGUE[name].high).all()


@pytest.mark.parametrize(
    ("series", "content", "expected"),
    [
        ("real_gdp", labelled(2.5, unit="EUR", unit_mult="9"), 2500),
        ("real_gdp", labelled(2.5, unit="MIO_EUR", unit_mult="0"), 2.5),
        ("real_gdp", labelled(2.5, scale="Billions"), 2500),
        ("real_gdp", labelled(2500, unit="Miles de euros"), 2.5),
        ("real_gdp", labelled(2.5, unit="Miles de millones de euros"), 2500),
        ("real_gdp", "BIP, preisbereinigt, Mrd. EUR\n;DE\n2024Q1;2,5", 2500),
        ("employment_trade", "unit,geo,time,value\nMillions,DE11,2020,0.5", 500),
        ("reer", labelled(99, unit_mult="3"), 99),
    ],
    ids=lambda given: str(given)[:40],
)
def test_amounts_are_converted(read, series, content, expected):
    assert list(read(content, series).values()) == [expected]


def test_the_multiplier_can_be_ignored(read):
    assert list(read(labelled(2.5, unit_mult="9"), "real_gdp", multiplier="ignore").values()) == [
        2.5
    ]


def test_forecasts_are_left_out_unless_an_end_is_chosen(read):
    text = "geo,time,value,obs_status\nDE,2022,1,A\nDE,2023,2,F\nFR,2022,3,F\nFR,2023,4,P"
    assert list(read(text).values()) == [1, 3, 4]  # France's F precedes an outturn
    assert list(read(text, end="2023").values()) == [1, 2, 3, 4]
    assert list(read("geo,2022,2023f\nDE,1,2").values()) == [1]
    year = date.today().year
    assert list(read(f"geo,{year - 1},{year},{year + 1}\nDE,1,2,3").values()) == [1]


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    rows = [f"core_hicp,DE,2024-0{month},{124 + month / 10}" for month in range(1, 7)]
    rows += [f"unemployment_rate,DE,2024-Q{quarter},3" for quarter in (1, 2)]
    rows += [f"nominal_gdp,DE,2024-Q{quarter},1000000" for quarter in (1, 2, 3)]
    (folder / "own.csv").write_text("\n".join(["series,geo,period,value", *rows]))
    (folder / "sources.csv").write_text("series,provider,unit\ncore_hicp,Eurostat,2015=100")
    return folder


@pytest.fixture
def run(tmp_path, folder, eurolens):
    def run_(series, text, *arguments):
        (tmp_path / "new.csv").write_text(text)
        return eurolens(
            "import", tmp_path / "new.csv", "--series", series, "--data", folder, *arguments
        )

    return run_


def test_a_warning_stops_an_import_until_it_is_accepted(run, folder):
    text = "unit,geo,time,value\nI15,IT,2024-01,121"
    ran = run("hicp_inflation", text)
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert "--choose accept=unit,range" in ran.err
    assert run("hicp_inflation", text, "--choose", "accept=unit").code == 2
    assert "no accept 'units'" in run("hicp_inflation", text, "--choose", "accept=units").err
    assert not Dataset.open(folder).has("hicp_inflation")
    assert run("hicp_inflation", text, "--choose", "accept=unit,range").code == 0
    data = Dataset.open(folder)
    assert data.series("hicp_inflation", "IT").tolist() == [121]
    assert (
        "Accepted despite a warning" in data.sources.set_index("series")["note"]["hicp_inflation"]
    )


def test_another_base_is_linked_on_request(run, folder):
    text = "date,DE\n2024-05,99.6\n2024-06,99.68\n2024-07,100"
    assert "0.8 times" in run("core_hicp", text, "--merge").err
    assert run("core_hicp", text, "--merge", "--choose", "splice=link").code == 0
    merged = Dataset.open(folder).series("core_hicp", "DE").tolist()
    assert merged == pytest.approx([124.1, 124.2, 124.3, 124.4, 124.5, 124.6, 125])


@pytest.mark.parametrize(
    ("series", "text", "arguments", "words"),
    [
        ("core_hicp", "date,DE\n2024-07,100", ["--merge"], "0.803 times the nearest"),
        ("core_hicp", "unit,geo,time,value\nI25,DE,2024-07,124", ["--merge"], "base ('I25')"),
        ("core_hicp", "date,DE\n2024-07,9", ["--merge", "--choose", "splice=link"], "must overlap"),
        ("nominal_gdp", "date,DE\n2024Q1,1000\n2024Q2,1000\n2024Q3,1000", [], "0.001 times"),
        ("nominal_gdp", "date,DE\n2024,4000000", ["--merge"], "cannot merge"),
    ],
)
def test_a_doubtful_splice_is_stopped(run, series, text, arguments, words):
    ran = run(series, text, *arguments)
    assert ran.code == 2
    assert words in ran.err


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("date,DE\n2024-07,124.9", ["--merge"]),
        ("date,DE\n2024-05,124.7\n2024-06,124.8\n2024-07,125", ["--merge"]),
        ("date,DE\n2024-03,110", ["--merge"]),
        ("date,DE\n2024-05,99.6\n2024-06,99.68", []),
    ],
    ids=["the next month", "a revision", "a correction", "another base in place of the old"],
)
def test_everyday_updates_go_in(run, text, arguments):
    assert run("core_hicp", text, *arguments).code == 0


def test_months_merge_into_quarters(run, folder):
    text = "date,DE\n2024-07,3\n2024-08,4\n2024-09,5\n2024-10,9"
    assert "converted to quarterly" in run("unemployment_rate", text, "--merge").err
    assert Dataset.open(folder).series("unemployment_rate", "DE").tolist() == [3, 3, 4]


def test_a_file_in_the_folder_is_read_with_its_warning(folder):
    (folder / "real_gdp.csv").write_text(labelled(9, unit="CP_MEUR"))
    data = Dataset.open(folder)
    assert data.series("real_gdp").tolist() == [9]
    assert "CP_MEUR" in " ".join(data.remarks)


def test_the_preview_draws_the_file_over_the_present_values():
    old = pd.DataFrame({"period": ["2024-01", "2024-03"], "value": [1.0, 3.0]})
    new = pd.DataFrame({"period": ["2024-Q1"], "value": [2.0]})
    below, above = new_over_old(new, old, "%").marks
    assert (type(below), below.name, below.values.isna().tolist()) == (Line, "Present", [0, 1, 0])
    assert (type(above), above.values.to_dict()) == (Dots, {pd.Period("2024-03"): 2})
