"""The addresses that serve files rather than pages."""

from collections.abc import Mapping

from flask import Blueprint, Response, abort, request

from dashboard.components.page import Page, PageRequest, explain
from dashboard.render.house import house_style
from dashboard.render.json import to_json
from dashboard.render.picture import picture
from dashboard.render.plotly.maps import GEOJSON
from dashboard.render.spreadsheet import to_csv, to_excel
from dashboard.workspace import Workspace

EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def file_routes(workspace: Workspace, pages: Mapping[str, Page]) -> Blueprint:
    """Exports, map shapes and the health check."""
    routes = Blueprint("files", __name__)

    @routes.get("/health")
    def health() -> Response:
        return Response("ok", mimetype="text/plain")

    @routes.get("/shapes/<name>")
    def shapes(name: str) -> Response:
        content = GEOJSON.get(f"shapes/{name}") or abort(404)
        headers = {"Cache-Control": "private, max-age=31536000, immutable"}
        return Response(content, mimetype="application/json", headers=headers)

    @routes.get("/export/<page>/<card>.<any(csv, xlsx, json):kind>")
    def export(page: str, card: str, kind: str) -> Response:
        query = request.args.to_dict()
        shown = query.pop("shown", "")
        chosen = pages.get(page) or abort(404)
        try:
            chart = chosen.chart(PageRequest(workspace, query, shown=shown), card)
            if kind == "json":
                return Response(to_json(picture(chart, house_style())), mimetype="application/json")
            if kind == "csv":
                content, mimetype = to_csv(chart), "text/csv"
            else:
                content, mimetype = to_excel(chart, house_style()), EXCEL
        except Exception as error:
            return Response(explain(error), 400, mimetype="text/plain")
        disposition = f"attachment; filename=eurolens-{page}-{card}.{kind}"
        return Response(content, mimetype=mimetype, headers={"Content-Disposition": disposition})

    return routes
