"""A real Redis and two workers, none of which can see the server's data or store."""

import json

import numpy as np
import psutil
import pytest

from dashboard.jobs.workers import blocks, broker, dispatch, worker
from dashboard.workspace import Workspace
from engine import EurolensError, models
from tests.data.replay import zipped
from tests.server.rig import Rig, alive, children, hurry_leases, until
from tests.server.site.gated import Settings


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    return Rig(tmp_path_factory.mktemp("rig"))


@pytest.fixture(scope="module")
def two_workers(rig):
    with rig.team(2) as team:
        yield team


@pytest.fixture
def team(two_workers, monkeypatch):
    monkeypatch.setenv("EUROLENS_REDIS_URL", two_workers.url)
    broker.client.cache_clear()
    broker.celery.cache_clear()
    yield two_workers
    living = [each for each in two_workers.workers if each.poll() is None]
    until(lambda: not any(children(each) for each in living))
    until(lambda: not list(two_workers.client.scan_iter("eurolens:run:*")))


def submit(workspace, **settings):
    return workspace.jobs.submit(workspace.job_request("slow", Settings(**settings)), "ann")


def outcome(workspace, job):
    assert job.finished.wait(120)
    assert (job.state, job.message) == ("done", "")
    return workspace.store.get(job.request.key)


def worker_of(pid):
    return psutil.Process(pid).ppid()


def test_runs_go_to_different_workers_with_their_data_and_can_be_cancelled(rig, team, workspace):
    kept, dropped = submit(workspace, seed=1, megabytes=3), submit(workspace, seed=2)
    hosts = {worker_of(rig.reached(f"slow-{seed}")) for seed in (1, 2)}
    assert hosts == {each.pid for each in team.workers}
    assert len(list(rig.folder.glob("worker-*/eurolens-*/prices.csv"))) == 2
    until(lambda: kept.message == "Waiting at the gate")
    workspace.jobs.leave(dropped, "ann")
    until(lambda: not alive(rig.reached("slow-2")))
    rig.open("slow-1")
    assert outcome(workspace, kept).tables["hicp"]["value"].tolist() == [117.5]
    until(lambda: not list(rig.folder.glob("worker-*/*")))


@pytest.mark.parametrize("seed, helper_dies", [(3, False), (4, True)])
def test_blocks_are_split_and_match_a_local_run(seed, helper_dies, rig, team, workspace):
    rig.open(f"slow-{seed}")
    job = submit(workspace, seed=seed, blocks=9)
    rig.reached(f"blocks-{seed}", 2)
    (helper,) = set(rig.runs(f"blocks-{seed}")) - set(rig.runs(f"slow-{seed}"))
    assert worker_of(helper) != worker_of(rig.reached(f"slow-{seed}"))
    if helper_dies:
        psutil.Process(helper).kill()
    rig.open(f"blocks-{seed}")
    shared = outcome(workspace, job)
    local = models.load("slow").estimate(workspace.data, shared.settings, lambda *_: None)
    np.testing.assert_array_equal(shared.arrays["drawn"], local.arrays["drawn"])


def test_the_regional_model_on_two_workers_is_identical_to_a_local_run(team, reference):
    workspace = Workspace(reference / "data" / "europe")
    regions = models.load("regions")
    settings = regions.Settings(countries=("AT", "BE", "DE", "NL"))
    local = regions.estimate(workspace.data, settings)
    shared = outcome(workspace, workspace.jobs.submit(workspace.job_request("regions", settings)))
    assert shared.arrays.keys() == local.arrays.keys()
    for name, array in local.arrays.items():
        np.testing.assert_array_equal(shared.arrays[name], array)
    for name, table in local.tables.items():
        assert shared.tables[name].to_csv() == table.to_csv()


def test_a_worker_stops_when_its_server_dies(rig, team, tmp_path):
    with rig.serve(EUROLENS_REDIS_URL=team.url, EUROLENS_PREPARE="1") as server:
        runs = [rig.reached("slow-0"), rig.reached("slower-0")]
        assert children(server.process) == []
    hurry_leases(team)
    until(lambda: not any(map(alive, runs)))


def test_messages_are_json_and_a_pickle_is_turned_away(rig, team):
    broker.send("nobody", broker.HELP, "run", "batch")
    assert json.loads(team.client.lpop("eurolens-nobody"))["content-type"] == "application/json"
    queue = broker.queue_of(next(iter(broker.workers())))
    broker.celery().send_task(broker.HELP, ["run", "batch"], queue=queue, serializer="pickle")
    until(lambda: "Refusing to deserialize" in (rig.folder / "workers.log").read_text())


def test_a_message_can_name_only_engine_functions_and_files_in_its_folder(tmp_path):
    names = [
        "builtins:print",
        "engine.storage.packing:np",
        "engine.storage.store:FileLock",
        "engine.storage.packing:pack",
    ]
    assert [bool(blocks._find(name)) for name in names] == [False, False, False, True]
    with pytest.raises(EurolensError, match="outside its folder"):
        worker._write_files(zipped({"../a.csv": b""}), tmp_path / "data")


@pytest.mark.parametrize(
    "announced, said", [({}, "No worker is connected"), ({"old": False}, "another version")]
)
def test_a_run_that_no_worker_can_take_says_so(announced, said, team, workspace, monkeypatch):
    monkeypatch.setattr(dispatch, "TIMEOUT_SECONDS", 0)
    monkeypatch.setattr(broker, "workers", lambda: announced)
    job = submit(workspace, seed=5)
    assert job.finished.wait(30)
    assert job.state == "failed"
    assert said in job.message


def test_a_worker_that_is_stopped_says_so_and_a_retry_goes_to_the_other(rig, team, workspace):
    job = submit(workspace, seed=6)
    run = rig.reached("slow-6")
    (host,) = [each for each in team.workers if each.pid == worker_of(run)]
    host.terminate()
    assert job.finished.wait(60)
    assert "was stopped" in job.message
    rig.open("slow-6")
    assert outcome(workspace, submit(workspace, seed=6)).seed == 6
    assert (host.wait(60), alive(run)) == (0, False)
    log = (rig.folder / "workers.log").read_text()
    assert f"{job.request.key} taken up" in log
    assert team.password not in log


@pytest.mark.parametrize(
    "url, said",
    [("", "needs EUROLENS_REDIS_URL"), ("localhost", "must be like"), ("redis://h:x", "must be")],
)
def test_a_worker_without_a_usable_address_says_so(url, said, eurolens, monkeypatch):
    monkeypatch.setenv("EUROLENS_REDIS_URL", url)
    broker.client.cache_clear()
    ended = eurolens("worker")
    assert ended.code == 2
    assert said in ended.err
