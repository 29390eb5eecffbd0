"""What the Data page's buttons do: download, check, cancel, upload, import and undo."""

import threading
from dataclasses import dataclass, field

from flask import Blueprint, Response, abort, request

from dashboard.components.page import explain
from dashboard.pages.data import uploads
from dashboard.workspace import Workspace
from engine import EurolensError
from engine.data import importing, imports
from engine.data.providers import updating


@dataclass
class DownloadTask:
    """A download or a check. It belongs to the server, so it goes on when the page is left."""

    checking: bool
    live: bool = True
    fraction: float = 0
    message: str = "Starting"
    outcomes: list[updating.Outcome] = field(default_factory=list)
    stop: threading.Event = field(default_factory=threading.Event)


class Actions:
    """The actions on one workspace, and its latest run."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._guard = threading.Lock()
        self.run: DownloadTask | None = None

    def routes(self) -> Blueprint:
        """Each answers with plain text: what the script needs next, or what went wrong."""
        routes = Blueprint("data", __name__)
        actions = {
            "update": lambda: self._start(checking=False),
            "check": lambda: self._start(checking=True),
            "cancel": self._cancel,
            "upload": self._upload,
            "import": self._import,
            "undo": self._undo,
        }

        @routes.post("/data/<name>")
        def act(name: str) -> Response:
            action = actions.get(name) or abort(404)
            try:
                return Response(action(), mimetype="text/plain")
            except Exception as error:
                return Response(explain(error), 400, mimetype="text/plain")

        return routes

    def _start(self, *, checking: bool) -> str:
        with self._guard:
            if not (self.run and self.run.live):
                self.run = DownloadTask(checking)
                threading.Thread(target=self._carry_out, args=(self.run,), daemon=True).start()
        return ""

    def _carry_out(self, run: DownloadTask) -> None:
        def progress(fraction: float, message: str) -> None:
            run.fraction, run.message = fraction, message

        try:
            if run.checking:
                run.outcomes = updating.check(progress, run.stop)
            else:
                self._workspace.refresh()  # a folder that has gone missing is not made again
                run.outcomes = updating.update(self._workspace.folder, progress, run.stop)
                self._changed()
            run.message = updating.verdict(run.outcomes)
        except Exception as error:
            run.message = explain(error)
        run.live = False

    def _cancel(self) -> str:
        if self.run:
            self.run.stop.set()
        return ""

    def _upload(self) -> str:
        if request.content_length is None:
            raise EurolensError("An upload must state its length.")
        return uploads.keep(request.args.get("name", ""), request.stream, request.content_length)

    def _import(self) -> str:
        asked = request.get_json(force=True, silent=True)
        if not isinstance(asked, dict):
            raise EurolensError("An import must name its upload.")
        token, series, choose = (str(asked.get(key, "")) for key in ("upload", "target", "choose"))
        merge = bool(asked.get("merge"))
        self._workspace.refresh()  # a folder that has gone missing is not made again
        proposal = uploads.proposal(token, series, choose, merge, self._workspace.data)
        importing.refuse_if_warned(proposal)
        imports.commit(self._workspace.folder, proposal, merge=merge)
        uploads.discard(token)
        self._changed()
        return next(iter(proposal.contents.series), "")

    def _undo(self) -> str:
        if not (number := request.get_data(as_text=True)).isdecimal():
            raise EurolensError("Say which import to undo.")
        imports.undo(self._workspace.folder, int(number))
        self._changed()
        return ""

    def _changed(self) -> None:
        self._workspace.refresh()
        self._workspace.prepare_defaults()
