"""The panels draw their own scales, which must read true."""

import numpy as np
import pandas as pd
import pytest

from dashboard.models.drivers.panels import panels


def runs(trace, key):
    """A trace's values, panel by panel."""
    ends = np.flatnonzero(np.isnan(trace["x"])) + 1
    return [run[:-1] for run in np.split(np.array(trace[key], object), ends)[:-1]]


@pytest.mark.parametrize("share_y", [False, True])
@pytest.mark.parametrize("size", [0.0004, 1, 730])
def test_lines_and_bands_read_off_their_labels(size, share_y):
    rng = np.random.default_rng(0)
    paths = {
        name: size
        * pd.DataFrame(rng.standard_normal((25, 1)).cumsum(axis=0) + np.array([0, -1, 2]))
        for name in "abcde"
    }
    drawn = panels(paths, dict.fromkeys(paths, "#000000"), share_y)["data"]
    _, bands, _, lines, levels, months, titles = drawn
    assert [run[0] for run in runs(titles, "text")] == [f"<b>{name}</b>" for name in paths]
    for place, path in enumerate(paths.values()):
        labels = [float(t.replace("−", "-").replace(",", "")) for t in runs(levels, "text")[place]]
        read = np.poly1d(np.polyfit(runs(levels, "y")[place].astype(float), labels, 1))
        median, outline = (read(runs(trace, "y")[place].astype(float)) for trace in (lines, bands))
        np.testing.assert_allclose(median, path[0], atol=0.02 * size)
        np.testing.assert_allclose(outline, [*path[2], *path[1][::-1]], atol=0.02 * size)
    marked = runs(months, "text")[-1].astype(int)
    assert list(runs(months, "x")[-1]) == list(runs(lines, "x")[-1][marked])
