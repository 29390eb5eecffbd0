"""A comparison as the command line gives it: lines to print, and tables to write."""

from typing import NamedTuple

import pandas as pd

from dashboard.pages.changes import cards, sentences
from dashboard.pages.changes.comparison import Comparison
from engine import EurolensError
from engine.changes.findings import findings_table

MOST_PRINTED = 12


class Part(NamedTuple):
    """One part of the report."""

    lines: list[str]
    tables: dict[str, pd.DataFrame]


def data(comparison: Comparison) -> Part:
    """New, revised and removed values, and new base years."""
    if comparison.baseline.workspace is None:
        return Part([comparison.baseline.why_no_data], {})
    changes = comparison.data()
    largest = changes.by_place.drop_duplicates("series")[:MOST_PRINTED]
    lines = [sentences.of_value(changes, row).sentence for row in largest.itertuples()]
    lines += [sentences.of_rebasing(*group).sentence for group in changes.rebased.groupby("series")]
    summary = sentences.summary(changes, comparison.baseline.since)
    tables = {"data": changes.table, "rebased": changes.rebased}
    return Part(_under(summary, [*lines, *changes.notes]), tables)


def findings(comparison: Comparison) -> Part:
    """The main findings' largest moves, and the models that could not be compared."""
    found = comparison.findings
    largest: dict[tuple[str, str], str] = {}
    for each in sentences.in_order(found.changes):
        if each.quotable:
            largest.setdefault((each.model, each.finding.name), sentences.finding_sentence(each))
    lines = list(largest.values())[:MOST_PRINTED]
    lines += [f"{title} is not compared. {why}" for title, why in found.problems.items()]
    heading = f"Findings that changed: {len(found.changes) or 'none'}."
    return Part(_under(heading, lines), {"findings": findings_table(found.changes)})


def news(comparison: Comparison) -> Part:
    """Why the Outlook changed. Where it cannot be told, the table is empty."""
    table = pd.DataFrame(columns=["geo", "period", "cause", "effect"])
    try:
        table = comparison.news()
        line = cards.NEWS.chart(cards.Context(comparison, cards.ChangesView())).message
    except EurolensError as error:
        line = str(error)
    return Part(_under("The news:", [line]), {"news": table})


def _under(heading: str, lines: list[str]) -> list[str]:
    return [heading, *(f"  {line}" for line in lines)]
