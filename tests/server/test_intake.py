"""What a request can make a real server store before it is refused."""

import http.client
import threading
from base64 import b64encode

import pytest
from waitress import wasyncore
from waitress.buffers import OverflowableBuffer
from werkzeug.wrappers import Request, Response

from dashboard.commands.serve import listen
from dashboard.server.access import Access
from dashboard.server.guard import Guard

LOGIN = {"Authorization": f"Basic {b64encode(b'anyone:secret').decode()}"}
WRONG = {"Authorization": f"Basic {b64encode(b'anyone:guess').decode()}"}
LIMIT = 3 * 10**6


@Request.application
def measure(request):
    return Response(str(len(request.get_data())))


@pytest.fixture
def stored(monkeypatch):
    """The sizes of the uploaded bytes that waitress keeps, in memory or on disk."""
    sizes, append = [], OverflowableBuffer.append

    def counted(buffer, content):
        sizes.append(content.count(b"\0"))
        append(buffer, content)

    monkeypatch.setattr(OverflowableBuffer, "append", counted)
    return sizes


@pytest.fixture
def post(monkeypatch):
    for module in ("guard", "intake"):
        monkeypatch.setattr(f"dashboard.server.{module}.LARGEST_REQUEST", LIMIT)
    access, done = Access(password="secret"), threading.Event()
    server, _ = listen(Guard(measure, access, list), access, "127.0.0.1", 0)

    def serve():
        while not done.is_set():
            wasyncore.loop(0.02, map=server._map, count=1)

    thread = threading.Thread(target=serve)
    thread.start()
    connection = http.client.HTTPConnection("127.0.0.1", server.effective_port, timeout=60)

    def post_(body, headers, path="/"):
        connection.request("POST", path, body, headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()

    yield post_
    connection.close()
    done.set()
    thread.join()
    server.task_dispatcher.shutdown()
    server.close()


@pytest.mark.parametrize("login", [{}, WRONG, {"Authorization": "Basic é"}])
def test_nothing_is_stored_without_the_password(login, post, stored):
    status, text = post(bytes(2 * 10**6), login)
    assert (status, "needs its password" in text, sum(stored)) == (401, True, 0)
    assert post(bytes(2 * 10**6), LOGIN) == (200, "2000000")
    assert sum(stored) == 2 * 10**6


@pytest.mark.parametrize(
    "headers",
    [{"Transfer-Encoding": "chunked"}, {"Expect": "100-continue", "Content-Length": "2000000"}],
)
def test_a_body_that_is_only_announced_is_not_waited_for(headers, post):
    assert post(None, headers)[0] == 401


def test_too_large_a_body_is_refused_in_our_words_and_not_stored(post, stored):
    refusal = (413, "Eurolens takes at most 3 MB at once, and this is more.")
    assert (post(bytes(LIMIT + 1), LOGIN), sum(stored)) == (refusal, 0)
    assert post(bytes(LIMIT), LOGIN) == (200, str(LIMIT))


def test_a_body_in_chunks_has_the_same_limit(post):
    assert post(iter([bytes(1000)] * 5), LOGIN) == (200, "5000")
    heading = b"%x\r\n" % (2 * LIMIT)
    begun = heading + bytes(LIMIT + 1 - len(heading))
    assert post(begun, {**LOGIN, "Transfer-Encoding": "chunked"})[0] == 413
