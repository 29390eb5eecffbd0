"""What a model offers to the pages that span models. They read this, and name no model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.chart import Chart
from dashboard.components.model_page import ModelPage
from dashboard.components.page import CardAddress
from engine import periods
from engine.models import STAND_INS


class Quantity(NamedTuple):
    """How the findings of one name are called and written."""

    title: str
    unit: str
    decimals: int = 1
    worry: Literal[1, 0, -1] = 0
    """Whether high values are the worry (1) or low ones (−1). With either, values carry a sign."""
    suffix: str = ""
    """After a value that stands alone: '%'."""
    date: Callable[[str], str] = periods.in_words
    """Its period in a column's heading."""
    chance: bool = False
    """It is a probability in %, and is never printed as a certainty."""
    noun: str = ""
    """For a scorecard column: what its sentences call it, if the title will not do."""

    def text(self, value: float) -> str:
        """A value as tiles and tables print it."""
        if self.chance and (bound := wording.near_certain(value)):
            return bound
        return wording.figure(round(value, self.decimals), self.decimals, signed=bool(self.worry))


class Tile(NamedTuple):
    """A model on the Overview. Its big number is the first of its chart's findings."""

    chart: Chart
    beside: str = ""
    """Under the number's date: its change, or what it is measured against."""


class ModelPath(NamedTuple):
    """An estimated path that the Explore page offers beside the published series."""

    title: str
    unit: str
    read: Callable[[Any], pd.DataFrame]
    """From a result: periods x places."""
    finding: str = ""
    """The name of the findings that are its latest values, and whose caveats hold for it."""


@dataclass(frozen=True, eq=False)
class Model:
    """A model's `declaration.MODEL`."""

    page: ModelPage[Any, Any]
    tile: Callable[[Any], Tile]
    """From its default result."""
    quantities: Mapping[str, Quantity]
    """For every name among its findings."""
    glossary: Mapping[str, str]
    briefing: Mapping[str, CardAddress]
    """Its part of the euro-area briefing, by the name that a failure is reported under. The
    first chart's message is its line in the summary."""
    profile: Callable[[str], Mapping[str, CardAddress]] = lambda geo: {}
    """The same for a member's profile and note."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Its scorecard columns: from a code, as in the address, to a name among its findings."""
    paths: Mapping[str, ModelPath] = field(default_factory=dict)
    questions: Mapping[str, CardAddress] = field(default_factory=dict)
    """A minister's questions that it answers, which the Overview links to."""

    @property
    def name(self) -> str:
        """As in the engine and in addresses."""
        return self.page.name

    @property
    def stands_in_for(self) -> str:
        """A model whose place it takes on the shared pages, only when that cannot be estimated."""
        return next((model for model, other in STAND_INS.items() if other == self.name), "")
