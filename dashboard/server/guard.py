"""What every request passes before it reaches the app, and the headers that every reply gets."""

import hmac
import logging
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.datastructures import Authorization
from werkzeug.utils import redirect

from dashboard.server.access import Access, is_loopback

log = logging.getLogger(__name__)

LARGEST_REQUEST = 300 * 10**6
"""Bytes: room for an upload of 200 MB, even in base64."""

_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly and Mantine style by script
    "img-src 'self' data: blob:",  # an exported picture is drawn through these
    "font-src 'self' data:",
    "connect-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


class Guard:
    """WSGI middleware, so that no route can be added without it."""

    def __init__(
        self, app: WSGIApplication, access: Access, script_hashes: Callable[[], Iterable[str]]
    ) -> None:
        self._app, self._access, self._script_hashes = app, access, script_hashes

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Answer a request."""

        def start_with_headers(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            scripts = " ".join(["script-src 'self'", *self._script_hashes()])
            policy = ("Content-Security-Policy", "; ".join([*_POLICY, scripts]))
            return start(status, [*headers, *_HEADERS.items(), policy], *rest)

        prefix, path = self._access.prefix, environ.get("PATH_INFO", "")
        inside = not prefix or path.startswith(f"{prefix}/")
        if inside:
            environ["SCRIPT_NAME"] = environ.get("SCRIPT_NAME", "") + prefix
            environ["PATH_INFO"] = path.removeprefix(prefix)
        request = Request(environ, populate_request=False)
        answer = self._refusal(request)
        if answer is None and not inside and path != "/health":
            home = path in ("/", prefix)
            answer = redirect(f"{prefix}/") if home else _plain(404, f"Eurolens is at {prefix}/.")
        return (answer or self._app)(environ, start_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        access, host = self._access, request.headers.get("Host", "").lower()
        if not (access.shared or is_loopback(request.remote_addr or "localhost")):
            return _refuse(request, 403, "Eurolens serves other machines only with a password.")
        if not access.answers_to(_name_in(host)):
            return _refuse(request, 400, "Eurolens does not answer to this host name.")
        if request.method not in ("GET", "HEAD") and self._cross_site(request, host):
            return _refuse(request, 403, "Eurolens takes no posts from other sites.")
        login = request.headers.get("Authorization")
        if request.environ.get("PATH_INFO") != "/health" and not logged_in(access, login):
            text = "Eurolens needs its password. Any user name will do."
            # A browser always tries without one first, which is not worth a line in the log.
            answer = _refuse(request, 401, text) if login else _plain(401, text)
            answer.headers["WWW-Authenticate"] = 'Basic realm="Eurolens", charset="UTF-8"'
            return answer
        if (request.content_length or 0) > LARGEST_REQUEST:
            text = (
                f"Eurolens takes at most {LARGEST_REQUEST // 10**6} MB at once, and this is more."
            )
            return _refuse(request, 413, text)
        return None

    def _cross_site(self, request: Request, host: str) -> bool:
        """Browsers say where a post comes from. One that says nothing is a script's."""
        if site := request.headers.get("Sec-Fetch-Site"):
            return site not in ("same-origin", "none")
        if (origin := request.headers.get("Origin")) is None:
            return False
        source = origin.lower().partition("://")[2]
        return source != host and _name_in(source) not in self._access.hosts


def logged_in(access: Access, authorization: str | None) -> bool:
    """Whether a request's Authorization header has the password, or none is needed."""
    if not access.password:
        return True
    try:
        login = Authorization.from_header(authorization)
    except ValueError:  # not ASCII
        return False
    given = (login.password or "") if login else ""
    return hmac.compare_digest(given.encode(), access.password.encode())


def _name_in(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _plain(status: int, text: str) -> Response:
    return Response(text, status, mimetype="text/plain")


def _refuse(request: Request, status: int, text: str) -> Response:
    asked = f"{request.method} {request.headers.get('Host', '')}{request.path}"
    log.warning("Refused %.200r from %s: %s", asked, request.remote_addr, text)
    return _plain(status, text)
