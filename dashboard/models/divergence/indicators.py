"""The indicators over time, by episode and by measure."""

from collections.abc import Sequence

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Axis, Chart, Index, Panel
from dashboard.charts.colours import SECONDARY, Scale, category
from dashboard.charts.marks import Columns, Heatmap, Line, Table
from dashboard.charts.wording import sample_of
from engine import DataError, periods
from engine.divergence import Result
from engine.divergence.by_episode import EPISODE_NAMES, TERM_NAMES
from engine.divergence.inputs import INDICATOR_NAMES, INDICATORS, OVERALL
from engine.divergence.measures import MEASURE_NAMES
from engine.episodes import Kind
from engine.wording import listing, number

FROM_ZERO = Axis(include=(0,))


def subject(indicator: str) -> str:
    """'overall divergence', 'divergence in inflation'."""
    if indicator == OVERALL:
        return "overall divergence"
    name = INDICATOR_NAMES[indicator].lower()
    return f"divergence in the {name}" if indicator == "ld" else f"divergence in {name}"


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
    what = f"{measure} of {variable} across countries"
    if indicator == OVERALL:
        what += ", scaled and averaged"
    unit = f"{base_year} = 100" if base_year else level_unit(result, indicator)
    name = subject(indicator).capitalize()
    average = pd.Series(path.mean(), path.index)
    return Chart(
        f"{name} across {result.contributions(indicator).shape[1]} countries",
        f"{what}; {unit}",
        [
            Line(path, name, weight="thick"),
            Line(average, "Average", SECONDARY, weight="thin", dashed=True, labelled=False),
            *common.episodes(shade),
        ],
        y=FROM_ZERO,
        sample=sample_of(path.index),
        message=latest(result, indicator),
    )


def all_indicators(result: Result, base_year: int | None, shade: Sequence[Kind]) -> Chart:
    """A panel for each indicator."""
    paths = result.paths(base_year=base_year).rename(columns=INDICATOR_NAMES)
    panels = [
        Panel(name, [Line(path.dropna(), name), *common.episodes(shade)])
        for name, path in paths.items()
    ]
    levels = "percentage points (financial stress and overall: index)"
    return Chart(
        "Divergence along each dimension",
        f"{MEASURE_NAMES[result.settings.measure]} across countries; "
        + (f"{base_year} = 100" if base_year else levels),
        panels=panels,
        columns=4,
        y=FROM_ZERO,
        sample=sample_of(paths.index),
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
    overall = relative[INDICATOR_NAMES[OVERALL]].fillna(0)
    return Chart(
        "Average divergence in good times and bad",
        f"{MEASURE_NAMES[result.settings.measure]}; colours compare with the whole sample",
        [Heatmap(means.T, Scale(suffix="%"), colours=relative.T, labelled=True)],
        x=Index("Indicator"),
        decimals=2,
        sample=sample_of(result.paths().index),
        height=320,
        message=(
            f"The episode with the widest overall divergence is “{overall.idxmax()}”, "
            f"{overall.max():.0f}% above the whole sample's average."
        ),
    )


def regression(result: Result) -> Chart:
    """The episode regression as a printed table."""
    rows = result.tables["regression"]
    terms = [term for term in TERM_NAMES if term in set(rows["term"])]

    def by_term(column: str) -> pd.DataFrame:
        frame = rows.pivot(index="term", columns="indicator", values=column)
        return frame.loc[terms, rows["indicator"].unique()].rename(columns=INDICATOR_NAMES)

    estimates, errors, p_values = map(by_term, ("estimate", "std_error", "p_value"))
    stars = (p_values < 0.05).map(lambda significant: "*" if significant else "")
    suffixes = stars + errors.map(
        lambda error: f" ({number(error, 2)})", na_action="ignore"
    ).astype(object)
    estimates.loc["R²"] = by_term("r2").iloc[0]
    cells = estimates.rename(TERM_NAMES).rename_axis("Episode").reset_index()
    further = errors.add_suffix(", standard error").join(p_values.add_suffix(", p-value"))
    return Chart(
        "What each kind of crisis adds to divergence",
        "Regression on episodes; Newey-West standard errors in brackets; * significant at 5%",
        [
            Table(cells, suffixes=suffixes.reindex(estimates.index).reset_index(drop=True)),
            Columns(further.reset_index(drop=True)),
        ],
        decimals=2,
        sample=sample_of(result.paths().index),
    )


def measures(result: Result, indicator: str) -> Chart:
    """One indicator under each measure."""
    index = path_of(result, indicator).index
    available = result.tables["correlations"]["measure"].unique()
    lines = [
        Line(result.paths(measure).loc[index, indicator], name, category(place), weight="thin")
        for place, (measure, name) in enumerate(MEASURE_NAMES.items())
        if measure in available
    ]
    return Chart(
        f"{subject(indicator).capitalize()}, by measure",
        level_unit(result, indicator).capitalize(),
        lines,
        y=FROM_ZERO,
        sample=sample_of(index),
    )


def correlations(result: Result, indicator: str) -> Chart:
    """How closely the measures agree."""
    index = path_of(result, indicator).index
    rows = result.tables["correlations"]
    rows = rows[rows["indicator"] == indicator]
    order = rows["measure"].unique()
    matrix = rows.pivot(index="measure", columns="other", values="correlation").loc[order, order]
    matrix = matrix.rename(index=MEASURE_NAMES, columns=MEASURE_NAMES)
    return Chart(
        "Do the measures agree?",
        f"Correlation between the measures of {subject(indicator)}",
        [Heatmap(matrix, Scale(0, 1, centre=None), labelled=True)],
        x=Index("Measure"),
        decimals=2,
        sample=sample_of(index),
        message=f"No two measures correlate less than {number(matrix.min(axis=None), 2)}.",
    )
