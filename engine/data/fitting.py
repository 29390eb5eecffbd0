"""Fit what a file gave to a series of the catalogue: its places, its periods, its outturns."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.catalogue import CATALOGUE, describe
from engine.data.days import as_months
from engine.data.readers import Ambiguous, Choices, Reading
from engine.data.readers.choices import answer, some
from engine.errors import DataError, SettingsError

_FORECAST = r"(?i)[bdep]*f[bdep]*(?::.*)?|forecast.*|projection.*|prognos.*"


def fit(reading: Reading, series: str, choices: Choices, notes: list[str]) -> pd.DataFrame:
    """The columns geo, period and value of a series, with only the places that it covers."""
    if "end" not in choices:
        reading = replace(reading, rows=_without_flagged_forecasts(reading.rows, notes))
    rows = placed(reading, series)
    if answer(choices, "zeros", ["missing", "keep"]) != "keep":
        rows = _without_impossible_zeros(rows, series, notes)
    rows = as_periods(rows, series, reading.name, choices, notes)
    regional = CATALOGUE[series].covers == "regions"
    sizes = rows["geo"].str.len()
    wanted = (sizes == 4) & ~rows["geo"].str.endswith("ZZ") if regional else sizes == 2
    kind = "NUTS 2 regions" if regional else "countries"
    if not wanted.any():
        raise DataError(f"{reading.name} has no {kind}, which {describe(series)} is for.")
    if not wanted.all():
        notes.append(f"Left out, as they are not {kind}: {some(rows['geo'][~wanted].unique())}.")
    rows = _within_span(rows[wanted], choices)
    if "end" not in choices:
        rows = _without_recent_years(rows, notes) if regional else _without_the_future(rows, notes)
    if rows.empty:
        raise DataError(
            f"{reading.name} has no values in the years that are kept. Forecasts are kept only if "
            "you choose an end."
        )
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
        months.append(as_months(rows[dated], CATALOGUE.get(series), name, choices, notes))
    found = pd.concat(months)
    if found.empty:
        raise DataError(f"{name} has values for no month that has ended.")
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


def _without_impossible_zeros(rows: pd.DataFrame, series: str, notes: list[str]) -> pd.DataFrame:
    """No price or index is zero: FRED's old workbooks mark holidays so, and the OECD gaps."""
    zero = rows["value"] == 0
    if CATALOGUE[series].kind not in ("index", "price") or not zero.any() or zero.all():
        return rows
    notes.append(
        f"Zeros are read as missing, since this series cannot be zero: "
        f"{some(rows['period'][zero].unique())}. To keep them, choose zeros=keep."
    )
    return rows[~zero]


def _without_flagged_forecasts(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Forecasts come last. An F before other flags, or on every value, may mean final."""
    flagged = rows["flag"].str.fullmatch(_FORECAST)
    if not flagged.any():
        return rows
    if flagged.all():
        notes.append("Every value is flagged F, which may mean forecast. They are kept.")
        return rows
    trailing = flagged[::-1].groupby(rows["geo"]).cummin()[::-1].astype(bool)
    if trailing.any():
        found = sorted(rows["period"][trailing].unique())
        notes.append(
            f"Left out, as the file marks them as forecasts: {some(found)}. {_keeping(found)}"
        )
    return rows[~trailing]


def _without_the_future(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A survey may tell of the month or quarter under way, but nothing of the year."""
    now = pd.Timestamp(date.today())
    recent = rows["period"][rows["period"].str[:4] >= str(now.year)].unique()
    found = sorted(p for p in recent if len(p) == 4 or periods.parse(p).start_time > now)
    if found:
        notes.append(
            f"Left out as forecasts, since they are not over yet: {some(found)}. The periods just "
            f"before may be forecasts too. {_keeping(found)}"
        )
    return rows[~rows["period"].isin(found)]


def _keeping(found: list[str]) -> str:
    return f"To keep them, choose end={found[-1][:7]}."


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


def _without_recent_years(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """ARDECO carries its series on with forecasts, and does not mark them."""
    last = last_regional_year(date.today())
    known = rows["period"].str[:4] <= str(last)
    if not known.all():
        notes.append(
            f"Years after {last} are left out as forecasts, since regional accounts go no further; "
            "in an older release they begin earlier."
        )
    return rows[known]
