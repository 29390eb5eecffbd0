"""What a download that partly failed leaves the user with, for the Data page and the command."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from engine import Dataset
from engine.data.inventory import LABELS, survey
from engine.data.providers.by_hand import Instructions, instructions
from engine.data.providers.updating import Outcome
from engine.readiness import readiness
from engine.wording import listing

IMPORTS_PREVAIL = "An import takes precedence over later downloads, until you undo it."


class MissingFile(NamedTuple):
    """An input that failed to download, and that the data does not have from elsewhere."""

    label: str
    pages: list[str]
    how: Instructions


class Shortfall(NamedTuple):
    """Sentences on which pages work, and the files to get: first those that stop a page."""

    sentences: list[str]
    files: list[MissingFile]


def shortfall(
    data: Dataset, outcomes: Sequence[Outcome], titles: Mapping[str, str]
) -> Shortfall | None:
    """None if nothing that failed is missing. `titles` names the models' pages."""
    failed = [outcome.series for outcome in outcomes if not outcome.answered]
    if not failed:
        return None
    sources, holdings = survey(data, date.today())
    if data.simulated:
        files = [MissingFile(LABELS[name], [], instructions(sources, name)) for name in failed]
        return Shortfall(["Every page still shows simulated data."], files)
    missing = [name for name in failed if name in holdings and not holdings[name].present]
    if not missing:
        return None
    pages = {titles[model]: state for model, state in readiness(data).items() if model in titles}
    whole = [title for title, state in pages.items() if not state.lacking]
    sentences = [f"Working in full: {listing(whole)}."] if whole else []
    for title, state in sorted(pages.items(), key=lambda page: bool(page[1].problem)):
        if state.lacking:
            verdict = "does not work yet. It lacks" if state.problem else "works, but without"
            sentences.append(f"{title} {verdict}: {_few([LABELS[n] for n in state.lacking])}.")
    users = {name: [t for t, state in pages.items() if name in state.lacking] for name in missing}
    missing.sort(key=lambda name: (not any(pages[t].problem for t in users[name]), not users[name]))
    files = [
        MissingFile(LABELS[name], users[name], instructions(sources, name)) for name in missing
    ]
    return Shortfall(sentences, files)


def _few(labels: list[str]) -> str:
    """Labels have commas of their own."""
    if len(labels) > 5:
        labels = [*labels[:4], f"and {len(labels) - 4} more"]
    return "; ".join(labels)
