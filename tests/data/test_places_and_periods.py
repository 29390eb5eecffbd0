"""Places, periods and layouts as other offices, vendors and languages write them."""

import io
from datetime import date, datetime

import pandas as pd
import pytest
import xlsxwriter

from engine import DataError
from engine.data.readers import Ambiguous
from tests.data.test_own_files import TWO, workbook


def column(periods):
    return "period;DE\n" + "".join(f"{text};{n}\n" for n, text in enumerate(periods.split("|"), 1))


def dated_workbook(rows):
    buffer = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "dd/mm/yyyy"}
    with xlsxwriter.Workbook(buffer, options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2024KW01|2024KW02", "2024-Q1 2024-Q2"),
        ("2023JJ00|2024JJ00", "2023 2024"),
        ("1er trimestre 2024|2e trimestre 2024", "2024-Q1 2024-Q2"),
        ("1.º Trimestre de 2024|2.º Trimestre de 2024", "2024-Q1 2024-Q2"),
        ("III trimestre 2024|IV trimestre 2024", "2024-Q3 2024-Q4"),
        ("I kw. 2024|II kw. 2024", "2024-Q1 2024-Q2"),
        ("2024K1|2024K2", "2024-Q1 2024-Q2"),
        ("1st quarter 2024|2nd quarter 2024", "2024-Q1 2024-Q2"),
        ("2024. I. negyedév|2024. II. negyedév", "2024-Q1 2024-Q2"),
        ("IV 2024|V 2024", "2024-04 2024-05"),
        ("2024.1|2024.2", "2024-Q1 2024-Q2"),
        ("2024.09|2024.1|2024.11", "2024-09 2024-10 2024-11"),
        ("2024|2024.083|2024.167", "2024-01 2024-02 2024-03"),
        ("2024,5|2024,75", "2024-Q3 2024-Q4"),
        ("X2024.Q1|X2024.Q2", "2024-Q1 2024-Q2"),
        ("2023 [YR2023]|2024 [YR2024]", "2023 2024"),
        ("enero de 2024|febrero de 2024", "2024-01 2024-02"),
        ("październik 2024|listopad 2024", "2024-10 2024-11"),
        ("listopad 2024|studeni 2024", "2024-10 2024-11"),
        ("tammikuu 2024|helmikuu 2024", "2024-01 2024-02"),
        ("Ιανουάριος 2024|Φεβρουάριος 2024", "2024-01 2024-02"),
        ("2024-01-01 CET|2024-02-01 CET", "2024-01 2024-02"),
        ("2024-02-29T23:00:00Z|2024-03-31T22:00:00Z", "2024-03 2024-04"),
        ("2024-02-29T22:00:00Z|2024-03-31T21:00:00Z", "2024-03 2024-04"),
        ("2024-01-31 17:30:00+00:00|2024-02-29 17:30:00+00:00", "2024-01 2024-02"),
    ],
)
def test_periods(read, written, expected):
    found = read(column(written))
    assert found == {("DE", period): n for n, period in enumerate(expected.split(), 1)}


@pytest.mark.parametrize("written", ["listopad 2023|listopad 2024", "2023|2023.5|2024"])
def test_periods_that_nothing_settles_are_refused(read, written):
    with pytest.raises(DataError, match="the period"):
        read(column(written))


def test_the_clock_can_be_taken_as_written(read):
    text = column("2023-12-31T23:00Z|2024-01-31T23:00Z")
    assert list(read(text, clock="as-written")) == [("DE", "2023-12"), ("DE", "2024-01")]


@pytest.mark.parametrize(
    "content",
    [
        "Jahr;Monat;Deutschland\n2024;Januar;1,5\n;Februar;2,5",
        ";;Deutschland\n2024;Januar;1,5\n;Februar;2,5",
        "Land;2024;\n;Januar;Februar\nDeutschland;1,5;2,5",
        "Country,Year,Jan,Feb,Annual\nDE,2024,1.5,2.5,2",
        "Country,Year,Jan,Feb\nDE.,2024.0,1.5,2.5",
        "geo,year,month,value\nDE,2024.0,1.0,1.5\nDE,2024.0,2.0,2.5",
        "geo,maand,2024\nDE,januari,1.5\nDE,februari,2.5",
        "geo,year,period_name,value\nDE,2024,M01,1.5\nDE,2024,M02,2.5",
        "year,month,day,DE\n2024,1,31,1.5\n2024,2,29,2.5",
        "Last update,2024-04-25 08:45\n,DE\n2024-01,1.5\n2024-02,2.5",
        ";BBIN1.M.DE.X.Y\n;Quote\nEinheit;Prozent\nStand vom;25.04.2024\n2024-01;1,5\n2024-02;2,5",
        "KEY,TIME_PERIOD,OBS_VALUE\nLFSI.M.DE.S.UNEHRT,2024-01,1.5\nLFSI.M.DE.S.UNEHRT,2024-02,2.5",
        "date,STS.M.CA.I21.DE\n2024-01,1.5\n2024-02,2.5",
        "date,Niemcy\n2024-01,1.5\n2024-02,2.5",
        "date,Γερμανία,Ιράν,Inde\n2024-01,1.5,3,3\n2024-02,2.5,3,3",
        "date,DE\n2024-01,1.5\n2024-02,2.5\n2024-03,#N/A Invalid Security\n2024-04,<NA>",
    ],
    ids=lambda content: repr(content[:40]),
)
def test_layouts(read, content):
    assert read(content) == TWO


@pytest.mark.parametrize(
    "header",
    [
        "Date,Germany,Date,Italy",
        "Germany,,Italy,\nDate,PX_LAST,Date,PX_LAST",
        "Germany,,Italy,",
    ],
)
def test_each_series_keeps_its_own_dates(read, header):
    text = f"{header}\n2024-01-31,1.5,2024-02-29,7\n2024-02-29,2.5,2024-03-31,8\n,,2024-04-30,9"
    assert read(text) == TWO | {("IT", "2024-02"): 7, ("IT", "2024-03"): 8, ("IT", "2024-04"): 9}


def test_also_where_the_dates_follow_the_values(read):
    text = "Italy,Date,Germany,Date\n7,2024-03-31,1.5,2024-01-31\n8,2024-04-30,2.5,2024-02-29"
    assert read(text) == TWO | {("IT", "2024-03"): 7, ("IT", "2024-04"): 8}


@pytest.mark.parametrize(
    "header", ["US SSR,EA SSR", "ssr_US,ssr_EA", "United States - rate,Euro area - rate"]
)
def test_a_place_with_words_beside_it(read, header):
    found = read(f"date,{header}\n2024-01,1,2", "shadow_rate_krippner")
    assert found == {("US", "2024-01"): 1, ("EA", "2024-01"): 2}


@pytest.mark.parametrize(
    "name",
    ["Zone euro - 20 pays (à partir de 2023)", "Área del euro", "Area dell'euro", "Strefa euro"],
)
def test_the_euro_area_in_other_languages(read, name):
    assert read(f"geo;2024\n{name};1") == {("EA", "2024"): 1}


@pytest.mark.parametrize(
    ("codes", "code_list", "geos"),
    [
        ("BD,BG,FR", "Datastream", ["DE", "BE", "FR"]),
        ("GM,AU,SP", "FIPS", ["DE", "AT", "ES"]),
        ("GR,FP,PL", "Bloomberg", ["DE", "FR", "PT"]),
    ],
)
def test_other_lists_of_codes_are_asked_about(read, codes, code_list, geos):
    text = f"date,{codes}\n2024-01,1,2,3"
    with pytest.raises(Ambiguous) as asked:
        read(text)
    assert asked.value.options[0] == code_list
    found = read(text, code_list=code_list)
    assert found == {(geo, "2024-01"): n for n, geo in enumerate(geos, 1)}


@pytest.mark.parametrize("codes", ["FR,IT,CN", "DE,BG,BD", "GR,PL,SI", "AT,CH,MA"])
def test_iso_codes_are_not(read, codes):
    assert read(f"date,{codes}\n2024-01,1,2,3")[codes[:2].replace("GR", "EL"), "2024-01"] == 1


def test_currencies_and_tickers_are_no_places(read):
    keys = "date,Dollar (EXR.M.USD.EUR.SP00.A),Pound (EXR.M.CYP.EUR.SP00.A)\n2006-01,1.2,0.6"
    found = read(keys, "eur_usd", key_pattern="EXR.M.USD.EUR.SP00.A")
    assert found == {("EA", "2006-01"): 1.2}
    assert read("date,DE40\n2024-01,9", "share_prices", geo="DE") == {("DE", "2024-01"): 9}
    with pytest.raises(Ambiguous, match="whose values"):
        read("Name,OMX\nCURRENCY,SK\n2024-01,9\n2024-02,9", "share_prices")


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (",Gold,Silver\n,($),($)\n2024M01,1.5,9\n2024M02,2.5,9", {"group": "Gold", "geo": "DE"}),
        (
            ",Gold,Silver\n,($),($)\n2024M01,1.5,9\n2024M02,2.5,9",
            {"column": "($) (2)", "geo": "DE"},
        ),
        ("date,DE rate,FR rate\n2024-01,1.5,9\n2024-02,2.5,9", {"column": "DE rate", "geo": "DE"}),
        ("date,a.b.DE,a.b.FR\n2024-01,1.5,9\n2024-02,2.5,9", {"column": "a.b.DE", "geo": "DE"}),
    ],
)
def test_choices_that_are_no_longer_needed_still_work(read, text, choices):
    assert read(text, **choices) == TWO


def test_first_days_that_excel_took_for_days_of_january(read):
    months = pd.period_range("2023-01", "2024-06", freq="M")
    rows = [["Date", "DE"], *([date(m.year, 1, m.month), m.month] for m in months)]
    assert read(dated_workbook(rows)) == {("DE", str(month)): month.month for month in months}
    assert "swapped" in read.notes


def test_a_date_typed_under_true_dates_swaps_nothing(read):
    rows = [["Date", "DE"], [date(2024, 1, 1), 1.5], [date(2024, 2, 1), 2.5], ["31/03/2024", 3]]
    assert read(dated_workbook(rows)) == TWO | {("DE", "2024-03"): 3}


def test_a_workbook_keeps_the_hour_that_utc_gave_it(read):
    rows = [["Date", "DE"], [datetime(2023, 12, 31, 23), 1.5], [datetime(2024, 1, 31, 23), 2.5]]
    assert read(dated_workbook(rows)) == TWO


def test_a_rate_holds_until_it_is_changed(read):
    text = ";;Deposit facility\n2024;18 Sep.;3.5\n;12 Jun.;3.75"
    found = read(text, "deposit_rate", end="2024-10")
    assert list(found.values()) == [3.75, 3.75, 3.75, 3.5, 3.5]
    assert read("date,x\n2024-03-31,4\n2024-06-30,3", "deposit_rate") == {
        ("EA", "2024-Q1"): 4,
        ("EA", "2024-Q2"): 3,
    }


def test_a_holiday_is_not_a_yield_of_zero(read):
    days = pd.bdate_range("2024-04-01", "2024-04-30")
    text = "date,DE\n" + "".join(f"{day:%F},{0 if day.day == 10 else 2.5}\n" for day in days)
    assert read(text, "yield_10y") == {("DE", "2024-04"): 2.5}
    assert read(text, "yield_10y", zeros="keep")["DE", "2024-04"] == pytest.approx(2.5 * 21 / 22)
    near_zero = read(text.replace("2.5", "0.02"), "yield_10y")
    assert near_zero["DE", "2024-04"] == pytest.approx(0.02 * 21 / 22)


def test_daily_returns_are_compounded(read):
    days = pd.bdate_range("2024-04-01", "2024-04-30")
    found = read("date,x\n" + "".join(f"{day:%F},1\n" for day in days), "ff_market")
    assert found == {("EA", "2024-04"): pytest.approx(100 * (1.01**22 - 1))}


def test_a_dash_may_be_zero(read):
    assert read("date;DE\n2024-01;-\n2024-02;1", dashes="zero")["DE", "2024-01"] == 0


def test_cells_with_errors_are_mentioned(read):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Date", "DE"], ["2024-01", 1.5], ["2024-02", 2.5]]):
            sheet.write_row(number, 0, row)
        sheet.write("A4", "2024-03")
        sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
    assert read(buffer.getvalue()) == TWO
    assert "read as missing: 'B4'" in read.notes
    assert read("date,DE\n2024-01,1.5\n2024-02,2.5\n2024-03,#WERT!") == TWO
    assert "'#WERT!' in own.csv, line 4" in read.notes
    read(workbook([["Date", "DE"], ["2024-01", 1.5]]))
    assert "error" not in read.notes


def test_stata_dates_and_single_precision(read):
    dates = pd.to_datetime(["2024-01-01", "2024-02-01", "2024-03-01"])
    frame = pd.DataFrame({"country": "Germany", "date": dates, "u": [2.1, None, 2.3]})
    buffer = io.BytesIO()
    frame.astype({"u": "float32"}).to_stata(buffer, convert_dates={"date": "tm"}, write_index=False)
    assert read(buffer.getvalue()) == {("DE", "2024-01"): 2.1, ("DE", "2024-03"): 2.3}


@pytest.mark.parametrize(
    ("start", "program"), [(b"RDX3\nX\n", "R"), (b"$FL2@(#)", "SPSS"), (b"PAR1", "Parquet")]
)
def test_other_programs_are_named(read, start, program):
    with pytest.raises(DataError, match=f"format of {program}. Export it as CSV"):
        read(start + bytes(50))
