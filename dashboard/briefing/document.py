"""The saved form of a briefing. Every later release must open what this one writes."""

import datetime
import json
import math
from dataclasses import replace
from typing import Any, Literal, Self

import orjson
import pandas as pd
from pydantic import BaseModel, Field, PrivateAttr, ValidationError, model_validator

from dashboard.briefing.description import STRICT, Cell, restore
from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.charts.marks import Bespoke, Table
from dashboard.render.faults import first_fault
from dashboard.render.house import PLAIN, Style
from engine import EurolensError, periods
from engine.findings import Finding, Standing
from engine.wording import day_in_words

FORMAT = "eurolens-briefing"
VERSION = 2
MOST_FIGURES = 100


class Saved(BaseModel):
    """A part of the file. A key that it does not know is refused, since it may hold typed words."""

    model_config = STRICT


class RunRecord(Saved):
    """An estimation behind a figure."""

    model: str
    settings: dict[str, str]
    seed: int
    data_until: str
    """The latest period in the model's data, or in the figure if that ends earlier; in words."""
    fingerprint: str

    def describe(self) -> str:
        """The data's date, the settings and the seed, in a line."""
        settings = "; ".join(f"{name}={text}" for name, text in self.settings.items() if text)
        return (
            f"{self.model.capitalize()} model. Data to {self.data_until} "
            f"(fingerprint {self.fingerprint[:12]}). Seed {self.seed}. Settings: {settings}."
        )


class SavedFinding(Saved):
    """A finding as a figure showed it."""

    model: str = ""
    quoted: bool = True
    """Whether the figure's message quotes it, and does not just draw it."""
    name: str
    geo: str
    period: str = Field(pattern=f"^{periods.PATTERN}$")
    value: float | None
    unit: str
    band: tuple[float | None, float | None] | None = None
    against: str = ""
    caveats: tuple[str, ...] = ()
    standing: Standing = "sound"
    noise: float | None = 0.0

    def finding(self) -> Finding:
        """As the engine has it, with NaN for what is missing."""

        def number(value: float | None) -> float:
            return math.nan if value is None else value

        band = self.band and (number(self.band[0]), number(self.band[1]))
        words = self.model_dump(exclude={"model", "quoted", "value", "band", "noise"})
        return Finding(**words, value=number(self.value), band=band, noise=number(self.noise))


class Snapshot(Saved):
    """A chart as it stood. It needs neither the data nor the page that made it."""

    title: str
    unit: str
    message: str
    footer: str
    marks: list[str]
    """Its badges."""
    columns: list[str]
    rows: list[list[Cell]]
    is_table: bool
    svg: str = ""
    """The bare figure. It is only ever shown as an image, where no script runs."""
    made: datetime.date
    runs: list[RunRecord]
    chart: dict[str, Any] | None = None
    """Its description. A bespoke chart has none, nor has one that format 1 kept."""
    findings: list[SavedFinding] = []

    _described: Chart | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("a row of its table does not match the headings")
        if self.chart is not None:
            try:
                self._described = restore(self.chart)
            except ValidationError as error:
                raise ValueError(f"in its chart, {first_fault(error)}") from None
        return self

    def restored(self) -> Chart:
        """The chart. Without a description it is its table, or a picture beside its table."""
        chart = self._described
        if chart is None:
            cells = pd.DataFrame(self.rows, columns=self.columns)
            chart = Chart("", "", [Table(cells) if self.is_table else Bespoke({}, cells)])
        return replace(
            chart,
            title=self.title,
            unit=self.unit,
            message=self.message,
            badges=tuple(self.marks),
            source=self.footer.removeprefix(" ".join(chart.caveats)).strip(),
        )


class Item(Saved):
    """A figure: where it came from, how it looked, and what the analyst typed over it."""

    page: str
    card: str
    query: str = ""
    title: str = ""
    message: str = ""
    note: str = ""
    summary: bool = False
    """Its message is one of the main findings."""
    slides_only: bool = False
    """Unless it is annotated, Word keeps only its place among the main findings."""
    snapshot: Snapshot

    def chart(self, style: Style = PLAIN) -> Chart:
        """The figure, with typed words in place of computed ones."""
        kept = style.worded(self.snapshot.restored())
        title, message = self.title.strip() or kept.title, self.message.strip() or kept.message
        return replace(kept, title=title, message=message)

    @property
    def is_annotated(self) -> bool:
        """Whether the analyst typed anything over it."""
        return bool((self.title + self.message + self.note).strip())

    @property
    def address(self) -> str:
        """Of its page."""
        return f"/{self.page}?{self.query}" if self.query else f"/{self.page}"

    def record(self) -> list[str]:
        """How to make the figure again."""
        day = day_in_words(self.snapshot.made)
        made = f"Made on {day} from {self.address}, chart '{self.card}'."
        return [made, *(run.describe() for run in self.snapshot.runs)]


class Briefing(Saved):
    """A title and figures in order."""

    format: Literal["eurolens-briefing"] = "eurolens-briefing"
    version: Literal[2] = 2
    title: str = ""
    remarks: list[str] = []
    """Sentences on what a ready-made briefing does not hold, and why."""
    compact: bool = False
    """Word sets its charts two abreast, for a note of two pages."""
    items: list[Item] = Field(max_length=MOST_FIGURES)

    @property
    def heading(self) -> str:
        """The title, never empty."""
        return self.title.strip() or "Briefing"

    @property
    def marks(self) -> list[str]:
        """Every badge that some figure carries."""
        return list(dict.fromkeys(mark for item in self.items for mark in item.snapshot.marks))

    @property
    def dateline(self) -> str:
        """When the file is made."""
        return f"Eurolens, {day_in_words(wording.today())}"


def read_briefing(content: bytes) -> Briefing:
    """Open a saved briefing of any format, or say why it cannot be."""
    saved = _parsed(content.removeprefix(b"\xef\xbb\xbf"))
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise EurolensError("This file is not a Eurolens briefing.")
    version = saved.get("version", 1)
    if isinstance(version, int) and version > VERSION:
        raise EurolensError(
            f"This briefing has format {version}, and this Eurolens reads up to {VERSION}. "
            "Update Eurolens to open it."
        )
    if version == 1:
        saved["version"] = 2  # which only adds keys, and each has a default
    try:
        return Briefing.model_validate(saved)
    except ValidationError as error:
        raise EurolensError(f"This briefing is damaged: {first_fault(error)}.") from None


def _parsed(content: bytes) -> Any:
    try:
        return orjson.loads(content)
    except orjson.JSONDecodeError as error:
        refusal = EurolensError(f"This is not a whole Eurolens briefing: {error}.")
    # A browser writes half of a pasted emoji as an escape that orjson refuses.
    try:
        mended = json.dumps(json.loads(content), ensure_ascii=False).encode(errors="replace")
        return orjson.loads(mended)
    except (ValueError, RecursionError):
        raise refusal from None
