"""Hold a file's series against the present one: what it displaces, and whether the two can join."""

import numpy as np
import pandas as pd

from engine import countries, periods
from engine.data.catalogue import Entry, describe
from engine.data.days import combined
from engine.data.meaning import DataWarning
from engine.data.readers.choices import quoted
from engine.data.statements import base_year
from engine.errors import DataError

OTHER_SCALE = 3
"""Values that are this many times the present ones are probably in another unit."""
OTHER_BASE = 0.01
"""A steady gap of this much, in logs, is more than a revision."""
TIMES_USUAL = 5
"""A jump is this many times the change that a place exceeds in only one period in ten."""
LEAST_JUMP = 0.05
LINK = ("splice", "link", "Convert the file to the present base")


def extent(rows: pd.DataFrame) -> str:
    """'24 values for 2 places, 2023-01 to 2023-12'."""
    geos = rows["geo"].unique()
    who = countries.name(geos[0]) if len(geos) == 1 else f"{len(geos)} places"
    values = "1 value" if len(rows) == 1 else f"{len(rows):,} values"
    return f"{values} for {who}, {rows['period'].min()} to {rows['period'].max()}"


def displaced(new: pd.DataFrame, old: pd.DataFrame, entry: Entry, *, merge: bool) -> str:
    """What becomes of the present values of the file's places."""
    shared = len(_overlap(new, old))
    if merge:
        return (
            f"{describe(entry.series)}: it adds {len(new) - shared:,} and replaces {shared:,} of "
            f"the present {extent(old)}."
        )
    lacking = f" The file lacks {len(old) - shared:,} of those." if shared < len(old) else ""
    return f"{describe(entry.series)}: it takes the place of {extent(old)}.{lacking}"


def at_present_frequency(
    new: pd.DataFrame, old: pd.DataFrame, entry: Entry, notes: list[str]
) -> pd.DataFrame:
    """Rows that can merge: finer ones are combined over complete periods, coarser ones refused."""
    ours, theirs = _per_year(old), _per_year(new)
    differing = [geo for geo in ours.index if theirs[geo] != ours[geo]]
    if not differing:
        return new
    given, present = theirs[differing[0]], ours[differing[0]]
    alike = theirs[differing].eq(given).all() and ours[differing].eq(present).all()
    problem = f"{describe(entry.series)} is {_words(present)} here and {_words(given)} in the file"
    # Amounts may be flows, to be added up, or stocks.
    if given < present or not alike or entry.kind == "amount":
        raise DataError(f"{problem}, so they cannot merge.")
    finer = new[new["geo"].isin(differing)]
    coarse = periods.index(finer["period"]).asfreq("Q" if present == 4 else "Y")
    finer = finer.assign(period=periods.labels(coarse))
    complete = finer.groupby(["geo", "period"]).size() == given // present
    if not complete.any():
        raise DataError(f"{problem}, which has no complete period, so they cannot merge.")
    notes.append(f"{problem}, whose complete periods are converted to {_words(present)} values.")
    converted = combined(finer, entry.days)[complete].rename("value").reset_index()
    rows = pd.concat([new[~new["geo"].isin(differing)], converted])
    return rows.sort_values(["geo", "period"], ignore_index=True)


def coarser(new: pd.DataFrame, old: pd.DataFrame, entry: Entry) -> DataWarning | None:
    """A warning if coarser values would take the place of finer ones."""
    ours, theirs = _per_year(old), _per_year(new)
    needed = periods.PER_YEAR[entry.frequency]
    geos = [geo for geo in ours.index if theirs[geo] < min(ours[geo], needed)]
    if not geos:
        return None
    return DataWarning(
        "frequency",
        f"{describe(entry.series)} is {_words(ours[geos[0]])} here for "
        f"{countries.in_sentence(geos[0])}, but the file is {_words(theirs[geos[0]])}. Models that "
        f"need {_words(ours[geos[0]])} values could no longer use it.",
    )


def other_scale(
    new: pd.DataFrame, old: pd.DataFrame, entry: Entry, notes: list[str]
) -> DataWarning | None:
    """A warning if the file is several times the present values. One or two may be corrections."""
    both = _overlap(new, old)
    sizes = both[["value", "present"]].abs().median()
    if not (sizes.min() > 0 and sizes.max() > OTHER_SCALE * sizes.min()):
        return None
    text = (
        f"{describe(entry.series)}: the file's values are {sizes['value'] / sizes['present']:.3g} "
        f"times the present ones. Check the unit ({entry.unit})."
    )
    if len(both) < 3 or entry.kind == "index":  # whose base is free, unless it is merged
        notes.append(text)
        return None
    return DataWarning("scale", text)


def other_base(
    new: pd.DataFrame, old: pd.DataFrame, entry: Entry, units: tuple[str, str]
) -> DataWarning | None:
    """A warning if a merge of levels would jump. `units` are the file's and the present one."""
    both = _overlap(new[new["value"] > 0], old[old["value"] > 0])
    gaps = dict(iter(np.log(both["value"] / both["present"]).groupby(both["geo"])))
    files = dict(iter(new[new["value"] > 0].groupby("geo")))
    years = [base_year(unit) for unit in units]
    for geo, present in old[old["value"] > 0].groupby("geo"):
        if geo not in files or present["period"].isin(files[geo]["period"]).all():
            continue
        who = f"{describe(entry.series)}: for {countries.in_sentence(geo)}"
        if geo in gaps:
            gap, count = gaps[geo].median(), len(gaps[geo])
            if count > 1:
                steady = (gaps[geo] - gap).abs().median() < abs(gap) / 4
                jumps = steady and abs(gap) > OTHER_BASE
            else:  # a value on its own is a correction
                jumps = len(files[geo]) > 1 and abs(gap) > _unusual(present, 1)
            if jumps:
                return DataWarning(
                    "base",
                    f"{who} the file is {np.exp(gap):.3g} times the present values where they "
                    "overlap. It seems to have another base, so the merged series would jump.",
                    None if entry.kind == "price" else LINK,
                )
        elif all(years) and years[0] != years[1]:
            return DataWarning(
                "base",
                f"{who} the file's base ({quoted(units[0])}) is not the present one "
                f"({quoted(units[1])}). {_NO_OVERLAP}",
            )
        elif entry.kind != "price" and (ratio := _jump_at_seam(files[geo], present)):
            return DataWarning(
                "base",
                f"{who} the file is {ratio:.3g} times the nearest present value, far more of a "
                f"step than is usual. It may have another base. {_NO_OVERLAP}",
            )
    return None


_NO_OVERLAP = "To link the two, the file must overlap the present values."


def linked(new: pd.DataFrame, old: pd.DataFrame, entry: Entry, notes: list[str]) -> pd.DataFrame:
    """The file's levels on the present base, by each place's ratio where the two overlap."""
    both = _overlap(new[new["value"] > 0], old[old["value"] > 0])
    ratios = (both["present"] / both["value"]).groupby(both["geo"]).median()
    if apart := sorted(set(old["geo"]) - set(ratios.index)):
        raise DataError(
            f"{describe(entry.series)} cannot be linked for {countries.names(apart[:8])}. "
            f"{_NO_OVERLAP}"
        )
    least, most = f"{ratios.min():.4g}", f"{ratios.max():.4g}"
    factor = least if least == most else f"{least} to {most}"
    notes.append(f"The file's values are multiplied by {factor}, to link them to the present base.")
    return new.assign(value=new["value"] * new["geo"].map(ratios).fillna(1.0))


def _overlap(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    return new.merge(old.rename(columns={"value": "present"}), on=["geo", "period"])


def _per_year(rows: pd.DataFrame) -> pd.Series:
    counts = {p: periods.PER_YEAR[periods.frequency(p)] for p in rows["period"].unique()}
    return rows["period"].map(counts).groupby(rows["geo"]).max()


def _words(per_year: int) -> str:
    return next(
        periods.FREQUENCY_WORDS[key] for key, n in periods.PER_YEAR.items() if n == per_year
    )


def _unusual(present: pd.DataFrame, steps: int) -> float:
    """The log change over some periods beyond which it is a jump; infinite for a short series."""
    changes = np.log(present.sort_values("period")["value"]).diff().abs().dropna()
    if len(changes) < 4:
        return np.inf
    return float(max(TIMES_USUAL * changes.quantile(0.9) * np.sqrt(steps), LEAST_JUMP))


def _jump_at_seam(new: pd.DataFrame, present: pd.DataFrame) -> float | None:
    """The ratio of the nearest two values, one from each, if they are too far apart."""
    both = pd.concat([new.assign(new=True), present.assign(new=False)]).sort_values("period")
    steps = np.diff(periods.index(both["period"]).asi8)
    values, fresh = both["value"].to_numpy(), both["new"].to_numpy(bool)
    seams = np.flatnonzero(fresh[1:] != fresh[:-1])
    at = seams[steps[seams].argmin()]
    ratio = values[at + 1] / values[at] if fresh[at + 1] else values[at] / values[at + 1]
    return float(ratio) if abs(np.log(ratio)) > _unusual(present, steps[at]) else None
