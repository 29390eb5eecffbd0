"""A change, and the shocks behind it, in words. No shock without a name is mentioned."""

from typing import NamedTuple

from dashboard.charts.wording import capital, dated
from dashboard.models.drivers import words
from engine import periods
from engine.divergence.inputs import INDICATOR_NAMES
from engine.drivers import Result, findings
from engine.drivers.findings import Window
from engine.findings import Finding
from engine.wording import listing

NOTABLE = 0.25
"""Another push is mentioned if it is at least this part of the largest one."""
ROUNDING = 0.05
"""What is left is mentioned from this part of the change, so that the figures add up."""


class Account(NamedTuple):
    """A sentence, more with its figures, and the findings behind them."""

    message: str
    figures: str
    findings: list[Finding]


def account(result: Result, variable: str, span: Window) -> Account:
    """How far the series moved, and which of the shocks with a name pushed it most."""
    total, pushes = findings.account(result, variable, span)
    if not total.quotable:
        return Account("The data cover too few dimensions for overall divergence.", "", [total])
    moved = _move(result, variable, span, total)
    way, sign = ("up", 1) if total.value > 0 else ("down", -1)
    named = sorted((s for s in pushes if pushes[s].quotable), key=lambda s: -sign * pushes[s].value)
    if not named or sign * pushes[named[0]].value <= 0:
        return Account(f"{moved}, and no shock with a name pushed it {way}.", "", [total])
    first, shock = pushes[named[0]], words.mention(result, named[0])
    rest = total.value - sum(pushes[each].value for each in named)
    message = f"{moved}; of the named shocks, {shock} pushed it {way} most."
    if rest / first.value > 1:
        message = f"{moved}, more for causes without a name than because of {shock}."

    least = NOTABLE * max(abs(first.value), abs(rest))
    others = [each for each in named[1:] if abs(pushes[each].value) >= least]
    parts = {words.mention(result, each): pushes[each].value for each in others}
    if abs(rest) >= least:
        parts["causes that the model cannot name"] = rest
    if abs(left := total.value - first.value - sum(parts.values())) >= ROUNDING * abs(total.value):
        parts["all else"] = left
    clauses = [f"{_signed(first.value)} came from that shock"]
    clauses += [f"{_signed(value)} from {source}" for source, value in parts.items()]
    figures = f"Of a change of {_signed(total.value)} {total.unit}, {listing(clauses)}."
    if "cancelling" in first.caveats:
        figures += f" {capital(words.CAVEATS['cancelling'])}."
    return Account(message, figures, [total, first, *(pushes[each] for each in others)])


def _move(result: Result, variable: str, span: Window, total: Finding) -> str:
    """'In the year to March 2025, overall divergence fell by 27%'."""
    (first, last), level = span, result.history(variable).sum(axis=1)
    size = f"{words.amount(abs(total.value))} {total.unit}"
    if variable in INDICATOR_NAMES and level[first] > 0:
        size = f"{abs(total.value) / level[first]:.0%}"
    start = "In the year" if first == last - 12 else f"From {periods.in_words(first)}"
    end = dated(last) if last == level.index[-1] else periods.in_words(last)
    verb = "rose" if total.value > 0 else "fell"
    return f"{start} to {end}, {words.subject(variable)} {verb} by {size}"


def _signed(value: float) -> str:
    return words.amount(value, signed=True)
