"""The euro area's calendar of crises, as dated by Bagliano and Morana (2024, footnote 2)."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Kind = Literal["recession", "financial_stress", "war"]


class Episode(NamedTuple):
    """A stretch of months, both ends included; no end means that it goes on."""

    kind: Kind
    name: str
    start: str
    end: str | None


PANDEMIC_START = "2020-03"
PANDEMIC_QUARTERS = pd.period_range("2020Q1", "2020Q3", freq="Q")
LOCKDOWN = PANDEMIC_QUARTERS[1:]
"""The fall and the rebound of GDP, which would outweigh all other quarters in a regression."""
IRISH_BREAK = pd.Period("2015Q1")
"""Ireland's GDP rose by over a fifth when multinationals moved assets there."""

EPISODES = (
    Episode("recession", "Great Recession", "2008-03", "2009-06"),
    Episode("recession", "Sovereign debt recession", "2011-06", "2013-03"),
    Episode("recession", "Pandemic recession", PANDEMIC_START, "2020-09"),
    Episode("financial_stress", "Dot-com bust", "2000-04", "2003-03"),
    Episode("financial_stress", "Subprime and sovereign debt crises", "2007-08", "2012-08"),
    Episode("war", "War in Ukraine", "2022-02", None),
)


def during(kind: Kind, periods: pd.PeriodIndex) -> NDArray[np.bool_]:
    """Which periods overlap an episode of this kind."""
    inside = np.zeros(len(periods), dtype=bool)
    for episode in EPISODES:
        if episode.kind == kind:
            started = periods.asfreq("M", "end") >= episode.start
            over = periods.asfreq("M", "start") > episode.end if episode.end else False
            inside |= started & np.logical_not(over)
    return inside
