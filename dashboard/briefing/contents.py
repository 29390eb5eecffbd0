"""What every kind of file is made from: a briefing's figures in their final words."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from dashboard.briefing.document import Briefing, Item
from dashboard.charts.chart import PROVISIONAL, UNRELIABLE, Chart
from dashboard.charts.framing import LEFT_OUT_AS_UNRELIABLE
from dashboard.charts.wording import DAGGER
from dashboard.components.page import explain
from dashboard.render.house import Style
from dashboard.render.office import grids, layout
from dashboard.render.office.parts import Box, Part
from dashboard.render.table import is_bespoke, is_table
from engine import EurolensError, countries

LONGEST_HEADLINE = 210
MOST_FINDINGS = 6
STANDING_BADGES = (PROVISIONAL, UNRELIABLE)
SUMMARY, LEFT_OUT = "Main findings", "Figures that could not be made"
A_PICTURE = "This chart is a picture, and cannot be edited."


@dataclass(frozen=True, eq=False)
class Figure:
    """A briefing's item, ready to be written."""

    item: Item
    chart: Chart
    png: bytes
    as_picture: bool

    @property
    def headline(self) -> tuple[str, str]:
        """Its heading and the words below that. The heading is its message, unless one is typed."""
        title, message = " ".join(self.chart.title.split()), self.chart.message
        if len(title) > LONGEST_HEADLINE:
            return self.item.snapshot.title[:LONGEST_HEADLINE], f"{title}\n{message}"
        if self.item.title.strip() or not message:
            return title, message
        first, *rest = re.split(r"(?<=[^A-Z][.!?]) +(?=[A-Z])|\n", message, maxsplit=1)
        if len(first) > LONGEST_HEADLINE:
            return title, message
        return first.removesuffix("."), "".join(rest)

    @property
    def caption(self) -> str:
        """What is drawn, unless the heading says that."""
        own = self.item.snapshot.title if self.item.title.strip() else self.chart.title
        return "" if own == self.headline[0] else own

    @property
    def shortfall(self) -> str:
        """How a slide or a document shows less than the chart has."""
        if is_table(self.chart):
            return grids.shown(self.chart)[1]
        return A_PICTURE if is_bespoke(self.chart) else ""

    @property
    def source(self) -> str:
        """Its footer after the caveats."""
        return " ".join(filter(None, [self.chart.source, self.shortfall]))

    def parts(self, box: Box, size: float) -> list[Part]:
        """Of a chart that is no table."""
        if not self.as_picture:
            return layout.parts(self.chart, box, size)
        if not self.png:
            raise EurolensError("It came without its picture. Refresh it.")
        return [layout.picture(self.png, box)]


@dataclass
class Contents:
    """A writer draws each figure within `attempt`, so that one failure does not stop the rest."""

    briefing: Briefing
    figures: list[Figure]
    style: Style
    missing: Sequence[str]
    failures: dict[Figure, str] = field(default_factory=dict)

    @property
    def summary(self) -> list[Figure]:
        """Those chosen for it. With no choice made, a longer briefing gives its first messages."""
        worded = [figure for figure in self.figures if figure.chart.message]
        if any(item.summary for item in self.briefing.items):
            return [figure for figure in worded if figure.item.summary]
        return worded[:MOST_FINDINGS] if len(worded) > 2 else []

    @property
    def on_paper(self) -> list[Figure]:
        """Those that a document draws. One for slides only is drawn once it is typed over."""
        return [f for f in self.figures if not f.item.slides_only or f.item.is_annotated]

    @property
    def badges(self) -> list[str]:
        """Those that hold for the briefing as a whole, not for one finding."""
        return [badge for badge in self.briefing.marks if badge not in STANDING_BADGES]

    @contextmanager
    def attempt(self, figure: Figure) -> Iterator[None]:
        """Note why a figure cannot be made."""
        try:
            yield
        except Exception as error:
            self.failures[figure] = f"{figure.chart.title}: {explain(error)}"


def qualification(chart: Chart) -> str:
    """What must stand beside a message that is quoted without its chart."""
    standing = [f"{badge}." for badge in chart.badges if badge in STANDING_BADGES]
    own = [each for each in chart.caveats if _bears_on(each, chart.message)]
    return " ".join([*standing, *(each.removeprefix(f"{DAGGER} ") for each in own)])


def _bears_on(caveat: str, message: str) -> bool:
    """One with a dagger may be about places that the chart draws, but the message leaves out."""
    if not caveat.startswith(DAGGER):
        return not caveat.startswith(LEFT_OUT_AS_UNRELIABLE)
    subject = caveat.partition(":")[0].lower()
    places = [name for name in map(str.lower, countries.NAMES.values()) if name in subject]
    return not places or any(name in message.lower() for name in places)
