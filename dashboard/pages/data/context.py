"""What the Data page is drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from dashboard.components.model_page import View
from dashboard.components.page import Page
from dashboard.workspace import Workspace
from engine import Dataset, models
from engine.data.inventory import Holding, place_names, survey
from engine.data.providers.sources import Sources
from engine.settings import option
from engine.wording import day_in_words


class DataView(View):
    """The series in the chart, and the upload being previewed."""

    series: str = option("", "Series", max_length=200)
    geo: str = option("", "Highlight", max_length=20)
    variable: str = option("", "Variable", max_length=200)
    upload: str = option("", "Upload", pattern=r"^([0-9a-f]{32})?$")
    target: str = option("", "Import as", max_length=200)
    choose: str = option("", "Choices", max_length=4000)
    merge: bool = option(
        False,
        "Periods that the file lacks",
        labels={False: "Leave empty", True: "Keep present values"},
    )


@dataclass(frozen=True)
class DataContext:
    """One look at the data."""

    workspace: Workspace
    data: Dataset
    view: DataView
    pages: Mapping[str, Page]

    @property
    def sources(self) -> Sources:
        """The providers, and what each series is downloaded from."""
        return survey(self.data, date.today())[0]

    @property
    def holdings(self) -> dict[str, Holding]:
        """Every input, present or not."""
        return survey(self.data, date.today())[1]

    @cached_property
    def names(self) -> dict[str, str]:
        """Places in words, by code."""
        return place_names(self.data)

    @property
    def inputs(self) -> dict[str, tuple[str, ...]]:
        """What each model with a page reads."""
        shown = (name for name in models.NAMES if name in self.pages)
        return {name: models.load(name).Result.inputs for name in shown}


def moment(text: str) -> str:
    """A record's time, as '3 March 2026, 09:15 UTC'."""
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        return "an unknown date"
    return f"{day_in_words(time)}, {time:%H:%M} UTC"
