"""The four kinds of file made of a briefing."""

import base64
import io
import re
import zipfile
from dataclasses import replace

import lxml.html
import pandas as pd
import pptx
import pytest
from PIL import Image

from dashboard.briefing.contents import qualification
from dashboard.briefing.export import KINDS, Options, export
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke, Line, Table
from dashboard.render.house import house_style, read_style
from dashboard.render.json import to_json
from dashboard.render.picture import picture
from dashboard.render.spreadsheet import to_excel
from engine import EurolensError
from tests.briefing.reading import briefing_of, check_file, parts_of, sheets, slides, words
from tests.charts import samples

OFFICE = ("pptx", "docx", "xlsx")


def png(size=(940, 370)):
    buffer = io.BytesIO()
    Image.new("RGB", size).save(buffer, "png")
    return buffer.getvalue()


@pytest.fixture
def pictures():
    return {0: png()}


@pytest.fixture
def three(economy):
    charts = [samples.fan(), samples.ranking(), samples.table()]
    charts = [
        replace(
            chart, message=f"Finding {n} is 1,234.5 points. More on it.", caveats=(f"But {n}.",)
        )
        for n, chart in enumerate(charts)
    ]
    briefing = briefing_of(charts, economy)
    for item in briefing.items:
        item.snapshot.svg = "<svg/>"
    return briefing


@pytest.fixture
def style():
    logo = base64.b64encode(png((200, 50))).decode()
    text = f"""
        font = "Verdana"
        footer = "Ministry of Finance"
        decimal = ","
        logo = "data:image/png;base64,{logo}"
        colours = {{ main = "#AA00BB", series = ["#112233"] }}
    """
    return read_style(text.encode(), "house.toml")


@pytest.mark.parametrize("kind", KINDS)
def test_format_1_exports_with_its_words_marks_record_and_pictures(kind, briefing, pictures):
    made = export(briefing, kind, pictures, ["Fan chart: no data."])
    text = words(kind, made.content, notes=True)
    for expected in (
        *("Spring briefing", "Prices drift apart", "Divergence was above", "Crises matter"),
        *("Second line.", "5.00* (0.20)", "Source: Eurolens demo economy"),
        *("Simulated data", "Draft", "Data to March 2005", "Seed 7", "start=2005; measure=sd"),
        "Fan chart: no data.",
    ):
        assert expected in text
    if kind in OFFICE:
        check_file(kind, made.content)
        assert list(parts_of(made.content, r"media/.*\.png").values()) == [pictures[0]]
        assert made.notes == ["Prices drift apart: This chart is a picture, and cannot be edited."]


def test_a_deck_opens_with_findings_and_its_titles_are_messages(three):
    content = export(three, "pptx", {}).content
    _, summary, *others = slides(content)
    assert summary.shapes.title.text == "Main findings"
    said = " ".join(summary.element.itertext())
    for number, slide in enumerate(others):
        assert slide.shapes.title.text == f"Finding {number} is 1,234.5 points"
        assert f"Finding {number} is" in said and f"But {number}." in said
        assert f"But {number}." in " ".join(slide.element.itertext())
        assert slide.element.xpath(".//a:fld[@type='slidenum']/a:t/text()") == [str(number + 3)]
        assert "chart 'card'" in slide.notes_slide.notes_text_frame.text
    assert len(others) == 3 and "chart 'card'" not in words("pptx", content)
    figure = next(shape for shape in others[0].shapes if shape.has_chart)
    assert figure.width * figure.height > 0.55 * 12192000 * 6858000


def test_a_single_card_is_one_slide(economy):
    content = export(briefing_of([samples.fan()], economy), "pptx", {}, (), Options(single=True))
    (slide,) = slides(content.content)
    assert sum(shape.has_chart for shape in slide.shapes) == 1


@pytest.mark.parametrize("kind", OFFICE)
def test_pictures_can_be_asked_for(kind, three):
    pictures = {0: png(), 1: png((940, 400))}
    content = export(three, kind, pictures, (), Options(as_pictures=True)).content
    assert len(parts_of(content, r"media/.*\.png")) == 2
    assert not parts_of(content, r"charts/\w+\.xml")


@pytest.mark.parametrize("kind", ["pptx", "docx"])
def test_a_bespoke_chart_is_a_picture_and_says_so(kind, economy, pictures):
    figure = {"data": [], "layout": {}}
    briefing = briefing_of([Chart("Web", "", [Bespoke(figure, pd.DataFrame({"A": [1]}))])], economy)
    assert "This chart is a picture" in words(kind, export(briefing, kind, pictures).content)


@pytest.mark.parametrize("kind", KINDS)
def test_a_figure_that_cannot_be_made_is_named_and_the_rest_export(kind, briefing, three):
    three.items.insert(1, briefing.items[0])
    three.items[1].snapshot.svg = ""
    made = export(three, kind, {1: b"not a picture"})
    (line,) = made.missing
    assert line.startswith("Prices drift apart: ") and "picture" in line
    text = words(kind, made.content)
    assert line in text and "Divergence was above" not in text
    assert all(f"Finding {number}" in text for number in range(3))


@pytest.mark.parametrize("kind", KINDS)
def test_typed_words_stay_text(kind, economy):
    typed = '<r>=HYPERLINK("x") <script>alert(1)</script> & {{ 7*7 }} [a]:/\\ ]]> 😀</r>'
    line = Line(samples.WALKS["DE"].iloc[:9], typed + "\x00")
    briefing = briefing_of([Chart(typed, typed, [line]), samples.table()], economy)
    briefing.title = typed + "\x1b"
    for item in briefing.items:
        item.title = item.message = item.note = typed + "\x07\ufffe"
        item.snapshot.svg = "<svg/>"
    made = export(briefing, kind, {})
    assert not made.missing
    assert words(kind, made.content).count(typed) >= 7
    if kind == "html":
        assert not lxml.html.fromstring(made.content).xpath("//script")
    else:
        check_file(kind, made.content)


@pytest.mark.parametrize("kind", KINDS)
def test_long_words_are_never_cut(kind, three):
    item = three.items[0]
    item.title, item.message, item.note = "§ " * 200, "¶ " * 2000, "¤ " * 20000
    text = words(kind, export(three, kind, {}).content)
    assert (text.count("§") >= 200, text.count("¶") >= 2000, text.count("¤")) == (True, True, 20000)


def test_nothing_overlaps_or_leaves_a_slide(three, economy, style):
    long = pd.DataFrame({"Row": range(60), "Words": "Some words"})
    more = [Chart("Long", "", [Table(long)]), samples.panels(), samples.country_map(economy)]
    three.items += briefing_of(more, economy).items
    three.items[0].message = "A long message. " * 25
    three.items[1].note = "A note."
    deck = pptx.Presentation(io.BytesIO(export(three, "pptx", {}, (), Options(style)).content))
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    assert [slide.shapes.title.text for slide in deck.slides].count("Long") == 2
    for slide in deck.slides:
        boxes = [(s.left + 9, s.top + 9, s.left + s.width, s.top + s.height) for s in slide.shapes]
        for place, (left, top, right, bottom) in enumerate(boxes):
            assert right <= deck.slide_width and bottom <= deck.slide_height
            for other in boxes[:place]:
                assert left > other[2] or right < other[0] or top > other[3] or bottom < other[1]


@pytest.mark.parametrize("kind", KINDS)
def test_a_tables_rows_have_a_limit_that_is_stated(kind, economy):
    cells = pd.DataFrame({"Name": [f"Row {n}." for n in range(1, 5001)]})
    made = export(briefing_of([Chart("Long", "", [Table(cells)])], economy), kind, {})
    text = words(kind, made.content)
    assert "Row 200." in text
    assert ("Row 201." in text) == (kind == "xlsx")
    assert ("the first 200 of 5,000 rows" in text) == (kind != "xlsx") == bool(made.notes)


def test_the_users_template_gives_its_size_layouts_and_theme_but_not_its_slides(three):
    own, saved, potx = pptx.Presentation(), io.BytesIO(), io.BytesIO()
    own.slide_layouts[5].name = "Ministry"
    own.slides.add_slide(own.slide_layouts[0]).shapes.title.text = "Last year's secret"
    own.save(saved)
    with zipfile.ZipFile(saved) as given, zipfile.ZipFile(potx, "w") as copy:
        for name in given.namelist():
            copy.writestr(name, given.read(name).replace(b".presentation.main", b".template.main"))
    content = export(three, "pptx", {}, (), Options(template=potx.getvalue())).content
    check_file("pptx", content)
    assert pptx.Presentation(io.BytesIO(content)).slide_width == own.slide_width
    assert slides(content)[1].slide_layout.name == "Ministry"
    assert not any(b"secret" in part for part in parts_of(content, "").values())
    assert b'"4F81BD"' in parts_of(content, "theme1")["ppt/theme/theme1.xml"]
    for chart in parts_of(content, r"charts/\w+\.xml$").values():
        assert b'schemeClr val="accent1"' in chart
        assert b"srgbClr" not in chart and b"typeface" not in chart
    with pytest.raises(EurolensError, match=r"template ours\.potx is not a usable"):
        export(three, "pptx", {}, (), Options(template=b"plain text", template_name="ours.potx"))


@pytest.mark.parametrize("kind", KINDS)
def test_the_style_applies_to_every_file(kind, three, style):
    three.items[0].note = "Typed 1.5 stays."
    content = export(three, kind, {}, (), Options(style)).content
    text = words(kind, content)
    assert "Finding 1 is 1\u202f234,5 points" in text and "Typed 1.5 stays." in text
    if kind == "html":
        for expected in (b"Verdana", b"#aa00bb", b"Ministry of Finance", b'alt="Logo"'):
            assert expected in content
        return
    check_file(kind, content)
    theme = next(iter(parts_of(content, "theme1").values()))
    assert re.search(rb'accent1>\s*<a:srgbClr val="AA00BB"', theme) and b'"Verdana"' in theme
    assert list(parts_of(content, r"media/.*\.png").values()) == [style.logo]
    assert any(b"Ministry of Finance" in part for part in parts_of(content, "xml$").values())
    assert kind == "xlsx" or "−1,25*" in text


def test_the_style_applies_to_a_cards_own_files(style):
    drawn = to_json(picture(samples.fan(), style)).decode()
    for expected in ("Verdana", "#aa00bb", "Ministry of Finance", "<image", "<b>1,8%</b>"):
        assert expected in drawn
    assert "#0b5394" not in drawn
    assert b"AA00BB" in parts_of(to_excel(samples.fan(), style), "theme1")["xl/theme/theme1.xml"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("font = Arial", "not TOML"),
        ('colors = {main = "#112233"}', "the key 'colors' is unknown"),
        ('colours = {main = "navy"}', "'navy' is not a colour"),
        ('decimal = ";"', "at decimal"),
        ('font = "a</style>"', "at font"),
        ('logo = "lost.png"', "logo 'lost.png' is missing"),
        ('logo = "house.toml"', "not a PNG or JPEG"),
    ],
)
def test_a_broken_style_file_is_named(tmp_path, text, cause):
    (tmp_path / "house.toml").write_text(text)
    with pytest.raises(EurolensError, match=rf"style file house\.toml .*{cause}"):
        house_style(tmp_path / "house.toml")


def test_only_a_style_on_this_machine_may_name_its_logo(tmp_path, monkeypatch):
    (tmp_path / "logo.png").write_bytes(png((20, 10)))
    (tmp_path / "style.toml").write_text(f"logo = '{tmp_path / 'logo.png'}'")
    monkeypatch.setenv("EUROLENS_HOME", str(tmp_path))
    assert house_style().logo_size(30) == (60, 30)
    with pytest.raises(EurolensError, match="must hold its logo"):
        read_style((tmp_path / "style.toml").read_bytes(), "house.toml")


def test_excel_has_dates_formats_and_a_chart_that_follows_the_table():
    content = to_excel(samples.fan())
    sheet = sheets(content)[0]
    table = samples.fan().table()
    headings, *rows = [row[: table.shape[1]] for row in list(sheet.rows)[-len(table) - 1 :]]
    assert (sheet.title, [cell.value for cell in headings]) == ("Data", list(table.columns))
    assert all(cell.alignment.wrap_text for cell in headings)
    assert (str(rows[1][0].value), rows[1][0].number_format) == ("2024-04-01 00:00:00", 'yyyy" Q2"')
    assert (rows[1][1].value, rows[1][1].number_format) == (
        pytest.approx(table.iloc[1, 1]),
        "#,##0.00",
    )
    (chart,) = parts_of(content, r"charts/chart\d+\.xml").values()
    assert f"Data!$B${rows[0][0].row}:$B${rows[-1][0].row}".encode() in chart


def test_excel_shows_a_probability_as_a_percentage():
    cells = pd.DataFrame({"Country": ["Spain"], "Probability tight": [0.925]})
    cell = list(sheets(to_excel(Chart("Stance", "", [Table(cells)])))[0].rows)[-1][1]
    assert (cell.value, cell.number_format) == (0.925, '[>=0.995]">99%";[<=0.005]"<1%";0%')


def test_excel_keeps_a_chance_but_never_shows_it_as_certain():
    cells = pd.DataFrame({"Country": ["Spain"], "Chance of being tight (%)": [99.8]})
    cell = list(sheets(to_excel(Chart("Stance", "", [Table(cells)])))[0].rows)[-1][1]
    assert (cell.value, cell.number_format) == (99.8, '[>=99.5]">99";[<=0.5]"<1";0')


def test_a_summary_keeps_the_doubts_about_what_it_quotes_and_no_others():
    caveats = (
        "The bands are narrow.",
        "† Estonia and the Netherlands: the sample is short.",
        "† Latvia: the chains disagree.",
        "† The data is old.",
        "Left out as unreliable: Malta.",
    )
    chart = Chart("Stance", "", message="It was highest in the Netherlands.", caveats=caveats)
    assert qualification(chart) == (
        "The bands are narrow. Estonia and the Netherlands: the sample is short. The data is old."
    )


def test_word_leaves_out_a_figure_for_slides_only_until_it_is_annotated(three):
    three.items[0].slides_only = True
    assert len(parts_of(export(three, "docx", {}).content, r"charts/\w+\.xml$")) == 1
    assert [export(three, kind, {}).written for kind in ("docx", "pptx")] == [2, 3]
    three.items[0].note = "Mind this."
    assert "Mind this." in words("docx", export(three, "docx", {}).content)


def test_the_record_dates_the_data_no_later_than_the_chart(reader_of, economy):
    chart = reader_of(economy).chart("divergence", "indicator", "to=2019-06")
    assert "Data to June 2019 " in briefing_of([chart], economy).items[0].record()[1]
