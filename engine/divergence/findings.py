"""How far apart the countries are against their own past, and who is behind that."""

from collections.abc import Iterator

import pandas as pd

from engine import periods
from engine.data.catalogue import CATALOGUE
from engine.divergence.inputs import INDICATORS, OVERALL
from engine.divergence.provisional import FEWEST_INDICATORS
from engine.divergence.result import Result
from engine.findings import Finding

NAMES = {
    OVERALL: "overall_divergence",
    "rd": "output_divergence",
    "ld": "labour_market_divergence",
    "nd": "inflation_divergence",
    "cd": "competitiveness_divergence",
    "bd": "bond_yield_divergence",
    "sd": "stock_market_divergence",
    "fd": "financial_stress_divergence",
}
RECENT_MONTHS = 12
ACROSS_THE_AVERAGE, ON_THE_SAME_SIDE = 5, 15
"""Points by which another benchmark must differ for the answer to depend on the choice."""


def findings(result: Result) -> Iterator[Finding]:
    """Each indicator's latest reading, and each country's part in the overall index."""
    for indicator in result.paths():
        yield level(result, indicator)
    yield change(result)
    if len(result.tables["provisional"]):
        yield provisional(result)
    yield from contributions(result, OVERALL)
    yield from _stands_out(result)


def level(result: Result, indicator: str) -> Finding:
    """An indicator's last month against its own average, and where other benchmarks disagree."""
    path = result.paths()[indicator].dropna()
    month, gap = path.index[-1], _gap(path.iloc[-1], path.mean())
    finding = Finding(
        NAMES[indicator], "EA", periods.label(month), gap, "%", against=_average(path)
    )
    finding = with_coverage(finding, indicator, len(result.dimensions))
    if not finding.quotable:
        return finding
    for benchmark, other in result.benchmarks(indicator).loc[month].dropna().items():
        if abs(other - gap) >= (ACROSS_THE_AVERAGE if other * gap < 0 else ON_THE_SAME_SIDE):
            side = "above" if other > 0 else "below"
            finding = finding.with_caveat(f"{benchmark}_{side}:{abs(other):.0f}")
    return finding


def change(result: Result) -> Finding:
    """The overall index against its level a year earlier."""
    path = result.paths()[OVERALL].dropna()
    gap = _gap(path.iloc[-1], path.iloc[-1 - RECENT_MONTHS])
    month = periods.label(path.index[-1])
    finding = Finding("divergence_change", "EA", month, gap, "%", against="a year earlier")
    return with_coverage(finding, OVERALL, len(result.dimensions))


def provisional(result: Result) -> Finding:
    """The end of the overall index's provisional tail against the index's average."""
    row, path = result.tables["provisional"].iloc[-1], result.paths()[OVERALL].dropna()
    value, low, high = (_gap(row[column], path.mean()) for column in ("value", "low", "high"))
    missing = ",".join(CATALOGUE[series].label.lower() for series in row["missing"].split(","))
    return Finding(
        "provisional_divergence",
        "EA",
        row["period"],
        value,
        "%",
        band=None if pd.isna(low) else (low, high),
        against=_average(path),
        caveats=(f"missing:{missing}",),
        standing="provisional",
    )


def contributions(result: Result, indicator: str, *, recent: bool = True) -> list[Finding]:
    """By how many % the indicator would have been lower without each country, largest first."""
    added = -result.contributions(indicator)
    added = added.iloc[-RECENT_MONTHS:] if recent else added
    usual = result.paths()[indicator].loc[added.index].mean() or 1.0
    shares = (100 * added.mean() / usual).dropna().sort_values(ascending=False)
    month, against = periods.label(added.index[-1]), f"the indicator over {len(added)} months"
    found = (
        Finding("added_divergence", geo, month, share, "%", against=against)
        for geo, share in shares.items()
    )
    return [with_coverage(each, indicator, len(result.dimensions)) for each in found]


def with_coverage(finding: Finding, indicator: str, count: int) -> Finding:
    """An overall index that lacks some of the seven dimensions is worth less."""
    if indicator != OVERALL or count == len(INDICATORS):
        return finding
    enough = count >= FEWEST_INDICATORS
    return finding.with_caveat(f"dimensions:{count}", "provisional" if enough else "unreliable")


def _stands_out(result: Result) -> Iterator[Finding]:
    """Where each country lay furthest from the rest, in the overall index's last twelve months."""
    months = result.paths()[OVERALL].dropna().index[-RECENT_MONTHS:]
    distances = {}
    for code in result.dimensions:
        values = result.country_series(code).loc[months]
        distances[code] = values.sub(values.mean(axis=1), axis=0).div(values.std(axis=1), axis=0)
    means = pd.DataFrame({code: frame.mean(skipna=False) for code, frame in distances.items()})
    for geo, row in means.dropna(how="all").iterrows():
        code = row.abs().idxmax()
        yield Finding(
            "stands_out",
            geo,
            periods.label(months[-1]),
            row[code],
            "standard deviations",
            against=INDICATORS[code].variable,
        )


def _gap(value: float, usual: float) -> float:
    return float(100 * (value / usual - 1)) if usual else 0.0


def _average(path: pd.Series) -> str:
    return f"its average since {path.index[0].year}"
