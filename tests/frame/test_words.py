"""Tables as words."""

import numpy as np
import pandas as pd

from dashboard.render.table import as_words


def test_whole_numbers_with_a_gap_get_no_decimals():
    table = pd.DataFrame({"whole": [64.0, np.nan], "real": [0.5, np.nan], "name": ["a", None]})
    assert as_words(table).to_numpy().tolist() == [["64", "0.50", "a"], ["–", "–", "–"]]
    assert as_words(table.iloc[:0]).shape == (0, 3)
