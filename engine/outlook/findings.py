"""What the outlook found for each place: the next quarter, the year ahead, and the replays."""

from collections.abc import Iterator

import pandas as pd

from engine import periods
from engine.findings import Finding, Standing
from engine.outlook.result import Result
from engine.outlook.sample import AREA, GDP, LAGS, PRODUCTION, SENTIMENT, SHARES

FEWEST_FORECASTS = 8
"""Fewer than this are no record."""
STALE_QUARTERS = 2
"""A place whose GDP ends longer than this before the origin has no forecast to quote."""
FLATTERING = 0.15
"""By this many points a quarter, mean growth since the start exceeds that of the last decade."""
SERIES_OF = {
    "sentiment_change": SENTIMENT,
    "shares_change": SHARES,
    "production_next_quarter": PRODUCTION,
}
"""A place lacks a series when it lacks this indicator."""


def findings(result: Result) -> Iterator[Finding]:
    """For each place: `outcome`, if one is out; then for the next quarter, and with `year_` for
    the four together, `median`, `gar`, `contraction` and `breach_rate`; and each replay's change.
    """
    forecasts = result.tables["forecasts"]
    for geo, rows in forecasts.groupby("geo", sort=False):
        quarters = rows[rows["horizon"] != "year"]
        if not (out := quarters[quarters["published"]]).empty:
            yield Finding("outcome", geo, out["period"].iloc[-1], out["median"].iloc[-1], "%")
        ahead = rows[~rows["published"]]
        for prefix, chosen in (
            ("", ahead["horizon"] != "year"),
            ("year_", ahead["horizon"] == "year"),
        ):
            for horizon in ahead["horizon"][chosen].iloc[:1]:
                yield from forecast_findings(result, geo, horizon, prefix)
    replays = result.tables["scenarios"].dropna()
    for row in replays[replays["horizon"] == "year"].itertuples():
        name, against = f"replay_{row.scenario}", "three months without moves"
        yield Finding(name, row.geo, row.period, row.median_change, "points", against=against)


def forecast_findings(result: Result, geo: str, horizon: str, prefix: str = "") -> list[Finding]:
    """A forecast's median, growth-at-risk and chance of a contraction; and its record, if any."""
    row = _rows(result, "forecasts", geo, horizon).iloc[0]
    against = "a year earlier" if horizon == "year" else "the previous quarter"
    period, band = row["period"], (row["gar"], row["q95"])
    found = [
        Finding(f"{prefix}median", geo, period, row["median"], "%", band, against),
        Finding(f"{prefix}gar", geo, period, row["gar"], "%", against=against),
        Finding(f"{prefix}contraction", geo, period, row["contraction"], "probability"),
    ]
    record = _rows(result, "record", geo, horizon)
    record = record[record["forecasts"] >= FEWEST_FORECASTS]
    caveats = list(_caveats(result, geo, horizon))
    if record.empty:
        caveats.append(("no_record", "provisional"))
    for caveat, standing in caveats:
        found = [each.with_caveat(caveat, standing) for each in found]
    for each in record.itertuples():
        counts = f"breaches:{each.hits}/{each.forecasts}"
        found[1:] = [finding.with_caveat(counts) for finding in found[1:]]
        last = _rows(result, "backtest_forecasts", geo, horizon)["period"].iloc[-1]
        name = f"{prefix}breach_rate"
        found.append(Finding(name, geo, last, each.hit_rate, "share", against="5% promised"))
    return found


def lacking(result: Result, geo: str) -> list[str]:
    """The monthly series that a place's forecast has to do without."""
    rows = result.tables["indicators"]
    unused = set(rows["indicator"][(rows["geo"] == geo) & ~rows["used"]])
    return [series for indicator, series in SERIES_OF.items() if indicator in unused]


def _caveats(result: Result, geo: str, horizon: str) -> Iterator[tuple[str, Standing]]:
    latest, origin = result.diagnostics["latest"], periods.parse(result.diagnostics["origin"])
    if lacks := lacking(result, geo):
        yield f"lacks:{','.join(lacks)}", "provisional" if len(lacks) == len(LAGS) else "sound"
    last_survey = periods.label(origin.asfreq("M", "end") + result.diagnostics["months"])
    if SENTIMENT not in lacks and latest[SENTIMENT][geo] < last_survey:
        yield f"old_sentiment:{latest[SENTIMENT][geo]}", "provisional"
    if (late := (origin - periods.parse(latest[GDP][geo])).n) > 0:
        yield (
            f"old_gdp:{latest[GDP][geo]}",
            "unreliable" if late > STALE_QUARTERS else "provisional",
        )
    if geo == "IE":
        yield "multinationals", "sound"
    if horizon != "1" and geo != AREA and _flattered(result, geo):
        yield "past_growth_flatters", "sound"


def _flattered(result: Result, geo: str) -> bool:
    """Whether the mean to which the medians return is well above the last ten years'."""
    rows = result.tables["growth"]
    growth = rows["actual"][(rows["geo"] == geo) & ~rows["replaced"]]
    return bool(growth.mean() - growth.iloc[-40:].mean() > FLATTERING)


def _rows(result: Result, table: str, geo: str, horizon: str) -> pd.DataFrame:
    rows = result.tables[table]
    return rows[(rows["geo"].to_numpy() == geo) & (rows["horizon"].to_numpy() == horizon)]
