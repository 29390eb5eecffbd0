import datetime
from dataclasses import replace

import pandas as pd
import pytest

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.framing import Framing, framed
from dashboard.charts.marks import Band, Bars, Line, Map, Rule
from dashboard.charts.stamping import stamped
from dashboard.render.plotly.figure import figure
from engine import SettingsError
from engine.findings import Finding
from tests.charts import samples


def at(chart, **query):
    named = {name.strip("_").replace("_", "."): text for name, text in query.items()}
    return framed(chart, Framing.read(named, "card"))


def test_a_range_reaches_the_table_the_axis_and_the_sentence():
    whole, cut = samples.lines(), at(samples.lines(), from_="2019", to="2020-Q2")
    assert list(cut.table()["Month"].iloc[[0, -1]]) == ["2019-01", "2020-06"]
    assert figure(cut)["layout"]["yaxis"]["range"][0] > figure(whole)["layout"]["yaxis"]["range"][0]
    first, last = (f"{samples.WALKS.loc[m, 'PT']:.2f}"[1:] for m in ("2019-01", "2020-06"))
    assert cut.message.startswith(
        f"From January 2019 to June 2020, Portugal went from −{first} to −{last} and Spain"
    )


def test_a_range_that_cuts_nothing_keeps_the_sentence():
    assert at(samples.lines(), from_="1990").message == "As it was."


def test_a_range_leaves_a_chart_without_time_alone():
    assert at(samples.ranking(), from_="2019").table().equals(samples.ranking().table())


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"from_": "2030"}, "no data from 2030. It covers January 2005 to December 2025"),
        ({"from_": "2020", "to": "2019"}, "no data from 2020 to 2019"),
        ({"from_": "last year"}, "'last year' is not a period"),
        ({"note_card": "soon:text"}, "'soon' is not a period"),
        ({"hide_card": "portugal,spain"}, "Every series of this chart is hidden"),
    ],
)
def test_a_faulty_framing_is_named(query, words):
    with pytest.raises(SettingsError, match=words):
        at(samples.lines(), **query)


def test_a_hidden_series_leaves_with_its_band_its_columns_and_its_words():
    chart = at(samples.lines(), hide_card="portugal")
    assert [band.of for band in chart.every(Band)] == ["Spain"]
    assert not any("Portugal" in heading for heading in chart.table())
    assert "Portugal" not in chart.message
    assert "Portugal" in [line.name for line in at(samples.lines(), hide_x="portugal").every(Line)]


def test_the_reader_chooses_the_band():
    chart = at(samples.lines(), band_card="spain")
    assert [band.of for band in chart.every(Band) if chart.draws(band)] == ["Spain"]


@pytest.mark.parametrize("sample", [samples.lines, samples.panels])
def test_a_pinned_note_is_drawn_and_exported(sample):
    chart = at(sample(), note_card="2020-03:Lockdown: day one|1990:Too early")
    assert [rule.label for rule in chart.every(Rule)] == ["Lockdown: day one"]
    assert chart.table().set_index("Month")["Note"].dropna().to_dict() == {
        "2020-03": "Lockdown: day one"
    }


def test_a_map_zooms_to_a_country(economy):
    chart = at(samples.country_map(economy), zoom_card="pt")
    assert chart.every(Map)[0].zoom == "PT"
    assert figure(chart)["layout"]["geo"]["center"]["lon"] == pytest.approx(-7.9, abs=0.5)
    with pytest.raises(SettingsError, match="no country 'XX'"):
        at(chart, zoom_card="xx")


def test_caveats_stay_when_their_finding_is_cut_away(economy):
    finding = Finding("stance", "PT", "2025-12", 1, "points").with_caveat(
        "old:2023-Q4", "provisional"
    )
    chart = replace(samples.lines(), findings=[finding])
    chart = at(stamped(chart, economy, words={"old": "prices end in {}"}), to="2019")
    assert chart.findings == []
    assert chart.footer.startswith("Prices end in 2023 Q4.")
    assert "Provisional" in chart.badges


@pytest.mark.parametrize(
    ("period", "words"),
    [
        ("2026-06", "June 2026"),
        ("2026-03", "March 2026 (9 months ago)"),
        ("2026-Q1", "2026 Q1"),
        ("2023-12", "December 2023 (3 years ago)"),
        ("2024", "2024"),
    ],
)
def test_what_is_old_says_how_old(monkeypatch, period, words):
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2026, 12, 24))
    assert wording.dated(period) == words


def test_a_caveat_goes_with_the_last_of_its_places_that_is_left_out(economy):
    doubtful = [
        Finding("gap", geo, "2025", 9.0, "%", caveats=("chains",), standing="unreliable")
        for geo in ("EE", "HR")
    ]
    bars = [Bars(pd.Series({"Estonia": 9.0, "Croatia": 9.0, "Portugal": 1.0}), "Gap")]
    sound = Finding("gap", "PT", "2025", 1.0, "%")
    chart = Chart("Gaps", "%", bars, findings=[sound], also_shown=doubtful)
    chart = stamped(chart, economy, words={"chains": "the chains disagree"})
    assert chart.caveats == ("† Croatia and Estonia: the chains disagree.",)
    assert at(chart, only="reliable").caveats == ("Left out as unreliable: Croatia and Estonia.",)
