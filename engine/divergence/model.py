"""From country series to indicators, episodes and contributions."""

from collections.abc import Callable, Mapping

import pandas as pd

from engine import periods
from engine.data.dataset import Dataset
from engine.data.transforms import tidy
from engine.divergence import by_episode
from engine.divergence.inputs import (
    FEWEST_MONTHS,
    INDICATORS,
    OVERALL,
    country_series,
    gdp_weights,
)
from engine.divergence.measures import (
    MEASURE_NAMES,
    Floats,
    Measure,
    dispersion,
    net_contributions,
)
from engine.divergence.result import Result
from engine.divergence.settings import Settings
from engine.errors import DataError
from engine.progress import Progress, silent


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Measure how far apart the countries are, month by month, along seven dimensions."""
    settings = settings or Settings()
    notes: list[str] = []
    progress(0, "Reading the countries' series")
    series = country_series(data, settings, notes)
    weights = gdp_weights(data, series, notes)
    if weights is None and settings.measure == "wsd":
        raise DataError(notes[-1])

    progress(0.4, "Measuring dispersion")
    paths, scales = {}, {}
    for measure in MEASURE_NAMES:
        if measure != "wsd" or weights is not None:
            parts = pd.concat(_apply(dispersion, measure, series, weights), axis=1, sort=True)
            parts = parts.droplevel(1, axis=1)
            scales[measure] = _scales(parts, settings)
            overall = (parts / scales[measure]).mean(axis=1, skipna=False)
            paths[measure] = parts.assign(**{OVERALL: overall})
    chosen = paths[settings.measure]
    notes[:0] = _overall_notes(chosen)

    progress(0.7, "Finding who diverges")
    contributions = _apply(net_contributions, settings.measure, series, weights)
    contributions[OVERALL] = _overall_contributions(contributions, scales[settings.measure]).loc[
        chosen[OVERALL].dropna().index
    ]
    observed = {code: path.dropna() for code, path in chosen.items()}
    tables = {
        "indicators": _stack({m: tidy(p, "indicator") for m, p in paths.items()}, "measure")[
            ["period", "indicator", "measure", "value"]
        ],
        "series": _stack({code: tidy(values) for code, values in series.items()}),
        "contributions": _stack(
            {code: tidy(c, value="net_contribution") for code, c in contributions.items()}
        ),
        "episodes": _stack({code: by_episode.averages(p) for code, p in observed.items()}),
        "regression": _stack({code: by_episode.regression(p) for code, p in observed.items()}),
        "correlations": _stack({code: _correlations(paths, code) for code in chosen}),
    }
    ends = {code: periods.label(path.index[-1]) for code, path in observed.items()}
    return Result.build(data, settings, tables=tables, diagnostics={"ends": ends}, notes=notes)


def _apply(
    statistic: Callable[[Measure, Floats, Floats | None], Floats],
    measure: Measure,
    series: Mapping[str, pd.DataFrame],
    weights: pd.DataFrame | None,
) -> dict[str, pd.DataFrame]:
    frames = {}
    for code, values in series.items():
        gdp = None if weights is None else weights.loc[values.index, values.columns].to_numpy()
        outcome = statistic(measure, values.to_numpy(), gdp)
        columns = values.columns if outcome.ndim == 2 else None
        frames[code] = pd.DataFrame(outcome, values.index, columns)
    return frames


def _scales(parts: pd.DataFrame, settings: Settings) -> pd.Series:
    """What each indicator is divided by, taken from the months in which all are observed."""
    common = parts.dropna()
    if len(common) < FEWEST_MONTHS:
        raise DataError(
            f"The sample is too short: the indicators have {len(common)} months in common, and "
            f"{FEWEST_MONTHS} are needed. Widen the dates."
        )
    scales = (common if settings.overall_base == "mean" else common.iloc[:12]).mean()
    return scales.where(scales > 0, 1.0)


def _overall_contributions(parts: Mapping[str, pd.DataFrame], scales: pd.Series) -> pd.DataFrame:
    """The overall index is linear in the indicators, so their contributions add up."""
    scaled = pd.concat([part / scales[code] for code, part in parts.items()])
    return scaled.groupby(level=0).sum(min_count=1) / len(parts)


def _overall_notes(paths: pd.DataFrame) -> list[str]:
    notes = []
    if (count := paths.shape[1] - 1) < len(INDICATORS):
        notes.append(f"The overall index averages only {count} of the seven indicators.")
    end = paths[OVERALL].last_valid_index()
    if end < paths.index[-1]:
        notes.append(
            f"The overall index ends in {periods.in_words(end)}, the last month with all of its "
            f"indicators. Some run on, to {periods.in_words(paths.index[-1])} at the latest."
        )
    return notes


def _correlations(paths: Mapping[Measure, pd.DataFrame], code: str) -> pd.DataFrame:
    matrix = pd.DataFrame({measure: frame[code] for measure, frame in paths.items()}).corr()
    return matrix.stack().rename_axis(["measure", "other"]).reset_index(name="correlation")


def _stack(tables: Mapping[str, pd.DataFrame], key: str = "indicator") -> pd.DataFrame:
    return pd.concat(tables, names=[key]).reset_index(key)
