"""Empty slides, in our look or on the user's own PowerPoint template."""

import io
import zipfile
from typing import Any, NamedTuple

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from engine import EurolensError

LARGEST_UNPACKED = 200 * 10**6
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_FURNITURE = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)


class Area(NamedTuple):
    """A rectangle on a slide."""

    left: int
    top: int
    width: int
    height: int

    def split_top(self, height: int) -> tuple["Area", "Area"]:
        """A strip of this height, and what is below it."""
        rest = self._replace(top=self.top + height, height=max(self.height - height, Pt(20)))
        return self._replace(height=height), rest

    def split_left(self, width: int) -> tuple["Area", "Area"]:
        """A column of this width, and what is beside it."""
        rest = self._replace(left=self.left + width, width=self.width - width)
        return self._replace(width=width), rest


class Template:
    """A presentation with no slides yet."""

    def __init__(self, content: bytes | None) -> None:
        self._deck = _ours() if content is None else _theirs(content)
        self._own = content is None
        layouts = [layout for layout in self._deck.slide_layouts if _kinds(layout) & {*_TITLES}]
        if not layouts:
            raise EurolensError("The template has no layout with a title. Add one to it.")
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

    def title_slide(self, title: str, subtitle: str) -> None:
        """The first slide."""
        slide = self._deck.slides.add_slide(self._cover)
        heading = _title(slide)
        heading.text = self._deck.core_properties.title = " ".join(title.split())[:255]
        others = [shape for shape in slide.placeholders if shape != heading]
        if below := next((shape for shape in others if shape.has_text_frame), None):
            others.remove(below)
        else:
            below = slide.shapes.add_textbox(*self._below(heading))
        below.text = subtitle.strip()
        _remove(others)

    def slide(self, title: str) -> tuple[Any, Area]:
        """A slide with a title, and the room below it."""
        slide = self._deck.slides.add_slide(self._plain)
        heading = _title(slide)
        heading.text = title
        _remove([shape for shape in slide.placeholders if shape != heading])
        area = self._below(heading)
        # PowerPoint shrinks a title to fit only once somebody edits it.
        fitting = max(area.width / Pt(0.62 * len(title) + 1), 14)
        if fitting < 24 or not self._own:
            for paragraph in heading.text_frame.paragraphs:
                for run in paragraph.runs:
                    run.font.size = Pt(int(min(fitting, 28)))
        return slide, area

    def save(self) -> bytes:
        """The finished file."""
        buffer = io.BytesIO()
        self._deck.save(buffer)
        return buffer.getvalue()

    def _below(self, heading: Any) -> Area:
        width, height = self._deck.slide_width, self._deck.slide_height
        left = min((heading.left or 0) + heading.text_frame.margin_left, width // 8)
        top = min((heading.top or 0) + (heading.height or 0), height // 3)
        footers = [
            shape.top
            for shape in self._plain.placeholders
            if shape.placeholder_format.type in _FURNITURE and (shape.top or 0) > 0.8 * height
        ]
        return Area(left, top, width - 2 * left, min([height * 24 // 25, *footers]) - top)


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
    deck.slide_width, deck.slide_height = Inches(40 / 3), Inches(7.5)
    deck.element.sldSz.attrib.pop("type")
    properties = deck.core_properties
    properties.author = properties.last_modified_by = "Eurolens"
    properties.comments = ""
    look = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    look.blob = look.blob.replace(b"Calibri", b"Arial")  # as in the figures
    cover, plain = deck.slide_layouts[0], deck.slide_layouts[5]
    for layout in [each for each in deck.slide_layouts if each not in (cover, plain)]:
        deck.slide_layouts.remove(layout)
    for layout in (deck.slide_master, cover, plain):
        _remove([s for s in layout.placeholders if s.placeholder_format.type in _FURNITURE])
    heading = '<a:latin typeface="Georgia"/>'
    for shape, top, height, size, colour, font in (
        (deck.slide_master.placeholders[1], 1.1, 6, 18, "1F2933", ""),
        (deck.slide_master.placeholders[0], 0.3, 0.7, 24, "12284B", heading),
        (cover.placeholders[0], 2.2, 1.5, 40, "12284B", heading),
        (cover.placeholders[1], 3.8, 1.5, 18, "566170", ""),
    ):
        shape.left, shape.top, shape.width, shape.height = map(Inches, (0.5, top, 12.33, height))
        style = parse_xml(
            f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l"><a:buNone/>'
            f'<a:defRPr sz="{100 * size}" b="{int(bool(font))}">'
            f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>{font}</a:defRPr></a:lvl1pPr>'
        )
        shape.element.txBody.find(qn("a:lstStyle"))[:] = [style]
    return deck


def _theirs(content: bytes) -> Any:
    """A .pptx or .potx, without its slides."""
    try:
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
    except Exception as error:
        raise EurolensError(f"The template is not a usable .pptx or .potx ({error}).") from None
    listed = deck.element.get_or_add_sldIdLst()
    for entry in list(listed):
        deck.part.drop_rel(entry.rId)
        listed.remove(entry)
    # Sections and custom shows name the slides that have just gone.
    for stale in deck.element.xpath("p:custShowLst | .//*[local-name()='sectionLst']/.."):
        stale.getparent().remove(stale)
    return deck
