"""What has moved a series: the historical decomposition."""

import math
from functools import lru_cache

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, CONTEXT
from dashboard.charts.marks import Bars, Columns, Heatmap, Line
from dashboard.models.drivers import words
from engine import SettingsError, periods
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.drivers import Result
from engine.wording import number

USUAL_WINDOW = 36
NOTABLE = 0.25
"""An opposing contribution is mentioned if it is at least this part of the largest."""

Window = tuple[pd.Period, pd.Period]


def window(result: Result, since: str | None, until: str | None) -> Window:
    """The months asked for, within those decomposed. By default, the last three years."""
    months = result.history(OVERALL).index
    last = min(periods.parse(until).asfreq("M", "end"), months[-1]) if until else months[-1]
    first = periods.parse(since).asfreq("M", "start") if since else last - USUAL_WINDOW
    if (first := max(first, months[0])) >= last:
        raise SettingsError(
            f"The window must end after it starts, and lie between {periods.in_words(months[0])} "
            f"and {periods.in_words(months[-1])}."
        )
    return first, last


def changes(result: Result, variable: str, span: Window) -> pd.DataFrame:
    """Months x shocks: each one's part in the change since the window's first month."""
    parts = words.gathered(result, result.history(variable), variable).loc[span[0] : span[1]]
    return parts - parts.to_numpy()[0]


@lru_cache(maxsize=2)
def account(result: Result, variable: str, span: Window) -> str:
    """How far the series moved, and the strongest push each way."""
    parts = changes(result, variable, span).iloc[-1]
    total, mentions = parts.sum(), words.contents(result).mentions
    if variable == OVERALL:
        mentions = mentions | {words.OWN_SHOCKS: "the indicators' own shocks"}
    size = f"{words.amount(abs(total))} {words.unit_of_change(variable)}"
    if variable in INDICATOR_NAMES:
        size += f", or {abs(total) / _average(result, variable):.0%} of its average"
    sentence = (
        f"From {periods.in_words(span[0])} to {periods.in_words(span[1])}, "
        f"{words.subject(variable)} {'rose' if total > 0 else 'fell'} by {size}."
    )
    along = parts * (1 if total > 0 else -1)
    with_it, against = along.idxmax(), along.idxmin()
    sentence += (
        f" The strongest push {'up' if total > 0 else 'down'}, "
        f"{words.amount(parts[with_it], signed=True)}, came from {mentions[with_it]}"
    )
    if -along[against] < NOTABLE * along[with_it]:
        return f"{sentence}."
    sentence += f", against {words.amount(parts[against], signed=True)} from {mentions[against]}."
    cancelling = -along[against] > 2 * abs(total)
    return sentence + " As these largely cancel, their sizes are uncertain." * bool(cancelling)


def _average(result: Result, variable: str) -> float:
    return float(result.history(variable).to_numpy().sum(axis=1).mean())


def lately(result: Result, variable: str, span: Window) -> Chart:
    """Stacked bars of the contributions, under the change itself."""
    parts, contents = changes(result, variable, span), words.contents(result)
    bars = [
        Bars(values, shock, contents.roles[shock], stacked=True) for shock, values in parts.items()
    ]
    total = Line(parts.sum(axis=1), "Total change", ACTUAL, weight="thick")
    return Chart(
        f"What has moved {words.subject(variable)}",
        f"Contributions to the change since {periods.in_words(span[0])}; "
        + words.unit_of_change(variable),
        [*bars, total, *common.episodes()],
        signed=True,
        sample=contents.sample,
        height=330,
        note=contents.caveat,
        message=account(result, variable, span),
    )


def by_dimension(result: Result, span: Window) -> Chart:
    """Every indicator's change over the window, by shock."""
    contents, rows = words.contents(result), {}
    for code in contents.variables["divergence"]:
        change = changes(result, code, span).iloc[-1]
        rows[INDICATOR_NAMES[code]] = 100 * change / _average(result, code)
    frame = pd.DataFrame(rows)
    frame = frame.loc[[shock for shock in contents.roles if shock in frame.index]]
    frame.loc["Total change"] = totals = frame.sum()
    most = (totals.drop(INDICATOR_NAMES[OVERALL]).abs()).idxmax()
    return Chart(
        "What has moved each dimension of divergence",
        f"Contributions to the change from {periods.in_words(span[0])} to "
        f"{periods.in_words(span[1])}; % of the indicator's average",
        [Heatmap(frame.T, labelled=True)],
        x=Index("Indicator"),
        decimals=0,
        signed=True,
        sample=contents.sample,
        height=330,
        note=contents.caveat,
        message=f"Of the dimensions, {most.lower()} changed most: by "
        f"{number(totals[most], 0, signed=True)}% of its average.",
    )


def whole_sample(result: Result, variable: str) -> Chart:
    """Each shock's contribution against the series, as in the paper's Figures 6 to 12."""
    parts, contents = (
        words.gathered(result, result.history(variable), variable),
        words.contents(result),
    )
    start = parts.pop(words.START)
    moved = parts.sum(axis=1)
    together = "All shocks together"
    behind = Line(moved, together, CONTEXT, heading=together)
    rest = Columns(pd.DataFrame({words.START: start, "Actual": start + moved}))
    panels = [
        Panel(shock, [behind, Line(path, shock, contents.roles[shock]), rest])
        for shock, path in parts.items()
    ]
    widest = parts[list(result.shocks.values())].std().idxmax()
    return Chart(
        f"Each shock's part in {words.subject(variable)} since {parts.index[0].year}",
        f"Departure from the path without shocks; {words.unit_of_change(variable)}",
        panels=panels,
        columns=4,
        share_y=True,
        order=("Month", *parts, *rest.cells),
        sample=contents.sample,
        height=60 + 180 * math.ceil(len(panels) / 4),
        note=contents.caveat,
        message=f"Of the common shocks, {contents.mentions[widest]} has swung "
        f"{words.subject(variable)} most.",
    )
