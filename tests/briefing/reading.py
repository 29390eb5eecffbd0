"""Read back what an exported briefing says."""

import io

import lxml.html
import openpyxl
import pptx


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
