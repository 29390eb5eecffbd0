"""The Dash app and its WSGI `server`. `EUROLENS_DATA` names a data folder."""

import os
from pathlib import Path

from dashboard.application import create_app
from dashboard.workspace import Workspace

workspace = Workspace(Path(folder) if (folder := os.environ.get("EUROLENS_DATA")) else None)
app = create_app(workspace)
server = app.server
workspace.prepare_defaults()

if __name__ == "__main__":
    import waitress

    print("Eurolens is at http://127.0.0.1:8050/")
    waitress.serve(server, host="127.0.0.1", port=8050, threads=8)
