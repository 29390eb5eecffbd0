"""Files to read, and a loopback server in place of every provider."""

import os
from contextlib import ExitStack

import pytest

from engine.data.importing import propose
from engine.data.providers.updating import update
from engine.data.readers import File
from tests.data.replay import QUICK, Replay, only


@pytest.fixture
def read():
    """The values that importing a text or bytes would give, by place and period."""

    def read_(content, series="unemployment_rate", /, **choices):
        content = content.encode() if isinstance(content, str) else content
        proposal = propose(File("own.csv", content), series, choices)
        read_.warnings = {warning.name: warning.text for warning in proposal.warnings}
        read_.notes = " ".join(proposal.notes)
        return {(geo, period): value for _, geo, period, value in proposal.tidy().to_numpy()}

    return read_


@pytest.fixture
def providers(monkeypatch, tmp_path):
    """Start a replay server, and send every address to it. `names` limits the sources."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with ExitStack() as stack:

        def start(series, files=None, names=None):
            server = stack.enter_context(Replay(series, files))
            monkeypatch.setenv("EUROLENS_MIRROR", server.url)
            monkeypatch.delenv("EUROLENS_SOURCES", raising=False)
            if names:
                monkeypatch.setenv("EUROLENS_SOURCES", str(only(names, tmp_path)))
            return server

        yield start


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def fetch(folder):
    """Download into the folder; gives the outcomes by series."""
    return lambda timeouts=QUICK: {each.series: each for each in update(folder, timeouts=timeouts)}
