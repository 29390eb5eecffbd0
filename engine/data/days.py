"""Make months of days, weeks or the dates on which a rate changed."""

from datetime import date

import numpy as np
import pandas as pd

from engine import countries
from engine.data.catalogue import Entry
from engine.data.readers import Choices
from engine.data.readers.choices import choose, some
from engine.errors import DataError

_WEEKEND = 3
"""Days that markets may be closed at either end of a month."""
_FORTNIGHT = 14
_HOW = {
    "mean": "Values are averaged by month.",
    "last": "The last value of each month is taken.",
    "compounded": "Returns are compounded over each month.",
}


def as_months(
    rows: pd.DataFrame, entry: Entry | None, name: str, choices: Choices, notes: list[str]
) -> pd.DataFrame:
    """Dated rows as months. A series that is not in the catalogue is averaged."""
    days = pd.to_datetime(rows["period"], format="%Y-%m-%d")
    gaps = days.groupby(rows["geo"]).diff().dt.days
    rows = rows.assign(period=rows["period"].str[:7])
    how = entry.days if entry else "mean"
    if how == "last" and _are_changes(rows, days, gaps):
        return _in_force(rows, choices, notes)
    if not gaps.median() <= _FORTNIGHT:
        return _one_a_month(rows, name, choices)
    if entry and entry.kind in ("rate", "score") and choices.get("zeros") != "keep":
        rows = _without_holidays(rows, days, notes)
    groups = rows.assign(before=days.dt.day - 1, after=days.dt.days_in_month - days.dt.day).groupby(
        ["geo", "period"]
    )
    months = groups[["before", "after"]].min().assign(value=combined(rows, how)).reset_index()
    slack = gaps.median() + _WEEKEND
    whole = (months["after"] <= slack) & ((how == "last") | (months["before"] <= slack))
    whole &= months["period"] != date.today().isoformat()[:7]
    if not whole.any():
        raise DataError(f"{name} has daily or weekly values, but for no complete month.")
    notes.append(_HOW[how])
    if not whole.all():
        notes[-1] += f" Incomplete months are left out: {some(months['period'][~whole].unique())}."
    return months.loc[whole, ["geo", "period", "value"]]


def combined(rows: pd.DataFrame, how: str) -> pd.Series:
    """One value for each place and period, of rows that are in the order of time."""
    keys = [rows["geo"], rows["period"]]
    if how == "compounded":
        return (100 * (1 + rows["value"] / 100).groupby(keys).prod() - 100).round(10)
    return rows["value"].groupby(keys).agg(how)


def _one_a_month(rows: pd.DataFrame, name: str, choices: Choices) -> pd.DataFrame:
    if not (again := rows.duplicated(["geo", "period"])).any():
        return rows
    geo, month = rows.loc[again.idxmax(), ["geo", "period"]]
    problem = f"{name}: {countries.name(geo)} has two dates in {month}, but one in other months."
    keep = choose(choices, "duplicates", ["first", "last"], problem)
    return rows.drop_duplicates(["geo", "period"], keep=keep)


def _are_changes(rows: pd.DataFrame, days: pd.Series, gaps: pd.Series) -> bool:
    """Whether the dates are those of decisions, rather than a calendar's."""
    day, left = days.dt.day, days.dt.days_in_month - days.dt.day
    if day.max() - day.min() <= _WEEKEND or left.max() <= _WEEKEND:
        return False
    changed = (rows["value"].groupby(rows["geo"]).diff().dropna() != 0).mean()
    return bool(gaps.median() > _FORTNIGHT or (gaps.max() > 31 and changed > 0.5))


def _in_force(rows: pd.DataFrame, choices: Choices, notes: list[str]) -> pd.DataFrame:
    """The rate at each month's end. Nothing says how long the last one held, unless `end` does."""
    rates = combined(rows, "last").unstack("geo")
    latest = str(np.datetime64(date.today(), "M") - 1)
    last = latest if "end" in choices else min(rates.index[-1], latest)
    months = np.arange(np.datetime64(rates.index[0]), np.datetime64(last) + 1).astype(str)
    notes.append(
        "The dates are read as changes of the rate, and each rate holds until the next. To carry "
        f"the last one beyond {rates.index[-1]}, choose an end, such as end={latest}."
    )
    rates = rates.reindex(pd.Index(months, name="period", dtype=str)).ffill()
    return rates.stack().dropna().rename("value").reset_index()[["geo", "period", "value"]]


def _without_holidays(rows: pd.DataFrame, days: pd.Series, notes: list[str]) -> pd.DataFrame:
    """A few zeros between two like values that are far from zero stand for closed markets."""
    zero = rows["value"] == 0
    if not zero.any():
        return rows
    others = rows["value"].mask(zero).groupby(rows["geo"])
    before, after = others.ffill(), others.bfill()
    before, after = before.fillna(after), after.fillna(before)
    run = zero.groupby([rows["geo"], (~zero).cumsum()]).transform("sum")
    usual_step = rows["value"].mask(zero).groupby(rows["geo"]).diff().abs().quantile(0.9)
    far = np.minimum(before.abs(), after.abs()) > max(5 * usual_step, 0.1)
    holiday = zero & (run <= _WEEKEND + 1) & (before * after > 0) & far
    if holiday.any():
        notes.append(
            f"Lone zeros are read as holidays and left out: "
            f"{some(days[holiday].dt.strftime('%Y-%m-%d').unique())}. To keep them, choose "
            "zeros=keep."
        )
    return rows[~holiday]
