"""The briefings on the euro area and on each member."""

from dataclasses import replace

import pandas as pd
import pytest

from dashboard.briefing.capture import capture
from dashboard.briefing.document import Briefing, Item
from dashboard.briefing.export import export
from dashboard.briefing.ready_made import ready_made
from dashboard.charts.chart import UNRELIABLE, Chart
from dashboard.charts.marks import Bars
from dashboard.charts.stamping import stamped
from dashboard.models.registry import MODELS
from dashboard.pages import PAGES
from dashboard.render.table import is_bespoke, is_table
from engine import DataError, countries
from engine.findings import Finding
from tests.briefing.reading import check_file, parts_of, slides, words


@pytest.fixture(scope="module")
def reader(reader_of, economy):
    return reader_of(economy)


def briefing_from(plan, data):
    items = [Item(**e.fields(), snapshot=capture(e.chart, data)) for e in plan.entries.values()]
    return Briefing(title=plan.title, remarks=plan.remarks, compact=plan.compact, items=items)


def check_sound(plan):
    for name, entry in plan.entries.items():
        assert isinstance(entry.chart, Chart), f"{name}: {entry.chart}"
        assert not is_bespoke(entry.chart) and UNRELIABLE not in entry.chart.badges, name
        assert entry.chart.message and all(each.quotable for each in entry.chart.findings), name


def test_the_euro_area_deck_opens_with_five_or_six_findings(reader):
    plan = ready_made("EA", (), PAGES, reader.request)
    check_sound(plan)
    findings = [entry.chart for entry in plan.entries.values() if entry.summary]
    assert len(findings) in (5, 6) and "What changed" in plan.entries
    made = export(briefing_from(plan, reader.data), "pptx", {})
    assert (made.missing, made.notes) == ([], [])
    _, summary, *others = slides(made.content)
    assert all(chart.message in "".join(summary.element.itertext()) for chart in findings)
    for slide, entry in zip(others, plan.entries.values(), strict=True):
        assert entry.chart.message.startswith(slide.shapes.title.text)
        assert all(each in "".join(slide.element.itertext()) for each in entry.chart.caveats)


@pytest.mark.parametrize("geo", countries.GROUPS["EA"])
def test_every_member_has_a_complete_note(reader, geo):
    plan = ready_made(geo, ("ES", "EA"), PAGES, reader.request)
    check_sound(plan)
    shown = [entry.chart for entry in plan.entries.values() if not entry.slides_only]
    assert sum(not is_table(chart) for chart in shown) in (3, 4)
    assert sum(entry.summary for entry in plan.entries.values()) >= 4
    assert {countries.name(geo), "Spain", "Euro area"} <= set(shown[0].table())


def test_a_note_is_a_word_document_with_native_charts(reader):
    plan = ready_made("PT", ("ES",), PAGES, reader.request)
    made = export(briefing_from(plan, reader.data), "docx", {})
    check_file("docx", made.content)
    text = words("docx", made.content)
    assert text.startswith("Portugal in the euro area") and "Simulated data" in text
    for entry in plan.entries.values():
        assert entry.chart.message in text or not entry.summary
        assert (entry.chart.title in text) != entry.slides_only
    assert len(parts_of(made.content, r"charts/\w+\.xml$")) >= 4
    assert not parts_of(made.content, "media/")


def test_a_stand_in_says_what_the_other_model_lacks(reader):
    stand_in = next(model for model in MODELS.values() if model.stands_in_for)

    def obtain(workspace, model, settings):
        if model == stand_in.stands_in_for:
            raise DataError("The data has no surveys.")
        return reader.request.obtain(workspace, model, settings)

    page = MODELS[stand_in.stands_in_for].page
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "instant", False)
        plan = ready_made("EA", (), PAGES, replace(reader.request, obtain=obtain))
    pages = {entry.address.page for entry in plan.entries.values()}
    assert stand_in.name in pages and stand_in.stands_in_for not in pages
    assert "stands in for" in plan.remarks[0] and "The data has no surveys." in plan.remarks[0]


def test_what_is_unreliable_is_left_out_and_named(reader, monkeypatch):
    model = next(m for m in MODELS.values() if len(m.briefing) > 1 and not m.stands_in_for)
    (first, quoting), (second, _), *_ = model.briefing.items()
    doubtful = Finding("gap", "EE", "2025", 9.0, "%", caveats=("chains",), standing="unreliable")
    sound = Finding("gap", "PT", "2025", 1.0, "%")

    def make_chart(request, card):
        bars = [Bars(pd.Series({"Estonia": 9.0, "Portugal": 1.0}), "Gap")]
        quoted = doubtful if card == quoting.card else sound
        chart = Chart("Gaps", "%", bars, message="So.", findings=[quoted], also_shown=[doubtful])
        return stamped(chart, reader.data, words={"chains": "the chains disagree"})

    monkeypatch.setattr(model.page, "make_chart", make_chart)
    plan = ready_made("EA", (), PAGES, reader.request)
    assert first not in plan.entries and first.lower() in plan.remarks[-1].lower()
    kept = plan.entries[second]
    assert kept.summary and kept.chart.caveats == ("Left out as unreliable: Estonia.",)
    assert reader.chart(*kept.address).table().to_numpy().tolist() == [["Portugal", 1.0]]
