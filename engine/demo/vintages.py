"""The demo economy as it stood two months earlier: shorter, and with first estimates."""

from dataclasses import replace
from datetime import UTC, date, datetime
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from engine import periods
from engine.data.catalogue import CATALOGUE
from engine.data.dataset import Dataset
from engine.data.history import Vintage, vintage_at
from engine.data.panel import Panel, Sheets
from engine.demo.assembly import economy

VINTAGES = (
    Vintage(datetime(2026, 1, 5, 10, tzinfo=UTC), "download"),
    Vintage(datetime(2026, 3, 2, 10, tzinfo=UTC), "download"),
)
_LAST = {"M": "2025-10", "Q": "2025-Q3"}
_PROMPT = {"economic_sentiment": "2025-12", "share_prices": "2025-11"}
# The standard deviation of a first estimate's error, in per cent of the value.
_ERRORS = {"real_gdp": 0.15, "industrial_production": 0.5, "unemployment_rate": 1.0}


def as_of(when: str | date) -> Dataset:
    """The vintage of the demo economy that was in force at a date."""
    return _earlier() if vintage_at(VINTAGES, when) == VINTAGES[0] else economy()


@lru_cache(maxsize=1)
def _earlier() -> Dataset:
    later, rng = economy().contents, np.random.default_rng(0)
    series = dict(later.series)
    for name, rows in later.series.items():
        if CATALOGUE[name].frequency == "Y" or CATALOGUE[name].covers == "OECD countries":
            continue
        last = rows["period"].map(periods.frequency).map(_LAST)
        series[name] = rows[rows["period"] <= _PROMPT.get(name, last)].reset_index(drop=True)
    for name, size in _ERRORS.items():
        rows = series[name]
        latest = rows["period"] == rows.groupby("geo")["period"].transform("max")
        revised = latest & (rng.random(len(rows)) < 0.4)
        errors = np.where(revised, rng.normal(0, size / 100, len(rows)), 0)
        series[name] = rows.assign(value=rows["value"] * (1 + errors))
    panels = {
        geo: Panel(f"{panel.digest} earlier", partial(_shorter, panel))
        for geo, panel in later.panels.items()
    }
    return Dataset(replace(later, series=series, panels=panels), simulated=True)


def _shorter(panel: Panel) -> Sheets:
    data, info = panel.sheets
    return Sheets(data.loc[: pd.Period(_LAST["Q"]).asfreq("M")], info)
