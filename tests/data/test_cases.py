"""Small files of our own in the layouts of offices and vendors, through the command."""

import csv
import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_right_rows_or_a_message_that_names_the_cause(case, eurolens):
    arguments = [FOLDER / word if word.startswith("present_") else word for word in case["args"]]
    ran = eurolens(
        "import", FOLDER / case["file"], "--series", case["series"], "--dry-run", *arguments
    )
    assert [words for words in case.get("words", []) if words not in ran.err] == []
    if "rows" in case:
        rows = list(csv.reader(ran.out.splitlines()))[1:]
        assert [[geo, period, float(value)] for _, geo, period, value in rows] == case["rows"]
        assert "Warning" not in ran.err
