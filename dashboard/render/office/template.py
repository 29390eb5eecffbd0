"""Empty slides, in our look or on the user's own PowerPoint template."""

import io
import zipfile
from collections.abc import Sequence
from itertools import count
from typing import Any

import pptx
from lxml import etree
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml.ns import qn
from pptx.oxml.xmlchemy import OxmlElement
from pptx.text.text import Font
from pptx.util import Pt

from dashboard.charts.colours import MUTED
from dashboard.render.house import PLAIN, Style
from dashboard.render.office.markup import themed
from dashboard.render.office.parts import EMU, Box, Paragraph, Run, text_height
from dashboard.render.office.slides import Slide
from dashboard.render.office.workbook import printable
from engine import EurolensError

LARGEST_UNPACKED = 200 * 10**6
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_FURNITURE = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
_NUMBER_FIELD = "{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}"
_FOOT = 22


class Template:
    """A presentation with no slides yet."""

    def __init__(self, content: bytes | None, style: Style = PLAIN, name: str = "") -> None:
        self._own, self._style, self._chart_numbers = content is None, style, count(1)
        try:
            self._deck = _ours() if content is None else _theirs(content)
            self._choose_layouts()
            for master in self._deck.slide_masters:
                theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
                theme.blob = themed(theme.blob, style, ours=self._own)
            self._width, self._height = self._deck.slide_width / EMU, self._deck.slide_height / EMU
        except Exception as error:
            named = f"The template {name[:80]}".strip()
            cause = " ".join(str(error).split())[:200]
            raise EurolensError(f"{named} is not a usable .pptx or .potx ({cause}).") from None

    def _choose_layouts(self) -> None:
        layouts = [layout for layout in self._deck.slide_layouts if _kinds(layout) & {*_TITLES}]
        if not layouts:
            raise ValueError("it has no layout with a title")
        covers = [layout for layout in layouts if PP_PLACEHOLDER.CENTER_TITLE in _kinds(layout)]
        self._cover = (covers or layouts)[0]
        # The emptiest layout among those whose title is near the top.
        self._plain = min(
            layouts,
            key=lambda layout: (
                (_title(layout).top or 0) > self._deck.slide_height / 4,
                len(_kinds(layout) - {*_FURNITURE}),
            ),
        )

    def title_slide(self, title: str, lines: Sequence[str]) -> None:
        """The first slide."""
        slide = self._deck.slides.add_slide(self._cover)
        heading = self._head(slide, title, 40)
        self._deck.core_properties.title = heading.text[:255]
        others = [shape for shape in slide.placeholders if shape != heading]
        if below := next((shape for shape in others if shape.has_text_frame), None):
            others.remove(below)
        else:
            below = slide.shapes.add_textbox(*self._below(heading).emu)
        below.text = printable("\n".join(filter(None, [*lines, self._style.footer])))
        _remove(others)
        if self._style.logo:
            self._logo(slide, self._width - 43, 36, 54)

    def slide(self, title: str) -> tuple[Slide, Box]:
        """A numbered slide with a title, and the room below it."""
        slide = self._deck.slides.add_slide(self._plain)
        heading = self._head(slide, title, 22 if self._own else 24)
        _remove([shape for shape in slide.placeholders if shape != heading])
        box, made = self._below(heading), Slide(slide, self._style, self._chart_numbers)
        foot = Box(box.left, self._height - _FOOT, box.width, _FOOT - 4)
        words, corner = foot.split_left(box.width - 40)
        number = self._furnish(slide, made, PP_PLACEHOLDER.SLIDE_NUMBER, corner)
        run = number.add_run()._r
        run.text, run.tag = str(len(self._deck.slides)), qn("a:fld")
        run.attrib.update({"id": _NUMBER_FIELD, "type": "slidenum"})
        if footer := printable(self._style.footer) or self._templates_footer():
            self._furnish(slide, made, PP_PLACEHOLDER.FOOTER, words).add_run().text = footer
        if self._style.logo and self._own:
            self._logo(slide, corner.left - 4, self._height - 29, _FOOT)
        elif self._style.logo:
            box = box._replace(height=box.height - _FOOT - 2)
            self._logo(slide, box.left + box.width, box.top + box.height + 2, _FOOT)
        return made, box

    def save(self) -> bytes:
        """The finished file."""
        # python-pptx adds a notes master without listing it, as the standard asks.
        root, masters = self._deck.element, self._deck.part.rels.values()
        notes = [each.rId for each in masters if each.reltype == RELATIONSHIP_TYPE.NOTES_MASTER]
        if notes and root.find(qn("p:notesMasterIdLst")) is None:
            listed = etree.Element(qn("p:notesMasterIdLst"))
            etree.SubElement(listed, qn("p:notesMasterId"), {qn("r:id"): notes[0]})
            root.find(qn("p:sldMasterIdLst")).addnext(listed)
        buffer = io.BytesIO()
        self._deck.save(buffer)
        return buffer.getvalue()

    def _head(self, slide: Any, title: str, largest: int) -> Any:
        """PowerPoint shrinks a title to fit only once somebody edits it, so it is sized here."""
        heading = _title(slide)
        heading.text = title = " ".join(printable(title).split())
        width, height = (heading.width or 0) / EMU - 15, (heading.height or 0) / EMU - 7
        sizes = range(largest, 11, -1)
        size = next((s for s in sizes if text_height(title, s, width / 1.08) <= height), 11)
        if size < largest or (not self._own and largest < 40):
            for run in heading.text_frame.paragraphs[0].runs:
                run.font.size = Pt(size)
        return heading

    def _below(self, heading: Any) -> Box:
        left = min(((heading.left or 0) + heading.text_frame.margin_left) / EMU, self._width / 8)
        top = min(((heading.top or 0) + (heading.height or 0)) / EMU, self._height / 3) + 2
        tops = [(shape.top or 0) / EMU for shape in self._furniture(*_FURNITURE)]
        bottom = min([self._height - _FOOT, *(each for each in tops if each > 0.8 * self._height)])
        return Box(left, top, self._width - 2 * left, bottom - top - 2)

    def _furniture(self, *kinds: Any) -> list[Any]:
        return [each for each in self._plain.placeholders if each.placeholder_format.type in kinds]

    def _templates_footer(self) -> str:
        return "".join(shape.text for shape in self._furniture(PP_PLACEHOLDER.FOOTER)[:1])

    def _furnish(self, slide: Any, made: Slide, kind: Any, box: Box) -> Any:
        """An empty paragraph in the layout's place for a number or a footer, or else in ours."""
        if places := self._furniture(kind):
            slide.shapes.clone_placeholder(places[0])
            shape, own = slide.shapes[-1], places[0]
            if own.width:  # LibreOffice ignores the look of a footer with no place of its own
                shape.left, shape.top = own.left, own.top
                shape.width, shape.height = own.width, own.height
            return shape.text_frame.paragraphs[0]
        made.text(box, [Paragraph([Run("", MUTED)], 9)], "Footer")
        paragraph = slide.shapes[-1].text_frame.paragraphs[0]
        paragraph.clear().font.size = Pt(9)
        return paragraph

    def _logo(self, slide: Any, right: float, top: float, height: float) -> None:
        width, height = self._style.logo_size(height)
        place = Box(right - width, top, width, height)
        logo = slide.shapes.add_picture(io.BytesIO(self._style.logo), *place.emu)
        logo.name = "Logo"
        logo.element.nvPicPr.cNvPr.set("descr", "Logo")


def _kinds(layout: Any) -> set[Any]:
    return {shape.placeholder_format.type for shape in layout.placeholders}


def _title(slide: Any) -> Any:
    return next(s for s in slide.placeholders if s.placeholder_format.type in _TITLES)


def _remove(shapes: list[Any]) -> None:
    for shape in shapes:
        shape.element.getparent().remove(shape.element)


def _ours() -> Any:
    """python-pptx's 4:3 starter, cut down to two 16:9 layouts."""
    deck: Any = pptx.Presentation()
    deck.slide_width, deck.slide_height = Pt(960), Pt(540)
    deck.element.sldSz.attrib.pop("type")
    properties = deck.core_properties
    properties.author = properties.last_modified_by = "Eurolens"
    properties.comments = ""
    for owner in (deck.part, deck.part.package):
        for link in list(owner._rels.values()):
            if link.reltype in (RELATIONSHIP_TYPE.PRINTER_SETTINGS, RELATIONSHIP_TYPE.THUMBNAIL):
                owner._rels.pop(link.rId)
    cover, plain = deck.slide_layouts[0], deck.slide_layouts[5]
    for layout in [each for each in deck.slide_layouts if each not in (cover, plain)]:
        deck.slide_layouts.remove(layout)
    title, body, date, footer, number = deck.slide_master.placeholders
    dates = [s for s in plain.placeholders if s.placeholder_format.type == PP_PLACEHOLDER.DATE]
    _remove([date, *dates, *list(cover.placeholders)[2:]])
    for shape, box, size in (
        (title, Box(36, 16, 888, 64), 22),
        (body, Box(36, 84, 888, 420), 18),
        (footer, Box(36, 512, 700, 20), 9),
        (number, Box(880, 512, 44, 20), 9),
        (cover.placeholders[0], Box(36, 160, 888, 110), 40),
        (cover.placeholders[1], Box(36, 276, 888, 110), 18),
    ):
        shape.left, shape.top, shape.width, shape.height = box.emu
        level = etree.Element(qn("a:lvl1pPr"), marL="0", indent="0")
        level.set("algn", (PP_ALIGN.RIGHT if shape is number else PP_ALIGN.LEFT).xml_value)
        etree.SubElement(level, qn("a:buNone"))
        shape.element.txBody.find(qn("a:lstStyle"))[:] = [level]
        level.append(defaults := OxmlElement("a:defRPr"))
        font, is_title = Font(defaults), shape.placeholder_format.type in _TITLES
        font.size, font.bold = Pt(size), is_title
        font.color.theme_color = MSO_THEME_COLOR.TEXT_2 if is_title else MSO_THEME_COLOR.TEXT_1
        if not is_title and shape is not body:
            font.color.brightness = 0.3
    title.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    return deck


def _theirs(content: bytes) -> Any:
    """A .pptx or .potx, without its slides."""
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as given, zipfile.ZipFile(repacked, "w") as copy:
        if sum(entry.file_size for entry in given.infolist()) > LARGEST_UNPACKED:
            raise ValueError("it is over 200 MB unpacked")
        for name in given.namelist():
            part = given.read(name)
            if name == "[Content_Types].xml":  # python-pptx opens no .potx as such
                part = part.replace(b".template.main+xml", b".presentation.main+xml")
            copy.writestr(name, part)
    deck: Any = pptx.Presentation(repacked)
    listed = deck.element.get_or_add_sldIdLst()
    for entry in list(listed):
        deck.part.drop_rel(entry.rId)
        listed.remove(entry)
    # Sections and custom shows name the slides that have just gone.
    for stale in deck.element.xpath("p:custShowLst | .//*[local-name()='sectionLst']/.."):
        stale.getparent().remove(stale)
    return deck
