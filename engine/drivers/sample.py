"""The months and variables that the model runs on, with their gaps filled."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine import divergence, periods
from engine.data.catalogue import describe
from engine.data.dataset import Dataset
from engine.data.transforms import log_growth
from engine.divergence.inputs import INDICATOR_NAMES
from engine.divergence.model import indicator_paths
from engine.drivers.settings import Settings
from engine.drivers.variables import VARIABLE_NAMES, VARIABLES, in_sentence, monthly
from engine.errors import DataError
from engine.numerics.imputation import impute
from engine.numerics.jit import Booleans, Floats
from engine.wording import listing

CLOCK = "real_gdp"
EUROCOIN = "eurocoin"
FEWEST_VARIABLES = 10
FEWEST_MONTHS = 96
FEWEST_SHARED_MONTHS = 60
FILLING_COMPONENTS = 6


class Reference(NamedTuple):
    """The same variables over the window to whose factors the sample's are anchored."""

    macro: pd.DataFrame
    clock: Floats


class Sample(NamedTuple):
    """Frames with the same months."""

    macro: pd.DataFrame
    filled: pd.DataFrame
    """True where a value of `macro` was not observed."""
    indicators: pd.DataFrame
    clock: Floats
    reference: Reference | None = None


def prepare(data: Dataset, settings: Settings, notes: list[str]) -> Sample:
    """Build the variables, settle the months, and fill what is missing within them."""
    indicators = _indicators(data, settings, notes)
    omitted: dict[str, str] = {}
    variables = _variables(data, settings, omitted, notes)
    macro = variables.reindex(indicators.index)
    _omit_sparse(macro, 1, omitted)
    _check_variables(macro, omitted, data)
    macro = macro.loc[_months(macro, settings, notes)]
    _omit_sparse(macro, len(macro) / 2, omitted)
    _check_variables(macro, omitted, data)
    notes += [f"{VARIABLE_NAMES[code]} is left out: {why}." for code, why in omitted.items()]
    notes += _annual_notes(data, macro)
    return Sample(
        _fill(macro, notes),
        macro.isna(),
        indicators.loc[macro.index],
        _clock(data, macro.index, notes),
        _reference(data, variables[macro.columns], macro.index, settings, notes),
    )


def _reference(
    data: Dataset,
    variables: pd.DataFrame,
    sample: pd.PeriodIndex,
    settings: Settings,
    notes: list[str],
) -> Reference | None:
    """As much of the reference window as the data cover, filled from those months alone."""
    if not settings.anchor:
        return None
    first, last = settings.reference_span()
    if data.simulated and not settings.reference_end:
        last = variables.index.max()
    macro = variables.reindex(pd.period_range(first, last))
    macro = macro.loc[_well_observed(macro, 0.75)]
    _omit_sparse(macro, max(len(macro) / 2, 1), {})
    shared = len(macro.index.intersection(sample))
    if len(macro) < _fewest_months(settings) or macro.shape[1] < FEWEST_VARIABLES:
        why = (
            f"the data cover {len(macro)} months of the reference window, and "
            f"{_fewest_months(settings)} are needed, with {FEWEST_VARIABLES} variables"
        )
    elif shared < FEWEST_SHARED_MONTHS:
        why = (
            f"the sample shares {shared} months with the reference window, and "
            f"{FEWEST_SHARED_MONTHS} are needed"
        )
    else:
        if macro.index[-1] > sample[-1]:
            notes.append(
                f"The factors are anchored to a window that runs to "
                f"{periods.in_words(macro.index[-1])}, past the end of the sample."
            )
        return Reference(_fill(macro, []), _clock(data, macro.index, []))
    notes.append(f"The factors are not anchored: {why}.")
    return None


def _indicators(data: Dataset, settings: Settings, notes: list[str]) -> pd.DataFrame:
    shared = {name: getattr(settings, name) for name in divergence.Settings.model_fields}
    paths = indicator_paths(data, divergence.Settings(**shared)).dropna()
    if absent := [name.lower() for code, name in INDICATOR_NAMES.items() if code not in paths]:
        notes.append(
            f"There is no indicator for {listing(absent, 'or')}; the Divergence page says why."
        )
    for code in paths.columns[paths.std() < 1e-9]:
        raise DataError(f"Divergence ({INDICATOR_NAMES[code]}) never changes: nothing drives it.")
    if len(missing := pd.period_range(*paths.index[[0, -1]]).difference(paths.index)):
        raise DataError(
            f"The divergence indicators have no value for {periods.in_words(missing[-1])}. Start "
            "the sample after that."
        )
    return paths


def _variables(
    data: Dataset, settings: Settings, omitted: dict[str, str], notes: list[str]
) -> pd.DataFrame:
    read: dict[str, pd.Series] = {}
    if not data.has(EUROCOIN, "EA") and data.has(CLOCK, "EA"):
        # No shock could be named without growth, and Eurocoin is not on any download service.
        read[EUROCOIN] = log_growth(monthly(data.series(CLOCK)), 12) / 4
        notes.append(
            f"GDP growth is that of real GDP on a year earlier, as the data has no "
            f"{describe(EUROCOIN)}. It turns later than Eurocoin, and swings more in 2020-21."
        )
    made = {}
    for code, variable in VARIABLES.items():
        if code in settings.leave_out:
            continue
        absent = [describe(n) for n in variable.series if n not in read and not data.has(n, "EA")]
        if absent:
            omitted[code] = f"the data has no {listing(absent, 'or')} for the euro area"
            continue
        read |= {name: monthly(data.series(name)) for name in variable.series if name not in read}
        made[code] = variable.make(*(read[name] for name in variable.series))
    return pd.DataFrame(made)


def _omit_sparse(macro: pd.DataFrame, fewest: float, omitted: dict[str, str]) -> None:
    for code in list(macro):
        if (count := macro[code].count()) < fewest:
            omitted[code] = f"it is observed in only {count} of the {len(macro)} months"
        elif not macro[code].std() > 1e-9:
            omitted[code] = "it never changes"
        if code in omitted:
            del macro[code]


def _check_variables(macro: pd.DataFrame, omitted: dict[str, str], data: Dataset) -> None:
    if macro.shape[1] >= FEWEST_VARIABLES:
        return
    causes = []
    needed = dict.fromkeys(name for code in omitted for name in VARIABLES[code].series)
    if absent := [name for name in needed if not data.has(name, "EA")]:
        causes.append(f"the data has no {listing(absent, 'or')} for the euro area (geo EA)")
    if sparse := [VARIABLE_NAMES[code] for code, why in omitted.items() if why.startswith("it ")]:
        causes.append(f"there are too few values of {listing(sparse)}")
    if chosen := len(VARIABLES) - macro.shape[1] - len(omitted):
        causes.append(f"the settings leave out {chosen}")
    raise DataError(
        f"Only {macro.shape[1]} of the {len(VARIABLES)} euro-area variables can be used, and "
        f"{FEWEST_VARIABLES} are needed: {'; '.join(causes)}."
    )


def _months(macro: pd.DataFrame, settings: Settings, notes: list[str]) -> pd.PeriodIndex:
    """Start with half of the variables and end with three in four, so that 'lately' is seen."""
    fullness, words = (0.5, "half") if settings.end else (0.75, "three quarters")
    months, needed = _well_observed(macro, fullness), _fewest_months(settings)
    if len(months) < needed:
        remedy = ", or shorten the cut-off" if len(months) >= FEWEST_MONTHS else ""
        raise DataError(
            f"The sample is too short: it has {len(months)} months with the indicators and most "
            f"variables, and a cut-off of {settings.cutoff:g} years needs {needed}. Widen the "
            f"dates{remedy}."
        )
    first, last = settings.span("M")
    if first is not None and months[0] > first:
        notes.append(
            f"The sample starts in {periods.in_words(months[0])}, the first month with all "
            "indicators and half of the variables."
        )
    if last is None or months[-1] < last:
        notes.append(
            f"The sample ends in {periods.in_words(months[-1])}, the last month with all "
            f"indicators and {words} of the variables."
        )
    return months


def _well_observed(macro: pd.DataFrame, fullness_at_end: float) -> pd.PeriodIndex:
    observed = macro.notna().mean(axis=1)
    begun = (observed >= 0.5).cummax()
    unfinished = (observed >= fullness_at_end)[::-1].cummax()[::-1]
    return macro.index[begun & unfinished]


def _fewest_months(settings: Settings) -> int:
    return max(FEWEST_MONTHS, math.ceil(12 * settings.cutoff))


def _annual_notes(data: Dataset, macro: pd.DataFrame) -> list[str]:
    def annual(name: str) -> bool:
        rows = data.rows(name if data.has(name, "EA") else CLOCK)
        return periods.frequency(rows.loc[rows["geo"] == "EA", "period"].iloc[0]) == "Y"

    names = [in_sentence(c) for c in macro if any(map(annual, VARIABLES[c].series))]
    if not names:
        return []
    return [
        f"Interpolated from annual data, so too smooth to respond within a year: {listing(names)}."
    ]


def _fill(macro: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """By EM from principal components, joined without a jump, which would pass for a shock."""
    gaps = macro.isna().sum()
    if not gaps.any():
        return macro
    components = min(FILLING_COMPONENTS, macro.shape[1] // 3)
    values, converged = impute(macro.to_numpy(), components, most_iterations=1000)
    centred = values - values.mean(axis=0)
    basis = np.linalg.svd(centred / centred.std(axis=0), full_matrices=False)[0][:, :components]
    own = centred - basis @ (basis.T @ centred)
    for place in np.flatnonzero(gaps):
        holes = macro.iloc[:, place].isna().to_numpy()
        values[holes, place] += _carried(own[:, place], holes)
    counts = [f"{in_sentence(code)} ({n})" for code, n in gaps[gaps > 0].items()]
    note = f"Months filled from the other variables: {listing(counts)}."
    if not converged:
        note += " The filling did not settle; consider leaving out those with most."
    notes.append(note)
    return pd.DataFrame(values, macro.index, macro.columns)


def _carried(own: Floats, holes: Booleans) -> Floats:
    """What a first-order autoregression of a variable's own part expects in the holes."""
    seen = np.flatnonzero(~holes)
    persistence = np.clip(np.corrcoef(own[seen[1:]], own[seen[:-1]])[0, 1], 0, 0.99)
    correlations = persistence ** np.abs(np.arange(len(own))[:, None] - seen)
    return np.asarray(correlations[holes] @ np.linalg.solve(correlations[seen], own[seen]))


def _clock(data: Dataset, months: pd.PeriodIndex, notes: list[str]) -> Floats:
    """Cumulative GDP as a share of its total: time that runs slower in a slump."""
    gdp = monthly(data.series(CLOCK)) if data.has(CLOCK, "EA") else pd.Series(dtype=float)
    pace = gdp.where(gdp > 0).reindex(months)
    if pace.count() < len(months) / 2:
        notes.append(
            f"Trends follow the calendar, not the GDP clock: the data has too little "
            f"{describe(CLOCK)} for the euro area."
        )
        pace[:] = 1.0
    elif (lacking := int(pace.isna().sum())) > 3:
        notes.append(
            f"The GDP clock lacks {lacking} months, which are taken from their neighbours."
        )
    pace = pace.interpolate(limit_direction="both")
    return np.asarray(pace.cumsum() / pace.sum())
