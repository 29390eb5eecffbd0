"""A briefing as Excel: its contents, then a sheet for each figure."""

import re

from dashboard.briefing.contents import LEFT_OUT, SUMMARY, Contents, qualification
from dashboard.render.spreadsheet import Spreadsheet


def to_excel(contents: Contents) -> bytes:
    """Each sheet has its figure's words, its chart and its numbers."""
    briefing, book = contents.briefing, Spreadsheet(contents.style)
    names = {
        figure: " ".join([str(place), *re.findall(r"\w+", figure.chart.title)])[:31].strip()
        for place, figure in enumerate(contents.figures, 1)
    }
    findings = [f"{f.chart.message} {qualification(f.chart)}".strip() for f in contents.summary]
    sections = {
        briefing.heading: [briefing.dateline, " · ".join(contents.badges)],
        SUMMARY: [*findings, *briefing.remarks],
        LEFT_OUT: list(contents.missing),
    }
    book.add_contents(sections, {name: figure.chart.title for figure, name in names.items()})
    for figure, name in names.items():
        with contents.attempt(figure):
            about = [figure.item.note, *figure.item.record()]
            book.add_chart(name, figure.chart, about, figure.png if figure.as_picture else b"")
    return book.save()
