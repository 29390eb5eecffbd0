"""What the pairs say: how closely regions move together, and what goes with that.

The stored findings are those of the latest year. A page asks for other years and places through
the same functions.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from engine import countries
from engine.findings import Finding
from engine.regions.network import EUROPE
from engine.regions.result import Result
from engine.regions.scale import NO_EVIDENCE
from engine.regions.sectors import OVERALL, TAIL

SCORE = "score"
AGAINST = f"{NO_EVIDENCE}, which is no evidence either way"
FEWEST_REGIONS = 3
"""With fewer, a country's cohesion is one pair's score."""
UNSETTLED = 0.1
"""A pair has not settled if its chain's two halves differ by more, on average over the years."""
LONG_RECORD = 0.75
"""The share of a place's years that a partner needs. A short record that holds little but the
pandemic would otherwise lead every list."""


def find(result: Result) -> Iterator[Finding]:
    """The findings that a result stores."""
    latest = result.tables["cohesion"].groupby("geo", sort=False)["period"].max()
    for geo, period in latest.items():
        if found := cohesion(result, geo, int(period)):
            yield found
    yield from _with_europe(result)
    yield sharing(result, int(latest[EUROPE]))
    yield from scale(result, int(latest[EUROPE]))
    yield from _effects(result)


def cohesion(result: Result, geo: str, year: int) -> Finding | None:
    """The cohesion of Europe or of a country, if it is measured in that year."""
    rows = result.tables["cohesion"]
    chosen = (rows["geo"].to_numpy() == geo) & (rows["period"].to_numpy() == str(year))
    if not chosen.any():
        return None
    row = rows.iloc[chosen.argmax()]
    return _cohesion("cohesion", geo, year, row)


def average_cohesions(result: Result) -> list[Finding]:
    """Each country's cohesion, on average over its years."""
    rows = result.tables["cohesion"]
    return [
        _cohesion("average_cohesion", geo, own["period"].max(), own.mean(numeric_only=True))
        for geo, own in rows[rows["geo"] != EUROPE].groupby("geo")
    ]


def sharing(result: Result, year: int) -> Finding:
    """The share of the regions whose mean score with all others is above even odds."""
    scores = result.synchronisation().loc[year].dropna()
    share = 100 * float((scores > NO_EVIDENCE).mean())
    return Finding("sharing", EUROPE, str(year), share, "%", caveats=("recessions_only",))


def scale(result: Result, year: int) -> list[Finding]:
    """What a region scores against its own copy in that year, and against random numbers."""
    row = result.tables["scale"].set_index("period").loc[str(year)]
    return [Finding(name, EUROPE, str(year), float(row[name]), SCORE) for name in row.index]


def with_place(result: Result, place: str, year: int) -> dict[str, Finding]:
    """The mean score with a place of the regions `at_home`, in its country, and of those `abroad`.

    A side with no value in that year is left out.
    """
    values = result.synchronisation(place).loc[year].dropna()
    at_home = values.index.str.startswith(place[:2])
    noise = result.noise(place)
    return {
        name: _score(name, place, year, side.mean(), _noise_of_mean(noise[side.index]))
        for name, side in (("at_home", values[at_home]), ("abroad", values[~at_home]))
        if len(side)
    }


def pair(result: Result, place: str, other: str) -> tuple[Finding, Finding]:
    """A pair's latest score, with its quartiles, and the plain correlation of their growth."""
    last = result.pair(place, other).dropna().iloc[-1]
    # One of the two is a region, or a country of one region.
    regions = result.tables["regions"]["geo"]
    if regions.str.startswith(other).sum() > 1:
        place, other = other, place
    (region,) = regions[regions.str.startswith(other)]
    found = _score("pair", region, last.name, last["mean"], result.noise(place)[region])
    found = _if_unsettled(replace(found, band=(last["lower"], last["upper"])))
    return found, Finding(
        "correlation", region, found.period, result.correlation(place)[region], ""
    )


def unsettled(result: Result, place: str, regions: pd.Index) -> list[str]:
    """Those of these regions whose pair with a place had not settled."""
    return [] if place == EUROPE else list(regions[result.noise(place)[regions] > UNSETTLED])


def sector_gaps(result: Result, estimator: str) -> list[Finding]:
    """By sector: how much higher the most alike pairs scored than the least alike, on average."""
    rows = result.tables["kernel_regressions"]
    rows = rows[(rows["estimator"] == estimator) & (rows["sector"] != OVERALL)]
    curves = rows.groupby(["sector", "period"])["difference"]
    gaps = (curves.last() - curves.first()).groupby("sector").mean()
    # Each end of a curve rests on about the pairs that were cut off beyond it.
    fewest = max(TAIL * result.tables["similarity"]["pairs"].min(), 1)
    noise = float(result.arrays["noise"].mean() / np.sqrt(fewest))
    last = rows["period"].max()
    return [
        Finding(sector, EUROPE, last, gap, SCORE, caveats=("association",), noise=noise)
        for sector, gap in gaps.items()
    ]


def partners(result: Result, place: str) -> list[Finding]:
    """Each region's mean score with a place over their common years, the highest first."""
    paths, noise = result.synchronisation(place), result.noise(place)
    long = paths.count() >= LONG_RECORD * paths.count().max()
    means = paths.loc[:, long].mean().dropna().sort_values(ascending=False)
    last = result.years[-1]
    return [
        _if_unsettled(_score("partner", geo, last, mean, noise[geo])) for geo, mean in means.items()
    ]


def conduits(result: Result) -> list[Finding]:
    """Each region's sum of size-weighted links, the largest first."""
    rows = result.tables["conduits"]
    # A sum of links is a GDP-weighted mean of the region's scores, times a constant.
    noise = result.noise(EUROPE, rows.set_index("geo")["weight"])
    share = noise / result.synchronisation().mean()
    last = str(result.years[-1])
    return [
        Finding("conduit", geo, last, value, "links", noise=value * share[geo])
        for geo, value in zip(rows["geo"], rows["link_strength"], strict=True)
    ]


def _score(name: str, geo: str, year: int | str, value: float, noise: float) -> Finding:
    return Finding(
        name,
        geo,
        str(year),
        float(value),
        SCORE,
        against=AGAINST,
        caveats=("recessions_only",),
        noise=float(noise),
    )


def _cohesion(name: str, geo: str, year: int | str, row: pd.Series) -> Finding:
    found = _score(name, geo, year, row["cohesion"], row["noise"])
    if row["regions"] < FEWEST_REGIONS:
        return _if_unsettled(found.with_caveat("one_pair", "provisional"))
    return found


def _if_unsettled(one_pair: Finding) -> Finding:
    if one_pair.noise > UNSETTLED:
        return one_pair.with_caveat("unsettled", "provisional")
    return one_pair


def _noise_of_mean(noises: pd.Series) -> float:
    return float(np.linalg.norm(noises) / len(noises))


def _with_europe(result: Result) -> Iterator[Finding]:
    """A country's regions' mean score with all other regions, in its latest year with data.

    The euro area's is that of all its members' regions.
    """
    rows, noise = result.tables["synchronisation"], result.noise(EUROPE)
    by_country = dict(iter(rows.groupby(rows["geo"].str[:2])))
    if by_country.keys() >= set(countries.GROUPS["EA"]):
        by_country["EA"] = pd.concat(by_country[geo] for geo in countries.GROUPS["EA"])
    for country, own in by_country.items():
        year = own["period"].max()
        latest = own[own["period"] == year]
        # The regions' means share their pairs, so their noise need not average out.
        value, spread = latest["synchronisation"].mean(), noise[latest["geo"]].mean()
        yield _score("with_europe", country, year, value, spread)


def _effects(result: Result) -> Iterator[Finding]:
    """What sharing a country, and having the same sectors, add to a pair's score."""
    for name, table, yearly, term in (
        ("border_effect", "border_regression", "yearly_border_regressions", "country"),
        ("sectoral_effect", "regression", "yearly_regressions", "sectoral"),
    ):
        if table not in result.tables:
            continue
        last = result.tables[yearly]["period"].max()
        rows = result.tables[table]
        for row in rows[rows["term"] == term].dropna().itertuples():
            band = row.lower, row.upper
            yield Finding(name, EUROPE, last, row.estimate, SCORE, band, caveats=("association",))
