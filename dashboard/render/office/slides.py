"""Put words and parts on a slide."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import Part as PackagePart
from pptx.opc.packuri import PackURI
from pptx.oxml import parse_xml

from dashboard.render.house import Style
from dashboard.render.office import markup
from dashboard.render.office.parts import INDENT, Box, Drawing, Graph, Paragraph, Part, Picture
from dashboard.render.office.workbook import embedded, printable


class Slide:
    """One of python-pptx's."""

    def __init__(self, slide: Any, style: Style, chart_numbers: Iterator[int]) -> None:
        self._slide, self._style, self._chart_numbers = slide, style, chart_numbers

    def text(self, box: Box, paragraphs: Sequence[Paragraph], name: str) -> Any:
        """A text box."""
        values = {"box": box, "paragraphs": paragraphs, "name": name, "indent": INDENT}
        return self._add(markup.render("slide_text.xml", self._style, id=self._new_id(), **values))

    def notes(self, lines: Sequence[str]) -> None:
        """The speaker's notes."""
        if (frame := self._slide.notes_slide.notes_text_frame) is not None:
            frame.text = printable("\n".join(lines))

    def place(self, parts: Sequence[Part], name: str) -> None:
        """`name` is read out in place of them."""
        for part in parts:
            if isinstance(part, Picture):
                picture = self._slide.shapes.add_picture(io.BytesIO(part.png), *part.box.emu)
                picture.name = "Figure"
                picture.element.nvPicPr.cNvPr.set("descr", printable(name))
            elif isinstance(part, Drawing):
                self._add(markup.drawing_xml(part, "p", self._style, name, self._new_id()))
            else:
                link = self._chart(part) if isinstance(part, Graph) else ""
                values = {"part": part, "link": link, "name": name, "id": self._new_id()}
                self._add(markup.render("slide_frame.xml", self._style, **values))

    def _chart(self, graph: Graph) -> str:
        number, package = next(self._chart_numbers), self._slide.part.package
        workbook, ranges = embedded(graph)
        name = PackURI(f"/ppt/embeddings/eurolens{number}.xlsx")
        data = PackagePart(name, CONTENT_TYPE.SML_SHEET, package, workbook)
        name = PackURI(f"/ppt/charts/eurolens{number}.xml")
        chart = PackagePart(name, CONTENT_TYPE.DML_CHART, package)
        link = chart.relate_to(data, RELATIONSHIP_TYPE.PACKAGE)
        chart.blob = markup.chart_xml(graph, ranges, self._style, link)
        return str(self._slide.part.relate_to(chart, RELATIONSHIP_TYPE.CHART))

    def _new_id(self) -> int:
        return int(self._slide.shapes.element.max_shape_id) + 1

    def _add(self, xml: bytes) -> Any:
        element = parse_xml(xml)
        self._slide.shapes.element.insert_element_before(element, "p:extLst")
        return element
