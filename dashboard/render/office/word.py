"""A Word document in the house style, with words and parts put into it."""

import io
from collections.abc import Sequence
from itertools import count
from typing import Any

import docx
from docx.enum.dml import MSO_THEME_COLOR
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part as PackagePart
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from dashboard.charts.colours import INK, MUTED
from dashboard.render.house import Style
from dashboard.render.office import markup
from dashboard.render.office.parts import Drawing, Graph, Grid, Part, Picture, Run
from dashboard.render.office.workbook import embedded, printable

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 595, 842, 48
"""A4, in points."""
WIDTH, HEIGHT = PAGE_WIDTH - 2 * MARGIN, PAGE_HEIGHT - 2 * MARGIN
SMALL_PRINT = "Small Print"
TYPE = {
    "Normal": 9.5,
    "Title": 22,
    "Heading 1": 13,
    "Heading 2": 11,
    "Caption": 8.5,
    SMALL_PRINT: 7,
}
_SPACE = {"Title": (0, 2), "Heading 1": (10, 3), "Heading 2": (14, 2), "Caption": (6, 1)}
_ALL_IDS = 10_000
"""The shape ids that one drawing may use."""


class Document:
    """`within` is a table's cell, or None for the page."""

    def __init__(self, title: str, style: Style) -> None:
        self._document: Any = docx.Document()
        self._style, self._numbers = style, count(1)
        properties = self._document.core_properties
        properties.author = properties.last_modified_by = "Eurolens"
        properties.title, properties.comments = printable(title)[:255], ""
        self._set_up()
        self._furnish()

    def write(
        self, runs: str | Sequence[Run], kind: str = "Normal", within: Any = None, **layout: Any
    ) -> Any:
        """A paragraph in one of Word's styles. `layout` sets its paragraph format."""
        paragraph = (within or self._document).add_paragraph(style=self._kinds[kind])
        for text, colour, bold in [Run(runs)] if isinstance(runs, str) else runs:
            run = paragraph.add_run(printable(text))
            run.bold = bold or None
            if colour != INK:
                run.font.color.rgb = _rgb(self._style.colour(colour))
        for name, value in layout.items():
            setattr(paragraph.paragraph_format, name, value)
        return paragraph

    def place(self, parts: Sequence[Part], name: str, within: Any = None) -> None:
        """Charts that stand side by side share a line."""
        line, top = None, None
        for part in parts:
            if line is None or part.box.top != top or isinstance(part, Grid):
                line, top = (
                    self.write([], within=within, keep_with_next=True, space_after=0),
                    part.box.top,
                )
            if isinstance(part, Grid):
                line._p.addprevious(
                    parse_xml(markup.render("word_table.xml", self._style, part=part))
                )
                line.paragraph_format.line_spacing, line = Pt(3), None
            elif isinstance(part, Picture):
                line.alignment = WD_ALIGN_PARAGRAPH.CENTER
                picture = line.add_run().add_picture(io.BytesIO(part.png), *part.box.emu[2:])
                picture._inline.docPr.id = _ALL_IDS * next(self._numbers)
                picture._inline.docPr.set("descr", printable(name))
            else:
                line._p.append(self._inline(part, name))

    def abreast(self, columns: int) -> list[Any]:
        """The cells of an unseen table of one row, which a page does not break."""
        table = self._document.add_table(1, columns)
        table.autofit = False
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        table._tbl.tblPr.find(qn("w:tblLook")).addprevious(margins := OxmlElement("w:tblCellMar"))
        for side in ("w:left", "w:right"):
            margins.append(OxmlElement(side, {qn("w:w"): "0", qn("w:type"): "dxa"}))
        cells = list(table.rows[0].cells)
        for cell in cells:
            cell._tc.clear_content()
        return cells

    def save(self) -> bytes:
        """The finished file."""
        for cell in self._document.element.xpath(".//w:tc[not(w:p)]"):
            cell.add_p()
        self._document.save(buffer := io.BytesIO())
        return buffer.getvalue()

    def _inline(self, part: Graph | Drawing, name: str) -> Any:
        number = next(self._numbers)
        link = self._chart(part, number) if isinstance(part, Graph) else ""
        values = {"part": part, "link": link, "name": name, "id": _ALL_IDS * number}
        run = parse_xml(markup.render("word_inline.xml", self._style, **values))
        if isinstance(part, Drawing):
            part = part._replace(box=part.box._replace(left=0, top=0))
            group = markup.drawing_xml(part, "wps", self._style, name, _ALL_IDS * number + 1)
            run.find(f".//{markup.DRAWINGML}graphicData").append(parse_xml(group))
        return run

    def _chart(self, graph: Graph, number: int) -> str:
        workbook, ranges = embedded(graph)
        package, link = self._document.part.package, "rId1"
        xml = markup.chart_xml(graph, ranges, self._style, link)
        name = PackURI(f"/word/charts/chart{number}.xml")
        chart = PackagePart(name, CONTENT_TYPE.DML_CHART, xml, package)
        name = PackURI(f"/word/embeddings/data{number}.xlsx")
        data = PackagePart(name, CONTENT_TYPE.SML_SHEET, workbook, package)
        chart.load_rel(RELATIONSHIP_TYPE.PACKAGE, data, link)
        return str(self._document.part.relate_to(chart, RELATIONSHIP_TYPE.CHART))

    def _set_up(self) -> None:
        """From python-docx's starter: American paper, Word 2010's styles and two spare parts."""
        document = self._document
        for links in (document.part.rels, document.part.package.rels):
            for key, link in list(links.items()):
                if link.reltype.endswith(("stylesWithEffects", "thumbnail")):
                    del links[key]
        theme = document.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        theme._blob = markup.themed(theme.blob, self._style, ours=True)
        settings = document.settings.element
        settings.xpath(".//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")
        settings.find(qn("w:zoom")).set(qn("w:percent"), "100")
        document.styles.element.xpath(".//w:rPrDefault//w:lang")[0].set(qn("w:val"), "en-GB")
        section = document.sections[0]
        section.page_width, section.page_height = Pt(PAGE_WIDTH), Pt(PAGE_HEIGHT)
        section.left_margin = section.right_margin = Pt(MARGIN)
        section.top_margin = section.bottom_margin = Pt(MARGIN)
        section.header_distance = section.footer_distance = Pt(20)
        styles = document.styles
        styles.add_style(SMALL_PRINT, styles["Normal"].type).base_style = styles["Normal"]
        self._kinds = {kind: styles[kind] for kind in (*TYPE, "List Bullet")}
        for kind, size in TYPE.items():
            style, is_heading = self._kinds[kind], kind.startswith(("Title", "Heading"))
            style.font.size, style.font.bold = Pt(size), is_heading
            style.font.color.rgb = _rgb(
                self._style.colours.main or markup.NAVY if is_heading else INK
            )
            style.font.color.theme_color = (
                MSO_THEME_COLOR.TEXT_2 if is_heading else MSO_THEME_COLOR.TEXT_1
            )
            style.element.rPr.color.attrib.pop(qn("w:themeShade"), None)
            spacing = style.paragraph_format
            spacing.space_before, spacing.space_after = map(Pt, _SPACE.get(kind, (0, 3)))
            spacing.line_spacing = 1
        for spare in styles.element.xpath(
            "w:style[@w:styleId='Title' or @w:styleId='ListBullet']/w:pPr"
            "/*[self::w:pBdr or self::w:contextualSpacing]"
        ):
            spare.getparent().remove(spare)

    def _furnish(self) -> None:
        """The logo above; the footer and the page's number below."""
        section = self._document.sections[0]
        if self._style.logo:
            head = section.header.paragraphs[0]
            head.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            head.add_run().add_picture(
                io.BytesIO(self._style.logo), *map(Pt, self._style.logo_size(22))
            )
        foot = section.footer.paragraphs[0]
        foot.style = self._kinds[SMALL_PRINT]
        foot.paragraph_format.tab_stops.add_tab_stop(Pt(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
        foot.add_run(f"{printable(self._style.footer)}\t").font.color.rgb = _rgb(MUTED)
        foot._p.append(number := OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
        number.append(foot.add_run("1")._r)


def _rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])
