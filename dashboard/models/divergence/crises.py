"""Divergence in and out of crises."""

import pandas as pd

from dashboard.charts.chart import Chart, Index
from dashboard.charts.colours import Scale
from dashboard.charts.marks import Columns, Heatmap, Table
from dashboard.charts.wording import sample_of
from dashboard.models.divergence import words
from engine.divergence import Result
from engine.divergence.by_episode import EPISODE_NAMES, TERM_NAMES
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.divergence.measures import MEASURE_NAMES
from engine.wording import listing, number

_DURING = {
    "recession": "in recessions",
    "expansion": "in expansions",
    "bust": "in times of financial stress",
    "boom": "in times of financial calm",
    "recession_bust": "when a recession met financial stress",
    "pandemic": "from the pandemic on",
    "pandemic_recession": "in the pandemic recession",
    "war": "during the war in Ukraine",
}


def episodes(result: Result) -> Chart:
    """Averages by episode, coloured against each indicator's whole-sample average."""
    means = result.tables["episodes"].pivot(index="indicator", columns="episode", values="mean")
    means = means.loc[result.paths().columns, [e for e in EPISODE_NAMES if e in means]]
    relative = 100 * (means.div(means["all"], axis=0) - 1)
    overall = relative.loc[OVERALL].fillna(0)
    message = "Overall divergence was much the same in good times and bad."
    if not words.reading(result, OVERALL).quotable:
        message = words.no_reading(result)
    elif round(overall.max()) > 0:
        when = _DURING[overall.idxmax()]
        message = f"Overall divergence was widest {when}: {overall.max():.0f}% above its average."
    cells, colours = (
        frame.rename(index=INDICATOR_NAMES, columns=EPISODE_NAMES) for frame in (means, relative)
    )
    return Chart(
        "Average divergence in good times and bad",
        f"{MEASURE_NAMES[result.settings.measure]}; colours compare with the whole sample",
        [Heatmap(cells, Scale(suffix="%"), colours=colours, labelled=True)],
        x=Index("Indicator"),
        decimals=2,
        height=320,
        message=message,
        note="The war counts for every month since it began." if "war" in means else "",
        sample=sample_of(result.paths().index),
        inputs=words.inputs(result),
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
        "In each indicator's own unit, with standard errors in brackets; * unlikely to be chance",
        [
            Table(cells, suffixes=suffixes.reindex(estimates.index).reset_index(drop=True)),
            Columns(further.reset_index(drop=True)),
        ],
        decimals=2,
        message=_crises(estimates.loc[terms[1:]], p_values.loc[terms[1:]]),
        note="A regression with Newey-West errors; the star marks significance at 5%.",
        sample=sample_of(result.paths().index),
        inputs=words.inputs(result),
    )


def _crises(estimates: pd.DataFrame, p_values: pd.DataFrame) -> str:
    overall = INDICATOR_NAMES[OVERALL]
    clear = estimates.index[(estimates[overall] > 0) & (p_values[overall] < 0.05)]
    if clear.empty:
        return "No kind of crisis clearly added to overall divergence."
    return f"Overall divergence was clearly wider {listing([_DURING[term] for term in clear])}."
