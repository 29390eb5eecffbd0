"""From GDP, surveys, shares and production to each place's distribution of growth."""

from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from engine import countries, periods
from engine.data.dataset import Dataset
from engine.errors import DataError
from engine.outlook import scenarios
from engine.outlook.backtest import run_backtest
from engine.outlook.findings import findings
from engine.outlook.forecast import Forecast
from engine.outlook.result import Result
from engine.outlook.sample import (
    AREA,
    FEWEST_QUARTERS,
    SENTIMENT,
    USUAL_MONTHS,
    Sample,
    cut,
    read_frames,
)
from engine.outlook.scoring import ALL_PLACES, backtest_tables
from engine.outlook.settings import Settings
from engine.progress import Progress, silent, stage

_CHANGES = ["geo", "scenario", "horizon", "period", "gar_change", "median_change"]


def estimate(
    data: Dataset, settings: Settings | None = None, progress: Progress = silent
) -> Result:
    """Forecast GDP growth and its risks, one to four quarters ahead, and backtest the forecast."""
    with threadpool_limits(1):  # the matrices are small, and sums must not depend on the cores
        return _estimate(data, settings or Settings(), progress)


def _estimate(data: Dataset, settings: Settings, progress: Progress) -> Result:
    notes: list[str] = []
    progress(0, "Forecasting")
    sample = cut(read_frames(data, notes), settings)
    forecast = Forecast.of(sample)
    places = _places(forecast, settings, notes)
    simulator = scenarios.Simulator(
        scenarios.refit(sample, forecast.window),
        sample.monthly.edge(),
        sample.months,
        sample.geos,
        sample.quarters[-1],
        np.isfinite(forecast.outcomes),
    )
    moves = scenarios.replayed_moves(sample)
    replays = [simulator.changes(move).assign(scenario=name) for name, move in moves.items()]
    backtest = run_backtest(sample, ~forecast.used, stage(progress, 0.05, 0.8))

    progress(0.8, "Scoring the backtest")
    tables = {
        "forecasts": forecast.table(),
        "contributions": forecast.contributions(),
        "indicators": forecast.indicator_table(),
        "growth": forecast.growth_table(),
        "scenarios": (pd.concat(replays) if replays else pd.DataFrame()).reindex(columns=_CHANGES),
        "replays": scenarios.replay_table(sample, forecast.window, moves),
        **backtest_tables(backtest, sample, settings.seed),
    }
    result = Result.build(
        data,
        settings,
        tables={name: t[t["geo"].isin([*places, ALL_PLACES])] for name, t in tables.items()},
        arrays={
            **vars(simulator.forecaster),
            **vars(simulator.edge),
            "published": simulator.published,
        },
        diagnostics=_diagnostics(sample, places, simulator),
        notes=[*notes, *_notes(sample, settings)],
    )
    return result.with_findings(findings(result))


def _places(forecast: Forecast, settings: Settings, notes: list[str]) -> list[str]:
    covered = np.array(forecast.sample.geos)[forecast.forecaster.covered].tolist()
    wanted = (*settings.countries, AREA)
    places = [geo for geo in wanted if geo in covered]
    absent = countries.names(geo for geo in wanted if geo not in places)
    if not places:
        raise DataError(f"There is too little real GDP to forecast {absent}.")
    if absent:
        notes.append(f"Left out for want of real GDP: {absent}.")
    return places


def _diagnostics(
    sample: Sample, places: list[str], simulator: scenarios.Simulator
) -> dict[str, Any]:
    sentiment, shares = (np.array(sample.geos)[each].tolist() for each in simulator.movable)
    return {
        "first_quarter": periods.label(sample.quarters[0]),
        "origin": periods.label(sample.quarters[-1]),
        "months": sample.months,
        "places": places,
        "pooled": sample.geos,
        "latest": sample.latest,
        "movable": {"sentiment": sentiment, "shares": shares},
        "sentiment_with_shares": scenarios.sentiment_with_shares(sample.monthly),
        "complete": _complete(sample, [geo for geo in places if geo not in sentiment]),
    }


def _complete(sample: Sample, lapsed: list[str]) -> dict[str, str]:
    """The latest settings at which the places whose sentiment has ended still had it."""
    ends = [end for geo, end in sample.latest[SENTIMENT].items() if geo in lapsed]
    if not ends:
        return {}
    month = periods.parse(min(ends))
    quarter = (month - USUAL_MONTHS + 1).asfreq("Q") - 1
    if not sample.quarters[FEWEST_QUARTERS - 1] <= quarter < sample.quarters[-1]:
        return {}
    return {"end": periods.label(quarter), "months": str((month - quarter.asfreq("M", "end")).n)}


def _notes(sample: Sample, settings: Settings) -> list[str]:
    notes = []
    if settings.months is not None and sample.months < settings.months:
        notes.append(
            f"The setting asks for {settings.months} months of surveys after "
            f"{periods.in_words(sample.quarters[-1])}, and the data has {sample.months}."
        )
    return [
        *notes,
        "The backtest re-estimates everything from the data up to each date, but on today's "
        "revised figures.",
    ]
