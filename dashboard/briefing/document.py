"""The saved form of a briefing. Every later release must open what this one writes."""

import datetime
from typing import Literal

import orjson
import pandas as pd
from pydantic import BaseModel, Field, ValidationError, model_validator

from dashboard.charts.chart import Chart
from dashboard.charts.marks import Table
from engine import EurolensError

FORMAT = "eurolens-briefing"
VERSION = 1
MOST_FIGURES = 100


class RunRecord(BaseModel):
    """An estimation behind a figure."""

    model: str
    settings: dict[str, str]
    seed: int
    data_until: str
    """The latest period in the model's data, in words."""
    fingerprint: str

    def describe(self) -> str:
        """The data's date, the settings and the seed, in a line."""
        settings = "; ".join(f"{name}={text}" for name, text in self.settings.items() if text)
        return (
            f"{self.model.capitalize()} model. Data to {self.data_until} "
            f"(fingerprint {self.fingerprint[:12]}). Seed {self.seed}. Settings: {settings}."
        )


class Snapshot(BaseModel):
    """A chart as it stood. It needs neither the data nor the page that made it."""

    title: str
    unit: str
    message: str
    footer: str
    marks: list[str]
    columns: list[str]
    rows: list[list[str | bool | int | float | None]]
    is_table: bool
    svg: str = ""
    """The bare figure. It is only ever shown as an image, where no script runs."""
    made: datetime.date
    runs: list[RunRecord]

    @model_validator(mode="after")
    def _rectangular(self) -> "Snapshot":
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("a row of its table does not match the headings")
        return self

    def table(self) -> pd.DataFrame:
        """The figure's numbers."""
        return pd.DataFrame(self.rows, columns=self.columns)


class Item(BaseModel):
    """A figure: where it came from, how it looked, and what the analyst typed over it."""

    page: str
    card: str
    query: str = ""
    title: str = ""
    message: str = ""
    note: str = ""
    snapshot: Snapshot

    def chart(self) -> Chart:
        """The figure's words and numbers, with typed words in place of computed ones."""
        kept = self.snapshot
        return Chart(
            self.title.strip() or kept.title,
            kept.unit,
            [Table(kept.table())],
            message=self.message.strip() or kept.message,
            source=kept.footer,
            badges=tuple(kept.marks),
        )

    def record(self) -> list[str]:
        """How to make the figure again."""
        address = f"/{self.page}{'?' * bool(self.query)}{self.query}"
        made = f"Made on {in_words(self.snapshot.made)} from {address}, chart '{self.card}'."
        return [made, *(run.describe() for run in self.snapshot.runs)]


class Briefing(BaseModel):
    """A title and figures in order."""

    format: Literal["eurolens-briefing"] = "eurolens-briefing"
    version: Literal[1] = 1
    title: str = ""
    items: list[Item] = Field(default=[], max_length=MOST_FIGURES)

    @property
    def heading(self) -> str:
        """The title, never empty."""
        return self.title.strip() or "Briefing"

    @property
    def marks(self) -> list[str]:
        """Every mark that some figure carries."""
        return list(dict.fromkeys(mark for item in self.items for mark in item.snapshot.marks))

    @property
    def dateline(self) -> str:
        """When the file is made."""
        return f"Eurolens, {in_words(datetime.date.today())}"


def in_words(day: datetime.date) -> str:
    """'3 March 2026'."""
    return f"{day.day} {day:%B %Y}"


def read_briefing(content: bytes) -> Briefing:
    """Open a saved briefing, or say why it cannot be."""
    try:
        saved = orjson.loads(content.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise EurolensError(f"This is not a whole Eurolens briefing: {error}.") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise EurolensError("This file is not a Eurolens briefing.")
    if isinstance(version := saved.get("version"), int) and version > VERSION:
        raise EurolensError(
            f"This briefing has format {version}, and this Eurolens reads up to {VERSION}. "
            "Update Eurolens to open it."
        )
    try:
        return Briefing.model_validate(saved)
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(str(p + 1 if isinstance(p, int) else p) for p in first["loc"][:4])
        raise EurolensError(f"This briefing is damaged at {place}: {first['msg']}.") from None
