"""Who gets in. Other machines are played by the WSGI test client: nothing leaves this process."""

import mimetypes
import re

import pytest
from werkzeug.test import Client
from werkzeug.wrappers import Request, Response

from dashboard.server.access import Access
from dashboard.server.application import create_app
from dashboard.server.guard import LARGEST_REQUEST, Guard
from dashboard.workspace import Workspace
from engine import EurolensError

ELSEWHERE = {"REMOTE_ADDR": "192.0.2.7"}
LOGIN = ("anyone", "pässword")


@Request.application
def echo(request):
    return Response(request.path)


def client(**access):
    return Client(Guard(echo, Access(**access), list))


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.7", "eurolens.example"])
def test_another_address_needs_a_password_or_a_proxy(host):
    with pytest.raises(EurolensError, match=r"EUROLENS_PASSWORD.*--proxy-login"):
        Access().check_address(host)
    Access(password="secret").check_address(host)
    Access(proxy_login=True).check_address(host)


def test_the_command_refuses_before_it_listens(eurolens, monkeypatch):
    monkeypatch.delenv("EUROLENS_PASSWORD", raising=False)
    monkeypatch.setattr("dashboard.commands.serve.listen", lambda *_: pytest.fail("it listened"))
    for arguments, said in (("--host=0.0.0.0", "EUROLENS_PASSWORD"), ("--prefix=a b", "prefix")):
        ended = eurolens(arguments)
        assert (ended.code, said in ended.err, ended.err.count("\n")) == (2, True, 1)


def test_by_default_only_this_machine_is_served_under_its_own_names():
    for host in ("localhost:8050", "127.0.0.1", "[::1]:8050", "LOCALHOST"):
        assert client().get("/", headers={"Host": host}).status_code == 200
    for host in ("site.example", "localhost.example", "127.0.0.1.example:8050", "[", ""):
        assert client().get("/", environ_overrides={"HTTP_HOST": host}).status_code == 400
    assert client().get("/", environ_overrides=ELSEWHERE).status_code == 403


def test_a_shared_server_answers_to_any_name_or_to_those_listed():
    def status(host, **access):
        reply = client(**access).get("/", headers={"Host": host}, environ_overrides=ELSEWHERE)
        return reply.status_code

    assert status("team.example", proxy_login=True) == 200
    assert status("team.example:443", proxy_login=True, hosts=("team.example",)) == 200
    assert status("other.example", proxy_login=True, hosts=("team.example",)) == 400


@pytest.mark.parametrize(
    "headers, status",
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "http://site.example"}, 403),
        ({"Origin": "http://localhost:9000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_posts_from_other_sites_are_refused_but_their_links_work(headers, status):
    guarded = client(password=LOGIN[1])
    assert guarded.post("/", headers=headers, auth=LOGIN).status_code == status
    assert guarded.get("/", headers=headers, auth=LOGIN).status_code == 200


def test_an_oversized_request_is_refused_unread():
    for size, status in ((267 * 10**6, 200), (LARGEST_REQUEST + 1, 413)):
        reply = client().post("/", environ_overrides={"CONTENT_LENGTH": str(size)})
        assert reply.status_code == status


def test_under_a_prefix_nothing_is_served_outside_it_but_the_health_check():
    guarded = client(prefix="/a/b")
    assert guarded.get("/a/b/growth").text == "/growth"
    assert guarded.get("/").location == guarded.get("/a/b").location == "/a/b/"
    statuses = [guarded.get(path).status_code for path in ("/growth", "/a/bc", "/health")]
    assert statuses == [404, 404, 200]


@pytest.fixture
def app(rig, monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    monkeypatch.setenv("DASH_DEBUG", "true")
    return create_app(Workspace(rig.data), Access(password=LOGIN[1], prefix="/lens")).server


def test_the_password_guards_every_route_but_the_health_check(app, caplog):
    browser = app.test_client()
    assert browser.get("/lens/", auth=LOGIN, environ_overrides=ELSEWHERE).status_code == 200
    rules = list(app.url_map.iter_rules())
    assert len(rules) > 8
    open_to_all = {
        rule.rule
        for rule in rules
        for method in rule.methods
        for login in (None, ("anyone", "wrong guess"), ("anyone", ""))
        if browser.open(
            "/lens" + re.sub("<.*?>", "x", rule.rule), method=method, auth=login
        ).status_code
        != 401
    }
    assert open_to_all == {"/health"}
    assert browser.get("/lens/health").text == "ok"
    assert browser.get("/lens/health/../_dash-layout").status_code == 401
    assert "Refused" in caplog.text
    assert "wrong guess" not in caplog.text


def test_replies_carry_security_headers_and_no_debugger(app):
    browser = app.test_client()
    broken = browser.post("/lens/_dash-update-component", json={"output": "no.such"}, auth=LOGIN)
    assert broken.status_code >= 400
    assert "Traceback" not in broken.text
    page = browser.get("/lens/", auth=LOGIN)
    assert '"ui":false' in page.text
    for reply in (page, broken, browser.get("/lens/")):
        policy = reply.headers["Content-Security-Policy"]
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy.partition("script-src")[2]
        assert reply.headers["X-Content-Type-Options"] == "nosniff"


def test_scripts_and_styles_keep_their_types_whatever_the_system_says(app, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    browser = app.test_client()
    files = re.findall(
        r'(?:src|href)="(/[^"]+\.(js|css)[^"]*)"', browser.get("/lens/", auth=LOGIN).text
    )
    assert {path.split("/")[2] for path, _ in files} == {"assets", "_dash-component-suites"}
    served = {(kind, browser.get(path, auth=LOGIN).mimetype) for path, kind in files}
    assert served == {("js", "text/javascript"), ("css", "text/css")}
