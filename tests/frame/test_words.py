"""Tables as words."""

import numpy as np
import pandas as pd

from dashboard.components.page import cause_of
from dashboard.render.table import as_words
from engine import DataError


def test_whole_numbers_with_a_gap_get_no_decimals():
    table = pd.DataFrame({"whole": [64.0, np.nan], "real": [0.5, np.nan], "name": ["a", None]})
    assert as_words(table).to_numpy().tolist() == [["64", "0.50", "a"], ["–", "–", "–"]]
    assert as_words(table.iloc[:0]).shape == (0, 3)


def test_a_briefing_gets_a_failure_without_codes_or_instructions():
    error = DataError("It needs sentiment (economic_sentiment), which is missing. Import it.")
    assert cause_of(error) == "It needs sentiment, which is missing."


def test_no_chance_is_written_as_a_certainty():
    values = [99.8, 0.2, 42.0, np.nan]
    table = pd.DataFrame({"Place": list("abcd"), "Chance of rain, %": values, "Share": values})
    table["Probability"] = table["Share"] / 100
    words = as_words(table, {"Chance of rain, %": 0, "Share": 0})
    assert words["Chance of rain, %"].tolist() == [">99", "<1", "42", "–"]
    assert words["Probability"].tolist() == [">0.99", "<0.01", "0.42", "–"]
    assert words["Share"].tolist() == ["100", "0", "42", "–"]
    rows = pd.DataFrame({"Measure": ["Median", "Chance of rain, %"], "Stressed": [0.2, 99.97]})
    assert as_words(rows, {"Stressed": 1})["Stressed"].tolist() == ["0.2", ">99"]
