"""What the shocks are made from: trends and cycles, and their common factors."""

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period
from dashboard.models.drivers import words
from engine import SettingsError, periods
from engine.drivers import Result
from engine.drivers.factors import BLOCKS
from engine.drivers.split import CRITICAL_VALUES
from engine.drivers.variables import VARIABLES
from engine.wording import listing, number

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
    name, filled = words.name(variable), rows["filled"]
    joined = filled | filled.shift(1, fill_value=False) | filled.shift(-1, fill_value=False)
    lines = [
        marks.line(rows["value"].mask(filled), "Observed", theme.MUTED, width=1.4),
        marks.line(rows["trend"], "Trend", theme.BLUE, width=2.6),
    ]
    if filled.any():
        lines.append(marks.line(rows["value"].where(joined), "Filled", theme.MUTED, dash="dot"))
    figure = marks.small_multiples(
        {name: lines, "Its cycle": [marks.line(rows["cycle"], "Cycle", theme.RED, width=1.6)]},
        2,
        xaxis=marks.time_axis(rows.index, nticks=8),
        shade=(rows.index, ("recession",)),
    )
    columns = {"value": name, "trend": "Trend", "cycle": "Cycle", "filled": "Filled"}
    gap = rows["cycle"].iloc[-1]
    return Chart(
        f"Trend and cycle of {words.subject(variable)}",
        words.opening(VARIABLES[variable].unit),
        figure,
        lambda: by_period(rows[list(columns)].rename(columns=columns), "Month"),
        words.cast(result).sample,
        height=330,
        message=f"In {periods.in_words(rows.index[-1])}, {words.subject(variable)} stood "
        f"{words.amount(abs(gap))} {words.unit_of_change(variable)} "
        f"{'above' if gap > 0 else 'below'} trend{', on a filled value' * bool(filled.iloc[-1])}.",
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
            **{
                heading: rows[test].map("{:.3f}".format) + rejects[test].map({True: "*", False: ""})
                for test, heading in _TESTS.items()
            },
        }
    )
    return Chart(
        "How much is trend, and is the rest stationary?",
        "Test statistics; * rejects stationarity at 5%",
        None,
        lambda: table,
        words.cast(result).sample,
        message=f"Trends account for {rows['r2'].mean():.0%} of the variance on average, and "
        f"{(~rejects['kpss_cycle']).sum()} of the {len(rows)} cycles pass as stationary.",
    )


def factors(result: Result, identified: bool) -> Chart:
    """The principal components, or the identified factors of the paper's Figure 2."""
    cast, rows = words.cast(result), result.tables["factors"]
    about = result.tables["factor_dynamics"]
    values = rows["identified" if identified else "value"].to_numpy().reshape(len(about), -1).T
    months = periods.index(rows["period"][: len(values)])
    shocks = list(result.shocks.values())
    names = shocks if identified else list(about["factor"].map(words.name))
    frame = pd.DataFrame(values, months, names)
    panels = {
        name: [marks.line(frame[name], name, cast.colours[shock], showlegend=False)]
        for name, shock in zip(names, shocks, strict=True)
    }
    figure = marks.small_multiples(
        panels, 3, xaxis=marks.time_axis(months), shade=(months, ("recession",)), showlegend=True
    )
    lengths = about.groupby("block")["period_years"].median()
    return Chart(
        "The identified factors" if identified else "The common factors",
        "In standard deviations of each one's shock" if identified else "Standard deviations",
        figure,
        lambda: by_period(frame, "Month"),
        cast.sample,
        height=60 + 160 * -(-len(panels) // 3),
        message=f"A typical swing lasts {lengths['mlt']:.0f} years in the trend factors and "
        f"{lengths['st']:.1f} in the cycle factors.",
    )


def scree(result: Result) -> Chart:
    """The share of variance of each component, kept or not."""
    rows = result.tables["variance_shares"].query("component <= @_SCREE")
    counts = {"mlt": result.settings.trend_factors, "st": result.settings.cycle_factors}
    panels, kept = {}, []
    for (block, word), colour in zip(BLOCKS.items(), (theme.BLUE, theme.RED), strict=True):
        part = rows[rows["block"] == block]
        used = part["component"] <= counts[block]
        kept.append(f"{part.loc[used, 'share'].sum():.0%} of the {word}s")
        panels[f"{word.title()}s"] = [
            {
                "type": "bar",
                "x": part["component"].to_numpy(),
                "y": marks.rounded(100 * part["share"]),
                "marker": {"color": [colour if use else theme.FAINT for use in used]},
                "hovertemplate": "Component %{x}: %{y:.1f}%<extra></extra>",
            }
        ]
    table = 100 * rows.pivot(index="component", columns="block", values="share")
    table = table.rename(columns={block: f"{word.title()}s" for block, word in BLOCKS.items()})
    return Chart(
        "How many factors do the data carry?",
        "% of the variance explained by each principal component; those kept are in colour",
        marks.small_multiples(panels, 2, xaxis={"dtick": 1}, share_y=True, showlegend=False),
        lambda: table.rename_axis(index="Component", columns=None).reset_index(),
        words.cast(result).sample,
        height=260,
        message=f"The factors kept explain {listing(kept)}.",
    )


def dynamics(result: Result) -> Chart:
    """The paper's Table A7."""
    rows = result.tables["factor_dynamics"]
    table = pd.DataFrame(
        {
            "Factor": rows["factor"].map(words.name),
            "Share, %": (100 * rows["share"]).map(number),
            "Period, years": rows["period_years"].map(number),
            "Persistence": rows["persistence"].map("{:.4f}".format),
            "Noise to signal": rows["noise_to_signal"].map("{:.4f}".format),
        }
    )
    return Chart(
        "How long do the factors' swings last?",
        "Kalman maximum likelihood",
        None,
        lambda: table,
        words.cast(result).sample,
        message=f"Periods run from {rows['period_years'].min():.1f} to "
        f"{rows['period_years'].max():.1f} years.",
    )


def loadings(result: Result) -> Chart:
    """Which variables each factor stands for."""
    cast = words.cast(result)
    frame = result.tables["loadings"].pivot(index="factor", columns="variable", values="loading")
    frame = frame.loc[cast.variables["factor"], cast.observed]
    frame = frame.rename(index=words.name, columns=words.name)
    figure = marks.heatmap(frame, limit=1, texttemplate="%{z:.2f}", showscale=False, xgap=1)
    figure["layout"]["xaxis"] |= {"side": "top", "tickangle": 0}
    return Chart(
        "What each factor stands for",
        "Correlation with each variable's trend (trend factors) or cycle (cycle factors)",
        figure,
        lambda: frame.T.rename_axis(index="Variable", columns=None).reset_index(),
        cast.sample,
        height=50 + 20 * frame.shape[1],
        note="The trends of the real interest rates and of credit enter as monthly changes.",
        message=f"{frame.index[0]} is closest to this variable: {frame.iloc[0].abs().idxmax()}.",
    )
