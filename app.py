"""The Dash app and its WSGI `server`. `EUROLENS_DATA` names a data folder."""

import os
from pathlib import Path

from dashboard.commands.logs import start_logging
from dashboard.commands.serve import listen
from dashboard.server.access import Access
from dashboard.server.application import create_app
from dashboard.workspace import Workspace

start_logging()
access = Access.from_environment()
folder = os.environ.get("EUROLENS_DATA")
workspace = Workspace(Path(folder) if folder else None, fillable=True)
app = create_app(workspace, access)
server = app.server
workspace.prepare_defaults()

if __name__ == "__main__":
    waitress, address = listen(server, access, "127.0.0.1", 8050)
    print(f"Eurolens is at {address}", flush=True)
    waitress.run()
