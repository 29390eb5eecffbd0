"""Runs in processes of their own, on the server's machine."""

import psutil
import pytest

from dashboard.jobs import process
from dashboard.workspace import Pending, Workspace
from engine import DataError, EurolensError
from engine.storage.store import Store
from tests.server.rig import alive, until
from tests.server.site.gated import Settings


def stopped(pid):
    return psutil.Process(pid).status() == psutil.STATUS_STOPPED


def test_defaults_run_at_low_priority_and_pause_for_the_page_in_view(rig, workspace, monkeypatch):
    monkeypatch.delenv("EUROLENS_PREPARE")
    workspace.prepare_defaults()
    background = rig.reached("slow-0")
    assert psutil.Process(background).nice() >= 10
    looked_at = workspace.jobs.submit(workspace.job_request("slower"), "ann")
    until(lambda: stopped(background))
    rig.open("slow-0")
    rig.open("slower-0")
    assert workspace.jobs.get(workspace.job_request("slow").key).finished.wait(90)
    assert looked_at.state == "done"
    assert workspace.obtain("slow").seed == 0

    restarted = Workspace(rig.data)
    restarted.prepare_defaults()
    assert restarted.jobs.get(looked_at.request.key) is None


def test_polling_queues_one_run_and_does_not_repeat_a_failure(rig, workspace):
    with pytest.raises(Pending):
        workspace.obtain("slow")
    job = workspace.jobs.get(workspace.job_request("slow").key)
    until(lambda: job.fraction)
    with pytest.raises(Pending, match="Waiting at the gate") as pending:
        workspace.obtain("slow")
    assert pending.value.fraction == 0.5
    rig.open("slow-0", "break")
    assert job.finished.wait(90)
    with pytest.raises(EurolensError, match=r"failed unexpectedly \(ZeroDivisionError"):
        workspace.obtain("slow")
    assert workspace.jobs.get(job.request.key) is job


def test_a_model_is_not_started_on_data_that_lacks_its_essentials(tmp_path):
    (tmp_path / "few").mkdir()
    (tmp_path / "few" / "a.csv").write_text(
        "series,geo,period,value\nunemployment_rate,DE,2020-01,5\n"
    )
    workspace = Workspace(tmp_path / "few")
    with pytest.raises(EurolensError, match="needs the euro area's economic sentiment"):
        workspace.obtain("outlook")
    assert workspace.jobs.get(workspace.job_request("outlook").key) is None


def test_a_run_of_the_command_line_is_not_repeated_by_the_server(rig, workspace):
    request, elsewhere = workspace.job_request("slow"), Store()
    rig.open("slow-0")
    with elsewhere.lock(request.key):
        job = workspace.jobs.submit(request, "ann")
        until(lambda: "another process" in job.message)
        elsewhere.put(request.key, elsewhere.estimate("slow", workspace.data, Settings(), key="x"))
    assert job.finished.wait(90)
    assert (job.state, len(rig.runs("slow-0"))) == ("done", 1)


def test_a_result_is_never_stored_under_data_that_it_did_not_use(rig, workspace):
    request = workspace.job_request("slow")
    (rig.data / "prices.csv").write_text("series,geo,period,value\nhicp,DE,2024-01,1\n")
    with pytest.raises(DataError, match="The data changed"):
        request.estimate(print)


def test_a_run_that_never_ends_is_stopped(workspace, monkeypatch):
    monkeypatch.setattr(process, "LONGEST_HOURS", 0)
    job = workspace.jobs.submit(workspace.job_request("slow"))
    assert job.finished.wait(90)
    assert (job.state, job.message) == (
        "failed", "The estimation was stopped at the limit of 0 hours.",
    )  # fmt: skip


def test_even_a_paused_run_dies_with_its_server(rig):
    with rig.serve(EUROLENS_PREPARE="1") as server:
        paused, running = rig.reached("slow-0"), rig.reached("slower-0")
        psutil.Process(paused).suspend()
        until(lambda: stopped(paused))
        server.process.kill()
    until(lambda: not alive(paused) and not alive(running))


def test_only_the_dashboard_starts_on_an_empty_folder(tmp_path):
    assert Workspace(tmp_path, fillable=True).data.simulated
    with pytest.raises(DataError, match="holds no"):
        Workspace(tmp_path)
    with pytest.raises(DataError, match="does not exist"):
        Workspace(tmp_path / "typo", fillable=True)
