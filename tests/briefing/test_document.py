"""Saved briefings: each format opens whole, and a damaged file is refused by name."""

import json

import pandas as pd
import pytest

from benchmarks.spoiling import outcome, spoiled
from dashboard.briefing.description import describe
from dashboard.briefing.document import read_briefing
from dashboard.briefing.export import export
from dashboard.charts.marks import Bespoke
from dashboard.render.json import to_json
from dashboard.render.plotly.figure import figure
from dashboard.render.table import in_words, is_table
from engine import EurolensError
from tests.briefing.reading import briefing_of, check_file, through_a_browser
from tests.charts import samples


def test_format_1_opens_whole_and_keeps_its_pictures(saved, briefing):
    opened = briefing.model_dump(mode="json", exclude_unset=True)
    assert opened == {**json.loads(saved.read_text()), "version": 2}
    assert briefing.items[0].chart().every(Bespoke)
    assert is_table(briefing.items[1].chart())
    assert read_briefing(briefing.model_dump_json().encode()) == briefing


def test_format_2_opens_whole_and_draws_without_pictures(saved):
    content = saved.with_name("format-2.json").read_bytes()
    briefing = read_briefing(content)
    assert briefing.model_dump(mode="json") == json.loads(content)
    for item in briefing.items:
        chart, kept = item.snapshot.restored(), item.snapshot
        assert describe(chart) == kept.chart
        assert (list(chart.table()), chart.footer) == (kept.columns, kept.footer)
    finding = briefing.items[0].snapshot.findings[0].finding()
    assert (finding.geo, finding.band, finding.standing) == ("PT", (0.5, 2.5), "provisional")
    made = export(briefing, "pptx", {})
    assert (made.missing, made.notes) == ([], [])
    check_file("pptx", made.content)


@pytest.mark.parametrize(("name", "count"), [("format-1.json", 60), ("format-2.json", 240)])
def test_a_damaged_briefing_exports_or_is_refused_in_one_line(saved, name, count):
    sample = saved.with_name(name).read_bytes()
    outcomes = {outcome(spoiled(sample, seed), seed) for seed in range(count)}
    assert outcomes == {"exported", "refused"}


@pytest.mark.parametrize("make", samples.PLAIN + samples.MAPS)
def test_a_chart_comes_back_as_it_was(make, economy):
    chart = make(economy) if make in samples.MAPS else make()
    again = through_a_browser(briefing_of([chart], economy)).items[0].chart()
    pd.testing.assert_frame_equal(again.table(), chart.table())
    if is_table(chart):
        pd.testing.assert_frame_equal(in_words(again), in_words(chart))
    elif make in samples.PLAIN:
        assert json.loads(to_json(figure(again))) == json.loads(to_json(figure(chart)))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:400], "not a whole Eurolens briefing"),
        (lambda text: "[1]", "not a Eurolens briefing"),
        (lambda text: "[" * 10**5, "not a whole Eurolens briefing"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "Update Eurolens"),
        (lambda text: text.replace('"card": "regression",', ""), r"'card' is missing \(at items 2"),
        (lambda text: text.replace('"items"', '"itmes"'), "the key 'itmes' is unknown"),
        (lambda text: text.replace('"note"', '"notes"'), r"'notes' is unknown \(at items 1"),
        (lambda text: '{"format": "eurolens-briefing"}', "'items' is missing"),
        (lambda text: text.replace(", 1.25]", "]"), "does not match the headings"),
    ],
)
def test_a_file_that_cannot_be_opened_says_why(saved, spoil, cause):
    with pytest.raises(EurolensError, match=cause):
        read_briefing(spoil(saved.read_text()).encode())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"mark":"line"', '"mark":"bespoke"', "tag 'bespoke'"),
        ('"dashed"', '"dotted"', "the key 'dotted' is unknown"),
        ('"role":"worry"', '"role":"#ff0000"', "no colour role '#ff0000'"),
        ('"2024-Q1","2024-Q2"', '"2024-01","2024-Q2"', "different frequencies"),
        ('"2024-Q1","2024-Q2"', '"2024-Q2"', "not one value for each label"),
        ('"number","values":[', '"number","values":["x",', "text among its numbers"),
        ('"decimals":1', '"decimals":1000000', "decimals must be"),
    ],
)
def test_a_description_is_checked(economy, old, new, cause):
    text = briefing_of([samples.fan()], economy).model_dump_json()
    with pytest.raises(EurolensError, match=cause):
        read_briefing(text.replace(old, new).encode())


def test_typed_words_are_never_cut(saved):
    long = "A long note. " * 5000
    text = saved.read_text().replace("First line.", long + r"\ud83d")
    assert read_briefing(text.encode()).items[0].note == f"{long}?\nSecond line."
