"""Tables and stances as words."""

import numpy as np
import pandas as pd

from dashboard.models.stance.shared import points
from dashboard.render.table import as_words


def test_whole_numbers_with_a_gap_get_no_decimals():
    table = pd.DataFrame({"whole": [64.0, np.nan], "real": [0.5, np.nan], "name": ["a", None]})
    assert as_words(table).to_numpy().tolist() == [["64", "0.50", "a"], ["–", "–", "–"]]
    assert as_words(table.iloc[:0]).shape == (0, 3)


def test_a_gap_that_rounds_to_zero_has_no_side():
    assert [points(gap) for gap in (0.04, -0.04, -0.4)] == [*["level with"] * 2, "0.4 points below"]
