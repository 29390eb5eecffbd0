"""Put the Dash app together."""

from pathlib import Path

from dash import Dash, _dash_renderer, html

from dashboard.components.shell import shell
from dashboard.jobs.manager import WatchingManager
from dashboard.pages import PAGES
from dashboard.routes import file_routes
from dashboard.workspace import Workspace

_PACKAGED = Path(__file__).parent / "assets"
ASSETS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1] / "assets"
"""Inside the package once installed; beside it in a clone."""


def create_app(workspace: Workspace) -> Dash:
    """The dashboard on a workspace. Its `server` is the WSGI application."""
    _dash_renderer._set_react_version("19.2.4")  # as Mantine's components require
    app = Dash(
        __name__,
        title="Eurolens",
        update_title=None,
        assets_folder=str(ASSETS),
        background_callback_manager=WatchingManager(),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        add_log_handler=False,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = layout = shell(app, workspace, PAGES)
    named = [part for page in PAGES.values() for part in page.register(app, workspace)]
    app.validation_layout = html.Div([layout, *named])  # type: ignore[assignment]
    prefix = app.config.routes_pathname_prefix.rstrip("/")
    app.server.register_blueprint(file_routes(workspace, PAGES), url_prefix=prefix)
    return app
