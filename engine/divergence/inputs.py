"""The country series behind each indicator, cut so that a drop-out cannot pass for convergence."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.catalogue import describe
from engine.data.dataset import Dataset
from engine.data.transforms import log_growth, percent
from engine.divergence.membership import BENCHMARK_NAMES, Benchmark, first_years
from engine.divergence.settings import Settings
from engine.errors import DataError, SettingsError
from engine.numerics.jit import Floats
from engine.wording import listing

FEWEST_COUNTRIES = Settings.fewest_countries
FEWEST_MONTHS = 24
LONGEST_FILLED_GAP = 3
LONGEST_WAIT = 12
"""Months by which a country may lag the others before it is left out rather than waited for."""


class Indicator(NamedTuple):
    """A dimension of divergence, and the variable whose dispersion it is."""

    name: str
    series: str
    variable: str
    unit: str
    transform: Callable[[pd.DataFrame], pd.DataFrame]

    def published(self, values: pd.Series) -> Floats:
        """The variable as it is usually quoted: no logarithms, and stress from 0 to 1."""
        if self.unit == _YEARLY:
            return percent(values).round(10)
        return np.asarray(values / 100 if self.series == "clifs" else values).round(10)


def _growth(levels: pd.DataFrame) -> pd.DataFrame:
    return log_growth(levels, 12)


def _log_rate(rates: pd.DataFrame) -> pd.DataFrame:
    return 100 * np.log1p(rates.where(rates > -100) / 100)


_YEARLY = "% on a year earlier"
INDICATORS = {
    "rd": Indicator("Output", "industrial_production", "industrial growth", _YEARLY, _growth),
    "ld": Indicator(
        "Labour market", "unemployment_rate", "growth of the unemployment rate", _YEARLY, _growth
    ),
    "nd": Indicator("Inflation", "hicp_inflation", "consumer price inflation", _YEARLY, _log_rate),
    "cd": Indicator("Competitiveness", "reer", "real exchange rate changes", _YEARLY, _growth),
    "bd": Indicator("Bond yields", "yield_10y", "ten-year yields", "% a year", lambda x: x),
    "sd": Indicator("Stock markets", "share_prices", "share price growth", _YEARLY, _growth),
    "fd": Indicator(
        "Financial stress", "clifs", "financial stress", "index, 0 to 100", lambda x: 100 * x
    ),
}
OVERALL = "od"
INDICATOR_NAMES = {code: entry.name for code, entry in INDICATORS.items()} | {OVERALL: "Overall"}


def read(data: Dataset, settings: Settings) -> dict[str, pd.DataFrame]:
    """By indicator: months x countries, as far as the data has them."""
    first, last = settings.span("M")
    return {
        code: entry.transform(data.wide(entry.series, settings.countries, "M")).loc[first:last]
        for code, entry in INDICATORS.items()
        if data.has(entry.series)
    }


def country_series(
    data: Dataset,
    variables: Mapping[str, pd.DataFrame],
    geos: tuple[str, ...],
    benchmark: Benchmark,
    notes: list[str],
) -> dict[str, pd.DataFrame]:
    """The `variables` that a benchmark counts. Indicators that cannot be made are noted."""
    counted = first_years(geos, benchmark)
    if len(counted) < FEWEST_COUNTRIES:
        raise SettingsError(
            f"{BENCHMARK_NAMES[benchmark]} include {len(counted)} of the countries chosen, and "
            f"{FEWEST_COUNTRIES} are needed."
        )
    found, reasons = {}, []
    for code, indicator in INDICATORS.items():
        if code not in variables:
            reasons.append(f"{indicator.name}: the data has no {describe(indicator.series)}.")
            continue
        remarks: list[str] = []
        values = _without_dropouts(variables[code], counted, remarks)
        if len(values) >= FEWEST_MONTHS:
            found[code] = values
            notes += [f"{indicator.name}: {remark}." for remark in remarks]
        else:
            reasons.append(
                f"{indicator.name}: the sample is too short, with {len(values)} months in which "
                f"{FEWEST_COUNTRIES} of the countries report; {FEWEST_MONTHS} are needed."
            )
    if not found:
        raise DataError(" ".join(["No indicator can be computed.", *data.problems, *reasons]))
    notes[:0] = [f"Left out. {reason}" for reason in reasons]
    return found


def _without_dropouts(
    values: pd.DataFrame, counted: Mapping[str, int], remarks: list[str]
) -> pd.DataFrame:
    """Keep countries that, once they count and start to report, do so in every month to the end."""
    values = values.dropna(axis=1, how="all")
    if absent := [geo for geo in counted if geo not in values]:
        remarks.append(f"no data for {countries.names(absent)}")
    values = values[[geo for geo in values if geo in counted]]
    due = np.greater_equal.outer(values.index.year.to_numpy(), [counted[geo] for geo in values])
    values = values.where(due).dropna(axis=1, how="all")
    if values.empty:
        return values.iloc[:0]
    ends = values.apply(pd.Series.last_valid_index).sort_values()
    usual_end = ends.iloc[len(ends) // 2]
    for geo in list(values):
        seen = np.flatnonzero(np.isfinite(values[geo].to_numpy()))
        longest_gap = np.diff(seen).max(initial=1) - 1
        country = countries.name(geo)
        if ends[geo] < usual_end - LONGEST_WAIT:
            remarks.append(f"{country} is left out, as it stops in {periods.in_words(ends[geo])}")
            values = values.drop(columns=geo)
        elif longest_gap > LONGEST_FILLED_GAP:
            remarks.append(f"{country} is left out, as it has a gap of {longest_gap} months")
            values = values.drop(columns=geo)
        elif longest_gap:
            column = values[geo].iloc[seen[0] : seen[-1]]
            gaps = [periods.in_words(month) for month in column.index[column.isna()]]
            remarks.append(f"{country} is interpolated in {listing(gaps)}")
    if values.empty:
        return values.iloc[:0]
    values = values.interpolate(limit_area="inside").loc[: ends[values.columns].min()]
    values = values[values.count(axis=1) >= FEWEST_COUNTRIES].dropna(axis=1, how="all")
    starts = {geo: values[geo].first_valid_index() for geo in values}
    if joined := [
        f"{countries.name(geo)} ({start.year})"
        for geo, start in starts.items()
        if start > values.index[0] and (start - 1).year >= counted[geo]
    ]:
        remarks.append(f"late starts, which can shift the level: {listing(joined)}")
    return values


def gdp_weights(
    data: Dataset, series: dict[str, pd.DataFrame], notes: list[str]
) -> pd.DataFrame | None:
    """Monthly shares in nominal GDP, carried to both ends; None if a country has no GDP."""
    geos = sorted({geo for values in series.values() for geo in values})
    gdp = data.wide("nominal_gdp", geos) if data.has("nominal_gdp") else pd.DataFrame()
    if lacking := [geo for geo in geos if geo not in gdp or not (gdp[geo] > 0).any()]:
        who = f" for {countries.names(lacking)}" if len(lacking) < len(geos) else ""
        notes.append(f"No GDP-weighted measure: the data has no {describe('nominal_gdp')}{who}.")
        return None
    # Shares are carried, not levels, so that a country whose GDP ends early does not shrink.
    gdp = gdp.where(gdp > 0)
    complete = gdp.dropna()
    sizes = complete if len(complete) else gdp.ffill().bfill()
    months = pd.period_range(
        min(values.index[0] for values in series.values()),
        max(values.index[-1] for values in series.values()),
    )
    rows = sizes.index.asfreq("M", "start").searchsorted(months, side="right") - 1
    if months[-1] > sizes.index[-1].asfreq("M", "end"):
        notes.append(f"GDP weights after {periods.in_words(sizes.index[-1])} are carried forward.")
    return sizes.div(sizes.sum(axis=1), axis=0).iloc[np.maximum(rows, 0)].set_axis(months)
