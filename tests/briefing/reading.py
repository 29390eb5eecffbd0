"""Make briefings, and read back what their files say."""

import io
import re

import lxml.html
import openpyxl
import pptx

from dashboard.briefing.capture import capture
from dashboard.briefing.document import Briefing, Item, read_briefing


def briefing_of(charts, data):
    snapshots = [capture(chart, data)[0] for chart in charts]
    return Briefing(items=[Item(page="page", card="card", snapshot=each) for each in snapshots])


def through_a_browser(briefing):
    """Saved and opened again. JavaScript writes 2.0 as 2."""
    return read_briefing(re.sub(r"(?<=\d)\.0(?=[,\]}])", "", briefing.model_dump_json()).encode())


def slides(content):
    return list(pptx.Presentation(io.BytesIO(content)).slides)


def sheets(content):
    return openpyxl.load_workbook(io.BytesIO(content)).worksheets


def words(kind, content):
    """All the text that a reader sees."""
    if kind == "html":
        return lxml.html.fromstring(content).body.text_content()
    if kind == "xlsx":
        cells = [cell for sheet in sheets(content) for row in sheet for cell in row]
        return "\n".join(cell.value for cell in cells if cell.data_type == "s")
    return "\n".join(text for slide in slides(content) for text in slide.element.itertext())
