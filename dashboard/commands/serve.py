"""`eurolens`: serve the dashboard."""

import gc
import signal
import sys
import threading
import webbrowser
from typing import Annotated, Any

import typer

from dashboard.commands.logs import start_logging
from dashboard.commands.shared import DataOption, warn
from dashboard.server.access import Access
from dashboard.workspace import Workspace
from engine import EurolensError

THREADS = 8
CONNECTIONS = 400
"""A browser holds up to six."""


def serve(
    context: typer.Context,
    data: DataOption = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, set EUROLENS_PASSWORD.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free port.")] = 8050,
    prefix: Annotated[
        str | None, typer.Option(metavar="PATH", help="Serve under a path, such as /eurolens.")
    ] = None,
    proxy_login: Annotated[
        bool, typer.Option("--proxy-login", help="A proxy does the login: ask for no password.")
    ] = False,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Eurolens: divergence, risk and policy in the euro area. With no command, the dashboard."""
    if context.invoked_subcommand:
        return
    access = Access.from_environment(proxy_login=proxy_login, prefix=prefix)
    access.check_address(host)
    # Imported here, so that the other commands start without Dash.
    from dashboard.server.application import create_app

    start_logging()
    workspace = Workspace(data, fillable=True)
    for problem in workspace.data.problems:
        warn(f"Warning: {problem}")
    server, address = listen(create_app(workspace, access).server, access, host, port)
    gc.freeze()  # or each full collection would walk the libraries, and stall a slider for 0.2 s
    workspace.prepare_defaults()
    origin = "simulated data" if workspace.data.simulated else workspace.folder
    print(f"Eurolens is at {address} on {origin}. Ctrl-C stops it.", flush=True)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # a container's first process must
    server.run()


def listen(application: Any, access: Access, host: str, port: int) -> tuple[Any, str]:
    """A waitress server that is ready to run, and its address."""
    from waitress.server import BaseWSGIServer, create_server

    from dashboard.server.intake import channel_class

    sockets: dict[int, Any] = {}
    try:
        server: Any = create_server(
            application,
            map=sockets,
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=CONNECTIONS,
            asyncore_use_poll=True,
            max_request_body_size=sys.maxsize,  # the limit is ours, and so are its words
            ident="Eurolens",
        )
    except (OSError, ValueError) as error:
        raise EurolensError(
            f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port."
        ) from None
    for listener in sockets.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = channel_class(access)
    # A name with several addresses, such as localhost, gives several sockets.
    taken = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    name = f"[{host}]" if ":" in host else host
    return server, f"http://{name}:{taken}{access.prefix}/"
