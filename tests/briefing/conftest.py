from pathlib import Path

import pytest

from dashboard.briefing.document import read_briefing


@pytest.fixture
def saved():
    """A briefing as format 1 wrote it. Never change this file: add one for each new format."""
    return Path(__file__).with_name("format-1.json")


@pytest.fixture
def briefing(saved):
    return read_briefing(saved.read_bytes())
