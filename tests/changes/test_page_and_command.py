"""The Changes page, its strip on the Overview, and `eurolens changes`."""

from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd
import pytest

from dashboard.briefing.capture import capture
from dashboard.briefing.document import Briefing, Item
from dashboard.components.page import PageRequest
from dashboard.jobs.queue import Jobs
from dashboard.pages import PAGES
from dashboard.pages.changes import sentences
from dashboard.pages.changes.comparison import stored
from dashboard.pages.changes.page import latest_changes
from dashboard.server.access import Access
from dashboard.server.application import create_app
from dashboard.workspace import Workspace
from engine import DataError, EurolensError, outlook
from engine.changes.findings import compare_findings
from engine.data import layers
from engine.data.contents import Contents
from engine.data.providers.updating import store_download
from engine.findings import Finding

PAGE = PAGES["changes"]


def shown(workspace, **query):
    return str(PAGE.render(PageRequest(workspace, query)))


def chart(workspace, card, **query):
    return PAGE.chart(PageRequest(workspace, query), card)


@pytest.fixture
def update(tmp_path, economy, monkeypatch):
    """Download the demo's inflation, as if it were real, up to a month and on a day of March."""
    (tmp_path / "data").mkdir()

    def update_(day, last, spain=0.0):
        rows = economy.rows("hicp_inflation")
        rows = rows[rows["period"] <= last].round(1)
        rows.loc[(rows["geo"] == "ES") & (rows["period"] == "2025-06"), "value"] = 2 + spain
        monkeypatch.setattr(layers, "now", lambda: datetime(2026, 3, day, tzinfo=UTC))
        store_download(tmp_path / "data", Contents({"hicp_inflation": rows}), {}, {})
        return tmp_path / "data"

    return update_


def test_the_command_lists_and_writes_what_changed(update, eurolens, tmp_path):
    update(1, "2025-06")
    folder = update(8, "2025-07", spain=9)
    ran = eurolens("changes", "--since", "2026-03-02", "--data", folder, "--out", tmp_path)
    assert "Since 2 March 2026, the data has 22 new values and 1 revised value." in ran.out
    assert "Spain: June 2025 revised from 2.0% to 11.0%" in ran.out
    data, findings, news = (
        pd.read_csv(tmp_path / "changes" / f"{name}.csv") for name in ("data", "findings", "news")
    )
    assert data.iloc[0, :6].tolist() == ["hicp_inflation", "ES", "2025-06", 2, 11, "revised"]
    moved = findings[findings["kind"] == "new period"]
    assert ("divergence", "2025-06", "2025-07") in set(
        moved[["model", "period_before", "period_after"]].itertuples(index=False)
    )
    assert (list(news), len(news)) == (["geo", "period", "cause", "effect"], 0)
    assert "The Outlook needs" in ran.out
    same = eurolens("changes", "--since", "2026-03-08", "--data", folder)
    assert same.out.startswith("Nothing changed since 8 March 2026.\nFindings that changed: none.")


@pytest.mark.parametrize(
    ("since", "words"),
    [
        ("2025-01-01", "its history starts on 5 January 2026"),
        ("31/03/2026", "is not a date; write it as 2026-03-31"),
        ("nowhere", "is neither a date, such as 2026-03-31, nor a folder"),
        (None, "cannot be compared with the demo"),
    ],
)
def test_a_baseline_that_cannot_be_is_explained(since, words, update, eurolens):
    since = since or str(update(1, "2025-06"))
    ran = eurolens("changes", "--since", since)
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert words in ran.err
    assert words in shown(Workspace(), since=since)


def test_the_last_update_is_the_last_day_that_changed_anything(update):
    workspace = Workspace(update(1, "2025-05"))
    assert latest_changes(PageRequest(workspace, {})) is None
    for day, last in ((2, "2025-06"), (9, "2025-07"), (9, "2025-08"), (16, "2025-08")):
        update(day, last)
        workspace.refresh()
        if day == 9:
            assert workspace.before_last_update().day.day == 2
    assert workspace.before_last_update().day.day == 2


def test_the_overview_starts_nothing_and_the_findings_tab_can_be_cancelled():
    workspace, started = Workspace(), []

    def work(request, progress, control):
        started.append(request.key)
        control.stop.wait(60)

    workspace.jobs = Jobs(work)
    strip = str(latest_changes(PageRequest(workspace, {}, obtain=Workspace.obtain)))
    assert "The largest changes since 5 January 2026" in strip
    assert "Not compared yet" in shown(workspace)
    assert not workspace.jobs._jobs
    assert "Cancel" in shown(workspace, tab="findings")
    (job,) = workspace.jobs._jobs.values()
    assert "Not compared yet" in shown(workspace, tab="findings", paused="true")
    assert job.finished.wait(60)
    assert (job.state, started) == ("cancelled", [job.request.key])


def test_the_demo_has_changes_of_every_kind_to_show():
    workspace = Workspace()
    gdp = chart(workspace, "series", series="real_gdp", geo="DE").table().set_index("Quarter")
    assert gdp.loc["2025-Q4"].isna().to_dict() == {"Now": False, "Before": True}
    news = chart(workspace, "news").table().set_index("Country")
    assert news.drop(columns="Total change").sum(axis=1).tolist() == pytest.approx(
        news["Total change"].tolist()
    )
    assert (news.abs().max() > 0).all()
    portugal = chart(workspace, "largest", country="PT")
    assert portugal.table()["What"].str.endswith("Portugal").all()
    assert "Simulated data" in portugal.badges


def test_a_model_that_the_data_cannot_feed_is_not_offered_for_estimation(update):
    with pytest.raises(DataError, match="The outlook needs"):
        stored(Workspace(update(1, "2025-06")), "outlook", outlook.Settings())


def test_a_caveat_among_the_changed_findings_names_its_quantity():
    def change(name, *caveats):
        after = Finding(name, "EA", "2025-07", 5.0, "%", caveats=caveats)
        return compare_findings("divergence", [replace(after, value=1.0)], [after])[0]

    changes = [change("divergence_change", "key"), change("added_divergence")]
    words = {"key": "it is rough"}
    assert sentences.caveats(changes, words) == ("It is rough (change in divergence).",)
    assert sentences.caveats(changes[:1], words) == ("It is rough.",)


def test_a_saved_briefing_is_compared_by_its_own_figures(update, eurolens, tmp_path):
    workspace = Workspace(update(1, "2025-06"))
    tile = PAGES["overview"].chart(PageRequest(workspace, {}), "divergence")
    snapshot = capture(tile, workspace.data)
    snapshot.made = datetime(2026, 3, 1).date()
    briefing = Briefing(items=[Item(page="overview", card="divergence", snapshot=snapshot)])
    (saved := tmp_path / "briefing.json").write_text(briefing.model_dump_json())
    folder = update(1, "2025-06", spain=30)  # later on the same day
    ran = eurolens("changes", "--since", saved, "--data", folder, "--out", tmp_path)
    assert "Since the briefing of 1 March 2026, the data has 1 revised value." in ran.out
    findings = pd.read_csv(tmp_path / "changes" / "findings.csv")
    assert set(findings["kind"]) == {"revised"}
    assert findings["before"].tolist() == pytest.approx([each.value for each in snapshot.findings])
    assert "cannot be compared with the demo" in eurolens("changes", "--since", saved).err


def test_a_shared_server_opens_no_other_folder(update):
    folder = update(1, "2025-06")
    workspace = Workspace(folder)
    create_app(workspace, Access(password="secret"))
    for past in ({}, {"as_of": "2026-03-02"}):
        with pytest.raises(EurolensError, match="does not open other folders"):
            chart(workspace, "counts", since=str(folder), **past)
    private = shown(Workspace(folder), since=str(folder))
    assert "Nothing changed compared with the folder data." in private


def test_europe_against_its_later_data(reference, eurolens):
    data = reference / "data"
    ran = eurolens(
        "changes", "--data", data / "europe-later", "--since", data / "europe", "--data-only"
    )
    assert "Belgium: up by 2.0 points to 4.2% in April 2026, 7 times the usual move." in ran.out
    assert "Main refinancing rate: up by 0.25 points to 2.40% in June 2026." in ran.out
    assert "with a change of source to Eurostat" in ran.out
