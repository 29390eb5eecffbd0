"""A Redis on loopback, and workers that share no disk with the server. The tests use this too."""

import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import redis

from benchmarks.driving import ROOT


class Team:
    """Starts and stops the processes. `url` is the value of `EUROLENS_REDIS_URL`."""

    def __init__(self, folder: Path, env: Mapping[str, str]) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.password = secrets.token_hex(8)
        self.url = f"redis://:{self.password}@127.0.0.1:{self._port}/0"
        self.client = redis.Redis.from_url(self.url)
        self.workers: list[subprocess.Popen[bytes]] = []
        self._folder, self._env = folder, {**os.environ, "PYTHONPATH": str(ROOT), **env}
        self._redis: subprocess.Popen[bytes] | None = None

    def start_redis(self) -> None:
        """Start Redis, empty, and wait until it answers."""
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        command = ["redis-server", *options, "--requirepass", self.password]
        self._redis = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.PIPE)
        assert self._redis.stdout
        if not any(b"Ready to accept" in line for line in self._redis.stdout):
            raise RuntimeError("redis-server did not start")

    def kill_redis(self) -> None:
        """Kill Redis."""
        if self._redis:
            self._redis.kill()
            self._redis.communicate()
            self._redis = None

    def add_workers(self, count: int = 1) -> None:
        """Start workers of one thread, each in a folder of its own, and wait until they report."""
        known = set(self.announced())
        for _ in range(count):
            home = self._folder / f"worker-{len(self.workers)}"
            home.mkdir()
            own = {"EUROLENS_HOME": str(home), "TMPDIR": str(home), "EUROLENS_THREADS": "1"}
            env = {**self._env, **own, "EUROLENS_REDIS_URL": self.url}
            command = [sys.executable, "-m", "dashboard.cli", "worker"]
            with (self._folder / "workers.log").open("a") as log:
                self.workers.append(subprocess.Popen(command, cwd=home, env=env, stderr=log))
        deadline = time.monotonic() + 120
        while len(set(self.announced()) - known) < count:
            if time.monotonic() > deadline or self.workers[-1].poll() is not None:
                raise RuntimeError((self._folder / "workers.log").read_text())
            time.sleep(0.05)

    def announced(self) -> list[bytes]:
        """The keys by which workers say that they are alive."""
        return list(self.client.scan_iter("eurolens:worker:*"))


@contextmanager
def team(folder: Path, workers: int, env: Mapping[str, str] | None = None) -> Iterator[Team]:
    """Redis and some workers, all gone afterwards."""
    started = Team(folder, env or {})
    try:
        started.start_redis()
        started.add_workers(workers)
        yield started
    finally:
        for worker in started.workers:
            worker.kill()
            worker.wait()
        started.kill_redis()
