"""What the Briefing page asks of the server. The server keeps nothing of a briefing."""

from collections.abc import Mapping

from flask import Blueprint, Response, request
from werkzeug.exceptions import HTTPException

from dashboard.briefing.capture import capture, data_at
from dashboard.briefing.document import read_briefing
from dashboard.briefing.export import export
from dashboard.components.page import CardAddress, Page, PageRequest, explain
from dashboard.render.json import to_json
from dashboard.workspace import Pending, Workspace


def briefing_routes(workspace: Workspace, pages: Mapping[str, Page]) -> Blueprint:
    """Capture a figure, check a saved briefing, and make the files."""
    routes = Blueprint("briefing", __name__, url_prefix="/briefing")

    @routes.errorhandler(Exception)
    def failed(error: Exception) -> Response | HTTPException:
        if isinstance(error, HTTPException):
            return error
        status = 202 if isinstance(error, Pending) else 400
        return Response(explain(error), status, mimetype="text/plain")

    @routes.post("/figure")
    def figure() -> Response:
        asked = request.form
        page_request = PageRequest(
            workspace, {}, shown=asked.get("shown", ""), obtain=Workspace.obtain
        )
        address = CardAddress(asked["page"], asked["card"], asked["query"])
        chart = address.chart(pages, page_request)
        snapshot, drawing = capture(chart, data_at(address, workspace))
        reply = {"snapshot": snapshot.model_dump(), "drawing": drawing}
        return Response(to_json(reply), mimetype="application/json")

    @routes.post("/open")
    def open_() -> Response:
        briefing = read_briefing(request.files["briefing"].read())
        return Response(briefing.model_dump_json(), mimetype="application/json")

    @routes.post("/export.<any(pptx, html, xlsx):kind>")
    def make(kind: str) -> Response:
        sent = {name: file.read() for name, file in request.files.items()}
        pictures = {int(name): png for name, png in sent.items() if name.isdecimal()}
        briefing, missing = read_briefing(sent["briefing"]), request.form.getlist("missing")
        content = export(briefing, kind, pictures, missing, sent.get("template"))
        return Response(content, mimetype="application/octet-stream")

    return routes
