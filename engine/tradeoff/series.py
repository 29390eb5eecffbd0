"""Each country's output gap, inflation and interest rate."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.data.transforms import log_growth
from engine.errors import DataError
from engine.tradeoff import groups
from engine.tradeoff.settings import SHADOW_RATES, Settings

GDP, PRICES, SHORT_RATE = "oecd_real_gdp", "oecd_cpi", "oecd_short_rate"
STRESS = "financial_stress_index"
INPUTS = (GDP, PRICES, SHORT_RATE, "shadow_rate_krippner", "shadow_rate_wu_xia", STRESS)
VARIABLES = ("output_gap", "inflation", "interest_rate")

AHEAD, FILTER_LAGS = 8, 4
LOWER_BOUND = 1.0
"""Below this three-month rate, in %, a lower shadow rate stands in."""
LONGEST_GAP = 2
FEWEST_QUARTERS = 40


def country_series(
    data: Dataset, geos: Sequence[str], settings: Settings, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Quarters x variables without gaps, from the VAR's first lag on. The US is always there."""
    wanted = sorted({*geos, groups.WORLD})
    gdp, prices, short = (_read(data, name, wanted, notes) for name in (GDP, PRICES, SHORT_RATE))
    rates = _with_shadow_rate(data, short, settings, notes)
    inflation = log_growth(prices, 4) - settings.inflation_target
    stress = _read(data, STRESS, wanted, notes) if settings.financial_stress else pd.DataFrame()
    first, last = settings.span("Q")
    lead_in = first and first - settings.lags
    levels = 100 * np.log(gdp.where(gdp > 0))
    levels = levels.loc[lead_in and lead_in - (AHEAD + FILTER_LAGS - 1) : last]

    found: dict[str, pd.DataFrame] = {}
    refused: dict[str, list[str]] = {}
    for geo in wanted:
        try:
            for name, frame in {GDP: gdp, PRICES: prices, SHORT_RATE: short}.items():
                if geo not in frame:
                    raise DataError(f"there is no {name}")
            level = _stretch(levels[[geo]], settings)[geo]
            gap = hamilton_gap(level) if settings.output_gap == "hamilton" else hp_gap(level)
            columns = dict(zip(VARIABLES, (gap, inflation[geo], rates[geo]), strict=True))
            if geo in stress and stress[geo].loc[first:last].std() > 0:
                columns["financial_stress"] = stress[geo]
            found[geo] = _stretch(pd.DataFrame(columns).sort_index().loc[lead_in:last], settings)
            if (flat := found[geo].std() < 1e-8).any():
                raise DataError(f"the {flat.idxmax().replace('_', ' ')} never varies")
        except DataError as reason:
            found.pop(geo, None)
            refused.setdefault(str(reason), []).append(geo)

    lines = [f"{countries.names(who)}, where {why}" for why, who in refused.items()]
    if groups.WORLD not in found:
        why = next(why for why, who in refused.items() if groups.WORLD in who)
        raise DataError(f"Every country's VAR needs the United States, where {why}.")
    if lack := groups.shortage([geo for geo in geos if geo in found]):
        raise DataError(f"{lack}, after leaving out {'; '.join(lines)}.")
    notes.extend(f"Left out: {line}." for line in lines)
    if settings.financial_stress:
        calm = [geo for geo in geos if geo in found and "financial_stress" not in found[geo]]
        if len(calm) == len(found.keys() & set(geos)):
            raise DataError(f"{STRESS} varies for none of the chosen countries in the sample.")
        if calm:
            notes.append(f"There is no financial stress index for {countries.names(calm)}.")
    return found


def hamilton_gap(level: pd.Series) -> pd.Series:
    """What four quarters' levels, two years earlier, failed to predict (Hamilton 2018)."""
    past = pd.concat([level.shift(AHEAD + lag) for lag in range(FILTER_LAGS)], axis=1).dropna()
    design, target = (past - past.mean()).to_numpy(), level[past.index]
    target = target - target.mean()
    return target - design @ np.linalg.lstsq(design, target.to_numpy())[0]


def hp_gap(level: pd.Series) -> pd.Series:
    """The Hodrick-Prescott cycle."""
    from statsmodels.tsa.filters.hp_filter import hpfilter  # slow to import, and optional

    return pd.Series(hpfilter(level.to_numpy(), 1600)[0], level.index)


def _read(data: Dataset, name: str, geos: Sequence[str], notes: list[str]) -> pd.DataFrame:
    """Quarterly values, with short gaps bridged."""
    frame = data.wide(name, geos, "Q")
    for geo in frame.columns[(frame.isna() & frame.ffill().notna() & frame.bfill().notna()).any()]:
        missing = frame[geo].isna()
        short = missing.groupby((~missing).cumsum()).transform("sum") <= LONGEST_GAP
        bridged = frame[geo].interpolate(limit_area="inside").where(~missing | short)
        if count := bridged.count() - frame[geo].count():
            notes.append(f"{countries.name(geo)}: {count} of {name}'s quarters are interpolated.")
        frame[geo] = bridged
    return frame


def _stretch(frame: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The unbroken run of complete quarters in which the euro starts."""
    complete, euro = frame.notna().all(axis=1), settings.first_euro_quarter
    if not (complete.get(euro, False) and complete.get(euro - 1, False)):
        raise DataError(f"the series are too short: they do not span {periods.in_words(euro)}")
    run = (~complete).cumsum()
    kept = frame[complete & (run == run[euro])]
    if len(kept) < (needed := FEWEST_QUARTERS + settings.lags):
        raise DataError(f"the series are too short: {len(kept)} usable quarters of {needed} needed")
    return kept


def _with_shadow_rate(
    data: Dataset, short: pd.DataFrame, settings: Settings, notes: list[str]
) -> pd.DataFrame:
    """The three-month rate, with the shadow rate standing in at the lower bound."""
    if settings.shadow_rate == "none" or short.empty:
        return short
    name, words = f"shadow_rate_{settings.shadow_rate}", SHADOW_RATES[settings.shadow_rate]
    if not data.has(name):
        notes.append(
            f"The data has no shadow rate ({name}), so the three-month rate is used throughout. "
            "It misses the easing that central banks delivered at the lower bound."
        )
        return short
    shadows = data.wide(name, [*short, "EA"], "Q").reindex(short.index)
    rates, uncovered = short.copy(), []
    for geo in short:
        shadow = shadows.get(geo, pd.Series(np.nan, short.index))
        if groups.group_of(geo) != "control" and "EA" in shadows:
            shadow = shadow.fillna(shadows["EA"].loc["1999":])
        bound = short[geo] < LOWER_BOUND
        rates[geo] = short[geo].mask(bound & (shadow < short[geo]), shadow)
        if (final := shadow.last_valid_index()) is None:
            if bound.loc[slice(*settings.span("Q"))].any():
                uncovered.append(geo)
        elif rates.at[final, geo] < short.at[final, geo]:
            # Falling back on the three-month rate would look like a sudden tightening.
            rates[geo] = rates[geo].mask(bound & (short.index > final))
    if uncovered:
        notes.append(
            f"{words} does not cover {countries.names(uncovered)}, where the three-month rate is "
            "used at the lower bound too."
        )
    return rates
