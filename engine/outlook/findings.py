"""What the outlook found for each place: the next quarter, the year ahead, and the replays."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from engine import periods
from engine.findings import Finding, Findings, Standing
from engine.outlook.result import Result
from engine.outlook.sample import AREA, GDP, PRODUCTION, SENTIMENT, SHARES

FEWEST_FORECASTS = 8
"""Fewer than this are no record."""
OFTEN = 0.1
"""Breaches at twice the promised rate."""
STALE_QUARTERS = 2
"""A place whose GDP ends longer than this before the origin has no forecast to quote."""
FLATTERING = 0.15
"""By this many points a quarter, mean growth since the start exceeds that of the last decade."""
AGREEING, FEWEST_RANKED = 0.4, 5
"""The least rank correlation at which a replay resembles what happened, among so many members."""
SERIES_OF = {
    "sentiment_change": SENTIMENT,
    "shares_change": SHARES,
    "production_next_quarter": PRODUCTION,
}
"""A place lacks a series when it lacks this indicator."""

Caveat = tuple[str, Standing]


class Hindsight(NamedTuple):
    """A replay's changes in the members' medians for the year, against their real shortfalls."""

    change: float
    shortfall: float
    correlation: float


def findings(result: Result) -> Iterator[Finding]:
    """For each place: a quarter that is out already, the next one, the year, and the replays."""
    forecasts = result.tables["forecasts"]
    known = forecasts[forecasts["published"] & (forecasts["horizon"] != "year")]
    for row in known.drop_duplicates("geo", keep="last").itertuples():
        yield Finding("outcome", row.geo, row.period, row.median, "%")
    following = next_horizons(result)
    for horizon in sorted(set(following.values())):
        yield from (f for f in forecast_findings(result, horizon) if following[f.geo] == horizon)
    yield from forecast_findings(result, "year")
    for name, changes in result.tables["scenarios"].groupby("scenario"):
        yield from change_findings(result, changes, "year", "median", str(name))


def next_horizons(result: Result) -> dict[str, str]:
    """By place, the horizon of the first quarter whose GDP is not yet published."""
    forecasts = result.tables["forecasts"]
    first = forecasts[~forecasts["published"]].drop_duplicates("geo")
    return dict(zip(first["geo"], first["horizon"], strict=True))


def forecast_findings(result: Result, horizon: str) -> Findings:
    """Each place's `median`, `gar`, `contraction` and `breach_rate`; for the year, with `year_`."""
    prefix, against = (
        ("year_", "a year earlier") if horizon == "year" else ("", "a quarter earlier")
    )
    forecasts, records = (_at(result.tables[name], horizon) for name in ("forecasts", "record"))
    rates = records[records["forecasts"] >= FEWEST_FORECASTS].set_index("geo")["hit_rate"]
    scored_to = _at(result.tables["backtest_forecasts"], horizon).groupby("geo")["period"].max()
    lacks, flattered = lacking(result), set() if horizon == "1" else _flattered(result)
    found = []
    for row in forecasts[~forecasts["published"]].itertuples():
        geo, period = row.geo, row.period
        caveats = [*_of_indicators(result, geo, lacks[geo]), *_of_gdp(result, geo)]
        if geo in flattered:
            caveats.append(("past_growth_flatters", "sound"))
        if geo not in rates:
            caveats.append(("no_record", "provisional"))
        tail: list[Caveat] = [("often_breached", "sound")] if rates.get(geo, 0) > OFTEN else []
        median = Finding(
            f"{prefix}median", geo, period, row.median, "%", (row.gar, row.q95), against
        )
        gar = Finding(f"{prefix}gar", geo, period, row.gar, "%", against=against)
        chance = Finding(f"{prefix}contraction", geo, period, 100 * row.contraction, "%")
        found += [_with(median, caveats), _with(gar, caveats + tail), _with(chance, caveats)]
        if geo in rates:
            name, rate = f"{prefix}breach_rate", 100 * rates[geo]
            found.append(Finding(name, geo, scored_to[geo], rate, "%", against="5% promised"))
    return Findings(found)


def change_findings(
    result: Result, changes: pd.DataFrame, horizon: str, measure: str, replay: str = ""
) -> Findings:
    """What a scenario does to the `median` or the `gar` of each place that it can move.

    A replay's effect on the year's median is called `replay_2008`, and any other effect `change`.
    """
    name = f"replay_{replay}" if replay and (horizon, measure) == ("year", "median") else "change"
    shared = list(_of_replay(result, replay)) if replay else []
    rows = _at(changes, horizon).dropna()
    found = (
        Finding(name, geo, period, value, "points", against="three months without moves")
        for geo, period, value in rows[["geo", "period", f"{measure}_change"]].to_numpy()
    )
    return Findings(_with(each, [*shared, *_of_gdp(result, each.geo)]) for each in found)


def hindsight(result: Result, replay: str) -> Hindsight | None:
    """How a replay compares with what happened, if enough members have both."""
    changes, happened = _at(result.tables["scenarios"], "year"), result.tables["replays"]
    rows = changes[(changes["scenario"] == replay) & (changes["geo"] != AREA)].merge(happened)
    rows = rows[["median_change", "shortfall"]].dropna()
    if len(rows) < FEWEST_RANKED:
        return None
    change, shortfall = rows.mean()
    return Hindsight(change, shortfall, rows.rank().corr().iloc[0, 1])


def lacking(result: Result) -> dict[str, list[str]]:
    """By place, the monthly series that its forecast has to do without."""
    lacks: dict[str, list[str]] = {geo: [] for geo in result.diagnostics["places"]}
    for geo, indicator, used in result.tables["indicators"][
        ["geo", "indicator", "used"]
    ].to_numpy():
        if indicator in SERIES_OF and not used:
            lacks[geo].append(SERIES_OF[indicator])
    return lacks


def _of_indicators(result: Result, geo: str, lacks: list[str]) -> Iterator[Caveat]:
    origin = periods.parse(result.diagnostics["origin"]).asfreq("M", "end")
    if SENTIMENT in lacks:
        yield "no_sentiment", "provisional" if len(lacks) == len(SERIES_OF) else "sound"
    elif periods.parse(last := result.diagnostics["latest"][SENTIMENT][geo]) < (
        origin + result.diagnostics["months"]
    ):
        yield f"old_sentiment:{last}", "provisional"
    words = {SHARES: "share prices", PRODUCTION: "industrial production"}
    if others := [words[series] for series in lacks if series in words]:
        yield f"lacks:{','.join(others)}", "sound"


def _of_gdp(result: Result, geo: str) -> Iterator[Caveat]:
    last, origin = result.diagnostics["latest"][GDP][geo], result.diagnostics["origin"]
    if last < origin:
        late = (periods.parse(origin) - periods.parse(last)).n
        yield f"old_gdp:{last}", "unreliable" if late > STALE_QUARTERS else "provisional"
    if geo == "IE":
        yield "multinationals", "sound"


def _of_replay(result: Result, replay: str) -> Iterator[Caveat]:
    if (found := hindsight(result, replay)) is None:
        return
    if not found.correlation >= AGREEING:
        yield "replay_misranks", "provisional"
    if found.shortfall < 2 * found.change < 0:
        yield "replay_understates", "sound"


def _flattered(result: Result) -> set[str]:
    """The places where the mean to which the medians return is well above the last ten years'."""
    rows = result.tables["growth"]
    rows = rows[~rows["replaced"]]
    recent = rows.groupby("geo").tail(40)
    excess = rows.groupby("geo")["actual"].mean() - recent.groupby("geo")["actual"].mean()
    return set(excess.index[excess > FLATTERING])


def _with(finding: Finding, caveats: Iterable[Caveat]) -> Finding:
    for caveat, standing in caveats:
        finding = finding.with_caveat(caveat, standing)
    return finding


def _at(table: pd.DataFrame, horizon: str) -> pd.DataFrame:
    return table[table["horizon"] == horizon]
