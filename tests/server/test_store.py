"""The store under restarts, damage and lack of room."""

import stat
from concurrent.futures import ThreadPoolExecutor

import diskcache
import pandas as pd
import pytest

from engine import Dataset, EurolensError
from engine.storage.store import Store, result_key
from tests.server.rig import full_disk
from tests.server.site.gated import Settings


@pytest.fixture
def run(rig, gated_models):
    """Estimate into a store, and give the result's key."""
    data = Dataset.open(rig.data)

    def estimate(store, seed=0, megabytes=1):
        rig.open(f"slow-{seed}")
        settings = Settings(seed=seed, megabytes=megabytes)
        store.estimate("slow", data, settings)
        return result_key("slow", data, settings)

    return estimate


def files(store):
    return list(store.folder.rglob("*.val"))


def test_identical_requests_share_one_run_whose_result_survives_a_restart(rig, run):
    key = run(Store(), megabytes=0)
    data = Dataset.open(rig.data)
    with ThreadPoolExecutor(3) as pool:
        runs = [pool.submit(Store().estimate, "slow", data, Settings(seed=1)) for _ in range(3)]
        rig.reached("slow-1")
        rig.open("slow-1")
    assert [each.result().seed for each in runs] == [1, 1, 1]
    assert len(rig.runs("slow-1")) == 1
    pd.testing.assert_frame_equal(Store().get(key).tables["hicp"], data.rows("hicp"))
    assert stat.S_IMODE(Store().folder.stat().st_mode) == 0o700


@pytest.mark.parametrize("harm", ["flip", "cut", "remove"])
def test_a_damaged_result_is_estimated_again_and_spoils_no_other(harm, rig, run):
    key = run(store := Store())
    (path,) = files(store)
    other = run(store, seed=1)
    content = bytearray(path.read_bytes())
    content[500_000] ^= 1
    path.unlink()
    if harm != "remove":
        path.write_bytes(content if harm == "flip" else content[:1000])
    assert store.get(key) is None
    assert store.damaged == {key}
    assert store.get(other).seed == 1
    run(store)
    assert (len(rig.runs("slow-0")), store.damaged, store.get(key).seed) == (2, set(), 0)


def test_a_pickle_in_the_store_is_never_loaded(tmp_path, monkeypatch):
    store, loaded = Store(), []
    diskcache.Cache(store.folder)["slow-1"] = {"a": "pickle"}
    monkeypatch.setattr("pickle.load", loaded.append)
    assert "slow-1" in store
    assert (store.get("slow-1"), loaded) == (None, [])


def test_a_damaged_index_does_not_stop_the_start(tmp_path, run):
    (tmp_path / "store").mkdir()
    (tmp_path / "store" / "cache.db").write_bytes(b"not a database" * 100)
    store = Store(tmp_path / "store")
    assert store.get(run(store)).seed == 0


def test_on_a_full_disk_results_are_read_and_a_new_one_is_refused(run):
    kept = run(Store())
    store = Store()
    with full_disk():
        result = store.get(kept)
        with pytest.raises(EurolensError, match=r"could not be stored .*Free some disk space"):
            store.put("slow-new", result)
    assert "slow-new" not in store
    assert len(files(store)) == 1, "the half-written file is gone"
    store.put("slow-new", result)
    assert Store().get("slow-new").seed == Store().get(kept).seed == 0


def test_a_full_store_drops_the_least_recently_used_and_refuses_what_cannot_fit(run, monkeypatch):
    monkeypatch.setenv("EUROLENS_STORE_MB", "4")
    keys = [run(Store(), seed) for seed in range(3)]
    Store().get(keys[0])
    keys.append(run(Store(), 3))
    with pytest.raises(EurolensError, match=r"\(5 MB\) is larger than the whole store \(4 MB\)"):
        run(Store(), 4, megabytes=5)
    assert [key in Store() for key in keys] == [True, False, True, True]
