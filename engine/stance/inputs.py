"""The quarterly observations that the model runs on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.tsa.seasonal import STL

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.data.transforms import log_growth
from engine.errors import DataError
from engine.numerics.jit import Booleans, Floats
from engine.stance.settings import Settings
from engine.wording import listing

COUNTRY_SERIES = {
    "real_gdp": "real GDP",
    "unemployment_rate": "unemployment",
    "core_hicp": "core inflation",
    "yield_10y": "bond yields",
}
INPUTS = (*COUNTRY_SERIES, "nominal_gdp", "policy_rate", "inflation_expectations")

PRESAMPLE = 2
"""Quarters without observations that hold the first lags."""
EARLIEST = pd.Period("1995Q1")
FEWEST_QUARTERS = 24
INFLATION_TARGET = 2.0


@dataclass(frozen=True)
class Sample:
    """Arrays of quarters, or of quarters x countries, presample included. NaN is not observed."""

    quarters: pd.PeriodIndex
    geos: tuple[str, ...]
    growth: Floats
    """Of real GDP, 100 x the log difference."""
    unemployment: Floats
    inflation: Floats
    """Core, seasonally adjusted, at an annual rate."""
    yields: Floats
    size: Floats
    """Nominal GDP, as a share of these countries' total."""
    member: Booleans
    policy_rate: Floats
    expectations: Floats
    area_inflation: Floats
    """Of the members together, over four quarters."""
    lower_bound: float

    @property
    def observed(self) -> dict[str, Booleans]:
        """Where each of the countries' series has a value."""
        series = (self.growth, self.unemployment, self.inflation, self.yields)
        return dict(zip(COUNTRY_SERIES, map(np.isfinite, series), strict=True))

    @property
    def weights(self) -> Floats:
        """Shares in the members' GDP; while none is a member, in all the countries' GDP."""
        size = self.size * (self.member | ~self.member.any(axis=1, keepdims=True))
        return np.asarray(size / size.sum(axis=1, keepdims=True))

    @property
    def has_rate(self) -> Booleans:
        """From the first policy rate on."""
        return np.logical_or.accumulate(np.isfinite(self.policy_rate))

    @property
    def latent_rate(self) -> Booleans:
        """Where the rate that counts is not seen: at the lower bound, or in a gap."""
        return self.has_rate & ~(self.policy_rate > self.lower_bound)

    @property
    def ruled(self) -> Booleans:
        """Where the policy rule applies."""
        last_rate = np.concatenate([[False], self.has_rate[:-1]])
        return np.asarray(last_rate & np.isfinite(self.area_inflation) & self.member.any(axis=1))


def prepare(data: Dataset, settings: Settings) -> tuple[Sample, list[str]]:
    """The sample, and notes on the countries that are not in it."""
    rate = data.series("policy_rate", "EA", "Q").dropna()
    frames = {name: _quarterly(data, name) for name in (*COUNTRY_SERIES, "nominal_gdp")}
    size = frames["nominal_gdp"].where(lambda gdp: gdp > 0)
    notes = []
    if lacking := [geo for geo in settings.countries if geo in size and size[geo].isna().all()]:
        size = size.assign(**{geo: frames["real_gdp"][geo].where(lambda v: v > 0) for geo in lacking})
    size = size.ffill().bfill()
    growth = log_growth(frames["real_gdp"], 1)
    inflation = 4 * log_growth(frames["core_hicp"], 1)
    series = [growth, frames["unemployment_rate"], inflation, frames["yield_10y"]]
    if not any(frame.notna().any(axis=None) for frame in series):
        raise DataError(f"The data has no {listing(list(COUNTRY_SERIES.values()), 'or')} by country.")
    # As in the paper, a country's sample starts with its unemployment rate.
    begun = series[1].notna().cummax() | series[1].isna().all()
    series[2] = inflation.where(begun).apply(_adjusted)
    series = [frame.where(begun) for frame in series]
    quarters = _span(series, rate, settings)
    geos = _usable([frame.reindex(quarters) for frame in series], size, settings, notes)
    if by_volume := [geo for geo in lacking if geo in geos]:
        notes.append(f"Weighted by real GDP, for want of nominal GDP: {countries.names(by_volume)}.")
    padded = pd.period_range(quarters[0] - PRESAMPLE, quarters[-1])

    def cut(frame: pd.DataFrame | pd.Series) -> Floats:
        chosen = frame[list(geos)] if frame.ndim == 2 else frame
        return np.array(chosen.reindex(quarters).reindex(padded), dtype=float)

    member = pd.DataFrame({g: size.index.year >= y for g, y in countries.ENTRY_YEAR.items()}, size.index)
    annual = log_growth(frames["core_hicp"], 4)
    shares = (size * member).where(annual.notna())
    area_inflation = (annual * shares).sum(axis=1, min_count=1) / shares.sum(axis=1)
    if area_inflation.reindex(quarters).count() < FEWEST_QUARTERS / 2:
        raise DataError("The policy rule needs the members' core consumer prices (core_hicp).")
    covered = size[list(geos)].iloc[-1].sum() / size.iloc[-1].sum()
    if covered < 0.9:
        notes.append(
            f"These countries make up {covered:.0%} of the members' GDP. Their average stands in "
            "for the euro area, in the charts and in the policy rule."
        )
    if data.has("inflation_expectations", "EA"):
        survey = data.series("inflation_expectations", "EA", "Q")
    else:
        survey = rate * np.nan
        notes.append("There is no survey of expectations, so trend inflation rests on prices alone.")
    sizes = size.loc[padded, list(geos)].to_numpy()
    sample = Sample(
        padded,
        geos,
        growth=cut(series[0]),
        unemployment=cut(series[1]),
        inflation=cut(series[2]),
        yields=cut(series[3]),
        size=sizes / sizes.sum(axis=1, keepdims=True),
        member=member.loc[padded, list(geos)].to_numpy(),
        policy_rate=cut(rate),
        expectations=cut(survey),
        area_inflation=cut(area_inflation),
        lower_bound=settings.lower_bound,
    )
    if (sample.ruled & ~sample.latent_rate).sum() < 8:
        raise DataError(
            "The policy rule needs at least 8 quarters in which one of these countries uses the "
            "euro and the policy rate is above its lower bound."
        )
    return sample, notes


def _quarterly(data: Dataset, name: str) -> pd.DataFrame:
    """Every member's series on one calendar. Two months of a rate are enough for a quarter."""
    members = list(countries.ENTRY_YEAR)
    frame = data.wide(name, members, "Q") if data.has(name) else pd.DataFrame()
    if name == "yield_10y" and not frame.empty:
        rows = data.rows(name)
        rows = rows[rows["period"].str.fullmatch(r"\d{4}-\d\d")]
        quarter = periods.index(rows["period"]).asfreq("Q")
        months = rows.groupby([quarter, "geo"])["value"].agg(["mean", "count"])
        frame = frame.fillna(months["mean"].where(months["count"] >= 2).unstack())
    last = frame.index.max() if len(frame) else EARLIEST
    return frame.reindex(pd.period_range(EARLIEST - 8, max(last, _FAR)), columns=members).astype(float)


_FAR = pd.Period("2199Q4")


def _adjusted(inflation: pd.Series) -> pd.Series:
    """Less a seasonal pattern that may drift (robust STL). Under three years cannot be adjusted."""
    if inflation.count() < 12:
        return inflation * np.nan
    whole = inflation.interpolate(limit_area="inside").dropna()
    seasonal = STL(whole.to_numpy(), period=4, seasonal=7, robust=True).fit().seasonal
    return inflation - pd.Series(seasonal, whole.index)


def _span(series: list[pd.DataFrame], rate: pd.Series, settings: Settings) -> pd.PeriodIndex:
    """From the first country's data to the last quarter with both a policy rate and some data."""
    first, last = settings.span("Q")
    geos = [geo for geo in settings.countries if geo in countries.ENTRY_YEAR]
    reported = pd.concat([frame[geos] for frame in series], axis=1).notna().any(axis=1)
    seen = reported[reported].loc[max(first or EARLIEST, EARLIEST) : last].index
    with_rate = seen.intersection(rate.index)
    if len(with_rate) < FEWEST_QUARTERS:
        raise DataError(
            f"The model needs {FEWEST_QUARTERS} quarters with a policy rate and data on euro "
            f"members; this sample has {len(with_rate)}."
        )
    return pd.period_range(seen.min(), with_rate.max())


def _usable(
    series: list[pd.DataFrame], size: pd.DataFrame, settings: Settings, notes: list[str]
) -> tuple[str, ...]:
    """The countries that can be estimated. Why the others cannot is added to `notes`."""
    usable, left_out = [], dict[str, list[str]]()
    for geo in settings.countries:
        if geo not in countries.ENTRY_YEAR:
            reason = "not a member of the euro area"
        elif size[geo].isna().all():
            reason = "no GDP to weight it by"
        elif sum(frame[geo].count() >= FEWEST_QUARTERS / 2 for frame in series) < 2:
            reason = f"fewer than two of {listing(list(COUNTRY_SERIES.values()))}"
        else:
            usable.append(geo)
            continue
        left_out.setdefault(reason, []).append(geo)
    reasons = [f"{countries.names(geos)} ({reason})" for reason, geos in left_out.items()]
    if len(usable) < settings.fewest_countries:
        raise DataError(
            f"The model needs {settings.fewest_countries} countries, but has to leave out "
            f"{'; '.join(reasons)}."
        )
    notes.extend(f"Left out: {reason}." for reason in reasons)
    return tuple(usable)
