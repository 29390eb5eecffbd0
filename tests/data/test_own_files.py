"""An analyst's own tables: what is read, what is asked, and what is refused."""

import gzip
import io
import json
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from engine import DataError, SettingsError
from engine.data.readers import Ambiguous, load, packing
from tests.data.replay import zipped

TWO = {("DE", "2024-01"): 1.5, ("DE", "2024-02"): 2.5}


def workbook(*sheets, **format_):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row, book.add_format(format_))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "DE,2024-01,1.5\nDE,2024-02,2.5",
        "sep=;\ngeo;period;value\nDE;2024-01;1,5\nDE;2024-02;2,5",
        ",geo,period,value\n0,DE,2024-01,1.5\n1,DE,2024-02,2.5",
        "geo,year,month,value\nDE,2024,1,1.5\nDE,2024,Feb,2.5",
        "Land;Monat;Quote\nDeutschland;Jän 24;1,5 %\nDeutschland;Feb 24;2,5 %",
        "Date,Germany\n45322,1.5\n45351,2.5",
        "Date,Germany\n01.01.2024,1.5\n01.02.2024,2.5\nAverage,2.0",
        "geo,period,value\nDE,2024-01,1.5\nDE,2024-02,2.5\nTotal,,4",
        "Date,Germany,Türkiye,Österreich\n2024-01,1.5,,\n2024-02,2.5,,\n".encode() + b"Note: \xe9",
        "Date,DE\n2024-01,1.5\nDate,DE\n2024-02,2.5\n# FR,7",
        "Country,2024-01,2024-02,Change\nGermany (until 1990 former FRG),1.5,2.5,1\nChina,7,7,0",
        "date,reer,Unemployment rate,country\n2024-01,7,1.5,DE\n2024-02,7,2.5,DE",
        'geo,period,value,comment\nDE,2024-01,1.5,"two\nlines"\nDE,2024-02,2.5,\nDE,2024-02,2.5,',
        "REF_AREA:Area,TIME_PERIOD:Time,OBS_VALUE:Value\n"
        "DE: Germany,2024-01,1.5\nDE: Germany,2024-02,2.5",
        "TIME,2024-01,,2024-02,\nGEO (Labels),,,,\nGermany,1.5,p,2.5,\n"
        "\nSpecial value\n:,not available",
        json.dumps(
            {
                "id": ["time", "geo"],
                "size": [2, 2],
                "value": [1.5, None, 2.5, None],
                "dimension": {
                    "geo": {"category": {"index": {"FR": 1, "DE": 0}}},
                    "time": {"category": {"index": ["2024M01", "2024M02"]}},
                },
            }
        ),
        workbook([["Date", "DE"], ["2024-01", 0.015], ["2024-02", 0.025]], num_format="0.0%"),
        workbook([["Date", "DE"], ["2024-01", 1.5], ["2024-02", 2.5]], num_format='0.0"%"'),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_layouts(read, content):
    assert read(content) == TWO


@pytest.mark.parametrize(
    ("text", "named", "choice", "expected"),
    [
        (
            "date,DE\n01/02/2024,1\n01/03/2024,2",
            "line 2: the date '01/02/2024'",
            {"dates": "day-first"},
            {"2024-02": 1, "2024-03": 2},
        ),
        ("date;DE\n2024-01;1.234", "line 2: '1.234'", {"decimal": "comma"}, {"2024-01": 1234}),
        ('date,DE\n2024-01,"1,234"', "'1,234'", {"decimal": "comma"}, {"2024-01": 1.234}),
        (
            "geo,unit,time,value\nDE,PC,2024,1\nDE,THS,2024,2",
            "several units. Choose 'PC' or 'THS'",
            {"unit": "ths"},
            {"2024": 2},
        ),
        (
            "geo,unit,time,value\nDE,PC,2023,1\nDE,THS,2024,2",
            "several units",
            {"unit": "all"},
            {"2023": 1, "2024": 2},
        ),
        (
            "date,DE\n2024-01,1\n2024M01,2",
            "line 3: Germany in 2024-01 is given twice, as 2 here and 1 in line 2",
            {"duplicates": "last"},
            {"2024-01": 2},
        ),
        (
            "date,DE\n2024-01-01,1\n2024-02-01,2\n2024-02-28,3\n2024-03-31,4",
            "two dates in 2024-02",
            {"duplicates": "first"},
            {"2024-01": 1, "2024-02": 2, "2024-03": 4},
        ),
        (
            "date,DE\n2024-01,1\n2024-02,2\n2024,3",
            "line 4: 2024 is annual",
            {"periods": "annual"},
            {"2024": 3},
        ),
        ("date,rate\n2024-01,1", "whose values", {"geo": "Germany"}, {"2024-01": 1}),
        ("date,DE,Frnce\n2024-01,1,2", "If France is meant", {"unknown": "skip"}, {"2024-01": 1}),
        ("date,DE (SA),DE (NSA)\n2024-01,1,2", "'sa' or 'nsa'", {"variant": "nsa"}, {"2024-01": 2}),
        (
            ",Men,,Women\ndate,DE,FR,DE\n2024,1,2,3",
            "'Men' or 'Women'",
            {"group": "women"},
            {"2024": 3},
        ),
        (
            workbook([["", "DE"], [2024, 1]], [["", "DE"], [2024, 2]]),
            "'Sheet1' or 'Sheet2'",
            {"sheet": "Sheet2"},
            {"2024": 2},
        ),
        (
            zipped({"a.csv": "date,DE\n2024,1", "b.csv": "date,DE\n2024,2"}),
            "several files",
            {"file": "b.csv"},
            {"2024": 2},
        ),
    ],
    ids=lambda given: str(given)[:24],
)
def test_what_is_ambiguous_is_named_and_can_be_chosen(read, text, named, choice, expected):
    with pytest.raises(Ambiguous) as asked:
        read(text)
    assert named in str(asked.value)
    assert f"{next(iter(choice))}=" in str(asked.value).partition("--choose")[2]
    assert read(text, **choice) == {("DE", period): value for period, value in expected.items()}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("geo,period,value\n", "no column or row of periods"),
        ("geo,period,value\nDE,2024-01,:", "holds no values"),
        (
            "geo,period,value\nDE,2024-01,1.5\nDE,2024-02,2,5",
            "line 3: the row does not have one cell",
        ),
        ("geo,period,value,flag\nDE,2024-01,1.5,\nDE,2024-02,2,5,", "line 3: the row does not"),
        ("geo,period,value\nDE,2024-01,1.5\nDE,2024-02", "line 3: the row does not have one cell"),
        ("date,DE,FR\n2024-01,1.5,2\n2024-02,2,5,3", "line 3: the row does not have one cell"),
        ("geo,2023,2024\nDE,1,2\nFR,2,5,3", "line 3: the row does not have one cell"),
        ("geo,period,value\nDE,2024-01,1.5\nDE,2024-02,abc", "line 3: the value 'abc' is not a"),
        ("geo,period,value\nDE,2024-01,1.5\nDE,2024-02,1e999", "too large"),
        ("date,DE\n2024-01,1.5\n2024-02,٢٠٢٤", "is not a number"),
        ("date,DE\n2024-01,1.5\n2024-02,2.5bn", "'2.5bn' is not a number"),
        ("date;DE\n2024-01;1,5\n2024-02;2,5\n2024-03;2.5", "line 4: .* with a decimal comma"),
        ("geo,period,value\nDE,2024-13,1.5\nDE,2024-02,2", "line 2: the period '2024-13'"),
        (",DE\n2024-13,1.5\n2024-02,2\n2024-03,2", "line 2: the period '2024-13'"),
        ("geo,2024-11,2024-12,2024-13\nDE,1,2,3", "the period '2024-13'"),
        ("date,DE\n31/01/2024,1\n29/02/2024,1\n03/31/2024,2", "line 4: .* with the day first"),
        ("geo,period,value\nDE,2024-01,1.5\n,2024-02,2", "line 3: a value has no country"),
        ("date,DE,,FR\n2024-01,1,2,3", "a value has no country"),
        ("geo,period,value\nAtlantis,2024-01,1.5", "no country or region .* 'Atlantis'"),
        ('geo,period,value\nDE,2024-01,"1\nDE,2024-02,2\nDE,2024-03,3', "line 2: a quotation mark"),
        ("date,DE,FR\n2020,1,2\ndate,FR,DE\n2021,2,1", "second table .* row 3"),
        ("geo,2020,2021\nDE,1,2\ngeo,2022,2023\nFR,2,1", "second table .* row 3"),
        ("geo,period,value\nDE11,2024,1.5", "has no countries"),
        ("Period,DE,Status\n2024-01,1.5,Simulated data", "never mixed"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a table"),
        ('{"value": [1, 2', "not valid JSON"),
        ('{"error": [{"status": 400, "label": "No such dimension"}]}', "No such dimension"),
        ("[{}]", "not a whole JSON-stat"),
        (workbook([["date", "DE"]])[:-200], "damaged"),
        (gzip.compress(b"date,DE\n2024,1")[:-6], "cut short"),
        (workbook([["Nothing here"]]), "No sheet"),
    ],
    ids=lambda given: repr(given)[-30:],
)
def test_bad_input_gets_a_message_that_names_the_cause(read, content, words):
    with pytest.raises(DataError, match=words):
        read(content)


def test_json_stat_positions_may_be_text(read):
    years = {str(2000 + position): str(position) for position in range(12)}
    dimension = {"time": {"category": {"index": years}}}
    document = {"id": ["time"], "size": [12], "value": {"2": 7}, "dimension": dimension}
    assert read(json.dumps(document), "m3") == {("EA", "2002"): 7}


def test_what_is_left_out_is_said(read):
    found = read("date,EA19,EA20,Brazil,DE11\n2023,1,2,3,4\n2024,,2,3,4\nTotal,1,4,6,8")
    assert found == {("EA", "2023"): 2, ("EA", "2024"): 2}
    assert all(word in read.notes for word in ("'EA19'", "'Brazil'", "'DE11'", "'Total'"))
    assert read("date,EA19,EA20\n2023,1,2", aggregate="EA19") == {("EA", "2023"): 1}


def test_a_choice_without_effect_is_a_mistake(read):
    with pytest.raises(SettingsError, match="no column 'unit'"):
        read("date,DE\n2024,1", unit="PC")


def test_daily_values_become_whole_months(read):
    days = pd.bdate_range("2024-01-15", "2024-03-12")
    text = "date,x\n" + "".join(f"{day:%d/%m/%Y},{day.day}\n" for day in days)
    february = days[days.month == 2].day.to_numpy().mean()
    assert read(text, "vstoxx") == {("EA", "2024-02"): pytest.approx(february)}
    assert "'2024-01' and '2024-03'" in read.notes
    assert read(text, "policy_rate") == {("EA", "2024-01"): 31, ("EA", "2024-02"): 29}


def test_a_year_of_first_days_tells_its_own_order(read):
    months = pd.period_range("2023-01", "2024-06", freq="M")
    for form in ("01/%m/%Y", "%m/01/%Y"):
        found = read("date,DE\n" + "".join(f"{m.strftime(form)},{m.month}\n" for m in months))
        assert found == {("DE", str(month)): month.month for month in months}


def test_a_file_over_the_limit_is_refused_unread(tmp_path, monkeypatch):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(200_000_001)
    monkeypatch.setattr("pathlib.Path.open", lambda *given: pytest.fail("it was opened"))
    with pytest.raises(DataError, match=r"large\.csv is larger than 200 MB"):
        load(path)


def test_so_is_one_that_unpacks_to_more(read, monkeypatch):
    with pytest.raises(DataError, match="200 MB once unpacked"):
        read(gzip.compress(b"0" * 10**7) * 21)
    monkeypatch.setattr(packing, "LARGEST", 10**6)
    for member in ("a.csv", "xl/workbook.xml"):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(member, b"0" * (10**6 + 1))
        with pytest.raises(DataError, match="once unpacked"):
            read(buffer.getvalue())


def test_a_small_file_cannot_ask_for_a_huge_sheet(read):
    stray = workbook({0: ["date", "DE"], 1: [2024, 1], 1_000_000: [None] * 9000 + ["x"]})
    for content in (stray, "," * 50_000 + "\n" + "2024,1\n" * 5000):
        with pytest.raises(DataError, match="nearly empty"):
            read(content)
