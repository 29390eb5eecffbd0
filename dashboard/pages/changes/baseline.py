"""What today's data and findings are compared with."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from dashboard.briefing.document import Briefing
from dashboard.charts.chart import SIMULATED
from dashboard.workspace import Workspace
from engine import DataError, EurolensError, models
from engine.changes.data import check_comparable
from engine.wording import day_in_words


class NoHistory(DataError):
    """The data has never changed."""


@dataclass(frozen=True)
class Baseline:
    """The earlier side of a comparison."""

    since: str
    """In words: 'since 5 January 2026'."""
    workspace: Workspace | None
    """None for a briefing that is older than the data's history."""
    briefing: Briefing | None = None
    why_no_data: str = ""


def last_update(workspace: Workspace) -> Baseline:
    """The data before the last day on which it changed."""
    if (earlier := workspace.before_last_update()) is None:
        raise NoHistory(
            "There is no earlier vintage of this data yet. The next download, import or change to "
            "its files will make one."
        )
    return Baseline(_since(earlier, workspace), earlier)


def is_date(text: str) -> bool:
    """Whether it is meant as a date or a time, rightly written or not, and not as a path."""
    return bool(re.fullmatch(r"\d[-+\d:.TZ ]*|\d+/\d+/\d+", text.strip()))


def of_date(workspace: Workspace, when: str) -> Baseline:
    """The data as it stood at a date."""
    earlier = workspace.as_of(when)
    return Baseline(_since(earlier, workspace), earlier)


def of_folder(workspace: Workspace, folder: Path) -> Baseline:
    """Another data folder."""
    if not folder.exists():
        raise DataError(
            f"{folder} is neither a date, such as 2026-03-31, nor a folder that exists."
        )
    other = workspace.beside(folder.absolute())
    check_comparable(other.data, workspace.data)
    return Baseline(f"compared with the folder {folder.resolve().name}", other)


def of_briefing(workspace: Workspace, briefing: Briefing) -> Baseline:
    """A briefing's figures, and the data on the day when the oldest of them was made."""
    if not briefing.items:
        raise EurolensError("This briefing has no figures to compare with.")
    if (SIMULATED in briefing.marks) != workspace.data.simulated:
        raise DataError(
            "Real data cannot be compared with the demo economy, and only one of this briefing and "
            "today's data is simulated."
        )
    day = min(item.snapshot.made for item in briefing.items)
    since = f"since the briefing of {day_in_words(day)}"
    try:
        return Baseline(since, _behind(briefing, workspace, day), briefing)
    except DataError as error:
        return Baseline(since, None, briefing, str(error))


def _behind(briefing: Briefing, workspace: Workspace, day: date) -> Workspace:
    """Of the vintages in force on a day, the latest that the briefing's runs were made on."""
    runs = [
        run
        for item in briefing.items
        for run in item.snapshot.runs
        if item.snapshot.made == day and run.model in models.NAMES
    ]
    evening = workspace.as_of(day)
    for vintage in reversed(evening.vintages):
        past = workspace.as_of(vintage.stamp)
        inputs = ((models.load(run.model).Result.inputs, run.fingerprint) for run in runs)
        if all(past.data.fingerprint(names) == fingerprint for names, fingerprint in inputs):
            return past
        if vintage.time.date() <= day - timedelta(days=1):
            break
    return evening


def _since(earlier: Workspace, later: Workspace) -> str:
    assert earlier.day
    vintage, latest = earlier.vintages[-1], later.vintages[-1]
    if vintage != latest and vintage.time.date() == latest.time.date():
        return f"since {day_in_words(earlier.day)}, {vintage.time:%H:%M} UTC"
    return f"since {day_in_words(earlier.day)}"
