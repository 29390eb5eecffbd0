"""Imports, merges and undos in any order, and the folder as it stood at each date."""

import itertools
import json
import os
import shutil
import tempfile
import threading
from datetime import UTC, datetime, timedelta
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from dashboard.workspace import Workspace
from engine import DataError, Dataset, SettingsError
from engine.data import history, imports, layers
from engine.data.contents import COLUMNS, Contents, same_credit
from engine.data.folder import data_files
from engine.data.importing import Proposal
from engine.data.providers.updating import store_download
from engine.data.readers import File

RELEASED = Path(__file__).parent / "released"
START = datetime(2026, 1, 1, 12, tzinfo=UTC)
MONTHS = ["2024-01", "2024-02", "2024-03"]


def frame(values):
    return pd.DataFrame([(*key, float(value)) for key, value in values.items()], columns=COLUMNS)


def contents_of(values):
    contents = Contents()
    for name, rows in frame(values).groupby("series"):
        contents.put(name, rows[COLUMNS[1:]], same_credit(rows, "Invented office", "", "", ""))
    return contents


def bring(folder, values, *, merge=False, name="file.csv"):
    return imports.commit(folder, Proposal(File(name, b""), contents_of(values)), merge=merge)


def held(folder, as_of=None):
    rows = Dataset.open(folder, as_of).contents.tidy().to_numpy()
    return {(name, geo, period): value for name, geo, period, value in rows}


def german(*values):
    return {("reer", "DE", month): v for month, v in zip(MONTHS, values, strict=False) if v}


def listing(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


KEYS = list(itertools.product(["reer", "clifs"], ["DE", "FR"], MONTHS))
FILES = st.dictionaries(st.sampled_from(KEYS), st.sampled_from([0.0, 0.1, 2.0]), min_size=1)


class Folder(RuleBasedStateMachine):
    """The folder against a plain model: a list of files, each laid over those before."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.now = START
        self.patches = [
            patch.object(layers, "now", lambda: self.now),
            patch.object(imports, "FEWEST_TO_SHARE", 1),
        ]
        for each in self.patches:
            each.start()
        self.downloaded, self.own, self.imported, self.past = {}, {}, {}, {}
        self.last = dict.fromkeys(KEYS, 1.0)

    def expected(self):
        values = {}
        for file, merge in [(self.downloaded, False), (self.own, False), *self.imported.values()]:
            replaced = set() if merge else {key[:2] for key in file}
            values = {key: v for key, v in values.items() if key[:2] not in replaced} | file
        return values

    @rule(values=FILES, merge=st.booleans())
    def import_a_file(self, values, merge):
        self.imported[bring(self.folder, values, merge=merge).number] = values, merge

    @rule(revised=st.sampled_from(KEYS), dropped=st.sampled_from(KEYS), merge=st.booleans())
    def import_a_revision_of_a_long_file(self, revised, dropped, merge):
        self.last = self.last | {revised: self.last[revised] + 1}
        self.import_a_file({key: v for key, v in self.last.items() if key != dropped}, merge)

    @precondition(lambda self: self.imported)
    @rule(choice=st.integers(0, 20))
    def undo_any(self, choice):
        number = list(self.imported)[choice % len(self.imported)]
        imports.undo(self.folder, number)
        del self.imported[number]

    @rule(values=FILES)
    def update(self, values):
        store_download(self.folder, contents_of(values), {}, {})
        self.downloaded = values

    @rule(values=FILES)
    def edit_own_file(self, values):
        frame(values).to_csv(self.folder / "own.csv", index=False)
        os.utime(self.folder / "own.csv", (self.now.timestamp() - 60,) * 2)
        history.record(self.folder)
        self.own = values

    @invariant()
    def holds_what_the_model_does(self):
        if expected := self.expected():
            assert held(self.folder) == expected
        else:
            assert data_files(self.folder) == []
        self.past[self.now.date()] = expected
        self.now += timedelta(days=1)

    def teardown(self):
        try:
            for day, expected in self.past.items():
                if expected:
                    assert held(self.folder, day) == expected
                else:
                    with pytest.raises(DataError, match=r"no record|empty|never held"):
                        Dataset.open(self.folder, day)
        finally:
            for each in self.patches:
                each.stop()
            shutil.rmtree(self.folder)


TestFolder = Folder.TestCase
TestFolder.settings = settings(
    max_examples=8,
    stateful_step_count=10,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def test_undoing_a_merge_removes_its_value_from_under_a_later_one(tmp_path):
    bring(tmp_path, german(1))
    wrong = bring(tmp_path, german(0, 99), merge=True)
    bring(tmp_path, german(0, 0, 3), merge=True)
    imports.undo(tmp_path, wrong.number)
    assert held(tmp_path) == german(1, 0, 3)
    assert json.loads((tmp_path / layers.MARK).read_text()) == {"format": 2}


def test_merges_at_once_keep_every_month(tmp_path):
    files = [german(1), german(0, 2), german(0, 0, 3)]
    threads = [
        threading.Thread(target=bring, args=(tmp_path, each), kwargs={"merge": True})
        for each in files
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert held(tmp_path) == german(1, 2, 3)
    assert len(history.History(tmp_path).unrecorded) == 0


def test_a_merge_never_mixes_frequencies(tmp_path):
    bring(tmp_path, {("reer", "DE", "2020"): 5})
    monthly = bring(tmp_path, german(1))
    bring(tmp_path, german(0, 2), merge=True)
    with pytest.raises(DataError, match="cannot merge"):
        bring(tmp_path, {("reer", "DE", "2021"): 5}, merge=True)
    imports.undo(tmp_path, monthly.number)
    assert held(tmp_path) == german(0, 2)


def test_a_repeated_import_is_stored_as_its_difference(tmp_path):
    months = pd.period_range("1970-01", periods=600, freq="M").astype(str)
    long = {("reer", "DE", month): 100 for month in months}
    bring(tmp_path, long)
    bring(tmp_path, long | german(1))
    assert (tmp_path / "imports/0002/rows.csv").read_text().count("\n") == 2
    imports.undo(tmp_path, 1)
    assert held(tmp_path) == long | german(1)
    shutil.rmtree(tmp_path / "imports/0001.undone")
    with pytest.raises(DataError, match=r"Import 2 \(file.csv\) cannot be read"):
        Dataset.open(tmp_path).rows("reer")


def test_a_merge_of_format_1_opens_and_is_named_when_it_blocks_an_undo(tmp_path):
    folder = shutil.copytree(RELEASED / "format-1-merges", tmp_path / "copy")
    assert held(folder) == german(1, 99, 3)
    with pytest.raises(DataError, match=r"into the merge of march.csv \(import 3\)"):
        imports.undo(folder, 2)
    imports.undo(folder, 3)
    imports.undo(folder, 2)
    assert held(folder) == german(1)


def test_a_folder_of_format_2():
    folder = RELEASED / "format-2"
    assert held(folder) == german(1, 0, 3)
    assert held(folder, "2026-01-03") == german(1, 99, 3)
    assert Dataset.open(folder, "2026-01-01").panels["DE"].cells()["value"].max() == 101


def test_a_folder_of_format_1_has_the_history_of_its_layers(tmp_path):
    folder = shutil.copytree(RELEASED / "format-1-layers", tmp_path / "copy")
    days = ["2026-01-01", "2026-01-02", "2026-01-03"]
    before, derived = listing(folder), [held(folder, day) for day in days]
    assert [list(each.values()) for each in derived] == [[3, 3, 1], [3, 3, 2], [4, 3, 2]]
    assert listing(folder) == before
    history.record(folder)
    # As if killed after the first vintage, in the middle of the second.
    first, *others = sorted((folder / "history").iterdir())
    for path in others:
        path.replace(first.with_name(layers.UNFINISHED))
    assert [held(folder, day) for day in days] == derived
    assert history.record(folder).unrecorded == []
    shutil.rmtree(folder / "downloads/0001")
    assert [held(folder, day) for day in days] == derived
    assert before[folder / layers.MARK] == (folder / layers.MARK).read_bytes()


def test_an_earlier_vintage_has_the_same_fingerprint_and_panels(tmp_path):
    folder = shutil.copytree(RELEASED / "format-1-plain", tmp_path / "copy")
    workspace = Workspace(folder)
    old, stamp = workspace.data, workspace.vintages[0].stamp
    shutil.rmtree(folder / "ea-md-qd")
    (folder / "nuts2.geojson").unlink()
    workspace.refresh()
    worker = tmp_path / "worker"
    for name, content in history.snapshot(old.contents, stamp).items():
        layers.write_file(worker / name, content)
    inputs = [*old.names, "ea-md-qd", "nuts2"]
    assert workspace.data.fingerprint(inputs) != old.fingerprint(inputs)
    for past in (workspace.as_of(stamp).data, Dataset.open(worker, stamp)):
        assert past.fingerprint(inputs) == old.fingerprint(inputs)
        restored, original = past.panels["DE"].sheets, old.panels["DE"].sheets
        pd.testing.assert_frame_equal(restored.data, original.data)
        pd.testing.assert_frame_equal(restored.info, original.info)


def test_damage_to_the_history_spares_the_data_and_later_vintages(tmp_path):
    for value in (1, 2, 3):
        bring(tmp_path, german(value))
    second = history.History(tmp_path).vintages[1]
    (tmp_path / "history/0001.vintage.zip").write_bytes(b"broken")
    with pytest.raises(DataError, match="damaged or missing"):
        Dataset.open(tmp_path, second.stamp)
    for value in (4, 5):
        bring(tmp_path, german(value))
    assert held(tmp_path, history.History(tmp_path).vintages[-2].stamp) == german(4)


def test_a_date_that_is_too_early_or_no_date():
    with pytest.raises(DataError, match="as of 31 December 2025: its history starts on 1 January"):
        Dataset.open(RELEASED / "format-2", "2025-12-31")
    with pytest.raises(SettingsError, match="'last week' is not a date"):
        Dataset.open(RELEASED / "format-2", "last week")


def test_a_read_only_folder_is_not_written_to(tmp_path):
    folder = shutil.copytree(RELEASED / "format-1-layers", tmp_path / "copy")
    before = listing(folder)
    folder.chmod(0o555)
    assert Workspace(folder).as_of("2026-01-01").data.series("reer", "IT").tolist() == [1]
    assert listing(folder) == before
    folder.chmod(0o755)


@pytest.mark.parametrize("mount_point_stays", [False, True])
def test_a_folder_that_goes_missing_is_an_error_until_it_is_back(tmp_path, mount_point_stays):
    folder = tmp_path / "share"
    bring(folder, german(1))
    workspace = Workspace(folder, fillable=True)
    folder.rename(tmp_path / "away")
    if mount_point_stays:
        folder.mkdir()
    for look in (workspace.refresh, lambda: workspace.data):
        with pytest.raises(DataError, match=r"does not exist|holds no CSV"):
            look()
    (tmp_path / "away").replace(folder)
    assert workspace.data.names == ("reer",)


def test_every_file_is_read_or_named(tmp_path):
    for name in ("share_prices.xlsx", "m3.tsv", "notes.txt", "old/m3.csv", "ea-md-qd/DE.xlsx"):
        layers.write_file(tmp_path / name, b"")
    with pytest.raises(DataError, match=r"share_prices\.xlsx is not read"):
        Dataset.open(tmp_path)
    bring(tmp_path, german(1))
    data = Dataset.open(tmp_path)
    named = [problem.split()[0] for problem in data.problems]
    assert named == ["ea-md-qd/DE.xlsx", "m3.tsv", "share_prices.xlsx"]
    assert data.remarks == ("In the data folder but not read: notes.txt, old/.",)


def test_a_run_as_of_a_date_is_estimated_on_that_vintage():
    workspace = Workspace()
    past = workspace.as_of("2026-02-01")
    request = past.job_request("divergence")
    assert request.key != workspace.job_request("divergence").key
    assert past.data.rows("real_gdp")["period"].max() == "2025-Q3"
    assert request.estimate(lambda *_: None)  # it refuses other data than it was asked for
    assert workspace.before_last_update().data is past.data
    assert past.before_last_update() is None
