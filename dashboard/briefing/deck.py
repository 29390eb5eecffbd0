"""A briefing as PowerPoint: a slide a figure, with words that stay editable."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Emu, Pt

from dashboard.briefing.document import Briefing, Item
from dashboard.briefing.template import Area, Template
from dashboard.figures import theme
from dashboard.render.table import as_words, figure_columns

MOST_ROWS = 22
RECORDS_A_SLIDE = 5
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def to_powerpoint(
    briefing: Briefing,
    pictures: Mapping[int, bytes],
    missing: Sequence[str] = (),
    template: bytes | None = None,
) -> bytes:
    """`pictures` holds a PNG for each figure that is no table, by its place in the briefing."""
    deck = Template(template)
    deck.title_slide(briefing.heading, "\n".join([briefing.dateline, " · ".join(briefing.marks)]))
    records = []
    for place, item in enumerate(briefing.items):
        if item.snapshot.is_table:
            table = as_words(item.chart().table())
            for first in range(0, max(len(table), 1), MOST_ROWS):
                _table(*_frame(deck, item), table.iloc[first : first + MOST_ROWS])
        else:
            _picture(*_frame(deck, item), pictures[place], item)
        records.append([item.chart().title, " ".join(item.record())])
    if missing:
        slide, area = deck.slide("Figures that could not be made")
        _text(slide, area, "\n".join(missing), 14)
    for first in range(0, len(records), RECORDS_A_SLIDE):
        rows = pd.DataFrame(records[first : first + RECORDS_A_SLIDE], columns=["Figure", "Record"])
        _table(*deck.slide("How the figures were made"), rows, size=9)
    return deck.save()


def _frame(deck: Template, item: Item) -> tuple[Any, Area]:
    """A slide with all of a figure's words on it, and the room that is left for the figure."""
    chart = item.chart()
    slide, area = deck.slide(chart.title)
    if chart.message:
        top, area = area.split_top(_height(chart.message, 16, area))
        _text(slide, top, chart.message, 16, name="Message")
    top, area = area.split_top(_height(" ".join([chart.unit, *chart.badges]), 12, area))
    unit = _text(slide, top, chart.unit, 12, theme.MUTED, name="Unit").paragraphs[0]
    if chart.badges:
        _style(unit.add_run(), 12, theme.RED, bold=True).text = "   " + " · ".join(chart.badges)
    area, bottom = area.split_top(area.height - _height(chart.footer, 9, area))
    _text(slide, bottom, chart.footer, 9, theme.MUTED, name="Source")
    if note := item.note.strip():
        area, side = area.split_left(area.width * 3 // 4)
        size = next((s for s in (14, 12, 10) if _height(note, s, side) < side.height), 8)
        _text(slide, side, note, size, name="Note").margin_left = Pt(14)
    slide.notes_slide.notes_text_frame.text = "\n".join(item.record())
    return slide, area


def _height(text: str, size: int, area: Area) -> int:
    """About how much room a text takes; on the safe side."""
    letters = max(int(area.width / Pt(size * 0.55)), 1)
    lines = sum(len(paragraph) // letters + 1 for paragraph in text.split("\n"))
    return min(Pt(1.22 * size * lines + 6), max(area.height, 1))


def _style(run: Any, size: float, colour: str | None = None, bold: bool = False) -> Any:
    run.font.size, run.font.bold = Pt(size), bold
    if colour:
        run.font.color.rgb = RGBColor.from_string(colour[1:])  # type: ignore[no-untyped-call]
    return run


def _text(
    slide: Any, area: Area, text: str, size: int, colour: str | None = None, name: str = "Text"
) -> Any:
    box = slide.shapes.add_textbox(*area)
    box.name, frame = name, box.text_frame
    frame.word_wrap, frame.text = True, text
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for paragraph in frame.paragraphs:
        for run in paragraph.runs:
            _style(run, size, colour)
    return frame


def _picture(slide: Any, area: Area, png: bytes, item: Item) -> None:
    picture = slide.shapes.add_picture(io.BytesIO(png), area.left, area.top)
    height = area.height - min(Pt(8), area.height // 10)  # clear of the source line
    scale = min(area.width / picture.width, height / picture.height)
    picture.width, picture.height = Emu(picture.width * scale), Emu(picture.height * scale)
    picture.left = area.left + (area.width - picture.width) // 2
    picture.name = "Figure"
    picture.element.nvPicPr.cNvPr.set("descr", " ".join(item.snapshot.title.split()))


def _table(slide: Any, area: Area, words: pd.DataFrame, size: int = 0) -> None:
    rows = [[str(heading) for heading in words.columns], *words.to_numpy().tolist()]
    lengths = [
        min(max(*map(len, cells), *map(len, heading.split()), len(heading) // 2, 6), 110) + 3
        for heading, *cells in zip(*rows, strict=True)
    ]

    def heights(size: int) -> list[int]:
        """Each row's, with its text wrapped."""
        letters = [
            max(int(area.width * n / sum(lengths) / Pt(0.55 * size)) - 1, 1) for n in lengths
        ]
        lines = [max(map(len, map(textwrap.wrap, row, letters))) or 1 for row in rows]
        return [Pt(1.2 * size * count + 2) for count in lines]

    widest = min(int(area.width / Pt(0.55 * sum(lengths))), 14)
    size = size or next((s for s in range(widest, 8, -1) if sum(heights(s)) <= area.height), 8)
    air = min(max(area.height - sum(heights(size)), 0) // len(rows), Pt(12))
    shape = slide.shapes.add_table(len(rows), len(lengths), *area)
    table = shape.table
    table.horz_banding = False
    table._tbl.tblPr[0].text = _NO_STYLE
    for column, length in zip(table.columns, lengths, strict=True):
        column.width = area.width * length // sum(lengths)
    for line, height in zip(table.rows, heights(size), strict=True):
        line.height = height + air
    for column, right in enumerate(figure_columns(words)):
        for row, texts in enumerate(rows):
            cell = table.cell(row, column)
            cell.margin_top = cell.margin_bottom = Pt(1)
            cell.margin_left = cell.margin_right = Pt(3)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.fill.solid()
            shade = "DFE7F0" if row == 0 else "FFFFFF" if row % 2 else "F5F6F8"
            cell.fill.fore_color.rgb = RGBColor.from_string(shade)  # type: ignore[no-untyped-call]
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
            _style(paragraph.add_run(), size, theme.INK, row == 0).text = texts[column] or " "
