"""Saved briefings, and the three kinds of file made of them."""

import io
import zipfile

import lxml.html
import pptx
import pytest
from PIL import Image

from dashboard.briefing.export import KINDS, export
from engine import EurolensError
from tests.briefing.reading import sheets, slides, words


@pytest.fixture
def pictures():
    buffer = io.BytesIO()
    Image.new("RGB", (940, 370)).save(buffer, "png")
    return {0: buffer.getvalue()}


@pytest.mark.parametrize("kind", KINDS)
def test_every_file_carries_words_marks_and_record(kind, briefing, pictures):
    text = words(kind, export(briefing, kind, pictures, ["Fan chart: no data."]))
    for expected in (
        *("Spring briefing", "Prices drift apart", "Divergence was above", "Crises matter."),
        *("Second line.", "5.00* (0.20)", "Source: Eurolens demo economy"),
        *("Simulated data", "Draft", "Data to March 2005", "Seed 7", "start=2005; measure=sd"),
        "Fan chart: no data.",
    ):
        assert expected in text


@pytest.mark.parametrize("kind", KINDS)
def test_typed_words_stay_text(kind, briefing, pictures):
    typed = '=HYPERLINK("x") <script>alert(1)</script> & {{ 7*7 }} [a]:/\\'
    briefing.title = typed
    for item in briefing.items:
        item.title = item.message = typed
        item.note = typed + "\x07"
    content = export(briefing, kind, pictures)
    assert words(kind, content).count(typed) >= 7
    if kind == "html":
        assert not lxml.html.fromstring(content).xpath("//script")


def test_slides_are_wide_and_nothing_overlaps_or_leaves_them(briefing, pictures):
    briefing.items[0].message = "A long message. " * 25
    briefing.items[1].snapshot.rows *= 30
    deck = pptx.Presentation(io.BytesIO(export(briefing, "pptx", pictures)))
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    assert [slide.shapes.title.text[:12] for slide in deck.slides] == [
        *("Spring brief", "Prices drift", "What each ki", "What each ki", "How the figu")
    ]
    for slide in deck.slides:
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        for place, (left, top, right, bottom) in enumerate(boxes):
            assert right <= deck.slide_width and bottom <= deck.slide_height
            for other in boxes[:place]:
                assert (
                    left >= other[2] or right <= other[0] or top >= other[3] or bottom <= other[1]
                )


def test_the_users_template_keeps_its_size_and_layouts_but_not_its_slides(briefing, pictures):
    own, saved, potx = pptx.Presentation(), io.BytesIO(), io.BytesIO()
    own.slide_layouts[5].name = "Ministry"
    own.slides.add_slide(own.slide_layouts[0]).shapes.title.text = "Last year's secret"
    own.save(saved)
    with zipfile.ZipFile(saved) as given, zipfile.ZipFile(potx, "w") as copy:
        for name in given.namelist():
            copy.writestr(name, given.read(name).replace(b".presentation.main", b".template.main"))
    content = export(briefing, "pptx", pictures, template=potx.getvalue())
    assert pptx.Presentation(io.BytesIO(content)).slide_width == own.slide_width
    assert slides(content)[1].slide_layout.name == "Ministry"
    with zipfile.ZipFile(io.BytesIO(content)) as made:
        assert not any(b"secret" in made.read(name) for name in made.namelist())
    with pytest.raises(EurolensError, match="template is not a usable"):
        export(briefing, "pptx", pictures, template=b"plain text")


def test_excel_has_each_figures_numbers(briefing):
    _, first, _ = sheets(export(briefing, "xlsx", {}))
    assert list(first.values)[-3:] == [("2005-01", 1.25), ("2005-02", None), ("2005-03", 2)]
