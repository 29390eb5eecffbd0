"""The gated models, in the tests' own process and in those that it starts."""

import sys

import pytest

from dashboard.workspace import Workspace
from engine import models
from tests.server.rig import Rig
from tests.server.site import gated


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


@pytest.fixture
def gated_models(rig, monkeypatch):
    monkeypatch.setattr(models, "NAMES", gated.NAMES)
    for name in gated.NAMES:
        monkeypatch.setitem(sys.modules, f"engine.{name}", gated.package(name))
    for name, value in rig.env.items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def workspace(rig, gated_models):
    workspace = Workspace(rig.data)
    yield workspace
    for job in list(workspace.jobs._jobs.values()):
        job.control.stop.set()
