"""What the Briefing page asks of the server. The server keeps nothing of a briefing."""

import json
import textwrap
from collections.abc import Mapping

from flask import Blueprint, Response, request
from werkzeug.exceptions import HTTPException

from dashboard.briefing.capture import capture, data_at, drawing
from dashboard.briefing.document import read_briefing
from dashboard.briefing.export import Options, export
from dashboard.briefing.ready_made import ready_made
from dashboard.components.page import AS_OF, CardAddress, Page, PageRequest, explain
from dashboard.render.house import Style, house_style, read_style
from dashboard.render.json import to_json
from dashboard.render.table import in_words
from dashboard.workspace import Pending, Workspace

MOST_NOTES = 10
"""They travel in a header, which proxies keep short."""


def briefing_routes(workspace: Workspace, pages: Mapping[str, Page]) -> Blueprint:
    """Capture a figure, check a saved briefing, and make the files."""
    routes = Blueprint("briefing", __name__, url_prefix="/briefing")

    @routes.errorhandler(Exception)
    def failed(error: Exception) -> Response | HTTPException:
        if isinstance(error, HTTPException):
            return error
        status = 202 if isinstance(error, Pending) else 400
        return Response(explain(error), status, mimetype="text/plain")

    def page_request() -> PageRequest:
        shown, query = request.form.get("shown", ""), {AS_OF: request.args.get(AS_OF, "")}
        return PageRequest(workspace, query, shown=shown, obtain=Workspace.obtain)

    @routes.get("/ready")
    def ready() -> Response:
        geo, versus = request.args.get("geo", "EA"), request.args.get("versus", "").split(",")
        plan = ready_made(geo, versus, pages, page_request())
        places = {name: entry.fields() for name, entry in plan.entries.items()}
        return _json(
            {
                "title": plan.title,
                "places": places,
                "remarks": plan.remarks,
                "compact": plan.compact,
            }
        )

    @routes.post("/figure")
    def figure() -> Response:
        address = CardAddress(request.form["page"], request.form["card"], request.form["query"])
        chart = address.chart(pages, page_request())
        snapshot = capture(chart, data_at(address, workspace))
        if snapshot.is_table:
            words = in_words(chart)
            shown = {"worded": {"columns": list(words), "rows": words.to_numpy().tolist()}}
        else:
            shown = {"drawing": drawing(chart, _style())}
        return _json({"snapshot": snapshot.model_dump(), "drawing": None, **shown})

    @routes.post("/open")
    def open_() -> Response:
        briefing = read_briefing(request.files["briefing"].read())
        return Response(briefing.model_dump_json(), mimetype="application/json")

    @routes.post("/export.<any(pptx, docx, xlsx, html):kind>")
    def make(kind: str) -> Response:
        files, form = request.files, request.form
        pictures = {int(name): file.read() for name, file in files.items() if name.isdecimal()}
        template, missing = files.get("template"), form.getlist("missing")
        options = Options(
            _style(),
            template.read() if template else None,
            template.filename or "" if template else "",
            as_pictures=form.get("pictures") == "1",
            single=form.get("single") == "1",
        )
        made = export(read_briefing(files["briefing"].read()), kind, pictures, missing, options)
        notes = [*(f"Left out. {line}" for line in made.missing[len(missing) :]), *made.notes]
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES:] = [f"The file names {len(notes) - MOST_NOTES} more."]
        headers = {"X-Eurolens-Notes": json.dumps([textwrap.shorten(note, 250) for note in notes])}
        return Response(made.content, headers=headers, mimetype="application/octet-stream")

    return routes


def _json(reply: object) -> Response:
    return Response(to_json(reply), mimetype="application/json")


def _style() -> Style:
    """The one sent with the request, or else the server's."""
    sent = request.files.get("style")
    return read_style(sent.read(), sent.filename or "") if sent else house_style()
