"""The compose file against the docs."""

import re

from benchmarks.driving import ROOT


def test_every_documented_variable_is_passed_on():
    rows = [
        line.split("|")[1]
        for name in ("deployment.md", "data.md")
        for line in (ROOT / "docs" / name).read_text().splitlines()
        if line.startswith("| `")
    ]
    documented = set(re.findall(r"`([A-Z]+_[A-Z_]+)`", " ".join(rows)))
    passed = set(re.findall(r"^ +([A-Z_]+):", (ROOT / "compose.yaml").read_text(), re.MULTILINE))
    assert {"HTTPS_PROXY", "EUROLENS_JOBS"} <= documented
    assert documented - passed == {"EUROLENS_HOME"}, "the home is the image's volume"
