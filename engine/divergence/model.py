"""From country series to indicators, episodes and contributions."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import pandas as pd

from engine import periods
from engine.data.catalogue import describe
from engine.data.dataset import Dataset
from engine.data.transforms import tidy
from engine.divergence import by_episode, provisional
from engine.divergence.findings import findings
from engine.divergence.inputs import (
    FEWEST_MONTHS,
    INDICATORS,
    OVERALL,
    country_series,
    gdp_weights,
    read,
)
from engine.divergence.measures import (
    MEASURE_NAMES,
    Floats,
    Measure,
    dispersion,
    net_contributions,
)
from engine.divergence.membership import BENCHMARK_NAMES
from engine.divergence.result import Result
from engine.divergence.settings import Settings
from engine.errors import DataError, SettingsError
from engine.progress import Progress, silent
from engine.wording import listing


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Measure how far apart the countries are, month by month, along seven dimensions."""
    settings = settings or Settings()
    notes: list[str] = []
    progress(0, "Reading the countries' series")
    variables = read(data, settings)
    series, weights = _inputs(data, variables, settings, notes)

    progress(0.4, "Measuring dispersion")
    paths = {
        measure: _paths(series, weights, settings.replace(measure=measure))
        for measure in MEASURE_NAMES
        if measure != "wsd" or weights is not None
    }
    chosen = paths[settings.measure]
    parts = chosen.drop(columns=OVERALL)
    scales = _scales(parts, settings)
    tail = provisional.tail(parts / scales)
    notes[:0] = _overall_notes(chosen, tail)

    progress(0.7, "Finding who diverges")
    contributions = _apply(net_contributions, settings.measure, series, weights)
    contributions[OVERALL] = _overall_contributions(contributions, scales).loc[
        chosen[OVERALL].dropna().index
    ]
    observed = {code: path.dropna() for code, path in chosen.items()}
    tables = {
        "indicators": _stack({m: tidy(p, "indicator") for m, p in paths.items()}, "measure")[
            ["period", "indicator", "measure", "value"]
        ],
        "series": _stack({code: _series_table(code, values) for code, values in series.items()}),
        "contributions": _stack(
            {code: tidy(c, value="net_contribution") for code, c in contributions.items()}
        ),
        "episodes": _stack({code: by_episode.averages(p) for code, p in observed.items()}),
        "regression": _stack({code: by_episode.regression(p) for code, p in observed.items()}),
        "correlations": _stack({code: _correlations(paths, code) for code in chosen}),
        "provisional": tail,
        "benchmarks": _benchmarks_table(data, variables, settings, chosen),
    }
    ends = {code: periods.label(path.index[-1]) for code, path in observed.items()}
    result = Result.build(data, settings, tables=tables, diagnostics={"ends": ends}, notes=notes)
    return result.with_findings(findings(result))


def indicator_paths(data: Dataset, settings: Settings) -> pd.DataFrame:
    """`estimate(data, settings).paths()`, without the work for the other tables."""
    return _paths(*_inputs(data, read(data, settings), settings, []), settings)


def _inputs(
    data: Dataset, variables: Mapping[str, pd.DataFrame], settings: Settings, notes: list[str]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame | None]:
    series = country_series(data, variables, settings.countries, settings.benchmark, notes)
    weights = gdp_weights(data, series, notes)
    if weights is None and settings.measure == "wsd":
        raise DataError(notes[-1])
    return series, weights


def _paths(
    series: Mapping[str, pd.DataFrame], weights: pd.DataFrame | None, settings: Settings
) -> pd.DataFrame:
    """Months x indicators, the overall index last."""
    parts = pd.concat(_apply(dispersion, settings.measure, series, weights), axis=1, sort=True)
    parts = parts.droplevel(1, axis=1)
    return parts.assign(**{OVERALL: (parts / _scales(parts, settings)).mean(axis=1, skipna=False)})


def _benchmarks_table(
    data: Dataset, variables: Mapping[str, pd.DataFrame], settings: Settings, chosen: pd.DataFrame
) -> pd.DataFrame:
    """The indicators under each benchmark that has enough countries and months."""
    paths = {}
    for benchmark in BENCHMARK_NAMES:
        other = settings.replace(benchmark=benchmark)
        with suppress(DataError, SettingsError):
            paths[benchmark] = (
                chosen if other == settings else _paths(*_inputs(data, variables, other, []), other)
            )
    return _stack({name: tidy(frame, "indicator") for name, frame in paths.items()}, "benchmark")


def _series_table(code: str, values: pd.DataFrame) -> pd.DataFrame:
    rows = tidy(values)
    return rows.assign(published=INDICATORS[code].published(rows["value"]))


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


def _overall_notes(paths: pd.DataFrame, tail: pd.DataFrame) -> list[str]:
    notes = []
    if (count := paths.shape[1] - 1) < len(INDICATORS):
        notes.append(f"The overall index averages only {count} of the seven indicators.")
    end = paths[OVERALL].last_valid_index()
    if end < paths.index[-1]:
        late = paths.columns[paths.loc[end + 1 :].iloc[0].isna()].drop(OVERALL)
        note = (
            f"The overall index ends in {periods.in_words(end)}, after which the data lack "
            f"{listing([describe(INDICATORS[code].series) for code in late])} for some countries."
        )
        if len(tail):
            note += (
                f" It is carried on provisionally to {periods.in_words(tail['period'].iloc[-1])} "
                "from the indicators that remain."
            )
        notes.append(note)
    return notes


def _correlations(paths: Mapping[Measure, pd.DataFrame], code: str) -> pd.DataFrame:
    matrix = pd.DataFrame({measure: frame[code] for measure, frame in paths.items()}).corr()
    return matrix.stack().rename_axis(["measure", "other"]).reset_index(name="correlation")


def _stack(tables: Mapping[str, pd.DataFrame], key: str = "indicator") -> pd.DataFrame:
    return pd.concat(tables, names=[key]).reset_index(key)
