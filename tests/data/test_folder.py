"""The data folder: its messages, its layers and its format version."""

import json
import shutil
from pathlib import Path

import pytest

from engine import DataError, Dataset
from engine.data import layers
from engine.data.folder import data_files

HEADER = "series,geo,period,value\n"
SOUND = "m3,EA,2024-01,5\nreer,DE,2024-01,100\n"
RELEASED = Path(__file__).parent / "released"


def values(data, name):
    return {(geo, period): value for geo, period, value in data.rows(name).to_numpy()}


def test_a_missing_or_empty_folder(tmp_path, eurolens):
    with pytest.raises(DataError, match="holds no CSV files"):
        Dataset.open(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(DataError, match="is a file, not a folder"):
        Dataset.open(tmp_path / "file")
    ran = eurolens("estimate", "divergence", "--data", tmp_path / "absent")
    assert (ran.code, ran.err) == (
        2,
        f"eurolens: The data folder {tmp_path / 'absent'} does not exist.\n",
    )


def test_a_missing_series(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + SOUND)
    data = Dataset.open(tmp_path)
    with pytest.raises(DataError, match=r"no series Share prices \(share_prices\)"):
        data.wide("share_prices")
    with pytest.raises(DataError, match=r"\(reer\) for FR"):
        data.series("reer", "FR")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("reer,DE,2024-02,abc", "the value 'abc' is not a number"),
        ("reer,DE,2024-02,inf", "the value 'inf' is not a number"),
        ("reer,DE,2024-13,1", "the period '2024-13' is not like"),
        ("reer,DE,soon,later", "the period 'soon' is not like"),
        ("reer,DE,2024-02,1,5", "the row does not have one cell for each column"),
        ("reer,DE", "the row does not have one cell for each column"),
        ("reer,,2024-02,1", "a value has no country"),
        ("reer,Germny,2024-02,1", "'Germny' is not a country"),
        ("reer,DE,2024-01,101", "Germany in 2024-01 is given twice"),
    ],
)
def test_a_malformed_row_is_named_and_spoils_only_its_series(tmp_path, row, words):
    (tmp_path / "a.csv").write_text(f"{HEADER}{SOUND}\n{row}\n")
    data = Dataset.open(tmp_path)
    with pytest.raises(DataError, match=f"a.csv, line 5: {words}") as raised:
        data.wide("reer")
    assert data.problems == (str(raised.value),)
    assert values(data, "m3") == {("EA", "2024-01"): 5}


def test_an_unknown_place_is_reported(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER}{SOUND}reer,Atlantis,2024-01,1\nreer,KR,2024-01,2")
    data = Dataset.open(tmp_path)
    assert list(data.wide("reer")) == ["DE", "KR"]
    assert "no such place: 'Atlantis'" in data.problems[0]


def test_two_files_must_not_contradict_each_other(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + SOUND)
    (tmp_path / "b.csv").write_text(HEADER + SOUND.replace("100", "101"))
    data = Dataset.open(tmp_path)
    assert data.names == ("m3",)
    assert "b.csv, line 3: reer for DE in 2024-01 is given twice" in data.problems[0]


def test_a_file_that_is_no_series_is_named_and_the_others_are_read(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + SOUND)
    (tmp_path / "notes.csv").write_text("date,DE\n2024,1\n")
    data = Dataset.open(tmp_path)
    assert data.names == ("m3", "reer")
    assert "notes.csv has no column series" in data.problems[0]


def test_a_folder_saved_by_a_german_spreadsheet(tmp_path):
    text = (
        "Series;Geo;Period;Value\r\nM3;ea;Jan 24;1.234\r\n"
        "reer;GR;31.01.2024;99,5\r\nreer;GR;Feb 24;:"
    )
    (tmp_path / "a.csv").write_bytes(text.encode("utf-16"))
    (tmp_path / "sources.csv").write_bytes("Series;Geo;Provider\nreer;GR;Bänk".encode("cp1252"))
    data = Dataset.open(tmp_path)
    assert values(data, "m3") == {("EA", "2024-01"): 1234}
    assert values(data, "reer") == {("EL", "2024-01"): 99.5}
    assert data.providers(["reer"]) == ("Bänk",)


# The folders in released/ are never edited: every later release must open them as they are.


def test_a_folder_without_a_mark_is_version_1():
    data = Dataset.open(RELEASED / "format-1-plain")
    assert data.problems == ()
    assert values(data, "unemployment_rate") == {
        ("DE", "2020-01"): 1.5, ("DE", "2020-02"): 2.5, ("EL", "2020-01"): 3.5,
    }  # fmt: skip
    assert values(data, "real_gdp") == {("EA", "2020-Q1"): 100}
    assert values(data, "regional_gdp") == {("AT13", "2020"): 50}
    assert data.providers(["real_gdp", "unemployment_rate"]) == ("Invented office",)
    assert data.boundaries("nuts2")["features"][0]["properties"]["NUTS_ID"] == "AT13"
    assert data.panels["DE"].sheets.data["GDP_DE"].dropna().tolist() == [100, 101]


def test_a_version_1_folder_with_downloads_and_imports(tmp_path, eurolens):
    folder = shutil.copytree(RELEASED / "format-1-layers", tmp_path / "copy")
    data = Dataset.open(folder)
    assert data.problems == ()
    assert data.wide("reer").iloc[0].to_dict() == {"DE": 4, "FR": 3, "IT": 2}
    assert data.providers(["reer"]) == ("Own data", "Invented office")
    assert "mine.csv" in eurolens("import", "--undo", "--data", folder).out
    assert Dataset.open(folder).wide("reer").iloc[0].to_dict() == {"DE": 3, "FR": 3, "IT": 2}


@pytest.mark.parametrize(
    ("mark", "words"),
    [(json.dumps({"format": layers.FORMAT + 1}), "Upgrade Eurolens"), ("{", "is damaged")],
)
def test_a_newer_or_damaged_format_is_neither_read_nor_written(tmp_path, eurolens, mark, words):
    folder = tmp_path / "home" / "data"  # the default, where the demo must not take its place
    folder.mkdir(parents=True)
    (folder / "eurolens.json").write_text(mark)
    (tmp_path / "m3.csv").write_text("date,value\n2024-01,1")
    for command in (["estimate", "divergence"], ["import", tmp_path / "m3.csv"]):
        ran = eurolens(*command)
        assert ran.code == 2
        assert words in ran.err
    assert list(folder.iterdir()) == data_files(folder) == [folder / "eurolens.json"]


def test_changing_a_frame_leaves_the_data_as_it_was(economy):
    frame = economy.wide("unemployment_rate", ["DE"])
    first = frame.iloc[0, 0]
    frame.iloc[0, 0], frame.index.name = -1, "changed"
    again = economy.wide("unemployment_rate", ["DE"])
    assert (again.iloc[0, 0], again.index.name) == (first, "period")
