"""Servers whose models wait at a gate, so that a test decides when and how a run ends."""

import os
import resource
import shutil
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from benchmarks import driving
from benchmarks.team import team

SITE = Path(__file__).parent / "site"


def until(condition, seconds=90):
    """Wait for a condition to give something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.03)
    return found


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def children(process):
    return [child for child in psutil.Process(process.pid).children(True) if alive(child.pid)]


@contextmanager
def full_disk(pid=0):
    """No file of this process can be written to, as on a full disk."""
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit a running process's files")
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


class Rig:
    """A small data folder, and the gates of the models in site/gated.py."""

    def __init__(self, folder):
        self.folder, self.gates, self.data = folder, folder / "gates", folder / "data"
        self.gates.mkdir()
        self.data.mkdir()
        (self.data / "prices.csv").write_text("series,geo,period,value\nhicp,DE,2024-01,117.5\n")
        self.env = {
            "GATES": str(self.gates),
            "PYTHONPATH": os.pathsep.join([str(SITE), str(driving.ROOT)]),
            "EUROLENS_PREPARE": "0",
        }

    def serve(self, *arguments, **env):
        home = self.folder / "home"
        return driving.serve(home, "--data", self.data, *arguments, env={**self.env, **env})

    def open(self, gate, action=""):
        """Let the run of `model-seed` go on: to its result, or to a fault."""
        (self.gates / "new").write_text(action)
        (self.gates / "new").replace(self.gates / gate)

    def runs(self, gate):
        """The processes that have reached a gate."""
        path = self.gates / f"{gate}.runs"
        return [int(pid) for pid in path.read_text().split()] if path.exists() else []

    def reached(self, gate, count=1):
        """Wait for the process that is the `count`th to reach a gate."""
        return until(lambda: self.runs(gate)[count - 1 :])[0]

    def team(self, workers):
        """Redis and workers that have the gated models."""
        if not shutil.which("redis-server"):
            pytest.skip("no redis-server on the path")
        return team(self.folder, workers, self.env)


def hurry_leases(team):
    """Spare a test the wait for a dead process's leases. The living renew theirs in time."""
    for pattern in ("eurolens:worker:*", "eurolens:run:*:lease", "eurolens:run:*:news"):
        for key in team.client.scan_iter(pattern):
            assert team.client.ttl(key) != -1, f"{key} would never expire"
            team.client.expire(key, 3)
