"""Put the Dash app together."""

from functools import cache
from pathlib import Path, PurePosixPath

from dash import Dash, _dash_renderer, html
from flask import Response, request
from threadpoolctl import threadpool_limits

from dashboard.components.shell import shell
from dashboard.jobs.manager import ThreadedManager
from dashboard.pages import PAGES
from dashboard.server.access import Access
from dashboard.server.guard import LARGEST_REQUEST, Guard
from dashboard.server.routes import file_routes
from dashboard.workspace import Workspace

_PACKAGED = Path(__file__).parents[1] / "assets"
ASSETS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "assets"
"""Inside the package once installed; beside it in a clone."""
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(workspace: Workspace, access: Access | None = None) -> Dash:
    """The dashboard on a workspace. Its `server` is the WSGI application."""
    access = access or Access()
    workspace.shared = access.shared
    # Made now, so that a fault stops the start and no two requests race.
    _ = workspace.subscriptions
    threadpool_limits(1)  # after each small product, idle BLAS threads would spin for 100 ms
    _dash_renderer._set_react_version("19.2.4")  # as Mantine's components require
    app = Dash(
        __name__,
        title="Eurolens",
        update_title=None,
        routes_pathname_prefix="/",  # the guard takes the prefix off
        requests_pathname_prefix=f"{access.prefix}/",
        assets_folder=str(ASSETS),
        background_callback_manager=ThreadedManager(),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        add_log_handler=False,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = layout = shell(app, workspace, PAGES)
    named = [part for page in PAGES.values() for part in page.register(app, workspace)]
    app.validation_layout = html.Div([layout, *named])  # type: ignore[assignment]
    server = app.server
    server.register_blueprint(file_routes(workspace, PAGES))
    server.after_request(_set_type)
    server.config.update(DEBUG=False, MAX_FORM_MEMORY_SIZE=LARGEST_REQUEST)
    server.wsgi_app = Guard(server.wsgi_app, access, cache(app.csp_hashes))
    return app


def _set_type(response: Response) -> Response:
    """Windows' registry can call a script plain text, and then no browser would run it."""
    is_file = request.path.startswith(("/assets/", "/_dash-component-suites/"))
    suffix = PurePosixPath(request.path).suffix
    if is_file and suffix in _TYPES and response.status_code < 400:
        response.mimetype = _TYPES[suffix]
    return response
