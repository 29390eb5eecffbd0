"""Would the outlook have warned us?"""

import numpy as np
import pandas as pd

from dashboard.charts import colours, wording
from dashboard.charts.chart import Axis, Chart, Index
from dashboard.charts.colours import ACTUAL, SECONDARY, WORRY
from dashboard.charts.common import episodes
from dashboard.charts.forecasts import REVISED, gap, usual_range
from dashboard.charts.marks import Bars, Columns, Dots, Line, Mark, Rule, Table
from dashboard.models.outlook import words
from dashboard.models.outlook.view import figures, rows
from engine import DataError, countries, periods
from engine.outlook import Result
from engine.outlook.findings import FEWEST_FORECASTS
from engine.outlook.scoring import ALL_PLACES, AT_RISK
from engine.outlook.window import TARGETS
from engine.wording import listing

NO_RECORD = "There are too few past forecasts for a track record. Start from a later quarter."
PROMISED = f"against {AT_RISK:.0%} promised"
CRISIS, PANDEMIC, OTHERWISE = "2008 and 2009", "The pandemic", "At other times"


def in_brief(result: Result, geo: str, horizon: str) -> tuple[str, ...]:
    """The record of a place's forecasts, to go wherever one of them goes."""
    rate = figures(result, horizon).get(geo, {}).get("breach_rate")
    if rate is None:
        return ()
    share = f"{rate.value:.0f}% of the time"
    return (f"In the backtest, growth-at-risk was breached {share}, {PROMISED}.",)


def on_average(result: Result, horizon: str) -> tuple[str, ...]:
    """The same for all places."""
    found = figures(result, horizon).values()
    if not (rates := [own["breach_rate"].value for own in found if "breach_rate" in own]):
        return ()
    mean = f"{np.mean(rates):.0f}% of the time on average"
    return (f"In the backtest, growth-at-risk was breached {mean}, {PROMISED}.",)


def in_full(result: Result, geo: str, horizon: str) -> str:
    """Breaches, and the comparison with past growth alone."""
    own = rows(result, "record", geo=geo, horizon=horizon)
    if own.empty or (row := own.iloc[0])["forecasts"] < FEWEST_FORECASTS:
        return NO_RECORD
    return (
        f"With the same indicators, growth-at-risk {words.AHEAD[horizon]} was "
        f"breached in {row['hits'] or 'none'} of {row['forecasts']} past forecasts "
        f"({row['hit_rate']:.0%}, {PROMISED}). Against past growth alone, its errors were "
        f"{_verdict(row)}."
    )


def forecasts(result: Result, geo: str, horizon: str) -> Chart:
    """Growth-at-risk as it would have been forecast at the time."""
    own = _scored(result, horizon, geo=geo)
    frame = own.set_axis(periods.index(own["period"]))[["actual", "gar", "ar_gar"]]
    axis, cut = usual_range(frame, len(TARGETS[horizon]))
    marks: list[Mark] = [
        Line(frame["gar"], "Growth-at-risk", weight="thick"),
        Line(frame["ar_gar"], words.BENCHMARKS["ar"], colours.category(1), weight="thin"),
        Line(frame["actual"], "Actual", ACTUAL, weight="thin"),
        Dots(frame["actual"][frame["actual"] < frame["gar"]], "Breach", WORRY),
    ]
    return Chart(
        f"{countries.name(geo)}: would it have warned us?",
        f"{words.unit(horizon)}; growth-at-risk {words.AHEAD[horizon]}",
        [*marks, *episodes()],
        y=axis,
        decimals=1,
        message=in_full(result, geo, horizon),
        note=f"{REVISED} {cut}".strip(),
        sample=wording.sample_of(frame.index),
    )


def breaches(result: Result, horizon: str) -> Chart:
    """All places' breaches, in crises and out of them."""
    scored = _scored(result, horizon)
    last = periods.index(scored["period"])
    first = last - len(TARGETS[horizon]) + 1
    in_crisis = [first <= pd.Period("2009Q4"), (last >= "2020Q1") & (first <= "2020Q3")]
    era = np.select(in_crisis, [CRISIS, PANDEMIC], OTHERWISE)
    breached = (scored["actual"] < scored["gar"]).groupby(era).agg(["mean", "size"])
    breached = breached.reindex([CRISIS, PANDEMIC, OTHERWISE]).dropna()
    rates = 100 * breached["mean"]
    during = {CRISIS: "in 2008 and 2009", PANDEMIC: "in the pandemic", OTHERWISE: "at other times"}
    clauses = [f"{rate:.0f}% {during[name]}" for name, rate in rates.items()]
    return Chart(
        "When growth-at-risk was breached",
        f"% of all places' forecasts {words.AHEAD[horizon]}; the dotted line is the promise",
        [
            Bars(rates, "Breached, %"),
            Columns(breached["size"].to_frame("Forecasts")),
            Rule(value=100 * AT_RISK),
        ],
        x=Index("Period", across=True),
        decimals=0,
        message=f"The share of forecasts breached was {listing(clauses)}.",
        note=f"With the same indicators missing as in the fan. {REVISED}",
        sample=wording.sample_of(last),
    )


def benchmarks(result: Result, horizon: str) -> Chart:
    """The errors of growth-at-risk against those of simpler forecasts."""
    _scored(result, horizon)
    months = result.diagnostics["months"]
    ratios = rows(result, "ratios", geo=ALL_PLACES, months=months, score="pinball")
    ratios = ratios.set_index(["sample", "benchmark", "horizon"]).sort_index()
    names = {h: wording.capital(text.removeprefix("for ")) for h, text in words.AHEAD.items()}
    marks: list[Mark] = [Rule(value=1, role=SECONDARY)]
    for place, (benchmark, name) in enumerate(words.BENCHMARKS.items()):
        own = ratios.loc["whole", benchmark].rename(names)
        role = colours.category(place + 1)
        marks.append(Dots(own["ratio"], name, role, low=own["low"], high=own["high"]))
    whole = ratios.loc["whole", "ar", horizon]
    message = f"Against past growth alone, the errors {words.AHEAD[horizon]} were {_verdict(whole)}"
    if ("calm", "ar", horizon) in ratios.index:
        calm = ratios.loc["calm", "ar", horizon]["ratio"]
        message += f"; since 2013 and without the pandemic, {gap(calm)}"
    return Chart(
        "Against simpler forecasts",
        "Errors of growth-at-risk as a share of each rival's, mean of all places; 95% intervals",
        marks,
        x=Index("Horizon"),
        y=Axis(include=(1,)),
        decimals=2,
        message=f"{message}.",
        caveats=(
            "These forecasts have every indicator, which the fan may not. Past growth alone has "
            "no monthly data, and so is an easy rival.",
        ),
        note=REVISED,
    )


def places(result: Result, horizon: str) -> Chart:
    """Each place's record with today's indicators, and with all of them."""
    _scored(result, horizon)
    today = rows(result, "record", horizon=horizon).set_index("geo")
    today = today.loc[countries.by_name(today.index)]
    months = result.diagnostics["months"]
    full = rows(result, "ratios", months=months, horizon=horizon, score="pinball", sample="whole")
    full = full.pivot(index="geo", columns="benchmark", values="ratio").reindex(today.index)
    cells = pd.DataFrame(
        {
            "Place": today.index.map(countries.name),
            "Forecasts": today["forecasts"],
            "Breached, %": 100 * today["hit_rate"],
            "Outside the pandemic, %": 100 * today["hit_rate_without_pandemic"],
            "Errors against past growth alone": today["ratio"],
            "The same, with every indicator": full["ar"],
            "With every indicator, against past growth and sentiment": full["survey"],
        }
    ).reset_index(drop=True)
    wins = (today["ratio"] < 1).sum()
    return Chart(
        "The record in every place",
        f"Growth-at-risk {words.AHEAD[horizon]}; errors below 1 beat the rival",
        [Table(cells, decimals=dict.fromkeys(cells.columns[2:4], 0))],
        message=f"With the fan's indicators, the outlook beat past growth alone in "
        f"{wins or 'none'} of {wording.counted(len(cells), 'place')}.",
        note=REVISED,
    )


def _verdict(ratio: pd.Series) -> str:
    """A ratio of errors in words, with a doubt if its interval holds one."""
    doubtful = round(ratio["ratio"], 2) != 1 and ratio["low"] <= 1 <= ratio["high"]
    return f"{gap(ratio['ratio'])}, which could be chance" if doubtful else gap(ratio["ratio"])


def _scored(result: Result, horizon: str, **equal: object) -> pd.DataFrame:
    scored = rows(result, "backtest_forecasts", horizon=horizon, **equal)
    if scored["period"].nunique() < FEWEST_FORECASTS:
        raise DataError(NO_RECORD)
    return scored
