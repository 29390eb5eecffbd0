"""New, revised and removed values, ranked by their size against each series' usual move."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine import countries
from engine.data.catalogue import CATALOGUE
from engine.data.contents import BOUNDARIES, COLUMNS, PANELS, Contents
from engine.data.dataset import Dataset
from engine.data.inventory import LABELS
from engine.data.panel import Panel
from engine.data.panel_series import INDICATORS
from engine.errors import DataError
from engine.wording import listing

FEWEST_FOR_REBASING = 6
REBASING_CLARITY = 10
"""A common factor is a new base if it is this many times what three quarters of values stray."""
LARGE_REBASING = 0.05
"""A series that is rescaled by more is usually adjusted anew too, which moves every value a little.
Only values that stray three times further than the others are then listed as revisions."""
_PLACE = ["series", "geo"]
_MOST_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class DataChanges:
    """The differences between two datasets."""

    table: pd.DataFrame
    """series, geo, period, before, after, kind, move and size, the largest first.

    `move` is a revision, or a new value's step from the one before: in per cent for levels, and
    otherwise in the series' unit. `size` is that in usual moves. Neither is given for a removed
    value, or for a new one that only fills in the past.
    """
    rebased: pd.DataFrame
    """series, geo, factor, scatter (the relative error allowed besides rounding) and values (how
    many it explains). The table leaves those values out."""
    compared: pd.DataFrame
    """series, geo, period, before (on the new base) and after, for every place that changed."""
    notes: tuple[str, ...]
    new_sources: Mapping[str, str]
    """By revised series whose providers are all new: who they are."""

    @property
    def empty(self) -> bool:
        """Whether nothing changed."""
        return self.table.empty and self.rebased.empty and not self.notes

    @cached_property
    def by_place(self) -> pd.DataFrame:
        """The largest change of each kind for a series and place, with count, first and last."""
        keys = [*_PLACE, "kind"]
        spans = self.table.groupby(keys)["period"].agg(count="size", first="min", last="max")
        return self.table.drop_duplicates(keys).join(spans, on=keys).reset_index(drop=True)


def compare_data(before: Dataset, after: Dataset, *, panels: bool = True) -> DataChanges:
    """Compare every series, and with `panels` every variable of the EA-MD-QD workbooks."""
    check_comparable(before, after)
    notes: list[str] = []
    old, new = _differing(before, after, panels, notes)
    rows = old.merge(new, "outer", COLUMNS[:3], suffixes=("_before", "_after"), sort=True)
    rows = rows.rename(columns={"value_before": "before", "value_after": "after"})
    rows["place"] = rows.groupby(_PLACE).ngroup()
    names = rows["series"].unique()
    positive = ~(rows[["before", "after"]] <= 0).any(axis=1)
    rows["level"] = rows["series"].isin([name for name in names if is_level(name)])
    rows["level"] &= positive.groupby(rows["place"]).transform("all")

    rows["factor"], rows["scatter"] = _base_factors(rows)
    rows["rescaled"] = rows["before"] * rows["factor"]
    revised = (rows["after"] - rows["rescaled"]).abs() > _tolerance(rows)
    kinds = {"new": rows["before"].isna(), "removed": rows["after"].isna(), "revised": revised}
    rows["kind"] = np.select(list(kinds.values()), list(kinds), "")
    rows["move"], rows["size"] = _moves(rows)

    changed = rows[rows["kind"] != ""].sort_values("size", ascending=False, kind="stable")
    table = changed[[*COLUMNS[:3], "before", "after", "kind", "move", "size"]]
    explained = rows[(rows["factor"] != 1) & (rows["kind"] == "")]
    rebased = explained.groupby(_PLACE, as_index=False).agg(
        factor=("factor", "first"), scatter=("scatter", "first"), values=("factor", "size")
    )
    touched = rows[rows["place"].isin(changed["place"]) | (rows["factor"] != 1)]
    compared = touched[[*COLUMNS[:3], "rescaled", "after"]].rename(columns={"rescaled": "before"})
    sources = _new_sources(before, after, table["series"][table["kind"] == "revised"].unique())
    return DataChanges(table.reset_index(drop=True), rebased, compared, tuple(notes), sources)


def check_comparable(before: Dataset, after: Dataset) -> None:
    """Refuse to set simulated figures against real ones."""
    if before.simulated != after.simulated:
        raise DataError(
            "Real data cannot be compared with the demo economy, whose numbers are simulated."
        )


def in_panel(series: str) -> bool:
    """Whether this names a variable of the panels, as `ea-md-qd/GDP` does."""
    return series.startswith(f"{PANELS}/")


def is_level(series: str) -> bool:
    """Whether its moves are told in per cent."""
    if in_panel(series):
        known = INDICATORS.get(series.partition("/")[2])
        return known is not None and known.change == "growth"
    return series in CATALOGUE and CATALOGUE[series].is_level


def label(series: str) -> str:
    """A series' name in words."""
    if in_panel(series):
        code = series.partition("/")[2]
        return f"{INDICATORS[code].words if code in INDICATORS else code} (EA-MD-QD)"
    return LABELS.get(series, series)


def _differing(
    before: Dataset, after: Dataset, panels: bool, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows, before and after, of the inputs that are not the same."""

    def differs(name: str) -> bool:
        return before.fingerprint([name]) != after.fingerprint([name])

    first, second = before.contents, after.contents
    spoiled = first.spoiled | second.spoiled
    notes += [
        f"{label(name)} cannot be compared. {why}" for name, why in spoiled.items() if differs(name)
    ]
    notes += [f"{label(level)} have changed." for level in BOUNDARIES if differs(level)]
    names = [name for name in {*first.series, *second.series} - spoiled.keys() if differs(name)]
    old, new = (
        [Contents({name: side.series[name] for name in names if name in side.series}).tidy()]
        for side in (first, second)
    )
    for geo in sorted({*first.panels, *second.panels} if panels else ()):
        pair = first.panels.get(geo), second.panels.get(geo)
        if pair[0] and pair[1] and pair[0].digest == pair[1].digest:
            continue
        try:
            earlier, later = (_panel_rows(geo, panel) for panel in pair)
        except DataError as error:
            notes.append(f"The panel of {countries.name(geo)} cannot be compared. {error}")
        else:
            old.append(earlier)
            new.append(later)
    return pd.concat(old), pd.concat(new)


def _new_sources(before: Dataset, after: Dataset, names: Iterable[str]) -> dict[str, str]:
    found = {}
    for name in (name for name in names if not in_panel(name)):
        old, new = before.providers([name]), after.providers([name])
        if old and new and not set(old) & set(new):
            found[name] = listing(new)
    return found


def _panel_rows(geo: str, panel: Panel | None) -> pd.DataFrame:
    if panel is None:
        return Contents().tidy()
    data = panel.sheets.data
    # A quarterly variable stands in one month of each quarter, and releases differ in which.
    positions = data.notna().groupby(data.index.month % 3).any().sum()
    rows = panel.cells()
    quarters = {month: f"{month[:4]}-Q{(int(month[5:]) + 2) // 3}" for month in set(rows["period"])}
    quarterly = rows["series"].isin(positions.index[positions == 1])
    rows["period"] = rows["period"].mask(quarterly, rows["period"].map(quarters))
    rows["series"] = f"{PANELS}/" + rows["series"].str.removesuffix(f"_{geo}")
    return rows.assign(geo=geo)[COLUMNS]


def _base_factors(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The factor by which each row's whole series was rescaled (or 1), and the scatter allowed."""
    ratio = (rows["after"] / rows["before"]).where(rows["level"])
    by_place = ratio.groupby(rows["place"])
    factor = by_place.transform("median")
    shift = np.log(factor).abs()
    stray = np.log(ratio / factor).abs().groupby(rows["place"]).transform("quantile", 0.75)
    common = (by_place.transform("count") >= FEWEST_FOR_REBASING) & (
        shift > REBASING_CLARITY * stray + 1e-9
    )
    # Current prices and head counts have no base year, though their unit can change.
    baseless = [
        name
        for name, entry in CATALOGUE.items()
        if entry.kind == "price" or (entry.kind == "amount" and entry.prices != "real")
    ]
    new_unit = shift > np.log(9)
    common &= new_unit | ~rows["series"].isin(baseless)
    return factor.where(common, 1.0), (3 * stray).where(common & (shift > LARGE_REBASING), 0.0)


def _tolerance(rows: pd.DataFrame) -> pd.Series:
    """The difference that is no revision. After a rebasing, both sides' rounding is allowed for."""
    tolerance = 1e-12 * rows["after"].abs()
    rebased = rows[rows["factor"] != 1]

    def last_digit(values: pd.Series) -> pd.Series:
        step = pd.Series(0.0, values.index)
        for decimals in range(_MOST_DECIMALS, -1, -1):
            longer = (values - values.round(decimals)).abs() > 1e-9
            step[~longer.groupby(rebased["place"]).transform("any")] = 10.0**-decimals
        return step

    rounding = last_digit(rebased["after"]) + rebased["factor"] * last_digit(rebased["before"])
    tolerance[rebased.index] = 0.75 * rounding + (1e-6 + rebased["scatter"]) * rebased["after"]
    return tolerance


def _moves(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each change's move, and its size in the median of that place's moves."""
    place, level = rows["place"], rows["level"]

    def on_scale(values: pd.Series) -> pd.Series:
        return values.mask(level, 100 * np.log(values.where(level)))

    after, before = on_scale(rows["after"]), on_scale(rows["rescaled"])
    step = after.dropna().groupby(place).diff().reindex(rows.index)
    steps = step.abs().where(step != 0)
    usual = steps.groupby(place).transform("median")
    # So that the sales in January are no news in a series that is not seasonally adjusted.
    seasonal = steps.groupby([place, rows["period"].str[5:]]).transform("median")

    position = pd.Series(np.arange(len(rows)), rows.index)
    latest = position > position.where(before.notna()).groupby(place).transform("max")
    move = step.where(latest).mask(rows["kind"] == "revised", after - before)
    size = move.abs() / usual.mask(latest & (seasonal > usual), seasonal)
    return move.mask(level, 100 * np.expm1(move.where(level) / 100)), size
