"""What the server and the workers tell each other through Redis. All of it expires by itself."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import redis
from celery import Celery
from kombu.exceptions import OperationalError
from redis.backoff import ConstantBackoff
from redis.retry import Retry

from dashboard.jobs.process import LONGEST_HOURS
from dashboard.jobs.workers import VARIABLE
from engine import EurolensError
from engine.storage.store import engine_version

LEASE_SECONDS = 15
"""How long a server, a worker or a run may be silent before it counts as dead."""
POLL_SECONDS = 0.2
KEPT_SECONDS = 3600 * LONGEST_HOURS
ESTIMATE, HELP = "eurolens.estimate", "eurolens.help"
_TIMEOUTS = {"socket_connect_timeout": 3, "socket_timeout": 10}


@cache
def client() -> Any:
    """The connection to Redis."""
    try:
        retry = Retry(ConstantBackoff(0.5), 2)
        return redis.Redis.from_url(os.environ[VARIABLE], retry=retry, **_TIMEOUTS)
    except ValueError:
        raise EurolensError(f"{VARIABLE} must be like redis://:password@host:6379/0.") from None


@cache
def celery() -> Celery:
    """The Celery app. Its messages are JSON, and a worker rejects any other kind."""
    app = Celery("eurolens", broker=os.environ[VARIABLE])
    app.conf.update(
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        broker_transport_options=_TIMEOUTS,
        broker_connection_max_retries=None,
        worker_enable_remote_control=False,
    )
    return app


def place() -> str:
    """Redis's address, without its password."""
    return urlsplit(os.environ[VARIABLE]).netloc.rpartition("@")[2]


@contextmanager
def explained() -> Iterator[None]:
    """Word a failure of Redis for the user."""
    try:
        yield
    except (redis.RedisError, OperationalError) as error:
        raise EurolensError(
            f"Redis at {place()}, which links the server to its workers, cannot be used "
            f"({str(error).rstrip('.')}). Finished results are safe. Try again when it is back."
        ) from error


def announce(worker: str) -> None:
    """Say that a worker is alive, and which engine it has."""
    client().set(f"eurolens:worker:{worker}", engine_version(), ex=LEASE_SECONDS)


def withdraw(worker: str) -> None:
    """Say that a worker is leaving."""
    client().delete(f"eurolens:worker:{worker}")


def workers() -> dict[str, bool]:
    """The living workers, and whether each has the same engine as this process."""
    keys = sorted(set(client().scan_iter("eurolens:worker:*", count=1000)))
    versions = zip(keys, client().mget(keys) if keys else [], strict=True)
    return {
        key.decode().split(":", 2)[2]: version.decode() == engine_version()
        for key, version in versions
        if version
    }


def queue_of(worker: str) -> str:
    """Each worker has its own Celery queue, because the server decides who does what."""
    return f"eurolens-{worker}"


def send(worker: str, task: str, *arguments: object) -> None:
    """Give a worker a task."""
    celery().send_task(task, arguments, queue=queue_of(worker))
    client().expire(queue_of(worker), KEPT_SECONDS)


class RemoteRun:
    """The keys of one run.

    The server holds its lease, and the workers stop when that is gone: so Cancel, a dead server
    and an emptied Redis are one case. The worker's news expires likewise.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def key(self, part: str) -> str:
        """One of the run's keys."""
        return f"eurolens:run:{self.name}:{part}"

    def hold(self, paused: bool, *, renew: bool = True) -> bool:
        """Take or renew the lease. False if it had lapsed."""
        return bool(client().set(self.key("lease"), int(paused), ex=LEASE_SECONDS, xx=renew))

    def paused(self) -> bool | None:
        """Whether the server has paused the run; None if it no longer wants it."""
        lease = client().get(self.key("lease"))
        return None if lease is None else lease == b"1"

    def tell(self, news: dict[str, Any]) -> None:
        """Report `fraction` and `message`, an `error`, or that the result is `ready`."""
        client().set(self.key("news"), json.dumps(news), ex=LEASE_SECONDS)

    def news(self) -> dict[str, Any]:
        """The worker's last report, if it is recent."""
        return dict(json.loads(client().get(self.key("news")) or "{}"))

    def put(self, part: str, fields: dict[str, bytes]) -> None:
        """Add to one of the run's hashes."""
        if fields:
            key = self.key(part)
            client().pipeline().hset(key, mapping=fields).expire(key, KEPT_SECONDS).execute()

    def take(self, part: str) -> dict[str, bytes]:
        """Empty one of the run's hashes."""
        fields, _ = client().pipeline().hgetall(self.key(part)).delete(self.key(part)).execute()
        return {name.decode(): value for name, value in fields.items()}

    def clear(self) -> None:
        """Remove all of the run's keys."""
        client().delete(self.key("lease"), *client().scan_iter(self.key("*"), count=1000))
