"""Fit what a file gave to a series of the catalogue: its places, and periods for dates."""

from datetime import date

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.catalogue import CATALOGUE, describe
from engine.data.readers import Ambiguous, Choices, Reading
from engine.data.readers.choices import choose, some
from engine.errors import DataError, SettingsError

END_OF_MONTH = {"policy_rate"}
"""Series that are taken on a month's last day. All others are averaged over it."""
_WEEKEND = 3
"""Days that markets may be closed at either end of a month."""


def fit(reading: Reading, series: str, choices: Choices, notes: list[str]) -> pd.DataFrame:
    """The columns geo, period and value of a series, with only the places that it covers."""
    rows = as_periods(placed(reading, series), series, reading.name, choices, notes)
    regional = CATALOGUE[series].covers == "regions"
    sizes = rows["geo"].str.len()
    wanted = (sizes == 4) & ~rows["geo"].str.endswith("ZZ") if regional else sizes == 2
    kind = "NUTS 2 regions" if regional else "countries"
    if not wanted.any():
        raise DataError(f"{reading.name} has no {kind}, which {describe(series)} is for.")
    if not wanted.all():
        notes.append(f"Left out, as they are not {kind}: {some(rows['geo'][~wanted].unique())}.")
    rows = _within_span(rows[wanted], choices)
    if regional and "end" not in choices:
        rows = _without_forecasts(rows, notes)
    if rows.empty:
        raise DataError(f"{reading.name} has no values in the years that are kept.")
    return rows.reset_index(drop=True)


def placed(reading: Reading, series: str) -> pd.DataFrame:
    """A reading's rows. Where its file names no place, only a euro-area series implies one."""
    rows = reading.rows[["geo", "period", "value"]]
    if (rows["geo"] != "").all():
        return rows
    if series in CATALOGUE and CATALOGUE[series].covers != "euro area":
        options = ["EA", *(geo for geo in countries.NAMES if geo != "EA")]
        raise Ambiguous(f"{reading.name} does not say whose values these are.", "geo", options)
    return rows.assign(geo="EA")


def as_periods(
    rows: pd.DataFrame, series: str, name: str, choices: Choices, notes: list[str]
) -> pd.DataFrame:
    """Rows whose dates have become months, quarters or years, by their spacing."""
    usual = CATALOGUE[series].frequency if series in CATALOGUE else "M"
    dated = rows["period"].str.len() == 10
    # A quarterly series may be labelled with the first or last month of each quarter.
    loose = dated | (rows["period"].str.fullmatch(r"\d{4}-\d\d") & (usual != "M"))
    if not loose.any():
        return rows
    months = [rows[loose & ~dated]]
    if dated.any():
        months.append(_monthly(rows[dated], series, name, choices, notes))
    found = pd.concat(months)
    distinct = periods.index(found["period"].unique())
    step = int(np.gcd.reduce(np.diff(np.sort(distinct.asi8)))) if len(distinct) > 1 else 0
    frequency = usual if not step else "Y" if step % 12 == 0 else "Q" if step % 3 == 0 else "M"
    if frequency != "M":
        labels = dict(
            zip(found["period"].unique(), periods.labels(distinct.asfreq(frequency)), strict=True)
        )
        found["period"] = found["period"].map(labels)
        notes.append(f"Dates are read as {'years' if frequency == 'Y' else 'quarters'}.")
    return pd.concat([rows[~loose], found]).sort_values(["geo", "period"], ignore_index=True)


def last_regional_year(today: date) -> int:
    """Regional accounts for a year appear in February two years later."""
    return today.year - 2 - (today.month < 3)


def _monthly(
    rows: pd.DataFrame, series: str, name: str, choices: Choices, notes: list[str]
) -> pd.DataFrame:
    days = pd.to_datetime(rows["period"], format="%Y-%m-%d")
    gap = days.groupby(rows["geo"]).diff().dt.days.median()
    rows = rows.assign(period=rows["period"].str[:7])
    if not gap <= 14:
        if not (again := rows.duplicated(["geo", "period"])).any():
            return rows
        geo, month = rows.loc[again.idxmax(), ["geo", "period"]]
        problem = (
            f"{name}: {countries.name(geo)} has two dates in {month}, but one in other months."
        )
        keep = choose(choices, "duplicates", ["first", "last"], problem)
        return rows.drop_duplicates(["geo", "period"], keep=keep)
    at_end = series in END_OF_MONTH
    months = (
        rows.assign(before=days.dt.day - 1, after=days.dt.days_in_month - days.dt.day)
        .groupby(["geo", "period"], as_index=False)
        .agg({"value": "last" if at_end else "mean", "before": "min", "after": "min"})
    )
    slack = gap + _WEEKEND
    whole = (months["after"] <= slack) & (at_end | (months["before"] <= slack))
    whole &= months["period"] != date.today().isoformat()[:7]
    how = "The last value of each month is taken." if at_end else "Values are averaged by month."
    if not whole.any():
        raise DataError(f"{name} has daily or weekly values, but for no complete month.")
    partial = months["period"][~whole].unique()
    notes.append(how + f" Incomplete months are left out: {some(partial)}." * (len(partial) > 0))
    return months.loc[whole, ["geo", "period", "value"]]


def _within_span(rows: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    if "start" not in choices and "end" not in choices:
        return rows
    try:
        first = periods.parse(periods.normalise(choices.get("start", "1800"))).start_time
        last = periods.parse(periods.normalise(choices.get("end", "2199"))).end_time
    except ValueError as error:
        raise SettingsError(f"start and end: {error}.") from None
    spans = {text: periods.parse(text) for text in rows["period"].unique()}
    kept = [text for text, span in spans.items() if first <= span.start_time <= last]
    return rows[rows["period"].isin(kept)]


def _without_forecasts(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """ARDECO carries its series on with forecasts, and does not mark them."""
    last = last_regional_year(date.today())
    known = rows["period"].str[:4] <= str(last)
    if not known.all():
        notes.append(
            f"Years after {last} are left out as forecasts, since regional accounts go no further; "
            "in an older release they begin earlier."
        )
    return rows[known]
