"""The link to Redis: encrypted, or slow. Every server here is the test's own, on loopback."""

import shutil
import socket
import socketserver
import subprocess
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from kombu.exceptions import OperationalError

from dashboard.jobs.workers import broker
from engine import EurolensError
from tests.certificates import self_signed
from tests.server.site.gated import Settings


@pytest.fixture
def use(monkeypatch):
    def use_(url):
        monkeypatch.setenv("EUROLENS_REDIS_URL", url)
        broker.client.cache_clear()
        broker.celery.cache_clear()

    yield use_
    use_("")


@pytest.fixture
def secure_redis(tmp_path):
    """Start a Redis with a certificate for an address; gives its URL and the certificate."""
    if not shutil.which("redis-server"):
        pytest.skip("no redis-server on the path")
    started = []

    def start(address):
        certificate, key = self_signed(tmp_path, address)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no".split()
        files = ["--tls-cert-file", certificate, "--tls-key-file", key, "--save", ""]
        command = ["redis-server", *options, *files]
        started.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE))
        assert any(b"Ready to accept" in line for line in started[-1].stdout)
        return f"rediss://127.0.0.1:{port}/0", certificate

    yield start
    for process in started:
        process.kill()
        process.communicate()


def connect_celery():
    with broker.celery().connection_for_write() as connection:
        return connection.ensure_connection(max_retries=0).default_channel.client.ping()


def assert_both_refuse():
    with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
        connect_celery()
    with pytest.raises(EurolensError, match=r"not trusted.*SSL_CERT_FILE"), broker.explained():
        broker.client().ping()


def test_both_clients_need_a_trusted_certificate(secure_redis, use, monkeypatch):
    url, certificate = secure_redis("127.0.0.1")
    use(url)
    assert_both_refuse()
    for options in (f"ssl_ca_certs={certificate}", "ssl_cert_reqs=none"):
        use(f"{url}?{options}")
        assert (connect_celery(), broker.client().ping()) == (True, True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    use(url)
    assert (connect_celery(), broker.client().ping()) == (True, True)


def test_a_trusted_certificate_for_another_host_is_refused(secure_redis, use):
    url, certificate = secure_redis("127.0.0.2")
    use(f"{url}?ssl_ca_certs={certificate}")
    assert_both_refuse()


class SlowLink(socketserver.ThreadingTCPServer):
    """Passes bytes on to a port: uploads at a given speed, replies at once."""

    daemon_threads = True

    def __init__(self, port, bytes_a_second):
        super().__init__(("127.0.0.1", 0), None)
        self.port, self.speed = port, bytes_a_second

    def finish_request(self, near, address):
        with socket.create_connection(("127.0.0.1", self.port)) as far:
            threading.Thread(target=self.carry, args=(far, near, 1e12), daemon=True).start()
            self.carry(near, far, self.speed)

    def carry(self, source, target, speed):
        with suppress(OSError):
            while piece := source.recv(2**17):
                time.sleep(len(piece) / speed)
                target.sendall(piece)


def test_a_result_that_takes_longer_to_send_than_any_timeout_arrives(rig, workspace, use):
    megabytes, speed = 70, 4e6
    assert megabytes * 1e6 / speed > broker.LEASE_SECONDS
    with rig.team(0) as team, SlowLink(port := urlsplit(team.url).port, speed) as link:
        threading.Thread(target=link.serve_forever, daemon=True).start()
        use(team.url)
        team.url = team.url.replace(f":{port}/", f":{link.server_address[1]}/")
        team.add_workers(1)
        rig.open("slow-0")
        job = workspace.jobs.submit(workspace.job_request("slow", Settings(megabytes=megabytes)))
        assert job.finished.wait(180)
        link.shutdown()
    assert (job.state, job.message) == ("done", "")
    assert workspace.store.get(job.request.key).arrays["padding"].nbytes == megabytes * 2**20
