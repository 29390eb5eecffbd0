"""`eurolens`: serve the dashboard."""

import logging
import threading
import webbrowser
from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, warn
from dashboard.workspace import Workspace
from engine import EurolensError


def serve(
    context: typer.Context,
    data: DataOption = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free port.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Eurolens: divergence, risk and policy in the euro area. With no command, the dashboard."""
    if context.invoked_subcommand:
        return
    # Imported here, so that the other commands start without Dash.
    from waitress.server import create_server

    from dashboard.application import create_app

    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    workspace = Workspace(data)
    for problem in workspace.data.problems:
        warn(f"Warning: {problem}")
    app = create_app(workspace)
    try:
        server = create_server(app.server, host=host, port=port, threads=8)
    except (OSError, ValueError) as error:
        raise EurolensError(
            f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port."
        ) from None
    workspace.prepare_defaults()
    address = f"http://{host}:{getattr(server, 'effective_port', port)}/"
    origin = "simulated data" if workspace.data.simulated else workspace.folder
    print(f"Eurolens is at {address} on {origin}. Ctrl-C stops it.", flush=True)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.run()
