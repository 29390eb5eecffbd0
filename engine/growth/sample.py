"""The countries' panels side by side, transformed but not yet cleaned."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data import isolation
from engine.data.dataset import Dataset
from engine.data.panel import Sheets
from engine.data.panel_quarters import stationary
from engine.errors import DataError
from engine.growth.settings import Settings
from engine.numerics.jit import Floats
from engine.wording import listing


@dataclass(frozen=True)
class Sample:
    """No row depends on a later one, so the first rows are what was known at their date."""

    quarters: pd.PeriodIndex
    geos: tuple[str, ...]
    growth: Floats
    """Quarters x countries: actual GDP growth, 100 times the log difference."""
    values: Floats
    """Quarters x series, with gaps."""
    series: pd.DataFrame
    """A row a series: geo, series, words, group, financial, monthly."""
    later: Floats
    """Quarters x countries: growth that is out already for the four quarters after the last."""

    def first(self, count: int) -> Self:
        """The sample as it stood after `count` quarters."""
        return replace(
            self,
            quarters=self.quarters[:count],
            growth=self.growth[:count],
            values=self.values[:count],
            later=np.full(self.later.shape, np.nan),
        )


def read_sample(data: Dataset, settings: Settings, notes: list[str]) -> Sample:
    """The quarters in which every country has GDP and at least half of its other series."""
    panels = _panels(data, settings, notes)
    joined = pd.concat({geo: panel.data for geo, panel in panels.items()}, axis=1, sort=True)
    first, last = settings.span("Q")
    joined = joined.loc[first:last]
    growth = joined.xs("GDP", axis=1, level=1)
    reported = joined.notna().T.groupby(level=0).mean().T
    usable = joined.index[growth.notna().all(axis=1) & (reported >= 0.5).all(axis=1)]
    if len(usable) < settings.fewest_quarters:
        raise DataError(
            f"The sample is too short: it has {len(usable)} quarters of growth, and "
            f"{settings.fewest_quarters} are needed. Widen the dates."
        )
    quarters = pd.period_range(usable[0], usable[-1])
    for geo, path in growth.reindex(quarters).items():
        if path.isna().any():
            raise DataError(
                f"GDP growth of {countries.name(geo)} is missing in "
                f"{periods.in_words(path.isna().idxmax())}. Fill the gap or choose other dates."
            )
        if np.ptp(path.quantile([0.25, 0.75])) < 1e-9:
            raise DataError(f"GDP growth of {countries.name(geo)} hardly varies.")
    series = pd.concat({geo: panel.info for geo, panel in panels.items()}, names=["geo", "series"])
    series = series.reset_index()
    if unlogged := series_names(series[series.pop("unlogged") > 0]):
        notes.append(f"Values that have no logarithm are treated as missing in {unlogged}.")
    values = np.ascontiguousarray(joined.reindex(quarters))
    within, later = growth.reindex(quarters), growth.reindex(quarters[-4:] + 4)
    return Sample(quarters, tuple(panels), within.to_numpy(), values, series, later.to_numpy())


def series_names(series: pd.DataFrame, most: int = 4) -> str:
    """Some series as their workbooks name them."""
    names = list(series["series"] + "_" + series["geo"])
    return listing(names, most=most)


def _panels(data: Dataset, settings: Settings, notes: list[str]) -> dict[str, Sheets]:
    absent = [geo for geo in settings.countries if geo not in data.panels]
    files = listing([f"ea-md-qd/{geo}data.xlsx" for geo in absent])
    if len(absent) == len(settings.countries):
        raise DataError(f"The data has no EA-MD-QD workbook for these countries ({files}).")
    if absent:
        notes.append(f"Left out for want of a workbook: {countries.names(absent)} ({files}).")
    panels = {}
    for geo in settings.countries:
        if geo not in absent:
            name, sheets = f"{geo}data.xlsx", data.panels[geo].sheets
            panel = stationary(sheets, settings.transformation, name)
            if f"GDP_{geo}" not in sheets.data:
                raise DataError(f"{name} has no series GDP_{geo}.")
            if panel.data.columns.has_duplicates:
                twice = panel.data.columns[panel.data.columns.duplicated()][0]
                raise DataError(f"{name} has two series called {twice}.")
            if settings.transformation != "paper":  # whatever its code, GDP is a growth rate
                panel.data["GDP"] = stationary(sheets, "paper", name).data["GDP"]
            panels[geo] = panel
    isolation.dismiss()
    return panels
