"""The quarterly observations that the model runs on."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.catalogue import describe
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
"""What the estimate rests on."""

PRESAMPLE = 2
"""Quarters without observations that hold the first lags."""
EARLIEST = pd.Period("1995Q1")
FEWEST_QUARTERS = 24
INFLATION_TARGET = 2.0
FULL_COVERAGE = 0.9
"""With less of the members' GDP, the countries are said to stand in for the euro area."""
FEWEST_SPREADS = 32
"""Quarters: about one business cycle, so that a term spread is seen both steep and flat."""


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
    usual_spread: Floats
    """By country alone: the centre of its first term premium's prior; see `_usual_spread`."""
    coverage: float
    """These countries' share of all the members' GDP."""

    def until(self, last: int) -> "Sample":
        """Without the quarters after this one."""
        timeless = {"geos", "lower_bound", "usual_spread", "coverage"}
        by_quarter = {field.name for field in fields(self)} - timeless
        return replace(self, **{name: getattr(self, name)[: last + 1] for name in by_quarter})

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
    """The sample, and notes on what was left out of it or carried forward."""
    rate = data.series("policy_rate", "EA", "Q").dropna()
    calendar = pd.period_range(EARLIEST - 8, max(rate.index.union([EARLIEST])))
    frames = {name: _quarterly(data, name, calendar) for name in (*COUNTRY_SERIES, "nominal_gdp")}
    series = _observations(frames)
    quarters = _span(series, rate, settings)
    notes: list[str] = []
    size = _sizes(frames, quarters[-1], settings, notes)
    geos = list(_usable([frame.loc[quarters] for frame in series], size, settings, notes))
    if (covered := size[geos].iloc[-1].sum() / size.iloc[-1].sum()) < FULL_COVERAGE:
        notes.append(
            f"These countries make up {covered:.0%} of the members' GDP. Their average stands in "
            "for the euro area, in the charts and in the policy rule."
        )
    if data.has("inflation_expectations", "EA"):
        survey = data.series("inflation_expectations", "EA", "Q")
    else:
        survey = rate * np.nan
        notes.append("There is no survey of expectations: trend inflation rests on prices alone.")
    years = countries.ENTRY_YEAR.items()
    member = pd.DataFrame({geo: calendar.year >= year for geo, year in years}, calendar)
    annual = log_growth(frames["core_hicp"], 4)
    shares = (size * member).where(annual.notna())
    padded = pd.period_range(quarters[0] - PRESAMPLE, quarters[-1])
    sizes = size.loc[padded, geos].to_numpy()

    def cut(values: pd.DataFrame | pd.Series) -> Floats:
        return np.array(values.reindex(quarters).reindex(padded), dtype=float)

    sample = Sample(
        padded,
        tuple(geos),
        growth=cut(series[0][geos]),
        unemployment=cut(series[1][geos]),
        inflation=cut(series[2][geos]),
        yields=cut(series[3][geos]),
        size=sizes / sizes.sum(axis=1, keepdims=True),
        member=member.loc[padded, geos].to_numpy(),
        policy_rate=cut(rate),
        expectations=cut(survey),
        area_inflation=cut((annual * shares).sum(axis=1, min_count=1) / shares.sum(axis=1)),
        lower_bound=settings.lower_bound,
        usual_spread=_usual_spread(series[3].loc[quarters, geos], rate, settings.lower_bound),
        coverage=float(covered),
    )
    _check(sample)
    return sample, notes


def _usual_spread(yields: pd.DataFrame, rate: pd.Series, lower_bound: float) -> Floats:
    """The median yield less the policy rate while that is above its bound; NaN if seldom seen."""
    spreads = yields.sub(rate[rate > lower_bound], axis=0)
    return np.asarray(spreads.median().where(spreads.count() >= FEWEST_SPREADS), float)


def _check(sample: Sample) -> None:
    """Refuse rates in other units, and a sample that cannot show the policy rule."""
    for name, values, places in (
        ("unemployment_rate", sample.unemployment, sample.geos),
        ("yield_10y", sample.yields, sample.geos),
        ("policy_rate", sample.policy_rate[:, None], ("EA",)),
        ("inflation_expectations", sample.expectations[:, None], ("EA",)),
    ):
        if len(found := np.argwhere(np.abs(values) > 100)):
            quarter, place = found[0]
            raise DataError(
                f"{describe(name)} is {values[quarter, place]:,.0f} for "
                f"{countries.name(places[place])} in {periods.in_words(sample.quarters[quarter])}, "
                "but must be in percent."
            )
    if np.isnan(sample.area_inflation).all():
        raise DataError("The policy rule needs the members' core consumer prices (core_hicp).")
    if (sample.ruled & ~sample.latent_rate).sum() < 8:
        raise DataError(
            "The policy rule needs at least 8 quarters in which one of these countries uses the "
            "euro and the policy rate is above its lower bound."
        )


def _quarterly(data: Dataset, name: str, calendar: pd.PeriodIndex) -> pd.DataFrame:
    """Every member's series. Two months of yields are enough: Greece's market once closed."""
    members = list(countries.ENTRY_YEAR)
    frame = data.wide(name, members, "Q") if data.has(name) else pd.DataFrame()
    frame = frame.reindex(calendar, columns=members).astype(float)
    if name == "yield_10y" and frame.notna().any(axis=None):
        rows = data.rows(name)
        rows = rows[rows["period"].str.fullmatch(r"\d{4}-\d\d")]
        quarter = periods.index(rows["period"]).asfreq("Q")
        months = rows.groupby([quarter, "geo"])["value"].agg(["mean", "count"])
        frame = frame.fillna(months["mean"].where(months["count"] >= 2).unstack())
    return frame


def _observations(frames: dict[str, pd.DataFrame]) -> list[pd.DataFrame]:
    """The `COUNTRY_SERIES` as the model sees them. As in the paper, a country's sample starts
    with its unemployment rate, unless that is missing or short."""
    unemployment = frames["unemployment_rate"]
    begun = unemployment.notna().cummax() | (unemployment.count() <= frames["real_gdp"].count() / 2)
    inflation = (4 * log_growth(frames["core_hicp"], 1)).where(begun).apply(_adjusted)
    series = (log_growth(frames["real_gdp"], 1), unemployment, inflation, frames["yield_10y"])
    if not any(frame.notna().any(axis=None) for frame in series):
        missing = listing(list(COUNTRY_SERIES), "or")
        raise DataError(f"The data has no {missing} for any member of the euro area.")
    return [frame.where(begun) for frame in series]


def _sizes(
    frames: dict[str, pd.DataFrame], last: pd.Period, settings: Settings, notes: list[str]
) -> pd.DataFrame:
    """Nominal GDP, or real GDP where there is none. Shares are carried beyond a series' ends."""
    size, real = (frames[name].where(lambda gdp: gdp > 0) for name in ("nominal_gdp", "real_gdp"))
    by_volume = size.columns[size.isna().all() & real.notna().any()]
    size[by_volume] = real[by_volume]
    if chosen := [geo for geo in by_volume if geo in settings.countries]:
        notes.append(f"Weighted by real GDP, for want of nominal GDP: {countries.names(chosen)}.")
    if (end := size.last_valid_index()) is not None and end < last - 1:
        notes.append(f"The GDP weights of {periods.in_words(end)} are carried forward.")
    # A country without a value grows as the others do.
    trend = np.exp(np.log(size).diff().median(axis=1).fillna(0).cumsum())
    return size.div(trend, axis=0).ffill().bfill()


def _adjusted(inflation: pd.Series) -> pd.Series:
    """Less a seasonal pattern that may drift (robust STL). Under three years cannot be adjusted."""
    from statsmodels.tsa.seasonal import STL  # a second to import, which a page need not wait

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
