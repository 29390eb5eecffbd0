"""A department's server: twenty users during a full estimation, and a second worker's gain."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.crowd import Slider, User
from benchmarks.driving import serve
from benchmarks.measuring import EUROPE, Measurement, Skipped
from benchmarks.team import team
from dashboard.jobs.request import JobControl
from dashboard.jobs.workers.dispatch import Dispatcher
from dashboard.workspace import Workspace
from engine import models, regions
from engine.progress import silent
from engine.regions.settings import PAPER_COUNTRIES
from engine.storage.packing import unpack
from engine.storage.store import Store

USERS = 20
SECONDS = 60
SLIDERS = (
    Slider("growth", "fan", lambda n: f"severity={79 + n}"),
    Slider("growth", "fan", lambda n: f"quantile={1 + n}"),
    Slider("drivers", "mixer", lambda n: f"tab=scenario&mix={n / 10:g},0,0,1,0,0", in_tab=True),
    Slider("regions", "map", lambda n: f"year={2000 + n}"),
)
FULL = regions.Settings(countries=PAPER_COUNTRIES, end="2014", effort="full")


def run() -> Iterator[Measurement]:
    """Every measurement of the suite."""
    with tempfile.TemporaryDirectory() as folder:
        yield from crowd(Path(folder))
        yield from second_worker(Path(folder))


def crowd(home: Path) -> Iterator[Measurement]:
    """Users move sliders while the server estimates the regional model in full, on every core."""
    store, data = Store(home / "store"), Workspace(EUROPE).data
    for page in {slider.page for slider in SLIDERS}:
        store.estimate(page, data, models.load(page).Settings())
    with (
        serve(home, "--data", EUROPE, env={"EUROLENS_PREPARE": "0"}) as server,
        ThreadPoolExecutor(USERS) as pool,
    ):
        users = [(User(server.url, n), SLIDERS[n % len(SLIDERS)]) for n in range(USERS)]
        for user, slider in users:
            user.look(slider.page, slider.query(20), details=True)
        sliding = [pool.submit(user.slide, slider, SECONDS) for user, slider in users]
        analyst, runs = User(server.url, USERS), 0
        while True:
            if not psutil.Process(server.process.pid).children():
                runs += 1
                settings = {"effort": "full", "seed": time.time_ns() % 2**32}
                subscription = {"user": "analyst", "ticket": runs, "settings": settings}
                analyst.call("outcome-regions", "wanted-regions", subscription)
            if not wait(sliding, timeout=2).not_done:
                break
        for each in sliding:
            each.result()
    waits = 1000 * np.concatenate([user.waits for user, _ in users])
    errors = [error for user, _ in users for error in user.errors]
    errors += [line for line in (home / "server.log").read_text().splitlines() if "failed" in line]
    what = f"{USERS} users on sliders during a full estimation"
    detail = f"median {np.median(waits):.0f} ms over {len(waits):,} steps"
    slow = float(np.quantile(waits, 0.95))
    yield Measurement(f"{what}, 95th percentile", slow, "ms", at_most=500, detail=detail)
    yield Measurement(f"{what}, errors", len(errors), "", at_most=0, detail="; ".join(errors[:2]))


def second_worker(folder: Path) -> Iterator[Measurement]:
    """The paper's regional model in full, from sending the data to holding the result."""
    if not shutil.which("redis-server"):
        raise Skipped("Two workers need redis-server on the path.")
    request = Workspace(EUROPE).job_request("regions", FULL)
    warm_up = Workspace(EUROPE).job_request("regions", regions.Settings(countries=("AT", "PT")))
    seconds, results = [], []
    with team(folder, 1) as started, patch.dict(os.environ, EUROLENS_REDIS_URL=started.url):
        Dispatcher()(warm_up, silent, JobControl())  # or the first run would pay for compiling
        for more in (0, 1):
            started.add_workers(more)
            began = time.perf_counter()
            packed = Dispatcher()(request, silent, JobControl())
            seconds.append(time.perf_counter() - began)
            results.append(unpack(packed or b""))
    for name, array in results[0].arrays.items():
        np.testing.assert_array_equal(results[1].arrays[name], array)
    yield Measurement(
        "Regional model in full, two workers against one, a thread each",
        seconds[0] / seconds[1],
        "×",
        at_least=1.7,
        detail=f"{seconds[1]:.0f} s against {seconds[0]:.0f} s, with identical results",
        differs="The work is the same. Workers and Redis share one machine, so no network is used.",
    )
