"""The indicators over time, by episode and by measure."""

from collections.abc import Sequence

import pandas as pd

from dashboard.figures import marks, theme
from dashboard.figures.chart import Chart, by_period, sample_of
from engine import DataError, periods
from engine.divergence import Result
from engine.divergence.by_episode import EPISODE_NAMES, TERM_NAMES
from engine.divergence.inputs import INDICATOR_NAMES, INDICATORS, OVERALL
from engine.divergence.measures import MEASURE_NAMES
from engine.episodes import Kind
from engine.wording import listing, number


def subject(indicator: str) -> str:
    """'overall divergence', 'divergence in inflation'."""
    if indicator == OVERALL:
        return "overall divergence"
    name = INDICATOR_NAMES[indicator].lower()
    return f"divergence in {'the ' * (indicator == 'ld')}{name}"


def level_unit(result: Result, indicator: str) -> str:
    """What an indicator's level is measured in."""
    if indicator != OVERALL:
        return "index points" if indicator == "fd" else "percentage points"
    first = result.paths()[OVERALL].first_valid_index()
    base = "sample average" if result.settings.overall_base == "mean" else first.year
    return f"index, {base} = 1"


def path_of(result: Result, indicator: str, base_year: int | None = None) -> pd.Series:
    """One indicator over the months that it covers."""
    paths = result.paths(base_year=base_year)
    if indicator not in paths:
        raise DataError(f"There is no {subject(indicator)} to show: see the notes below.")
    return paths[indicator].dropna()


def latest(result: Result, indicator: str) -> str:
    """The latest value against the indicator's own history."""
    path = path_of(result, indicator)
    now, usual, before = path.iloc[-1], path.mean(), path.iloc[-13]
    gap = round(100 * (now / usual - 1)) if usual else 0
    standing = f"{abs(gap)}% {'above' if gap > 0 else 'below'}" if gap else "at"
    trend = "wider than" if now > before else "narrower than" if now < before else "the same as"
    return (
        f"In {periods.in_words(path.index[-1])}, {subject(indicator)} was {standing} its average "
        f"since {path.index[0].year}, and {trend} a year earlier."
    )


def over_time(
    result: Result, indicator: str, base_year: int | None, shade: Sequence[Kind]
) -> Chart:
    """One indicator with its average."""
    path = path_of(result, indicator, base_year)
    measure = MEASURE_NAMES[result.settings.measure]
    variable = "each variable" if indicator == OVERALL else INDICATORS[indicator].variable
    what = f"{measure} of {variable} across countries" + ", scaled and averaged" * (
        indicator == OVERALL
    )
    unit = f"{base_year} = 100" if base_year else level_unit(result, indicator)
    name = subject(indicator).capitalize()
    average = pd.Series(path.mean(), path.index[[0, -1]])
    figure = marks.figure(
        [
            marks.line(path, name, width=2.2),
            marks.line(
                average,
                "Average",
                theme.MUTED,
                width=1,
                dash="dot",
                hoverinfo="skip",
                hovertemplate="",
            ),
        ],
        xaxis=marks.time_axis(path.index),
        yaxis={"rangemode": "tozero"},
        shapes=marks.shading(path.index, shade),
        hovermode="x",
    )
    return Chart(
        f"{name} across {result.contributions(indicator).shape[1]} countries",
        f"{what}; {unit}",
        figure,
        lambda: by_period(path.to_frame(name), "Month"),
        sample_of(path.index),
        message=latest(result, indicator),
    )


def all_indicators(result: Result, base_year: int | None, shade: Sequence[Kind]) -> Chart:
    """A panel for each indicator."""
    paths = result.paths(base_year=base_year).rename(columns=INDICATOR_NAMES)
    panels = {
        name: [marks.line(path.dropna(), name, width=1.5, showlegend=False)]
        for name, path in paths.items()
    }
    figure = marks.small_multiples(
        panels,
        4,
        xaxis=marks.time_axis(paths.index),
        yaxis={"rangemode": "tozero"},
        shade=(paths.index, shade),
        showlegend=True,
    )
    levels = "percentage points (financial stress and overall: index)"
    return Chart(
        "Divergence along each dimension",
        f"{MEASURE_NAMES[result.settings.measure]} across countries; "
        + (f"{base_year} = 100" if base_year else levels),
        figure,
        lambda: by_period(paths, "Month"),
        sample_of(paths.index),
        height=430,
        message=_widest(result),
    )


def _widest(result: Result) -> str:
    paths = result.paths().drop(columns=OVERALL)
    month = paths.dropna().index[-1]
    relative = (paths.loc[month] / paths.mean()).fillna(1)
    above = [INDICATOR_NAMES[code].lower() for code in relative[relative > 1].nlargest(7).index]
    where = f"above its average in {listing(above)}" if above else "nowhere above its average"
    return f"In {periods.in_words(month)}, divergence was {where}."


def episodes(result: Result) -> Chart:
    """Averages by episode, coloured against each indicator's whole-sample average."""
    means = result.tables["episodes"].pivot(index="episode", columns="indicator", values="mean")
    means = means.loc[[e for e in EPISODE_NAMES if e in means.index], result.paths().columns]
    relative = (100 * (means / means.loc["all"] - 1)).rename(
        index=EPISODE_NAMES, columns=INDICATOR_NAMES
    )
    means = means.rename(index=EPISODE_NAMES, columns=INDICATOR_NAMES)
    figure = marks.heatmap(
        relative,
        text=means.T.map(lambda mean: number(mean, 2) if pd.notna(mean) else "").to_numpy(),
        texttemplate="%{text}",
        textfont={"size": 13},
        hovertemplate="%{y}, %{x}: %{z:+.0f}% against the whole sample<extra></extra>",
        xgap=1,
    )
    figure["data"][0]["colorbar"]["ticksuffix"] = "%"
    figure["layout"]["xaxis"]["side"] = "top"
    overall = relative[INDICATOR_NAMES[OVERALL]].fillna(0)
    return Chart(
        "Average divergence in good times and bad",
        f"{MEASURE_NAMES[result.settings.measure]}; colours compare with the whole sample",
        figure,
        lambda: means.T.rename_axis(index="Indicator", columns=None).reset_index(),
        sample_of(result.paths().index),
        height=320,
        message=(
            f"The episode with the widest overall divergence is “{overall.idxmax()}”, "
            f"{overall.max():.0f}% above the whole sample's average."
        ),
    )


def regression(result: Result) -> Chart:
    """The episode regression as a printed table."""

    def table() -> pd.DataFrame:
        columns = {}
        for code, rows in result.tables["regression"].groupby("indicator", sort=False):
            cells = {
                row.term: f"{number(row.estimate, 2)}{'*' * (row.p_value < 0.05)} "
                f"({number(row.std_error, 2)})"
                for row in rows.itertuples()
            }
            columns[INDICATOR_NAMES[code]] = {**cells, "R²": number(rows["r2"].iloc[0], 2)}
        frame = pd.DataFrame(columns).reindex([*TERM_NAMES, "R²"]).dropna(how="all")
        return frame.rename(TERM_NAMES).rename_axis("Episode").reset_index()

    return Chart(
        "What each kind of crisis adds to divergence",
        "Regression on episodes; Newey-West standard errors in brackets; * significant at 5%",
        None,
        table,
        sample_of(result.paths().index),
    )


def measures(result: Result, indicator: str) -> Chart:
    """One indicator under each measure."""
    index = path_of(result, indicator).index
    available = result.tables["correlations"]["measure"].unique()
    paths = pd.DataFrame({MEASURE_NAMES[m]: result.paths(m)[indicator] for m in available}).loc[
        index
    ]
    lines = [
        marks.line(path, name, colour, width=1.4)
        for (name, path), colour in zip(paths.items(), theme.PALETTE, strict=False)
    ]
    return Chart(
        f"{subject(indicator).capitalize()}, by measure",
        level_unit(result, indicator).capitalize(),
        marks.figure(lines, xaxis=marks.time_axis(index), yaxis={"rangemode": "tozero"}),
        lambda: by_period(paths, "Month"),
        sample_of(index),
    )


def correlations(result: Result, indicator: str) -> Chart:
    """How closely the measures agree."""
    index = path_of(result, indicator).index
    rows = result.tables["correlations"]
    rows = rows[rows["indicator"] == indicator]
    order = rows["measure"].unique()
    matrix = rows.pivot(index="measure", columns="other", values="correlation").loc[order, order]
    matrix = matrix.rename(index=MEASURE_NAMES, columns=MEASURE_NAMES)
    stacked = matrix.rename(lambda name: name.replace(" ", "<br>"))
    figure = marks.heatmap(
        stacked, diverging=False, texttemplate="%{z:.2f}", zmin=0, zmax=1, xgap=1, showscale=False
    )
    figure["layout"]["xaxis"] |= {"tickangle": 0, "tickfont": {"size": 11}}
    return Chart(
        "Do the measures agree?",
        f"Correlation between the measures of {subject(indicator)}",
        figure,
        lambda: matrix.rename_axis(index="Measure", columns=None).reset_index(),
        sample_of(index),
        message=f"No two measures correlate less than {number(matrix.min(axis=None), 2)}.",
    )
