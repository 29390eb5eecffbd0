"""Whatever a file does to its parser, the outcome is a result or a refusal in one line."""

import os
import time

import pytest

from benchmarks.fuzzing import reader_failures
from engine import DataError, Dataset
from engine.data import importing, isolation
from engine.data.isolation import isolated
from engine.data.readers import Ambiguous, File, sieve
from tests.data.replay import zipped

FAR_CELL = """<?xml version="1.0"?>
<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body><office:spreadsheet>
<table:table table:name="A">
<table:table-row><table:table-cell office:value-type="float" office:value="1"/></table:table-row>
<table:table-row table:number-rows-repeated="9000"><table:table-cell/></table:table-row>
<table:table-row><table:table-cell table:number-columns-repeated="10000"/>
<table:table-cell office:value-type="float" office:value="1"/></table:table-row>
</table:table></office:spreadsheet></office:body></office:document-content>"""
ODS = zipped(
    {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": FAR_CELL,
    }
)
REFUSAL = "cannot be read: that needs more than"


def test_a_tiny_workbook_that_asks_for_gigabytes_is_refused(tmp_path, eurolens, monkeypatch):
    monkeypatch.setattr(isolation, "MOST_BYTES", 6 * 10**8)
    (tmp_path / "far.ods").write_bytes(ODS)
    ran = eurolens("import", tmp_path / "far.ods", "--series", "reer")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert f"far.ods {REFUSAL}" in ran.err
    (tmp_path / "ea-md-qd").mkdir()
    (tmp_path / "ea-md-qd" / "DEdata.xlsx").write_bytes(ODS)
    (tmp_path / "reer.csv").write_bytes(ODS)
    data = Dataset.open(tmp_path)
    assert any(f"reer.csv {REFUSAL}" in problem for problem in data.problems)
    with pytest.raises(DataError, match=f"DEdata.xlsx {REFUSAL}"):
        data.panels["DE"].load()


def test_a_parser_that_hangs_or_fails_gives_a_refusal(monkeypatch):
    with pytest.raises(DataError, match=r"a\.csv cannot be read \(ValueError"):
        isolated("a.csv", int, "x")
    monkeypatch.setattr(isolation, "MOST_SECONDS", 0.2)
    with pytest.raises(DataError, match=r"takes more than 0\.2 seconds"):
        isolated("a.csv", time.sleep, 60)


def test_the_child_is_kept_and_its_questions_arrive_whole():
    child = isolated("a", os.getpid)
    with pytest.raises(Ambiguous) as asked:
        importing.read(File("a.csv", b"date,DE\n01/02/2024,1"), "reer", {})
    assert (asked.value.name, asked.value.options) == ("dates", ["day-first", "month-first"])
    assert isolated("a", os.getpid) == child != os.getpid()


UNITS = {"PC": 1, "THS": 2, "NR": 3}
BULK = [
    "freq,unit,geo\\TIME_PERIOD\t2023 \t2024 \r\n"
    + "".join(f"A,{u},{geo}\t{n} p\t: \r\n" for u, n in UNITS.items() for geo in ("DE", "FR")),
    "DATAFLOW,unit,geo,TIME_PERIOD,OBS_VALUE\n"
    + "".join(f'"E,1",{u},{geo},2023,{n}\n' for u, n in UNITS.items() for geo in ("DE", "FR")),
    "Unit;Country;2023;2024\n"
    + "".join(f"{u};{geo};{n};\n" for u, n in UNITS.items() for geo in ("DE", "FR")),
]


@pytest.mark.parametrize(
    ("text", "delimiter"), list(zip(BULK, "\t,;", strict=True)), ids=["TSV", "SDMX-CSV", "wide"]
)
def test_only_the_chosen_rows_of_a_large_table_are_parsed(read, monkeypatch, text, delimiter):
    monkeypatch.setattr(sieve, "LARGE", 60)
    kept = sieve.chosen_lines(File("a", text.encode()), delimiter, {"unit": "ths"})
    assert kept.nonzero()[0].tolist() == [0, 3, 4]
    assert read(text, unit="ths") == {("DE", "2023"): 2, ("FR", "2023"): 2}
    with pytest.raises(Ambiguous, match="'PC', 'THS' or 'NR'"):
        read(text)
    with pytest.raises(DataError, match=r"line 7: .*'Frnce'"):
        read(text.replace("FR", "Frnce"), unit="NR")


def test_damaged_files_give_a_result_or_one_line():
    assert reader_failures(seed=0, trials=200) == []
