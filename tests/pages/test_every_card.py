"""Every card of every page is drawn, and its words are read."""

import datetime
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import orjson
import pandas as pd
import pytest

from dashboard.charts import wording
from dashboard.charts.chart import PROVISIONAL, SIMULATED, UNRELIABLE
from dashboard.charts.marks import Line, Map
from dashboard.components import model_page
from dashboard.components.model_page import Context
from dashboard.components.page import CardAddress, cause_of
from dashboard.models.registry import MODELS
from dashboard.pages import PAGES
from dashboard.render.json import to_json
from dashboard.render.plotly.figure import figure
from dashboard.render.spreadsheet import to_csv
from dashboard.render.table import is_bespoke, is_table
from engine import Dataset, EurolensError, countries
from tests.reader import faults_in, words_of

MEMBERS = countries.GROUPS["EA"]
BESPOKE = {"regions/links", "stance/outliers", "tradeoff/curve", "tradeoff/frontier"}


@pytest.fixture(scope="module")
def reader(reader_of, economy):
    return reader_of(economy)


@pytest.fixture(scope="module")
def profiles(reader):
    return {
        f"{name} {geo}": chart for geo in MEMBERS for name, chart in reader.profile(geo).items()
    }


def faults(charts):
    return [
        f"{name}: {fault}"
        for name, chart in charts.items()
        for text in words_of(chart)
        for fault in faults_in(text)
    ]


def headlines(reader):
    pages = [model.page for model in MODELS.values()]
    return [
        page.headline(Context(reader.result(page.name), page.view(), reader.data)) for page in pages
    ]


@pytest.mark.parametrize(
    "text",
    ["fell by nan%", "in 1 quarters", "for 3 month", "DE is tight", "see prc_hicp_minr", "−0.0%"],
)
def test_the_reader_finds_faults(text):
    assert faults_in(text)


def test_every_card_draws_numbers_at_any_width(every_chart):
    for name, chart in every_chart.items():
        assert chart.title and chart.source and SIMULATED in chart.badges, name
        assert is_bespoke(chart) <= (name in BESPOKE), name
        assert len(chart.table()), name
        for width in () if is_table(chart) else (330, 1196):
            traces = orjson.loads(to_json(figure(chart, width)))["data"]
            data = [t.get(key, []) for t in traces for key in ("x", "y", "z", "customdata")]
            values = [value for each in data for value in np.ravel(np.array(each, object))]
            assert any(isinstance(value, float | int) for value in values), name


def test_released_exports_keep_their_columns(every_chart):
    """Those named after the Drivers' shocks are results, and follow the shocks' names."""
    released = orjson.loads(Path(__file__).with_name("released-columns.json").read_bytes())
    for name, headings in released.items():
        exported = pd.read_csv(io.BytesIO(to_csv(every_chart[name])), nrows=0)
        assert [heading for heading in headings if heading not in exported] == [], name


def test_figures_are_exported_as_numbers(every_chart):
    for name, chart in every_chart.items():
        words = chart.table().select_dtypes(exclude="number")
        cells = {cell for cell in words.to_numpy().ravel() if isinstance(cell, str)}
        assert [c for c in cells if re.fullmatch(r"[-−+]?\d*\.\d+\*?|[−+]\d+", c)] == [], name


def test_every_sentence_is_clean(reader, every_chart, profiles):
    assert faults(every_chart | profiles) == []
    assert [fault for text in headlines(reader) for fault in faults_in(text)] == []


def test_a_year_on_every_latest_figure_says_that_it_is_old(reader, monkeypatch):
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2028, 3, 1))
    charts = reader.every_chart()
    assert faults(charts) == []
    for text in headlines(reader):
        assert faults_in(text) == []
        assert " has a " not in text and " will " not in text
    for name, chart in reader.profile("PT").items():
        hypothetical = " would " in chart.message
        if any(wording.age(finding.period) for finding in chart.findings) and not hypothetical:
            assert " ago" in chart.message, name


def test_every_sentence_is_clean_at_the_ends_of_every_slider(reader):
    found = {}
    for name, model in MODELS.items():
        page, result = model.page, reader.result(name)
        for field, schema in page.view.model_json_schema()["properties"].items():
            bounds = schema.get("anyOf", [schema])[0]
            if "minimum" in bounds and "maximum" in bounds:
                for value in {bounds["minimum"], max(bounds["minimum"], min(1, bounds["maximum"]))}:
                    context = Context(result, page.view(**{field: value}), reader.data)
                    for card in page.cards.values():
                        chart = card.chart(context)
                        found[f"{name}/{card.name}?{field}={value}"] = chart.title, chart.message
    assert len(found) > 300
    assert [(at, fault) for at, text in found.items() for fault in faults_in(". ".join(text))] == []


def test_with_countries_missing_and_series_cut_short_no_sentence_breaks(reader_of, economy):
    gone = set(MEMBERS) - {"AT", "BE", "ES", "FI", "FR", "IT", "NL", "PT"}
    series = {}
    for name in economy.names:
        rows = economy.rows(name)
        country = rows["geo"].str[:2]
        cut = (name in ("hicp_inflation", "share_prices")) | (country == "PT")
        series[name] = rows[~country.isin(gone) & ~(cut & (rows["period"] >= "2023"))]
    panels = {geo: panel for geo, panel in economy.panels.items() if geo not in gone}
    reader = reader_of(
        Dataset(replace(economy.contents, series=series, panels=panels), simulated=True)
    )
    addresses = [CardAddress(name, card) for name in MODELS for card in MODELS[name].page.cards]
    addresses += [CardAddress("overview", card) for card in (*MODELS, "scorecard", "map")]
    for geo in ("DE", "PT"):
        addresses += [each for model in MODELS.values() for each in model.profile(geo).values()]
    charts, refusals = {}, {}
    for address in addresses:
        try:
            charts[address] = reader.chart(*address)
        except EurolensError as error:
            refusals[address] = cause_of(error)
    assert faults(charts) == []
    said = [*headlines(reader), *refusals.values()]
    assert [fault for text in said for fault in faults_in(text)] == []
    assert all(address.query for address in refusals)
    assert [each for each, chart in charts.items() if "Germany" in chart.message] == []
    assert "December 2022" in charts[CardAddress("overview", "divergence")].message


def test_one_quantity_has_one_value_and_one_standing_everywhere(reader, every_chart, profiles):
    compared = 0
    for name, chart in (every_chart | profiles).items():
        defaults = [r for r in chart.results if not r.settings.changed()]
        for finding in [*chart.findings, *chart.also_shown]:
            own = [each for r in defaults if (each := r.findings.get(finding.name, finding.geo))]
            if own and own[0].period == finding.period:
                assert own[0].value == pytest.approx(finding.value, nan_ok=True), (name, finding)
                assert own[0].standing == finding.standing, (name, finding)
                compared += 1
        standings = {finding.standing for finding in chart.findings}
        worst = UNRELIABLE if "unreliable" in standings else PROVISIONAL
        exported = to_csv(chart).decode().replace('""', '"')
        assert standings <= {"sound"} or worst in exported, name
        assert all(caveat in exported for caveat in chart.caveats), name
    assert compared > 100


def test_the_scorecard_and_the_tiles_are_the_findings(reader, every_chart):
    table = every_chart["overview/scorecard"].table().set_index("Country")
    for model in MODELS.values():
        findings = reader.result(model.name).findings
        assert every_chart[f"overview/{model.name}"].findings[0] in findings
        for name in () if model.stands_in_for else model.columns.values():
            title = model.quantities[name].title
            (column,) = (heading for heading in table if heading.startswith(f"{title} ("))
            for geo, finding in findings.named(name).items():
                if geo in (*MEMBERS, "EA"):
                    shown = finding.value if finding.quotable else np.nan
                    assert table.loc[countries.name(geo), column] == pytest.approx(
                        shown, nan_ok=True
                    )


def test_every_finding_has_its_words(reader):
    for model in MODELS.values():
        findings = reader.result(model.name).findings
        assert len({(each.name, each.geo) for each in findings}) == len(findings) > 0
        assert {each.name for each in findings} <= model.quantities.keys()
        keys = {key.partition(":")[0] for each in findings for key in each.caveats}
        assert keys <= model.page.caveats.keys()


def test_a_card_is_drawn_again_only_for_another_address_or_day(reader, monkeypatch):
    drawn = []
    monkeypatch.setattr(model_page, "render_card", lambda card, *_: drawn.append(card.name))

    def cards(**query):
        drawn.clear()
        PAGES["divergence"].render(replace(reader.request, query=query, width=777, reply={}))
        return list(drawn)

    reader.result("divergence")
    assert cards() == ["indicator", "dimensions"]
    assert cards() == []
    assert cards(indicator="nd") == cards(**{"from": "2019"}) == ["indicator", "dimensions"]
    monkeypatch.setattr(wording, "today", lambda: datetime.date(2031, 1, 1))
    assert cards() == ["indicator", "dimensions"]


def test_every_page_and_tab_is_drawn_without_a_notice(reader):
    for name, page in PAGES.items():
        tabs = [{"tab": tab.name} for tab in getattr(page, "tabs", ())]
        for query in tabs or [{}]:
            drawn = to_json(reader.page(name, **query)).decode()
            assert "notice problem" not in drawn, (name, query)


def test_a_doubted_place_has_its_dagger_wherever_places_are_compared(every_chart):
    marked = []
    for name, chart in every_chart.items():
        if is_table(chart) or is_bespoke(chart) or chart.every(Map) or chart.every(Line):
            continue
        drawn = str(orjson.loads(to_json(figure(chart, 1196))))
        for finding in chart.also_shown:
            if finding.standing != "sound" and (place := countries.name(finding.geo)) in drawn:
                assert f"{place} {wording.DAGGER}" in drawn, (name, place)
                marked.append(name)
    assert "regions/countries" in marked
