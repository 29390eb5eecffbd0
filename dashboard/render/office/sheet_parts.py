"""Put parts on sheets. XlsxWriter writes a stand-in for each, which is then replaced by ours."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

from lxml import etree
from xlsxwriter.image import Image

from dashboard.render.house import Style
from dashboard.render.office import markup
from dashboard.render.office.parts import Column, Drawing, Graph, Part, Picture
from dashboard.render.office.workbook import Book, Range, printable

_PIXELS = 4 / 3
_SHEET_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_ALL_IDS = 10_000


class SheetParts:
    """Sheets must be given their parts in the workbook's order."""

    def __init__(self, book: Book, style: Style) -> None:
        self._book, self._style = book, style
        self._charts: list[bytes] = []
        self._groups: list[bytes] = []

    def place(
        self, sheet: Any, row: int, parts: Sequence[Part], name: str, ranges: Mapping[Column, Range]
    ) -> None:
        """Each at its box, counted from the start of a row."""
        for part in parts:
            left, top, width, height = (round(_PIXELS * length) for length in part.box)
            at = {"x_offset": left, "y_offset": top, "description": printable(name)[:250]}
            if isinstance(part, Picture):
                self._picture(sheet, row, 0, part.png, width, at)
            elif isinstance(part, Graph):
                self._charts.append(markup.chart_xml(part, ranges, self._style))
                stand_in = self._book.raw.add_chart({"type": "line"})
                stand_in.add_series({"values": [sheet.name, row, 0, row, 0]})
                stand_in.set_size({"width": width, "height": height})
                sheet.insert_chart(row, 0, stand_in, at)
            elif isinstance(part, Drawing):
                first_id = _ALL_IDS * (len(self._groups) + 1)
                self._groups.append(markup.drawing_xml(part, "xdr", self._style, name, first_id))
                sheet.insert_textbox(row, 0, "", {**at, "width": width, "height": height})

    def logo(self, sheet: Any, column: int) -> None:
        """The style's, if it has one, at the top of this column."""
        if self._style.logo:
            width = _PIXELS * self._style.logo_size(30)[0]
            self._picture(sheet, 0, column, self._style.logo, width, {"description": "Logo"})

    def finished(self, content: bytes) -> bytes:
        """The workbook with our charts, shapes and theme."""
        buffer, groups = io.BytesIO(), iter(self._groups)
        with (
            zipfile.ZipFile(io.BytesIO(content)) as given,
            zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as made,
        ):
            for name in given.namelist():  # drawings come in their sheets' order
                part = given.read(name)
                if chart := re.fullmatch(r"xl/charts/chart(\d+)\.xml", name):
                    part = self._charts[int(chart[1]) - 1]
                elif re.fullmatch(r"xl/drawings/drawing\d+\.xml", name):
                    root = etree.fromstring(part)
                    for box in root.findall(f"*/{_SHEET_DRAWING}sp"):
                        group = etree.fromstring(next(groups))
                        corner = f".//{markup.DRAWINGML}off"
                        group.find(corner).attrib.update(box.find(corner).attrib)
                        box.getparent().replace(box, group)
                    part = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
                elif name == "xl/theme/theme1.xml":
                    part = markup.themed(part, self._style, ours=True)
                made.writestr(name, part)
        return buffer.getvalue()

    def _picture(
        self, sheet: Any, row: int, column: int, png: bytes, width: float, at: dict[str, Any]
    ) -> None:
        image = Image(io.BytesIO(png))
        scale = width / (image.width * 96 / image.x_dpi)
        sheet.insert_image(row, column, image, {**at, "x_scale": scale, "y_scale": scale})
