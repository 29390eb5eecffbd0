"""The divergence indicators, ready to plot."""

from functools import cached_property

import pandas as pd

from engine import periods, result
from engine.divergence.inputs import INDICATOR_NAMES, INDICATORS
from engine.divergence.settings import Settings
from engine.errors import DataError, SettingsError


class Result(result.Result[Settings]):
    """Tables: indicators, series, contributions, episodes, regression and others."""

    model = "divergence"
    inputs = (*(indicator.series for indicator in INDICATORS.values()), "nominal_gdp")
    uses_draws = False

    def paths(self, measure: str | None = None, base_year: int | None = None) -> pd.DataFrame:
        """Months x indicators, in levels or with the average of `base_year` as 100."""
        measure = measure or self.settings.measure
        if measure not in self._paths:
            raise DataError(f"The measure {measure!r} is not among {', '.join(self._paths)}.")
        levels = self._paths[measure]
        if base_year is None:
            return levels.copy()
        base = levels[levels.index.year == base_year].mean()
        if not (base > 0).all():
            years = levels.dropna().index.year
            raise SettingsError(
                f"Cannot rebase to {base_year}: not every indicator has a level above zero in "
                f"that year. They run together from {years[0]} to {years[-1]}."
            )
        return 100 * levels / base

    @property
    def dimensions(self) -> list[str]:
        """The indicators that the overall index averages."""
        return [code for code in self._paths[self.settings.measure] if code in INDICATORS]

    def benchmarks(self, indicator: str) -> pd.DataFrame:
        """Months x benchmarks: the indicator in % above its own average under each."""
        levels = self._wide("benchmarks", indicator, "benchmark", "value")
        return 100 * (levels / levels.mean() - 1)

    def contributions(self, indicator: str) -> pd.DataFrame:
        """Months x countries: net contributions, negative for a country that diverges."""
        return self._wide("contributions", indicator, "geo", "net_contribution")

    def country_series(self, indicator: str, *, published: bool = False) -> pd.DataFrame:
        """Months x countries: the values whose dispersion an indicator is.

        Growth and inflation are in logarithms there; `published` gives the usual figures.
        """
        return self._wide("series", indicator, "geo", "published" if published else "value")

    def _wide(self, table: str, indicator: str, column: str, value: str) -> pd.DataFrame:
        if (table, indicator, value) not in self._frames:
            rows = self.tables[table]
            rows = rows[rows["indicator"] == indicator]
            if rows.empty:
                name = INDICATOR_NAMES.get(indicator, indicator)
                raise DataError(f"This result has no {table} for the indicator {name!r}.")
            self._frames[table, indicator, value] = _by_month(rows, column, value)
        return self._frames[table, indicator, value].copy()

    @cached_property
    def _frames(self) -> dict[tuple[str, str, str], pd.DataFrame]:
        """The tables' parts that were asked for, as pivoting would take most of a redraw."""
        return {}

    @cached_property
    def _paths(self) -> dict[str, pd.DataFrame]:
        return {
            measure: _by_month(rows, "indicator", "value")[rows["indicator"].unique()]
            for measure, rows in self.tables["indicators"].groupby("measure")
        }


def _by_month(rows: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    frame = rows.pivot(index="period", columns=column, values=value)
    return frame.set_axis(periods.index(frame.index))
