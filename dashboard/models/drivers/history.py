"""What has moved a series: the historical decomposition."""

import math

import pandas as pd

from dashboard.charts import common
from dashboard.charts.chart import Chart, Index, Panel
from dashboard.charts.colours import ACTUAL, CONTEXT, SECONDARY
from dashboard.charts.marks import Bars, Columns, Heatmap, Line
from dashboard.models.divergence.words import dimension
from dashboard.models.drivers import words
from dashboard.models.drivers.account import account
from engine import SettingsError, periods
from engine.divergence.findings import RECENT_MONTHS
from engine.divergence.inputs import INDICATOR_NAMES, OVERALL
from engine.drivers import Result, findings
from engine.drivers.findings import Window, unit_of_change


def window(result: Result, since: str | None, until: str | None) -> Window:
    """The months asked for, within those decomposed. By default, the last twelve."""
    months = result.history(OVERALL).index
    last = min(periods.parse(until).asfreq("M", "end"), months[-1]) if until else months[-1]
    first = periods.parse(since).asfreq("M", "start") if since else last - RECENT_MONTHS
    if (first := max(first, months[0])) >= last:
        raise SettingsError(
            f"The window must end after it starts, and lie between {periods.in_words(months[0])} "
            f"and {periods.in_words(months[-1])}."
        )
    return first, last


def changes(result: Result, variable: str, span: Window) -> pd.DataFrame:
    """Months x shocks by name: each one's part in the change since the window's first month."""
    return words.gathered(result, findings.changes(result, variable, span), variable)


def _average(result: Result, variable: str) -> float:
    return float(result.history(variable).to_numpy().sum(axis=1).mean())


def named_only(result: Result, parts: pd.DataFrame) -> pd.DataFrame:
    """With everything but the shocks that have a name gathered in one column."""
    shocks = result.tables["shocks"]
    named = list(shocks.loc[shocks["standing"] != "unnamed", "name"])
    return parts[named].assign(**{words.UNEXPLAINED: parts.drop(columns=named).sum(axis=1)})


def lately(result: Result, variable: str, span: Window, every_shock: bool = True) -> Chart:
    """Stacked bars of the contributions, under the change itself."""
    parts, contents = changes(result, variable, span), words.contents(result)
    parts = parts if every_shock else named_only(result, parts)
    bars = [
        Bars(values, shock, contents.roles.get(shock, SECONDARY), stacked=True)
        for shock, values in parts.items()
    ]
    total = Line(parts.sum(axis=1), "Total change", ACTUAL, weight="thick")
    said = account(result, variable, span)
    return Chart(
        f"What moved {words.subject(variable)}",
        f"Contributions to the change since {periods.in_words(span[0])}; "
        + unit_of_change(variable),
        [*bars, total, *common.episodes()],
        signed=True,
        height=330,
        message=said.message,
        findings=said.findings,
        note=contents.caveat if every_shock else "",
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
    most = max(contents.variables["divergence"][1:], key=lambda c: abs(totals[INDICATOR_NAMES[c]]))
    change = totals[INDICATOR_NAMES[most]]
    return Chart(
        "What moved each dimension of divergence",
        f"Contributions to the change from {periods.in_words(span[0])} to "
        f"{periods.in_words(span[1])}; % of the indicator's average",
        [Heatmap(frame.T, labelled=True)],
        x=Index("Indicator"),
        decimals=0,
        signed=True,
        height=330,
        note=contents.caveat,
        message=f"From {periods.in_words(span[0])} to {periods.in_words(span[1])}, divergence "
        f"changed most in {dimension(most)}, where it {'widened' if change > 0 else 'narrowed'} by "
        f"{abs(change):.0f}% of its average.",
    )


def whole_sample(result: Result, variable: str) -> Chart:
    """Each shock's contribution against the series, as in the paper's Figures 6 to 12."""
    parts = words.gathered(result, findings.departures(result, variable), variable)
    contents = words.contents(result)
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
        f"Departure from the path without shocks; {unit_of_change(variable)}",
        panels=panels,
        columns=4,
        share_y=True,
        order=("Month", *parts, *rest.cells),
        height=60 + 180 * math.ceil(len(panels) / 4),
        note=contents.caveat,
        message=f"From {contents.sample}, the common shock that swung {words.subject(variable)} "
        f"most was {contents.mentions[widest]}.",
    )
