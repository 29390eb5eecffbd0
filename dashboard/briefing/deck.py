"""A briefing as PowerPoint: a summary, then a slide a figure, each titled with its message."""

import textwrap
from collections.abc import Sequence

from dashboard.briefing.contents import LEFT_OUT, SUMMARY, Contents, Figure, qualification
from dashboard.charts.colours import INK, MUTED, RED
from dashboard.render.office import grids
from dashboard.render.office.parts import LEADING, LETTER, Box, Paragraph, Run
from dashboard.render.office.slides import Slide
from dashboard.render.office.template import Template
from dashboard.render.table import is_table

CHART_TYPE, TABLE_TYPE = 12, 14
_GAP = 5


def to_powerpoint(contents: Contents, deck: Template, *, single: bool = False) -> bytes:
    """How each figure was made is in its slide's notes."""
    briefing = contents.briefing
    if not single:
        deck.title_slide(briefing.heading, [briefing.dateline, " · ".join(contents.badges)])
        _prose(deck, SUMMARY, _summary(contents))
    for figure in contents.figures:
        with contents.attempt(figure):
            _figure(deck, figure)
    _prose(deck, LEFT_OUT, [Paragraph([Run(line)], 14, space=8) for line in contents.missing])
    return deck.save()


def _summary(contents: Contents) -> list[Paragraph]:
    paragraphs = []
    for figure in contents.summary:
        paragraphs.append(Paragraph([Run(figure.chart.message)], 18, space=12, bullet=True))
        if caveats := qualification(figure.chart):
            paragraphs.append(Paragraph([Run(caveats, MUTED)], 13, indented=True))
    remarks = [Run(f"{remark} ", MUTED) for remark in contents.briefing.remarks]
    if paragraphs and contents.badges:
        remarks.append(Run(" · ".join(contents.badges), RED, bold=True))
    return [*paragraphs, Paragraph(remarks, 13, space=14)] if remarks else paragraphs


def _figure(deck: Template, figure: Figure) -> None:
    slide, box, overflow = _frame(deck, figure)
    name = " ".join(figure.item.snapshot.title.split())
    if is_table(figure.chart):
        first, *further = grids.pages(grids.table_cells(figure.chart), box, TABLE_TYPE)
        slide.place([first], name)
        for grid in further:
            _frame(deck, figure)[0].place([grid], name)
    else:
        slide.place(figure.parts(box, CHART_TYPE if box.width > 600 else CHART_TYPE - 2), name)
    _prose(deck, f"{figure.headline[0]} (continued)", overflow)


def _frame(deck: Template, figure: Figure) -> tuple[Slide, Box, list[Paragraph]]:
    """A slide with a figure's words, the room that is left, and the words that need a new slide."""
    chart, (title, message) = figure.chart, figure.headline
    slide, box = deck.slide(title)
    slide.notes(figure.item.record())
    overflow: list[Paragraph] = []

    def fitting(paragraphs: list[Paragraph], room: Box) -> list[Paragraph]:
        if smaller := _shrunk(paragraphs, room, 0.75):
            return smaller
        overflow.extend(each._replace(size=14, space=6) for each in paragraphs)
        return [Paragraph([Run("The text continues on the next slide.", MUTED)], 10)]

    quarter = box._replace(height=box.height / 4)
    caption = [Run(figure.caption, bold=True), Run(chart.unit, MUTED)]
    caption = [*caption, Run(" · ".join(chart.badges), RED, bold=True)]
    for name, paragraphs in (
        ("Message", _lines(message, 14)),
        (
            "Unit",
            [Paragraph([run._replace(text=f"{run.text}   ") for run in caption if run.text], 12)],
        ),
    ):
        if paragraphs:
            paragraphs = fitting(paragraphs, quarter)
            top, box = box.split_top(_height(paragraphs, box) + _GAP)
            slide.text(top, paragraphs, name)
    caveats = " ".join(chart.caveats)
    foot = [*_lines(caveats, 11 if len(caveats) < 400 else 9), *_lines(figure.source, 9, MUTED)]
    if foot:
        foot = fitting(foot, quarter)
        box, bottom = box.split_top(box.height - _height(foot, box))
        slide.text(bottom, foot, "Source")
    box = box._replace(height=max(box.height - _GAP, 40))
    if note := _lines(figure.item.note.strip(), 14):
        box, side = box.split_left(0.75 * box.width)
        side = side.split_left(14)[1]
        slide.text(side, fitting(note, side), "Note")
    return slide, box, overflow


def _lines(text: str, size: float, colour: str = INK) -> list[Paragraph]:
    return [Paragraph([Run(line, colour)], size) for line in text.splitlines()]


def _height(paragraphs: Sequence[Paragraph], box: Box) -> float:
    return sum(paragraph.height(box.width) for paragraph in paragraphs)


def _shrunk(paragraphs: Sequence[Paragraph], box: Box, least: float) -> list[Paragraph]:
    """In type small enough for the box, or none if that is under this share of their size."""
    for percent in range(100, round(100 * least) - 1, -5):
        smaller = [paragraph.scaled(percent / 100) for paragraph in paragraphs]
        if _height(smaller, box) <= box.height:
            return smaller
    return []


def _prose(deck: Template, title: str, paragraphs: list[Paragraph]) -> None:
    """On as many slides as they need."""
    while paragraphs:
        slide, box = deck.slide(title)
        if whole := _shrunk(paragraphs, box, 0.7):
            slide.text(box, whole, "Text")
            return
        paragraphs = [piece for each in paragraphs for piece in _pieces(each, box)]
        count = 1
        while count < len(paragraphs) and _height(paragraphs[: count + 1], box) <= box.height:
            count += 1
        slide.text(box, paragraphs[:count], "Text")
        paragraphs = paragraphs[count:]


def _pieces(paragraph: Paragraph, box: Box) -> list[Paragraph]:
    """A paragraph longer than a slide, in pieces that are not."""
    if paragraph.height(box.width) <= box.height:
        return [paragraph]
    letters = int(0.75 * box.width * box.height / (LETTER * LEADING * paragraph.size**2))
    return [
        paragraph._replace(runs=[run._replace(text=piece)])
        for run in paragraph.runs
        for piece in textwrap.wrap(run.text, max(letters, 20))
    ]
