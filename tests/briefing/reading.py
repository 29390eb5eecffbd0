"""Make briefings, and read back what their files say."""

import io
import math
import re
import tempfile
import zipfile
from pathlib import Path

import lxml.html
import openpyxl
import pptx
from lxml import etree
from openxml_audit import OpenXmlValidator

from dashboard.briefing.capture import capture
from dashboard.briefing.document import Briefing, Item, read_briefing


def briefing_of(charts, data):
    snapshots = [capture(chart, data) for chart in charts]
    return Briefing(items=[Item(page="page", card="card", snapshot=each) for each in snapshots])


def through_a_browser(briefing):
    """Saved and opened again. JavaScript writes 2.0 as 2."""
    return read_briefing(re.sub(r"(?<=\d)\.0(?=[,\]}])", "", briefing.model_dump_json()).encode())


def slides(content):
    return list(pptx.Presentation(io.BytesIO(content)).slides)


def sheets(content):
    return openpyxl.load_workbook(io.BytesIO(content)).worksheets


def parts_of(content, pattern):
    """An Office file's parts, by name."""
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return {name: file.read(name) for name in file.namelist() if re.search(pattern, name)}


def words(kind, content, notes=False):
    """All the text that a reader sees."""
    if kind == "html":
        return lxml.html.fromstring(content).body.text_content()
    if kind == "xlsx":
        cells = [cell for sheet in sheets(content) for row in sheet for cell in row]
        return "\n".join(cell.value for cell in cells if cell.data_type == "s" and cell.value)
    pattern = (
        r"(document|/slide\d+|notesSlide\d+)\.xml$" if notes else r"(document|/slide\d+)\.xml$"
    )
    roots = map(etree.fromstring, parts_of(content, pattern).values())
    paragraphs = (each for root in roots for each in root.iter("{*}p"))
    return "\n".join("".join(t.text or "" for t in each.iter("{*}t")) for each in paragraphs)


def check_file(kind, content, validate=True):
    """An Open XML validator, and what it is known to miss."""
    for name, part in parts_of(content, r"\.xml$").items():
        root = etree.fromstring(part)
        colours = [each.get("val") for each in root.iter("{*}srgbClr")]
        assert all(re.fullmatch("[0-9A-Fa-f]{6}", colour) for colour in colours), name
        ids = [
            each.get("id") for each in root.iter("{*}cNvPr", "{*}docPr") if each.get("id") != "0"
        ]
        assert len(ids) == len(set(ids)), name
        if root.tag.endswith("chartSpace"):
            _check_chart(root)
    if validate:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / f"file.{kind}").write_bytes(content)
            assert [error.description for error in OpenXmlValidator().validate(path).errors] == []


def _check_chart(root):
    def values(path):
        return [each.get("val") for each in root.iterfind(path)]

    axes = [each for each in root.find(".//{*}plotArea") if each.tag.endswith("Ax")]
    ids = [axis.find("{*}axId").get("val") for axis in axes]
    assert len(set(ids)) == 2 and all(int(each) > 0 for each in ids)
    assert set(values(".//{*}axId")) == set(values(".//{*}crossAx")) == set(ids)
    for key in ("idx", "order"):
        numbers = values(f".//{{*}}ser/{{*}}{key}")
        assert numbers == [str(number) for number in range(len(numbers))]
    assert values(".//{*}dispBlanksAs") == ["gap"]
    assert all(math.isfinite(float(v.text)) for v in root.iterfind(".//{*}numCache//{*}v"))
    for scaling in root.iterfind(".//{*}scaling[{*}max]"):
        low, high = (float(scaling.find(f"{{*}}{end}").get("val")) for end in ("min", "max"))
        assert low < high
