"""Whatever happens to the store's index, Eurolens starts, stores, and serves nothing wrong."""

import random
import shutil

import pytest

from dashboard.jobs.mailbox import Mailbox
from engine import Dataset, models
from engine.storage.packing import pack
from engine.storage.store import Store

PAGE = 4096
SEEDS = range(12)
HARMS = {
    "zeros": lambda page, rng: bytes(len(page)),
    "noise": lambda page, rng: rng.randbytes(len(page)),
    "flipped bits": lambda page, rng: flipped(page, rng),
}


def flipped(page, rng):
    """Three bits of what the page holds, which mostly leaves it looking whole."""
    damaged = bytearray(page)
    filled = [place for place, byte in enumerate(page) if byte]
    for place in rng.sample(filled, min(3, len(filled))):
        damaged[place] ^= 1 << rng.randrange(8)
    return damaged


@pytest.fixture
def results(rig, gated_models):
    data, model = Dataset.open(rig.data), models.load("slow")
    found = {}
    for seed in SEEDS:
        rig.open(f"slow-{seed}")
        found[f"slow-{seed}"] = model.estimate(data, model.Settings(seed=seed), lambda *_: None)
    return found


@pytest.fixture
def sound(results, tmp_path):
    """A store's folder, with everything in `cache.db` itself."""
    store = Store(tmp_path / "sound")
    for key, result in results.items():
        store.put(key, result)
    store._disk.use(lambda cache: cache.close())
    assert not (store.folder / "cache.db-wal").exists()
    return store.folder


def damage(folder, start, harm, rng):
    with (folder / "cache.db").open("r+b") as index:
        index.seek(start)
        page = harm(index.read(PAGE), rng)
        index.seek(start)
        index.write(page)


@pytest.mark.parametrize("harm", HARMS)
def test_each_page_of_the_index_is_damaged_in_turn(harm, sound, results, tmp_path):
    rng, size = random.Random(0), (sound / "cache.db").stat().st_size
    assert size >= 10 * PAGE
    packed = pack(results["slow-0"])
    for start in range(0, size, PAGE):
        folder = shutil.copytree(sound, tmp_path / str(start))
        damage(folder, start, HARMS[harm], rng)
        store = Store(folder)
        for seed in SEEDS:
            result = store.get(f"slow-{seed}")
            assert result is None or result.seed == seed
        store.put_packed("new", packed)
        assert Store(folder).get("new").seed == 0, f"page {start // PAGE + 1}"


def test_a_sound_index_loses_nothing(sound):
    store = Store(sound)
    assert [store.get(f"slow-{seed}").seed for seed in SEEDS] == list(SEEDS)


def test_damage_while_two_processes_use_the_store_is_repaired_once(sound, results):
    first, second = Store(sound), Store(sound)
    for store in (first, second):
        store._disk.use(lambda cache: cache.close())  # as a thread that has not connected yet
    for start in range(PAGE, (sound / "cache.db").stat().st_size, PAGE):
        damage(sound, start, HARMS["zeros"], None)
    assert "slow-1" not in first
    first.put("slow-1", results["slow-1"])
    assert second.get("slow-1").seed == 1


def test_the_callbacks_index_is_repaired_too(tmp_path):
    mailbox = Mailbox(tmp_path)
    mailbox._cache.use(lambda cache: cache.close())
    damage(tmp_path, 4 * PAGE, HARMS["zeros"], None)
    Mailbox(tmp_path).set("progress", [0.5])
    assert Mailbox(tmp_path).get("progress") == [0.5]
