"""What the server and the workers tell each other through Redis. All of it expires by itself."""

import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import parse_qs, urlsplit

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
PIECE_BYTES = 500_000
"""Each write must end within the socket's timeout, which this does from 50 kB a second."""


def url() -> str:
    """Redis's address. With TLS it asks for verification, which Celery would otherwise skip."""
    given = os.environ[VARIABLE]
    parts = urlsplit(given)
    options = parse_qs(parts.query)
    if parts.scheme != "rediss" or "ssl_cert_reqs" in options:
        return given
    query = [parts.query, "ssl_cert_reqs=required"]
    if "ssl_check_hostname" not in options:
        query.append("ssl_check_hostname=true")
    return parts._replace(query="&".join(filter(None, query))).geturl()


@cache
def client() -> Any:
    """The connection to Redis."""
    try:
        retry = Retry(ConstantBackoff(0.5), 2)
        return redis.Redis.from_url(url(), retry=retry, **_TIMEOUTS)
    except ValueError:
        raise EurolensError(f"{VARIABLE} must be like redis://:password@host:6379/0.") from None


@cache
def celery() -> Celery:
    """The Celery app. Its messages are JSON, and a worker rejects any other kind."""
    app = Celery("eurolens", broker=url())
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
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise EurolensError(
                f"The certificate of Redis at {place()} is not trusted, or is for another name. "
                f"Name its authority in SSL_CERT_FILE, or add ?ssl_ca_certs=FILE to {VARIABLE}."
            ) from error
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

    def put(self, part: str, content: bytes, go_on: Callable[[], bool] = lambda: True) -> bool:
        """Leave bytes of any size, in pieces. False if `go_on`, asked before each, said no."""
        key, count = self.key(part), math.ceil(len(content) / PIECE_BYTES)
        for index in range(count):
            if not go_on():
                return False
            piece = content[index * PIECE_BYTES : (index + 1) * PIECE_BYTES]
            client().pipeline().hset(key, index, piece).expire(key, KEPT_SECONDS).execute()
        client().pipeline().hset(key, "count", count).expire(key, KEPT_SECONDS).execute()
        return True

    def take(self, part: str, go_on: Callable[[], bool] = lambda: True) -> bytes | None:
        """Remove what `put` left. None if it is not all there, or if `go_on` said no."""
        key, pieces = self.key(part), []
        if (count := client().hget(key, "count")) is None:
            return None
        for index in range(int(count)):
            if not go_on() or (piece := client().hget(key, index)) is None:
                return None
            pieces.append(piece)
        client().delete(key)
        return b"".join(pieces)

    def push(self, part: str, *numbers: int) -> None:
        """Add to one of the run's queues."""
        key = self.key(part)
        client().pipeline().rpush(key, *numbers).expire(key, KEPT_SECONDS).execute()

    def pop(self, part: str) -> int | None:
        """The first in one of the run's queues, if any."""
        number = client().lpop(self.key(part))
        return None if number is None else int(number)

    def clear(self) -> None:
        """Remove all of the run's keys."""
        client().delete(self.key("lease"), *client().scan_iter(self.key("*"), count=1000))
