"""What the shocks are made from: trends and cycles, and their common factors."""

import math

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import CONTEXT, MAIN, SECONDARY, Scale, category
from dashboard.charts.marks import Bars, Columns, Heatmap, Line, Table
from dashboard.charts.wording import capital, dated
from dashboard.models.drivers import words
from engine import SettingsError, periods
from engine.drivers import Result
from engine.drivers.factors import BLOCKS
from engine.drivers.findings import unit_of_change
from engine.drivers.sample import CLOCK
from engine.drivers.split import CRITICAL_VALUES
from engine.drivers.variables import VARIABLES, published
from engine.wording import listing

_SCREE = 10
_TESTS = {
    "kpss": "KPSS, level",
    "kpss_linear": "KPSS, linear trend",
    "becker_enders_lee": "Becker-Enders-Lee",
    "kpss_cycle": "KPSS, the cycle",
}


def trend_and_cycle(result: Result, variable: str) -> Chart:
    """One variable, its trend and its cycle."""
    rows = result.tables["series"]
    rows = rows[rows["variable"] == variable]
    if rows.empty:
        raise SettingsError(f"This estimate has no euro-area variable {variable[:40]!r}.")
    rows = rows.set_axis(periods.index(rows["period"]))
    value, trend = (published(variable, rows[column]) for column in ("value", "trend"))
    rows = rows.assign(value=value, trend=trend, cycle=value - trend)
    name, filled = words.name(variable), rows["filled"]
    joined = filled | filled.shift(1, fill_value=False) | filled.shift(-1, fill_value=False)
    heading = words.heading(variable)
    observed = [
        Line(rows["value"].mask(filled), "Observed", SECONDARY, heading=heading),
        Line(rows["trend"], "Trend", weight="thick", heading="Trend"),
    ]
    if filled.any():
        gaps = rows["value"].where(joined)
        observed.append(
            Line(gaps, "Filled", SECONDARY, heading=heading, dashed=True, labelled=False)
        )
    cycle = Line(rows["cycle"], "Cycle", category(1), heading="Cycle")
    panels = [
        Panel(name, [*observed, *common.episodes()]),
        Panel("Its cycle", [cycle, Columns(filled.to_frame("Filled")), *common.episodes()]),
    ]
    gap = rows["cycle"].iloc[-1]
    guessed = ", on an estimate that stands in for missing data" if filled.iloc[-1] else ""
    return Chart(
        f"Trend and cycle of {words.subject(variable)}",
        capital(VARIABLES[variable].unit),
        panels=panels,
        columns=2,
        height=330,
        message=f"In {dated(rows.index[-1])}, {words.subject(variable)} stood "
        f"{words.amount(abs(gap))} {unit_of_change(variable)} "
        f"{'above' if gap > 0 else 'below'} trend{guessed}.",
        inputs=(*VARIABLES[variable].series, CLOCK),
    )


def stationarity(result: Result) -> Chart:
    """The lower part of the paper's Table A6."""
    rows = result.tables["stationarity"]
    rejects = {test: rows[test] > critical for test, critical in CRITICAL_VALUES.items()}
    table = pd.DataFrame(
        {
            "Variable": rows["variable"].map(words.name),
            "Months filled": result.tables["series"]
            .groupby("variable")["filled"]
            .sum()[rows["variable"]]
            .to_numpy(),
            "R² of the trend": rows["r2"],
            **{heading: rows[test] for test, heading in _TESTS.items()},
        }
    )
    rejected = pd.DataFrame(rejects).rename(columns=_TESTS)
    stars = rejected.map(lambda reject: "*" if reject else "")
    return Chart(
        "How much is trend, and is the rest stationary?",
        "Test statistics; * rejects stationarity at 5%",
        [
            Table(table, decimals=dict.fromkeys(stars, 3), suffixes=stars),
            Columns(rejected.add_suffix(", rejects")),
        ],
        message=f"Trends account for {rows['r2'].mean():.0%} of the variance on average, and "
        f"{(~rejects['kpss_cycle']).sum()} of the {len(rows)} cycles pass as stationary.",
    )


def over_time(result: Result, identified: bool) -> Chart:
    """The common factors, or the identified factors of the paper's Figure 2."""
    contents, rows = words.contents(result), result.tables["factors"]
    about = result.tables["factor_dynamics"]
    values = rows["identified" if identified else "value"].to_numpy().reshape(len(about), -1).T
    months = periods.index(rows["period"][: len(values)])
    shocks = list(result.shocks.values())
    names = shocks if identified else list(about["factor"].map(words.name))
    frame = pd.DataFrame(values, months, names)
    titles = shocks if identified else contents.factors.values()
    panels = [
        Panel(
            title,
            [Line(frame[name], title, contents.roles[shock], heading=name), *common.episodes()],
        )
        for title, name, shock in zip(titles, names, shocks, strict=True)
    ]
    lengths = about.groupby("block")["period_years"].median()
    return Chart(
        "The identified factors" if identified else "The common factors",
        "In standard deviations of each one's shock" if identified else "Standard deviations",
        panels=panels,
        height=60 + 160 * math.ceil(len(panels) / 3),
        message=f"A typical swing lasts {lengths['mlt']:.0f} years in the trend factors and "
        f"{lengths['st']:.1f} in the cycle factors.",
    )


def scree(result: Result) -> Chart:
    """The share of variance of each component, kept or not."""
    rows = result.tables["variance_shares"].query("component <= @_SCREE")
    counts = {"mlt": result.settings.trend_factors, "st": result.settings.cycle_factors}
    panels, kept = [], []
    for block, word in BLOCKS.items():
        shares = 100 * rows[rows["block"] == block].set_index("component")["share"]
        kept.append(f"{shares.loc[: counts[block]].sum():.0f}% of the {word}s")
        roles = pd.Series(MAIN, shares.index).mask(shares.index > counts[block], CONTEXT)
        name = f"{word.title()}s"
        panels.append(Panel(name, [Bars(shares, name, roles=roles)]))
    return Chart(
        "How many factors do the data carry?",
        "% of the variance explained by each principal component; those kept are in colour",
        panels=panels,
        columns=2,
        share_y=True,
        x=Index("Component"),
        height=260,
        message=f"The factors kept explain {listing(kept)}.",
    )


def dynamics(result: Result) -> Chart:
    """The paper's Table A7."""
    rows = result.tables["factor_dynamics"]
    table = pd.DataFrame(
        {
            "Factor": rows["factor"].map(words.name),
            "Share, %": 100 * rows["share"],
            "Period, years": rows["period_years"],
            "Persistence": rows["persistence"],
            "Noise to signal": rows["noise_to_signal"],
            "Moves with": rows["themes"].map(capital),
            "Correlation with reference": rows["reference_correlation"],
        }
    )
    return Chart(
        "How long do the factors' swings last?",
        "Each factor's share of its block's variance, and the length of its typical swing",
        [
            Table(
                table,
                decimals={"Persistence": 4, "Noise to signal": 4, "Correlation with reference": 2},
            )
        ],
        decimals=1,
        message=f"The factors' swings last from {rows['period_years'].min():.1f} to "
        f"{rows['period_years'].max():.1f} years.",
    )


def loadings(result: Result) -> Chart:
    """Which variables each factor stands for."""
    contents = words.contents(result)
    frame = result.tables["loadings"].pivot(index="factor", columns="variable", values="loading")
    closest = frame.loc["cycle_factor_1"].abs().idxmax()
    frame = frame.loc[contents.variables["factor"], contents.observed].T.rename(words.name)
    exported = frame.rename(columns=words.name)
    return Chart(
        "What each factor stands for",
        "Correlation with each variable's trend (trend factors) or cycle (cycle factors)",
        [
            Heatmap(frame.rename(columns=contents.factors), Scale(-1, 1, worry=0), labelled=True),
            Columns(exported),
        ],
        order=("Variable", *exported),
        x=Index("Variable"),
        decimals=2,
        height=70 + 20 * len(frame),
        note="The trends of the real interest rates and of credit enter as monthly changes.",
        message=f"The first cycle factor moves most closely with {words.subject(closest)}.",
    )
