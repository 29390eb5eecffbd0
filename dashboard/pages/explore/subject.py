"""What can be explored, and the transformations that make sense for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from dashboard.charts import wording
from dashboard.charts.outlines import outlines
from dashboard.components.declaration import Model
from dashboard.components.page import PageRequest
from dashboard.components.places import WORLDWIDE, of_series
from dashboard.models.registry import MODELS
from engine import DataError, Dataset, SettingsError, countries, periods
from engine.data.catalogue import CATALOGUE
from engine.findings import Finding
from engine.result import Result

Measure = Literal["level", "year", "quarter", "index"]

MEASURES: dict[Measure, str] = {
    "level": "Level",
    "year": "Change on a year",
    "quarter": "Change on a quarter",
    "index": "Index",
}
SEASONAL = ("core_hicp", "oecd_cpi", "house_prices")
"""Published without seasonal adjustment, so that a change on a quarter would mislead."""


@dataclass(frozen=True)
class Subject:
    """Periods x places, and what the values are."""

    code: str
    title: str
    unit: str
    frame: pd.DataFrame
    kind: str
    """As in the catalogue. A model's path is a `score`."""
    names: Mapping[str, str]
    model: Model | None = None
    result: Result[Any] | None = None
    findings: Mapping[str, Finding] = field(default_factory=dict)

    @property
    def is_level(self) -> bool:
        """Whether it grows in proportion."""
        return self.kind in ("amount", "index", "price")

    @property
    def measures(self) -> list[Measure]:
        """A rate of change has no change of its own, and only a level makes an index."""
        if self.kind == "change":
            return ["level"]
        quarterly = self.frame.index.freqstr[0] != "Y" and self.code not in SEASONAL
        offered = {"level": True, "year": True, "quarter": quarterly, "index": self.is_level}
        return [measure for measure in MEASURES if offered[measure]]

    @property
    def has_gaps(self) -> bool:
        """Whether one place's value less another's means anything."""
        return not self.is_level and self.frame.shape[1] > 1

    @property
    def can_be_ranked(self) -> bool:
        """An index whose base is arbitrary does not compare places."""
        return self.kind != "index" and self.frame.shape[1] > 1

    @property
    def regional(self) -> bool:
        """Whether its places are regions."""
        return any(len(code) > 2 for code in self.frame)

    def in_sentence(self, geo: str) -> str:
        """A place's name within a sentence."""
        return countries.in_sentence(geo) if geo in countries.NAMES else self.names[geo]

    def where(self, geo: str) -> str:
        """After a value: 'in Spain', or 'worldwide'."""
        return "worldwide" if self.code in WORLDWIDE else f"in {self.in_sentence(geo)}"

    def measured(self, measure: Measure, base: pd.Period | None = None) -> "Subject":
        """As a change, or as an index that is 100 in `base`."""
        if measure not in self.measures:
            raise SettingsError(
                f"“{MEASURES[measure]}” makes no sense for {wording.lower(self.title)}."
            )
        if measure == "level":
            return self
        if measure == "index":
            assert base
            unit = f"{periods.in_words(base)} = 100"
            return replace(
                self, frame=100 * self.frame / self.frame.loc[base], unit=unit, kind="base"
            )
        per_year = periods.PER_YEAR[self.frame.index.freqstr[0]]
        before = self.frame.shift(per_year if measure == "year" else per_year // 4)
        if self.is_level:
            changes, unit = 100 * (self.frame / before.where(before > 0) - 1), "%"
        else:
            changes, unit = self.frame - before, self._points
        title = f"{self.title}, change on a {measure} earlier"
        return replace(self, title=title, unit=unit, frame=changes, kind="change")

    def against(self, geo: str) -> "Subject":
        """Each place less this one."""
        if not self.has_gaps:
            raise SettingsError(
                f"A gap makes no sense for the level of {wording.lower(self.title)}."
            )
        if geo not in self.frame:
            raise DataError(f"{self.title} has no values for {countries.in_sentence(geo)}.")
        gaps = self.frame.drop(columns=geo).sub(self.frame[geo], axis=0)
        title = f"{self.title}, gap to {self.in_sentence(geo)}"
        return replace(self, title=title, unit=self._points, frame=gaps, kind="gap")

    @property
    def _points(self) -> str:
        return "percentage points" if self.unit.startswith(("%", "percentage")) else "points"


def offered(data: Dataset) -> dict[str, str]:
    """The published series that the data holds, then the models' paths, by code."""
    published = {name: entry.label for name, entry in CATALOGUE.items() if data.has(name)}
    estimated = {
        f"{model.name}.{name}": f"{path.title} (estimated)"
        for model in MODELS.values()
        for name, path in model.paths.items()
    }
    return dict(sorted(published.items(), key=lambda pair: pair[1])) | estimated


def subject(code: str, request: PageRequest) -> Subject:
    """A series as published, or a path of a model's default result. It may raise `Pending`."""
    data = request.workspace.data
    if code in CATALOGUE:
        entry, frame = CATALOGUE[code], data.wide(code)
        names = _names(frame, data) | of_series(code)
        return Subject(code, entry.label, entry.unit, frame, entry.kind, names)
    model_name, _, name = code.partition(".")
    if model_name not in MODELS or name not in MODELS[model_name].paths:
        raise SettingsError(f"There is no series {code[:40]!r}. Choose one from the list.")
    model = MODELS[model_name]
    path, result = model.paths[name], model.page.result(request)
    frame, findings = path.read(result), result.findings.named(path.finding)
    return Subject(
        code, path.title, path.unit, frame, "score", _names(frame, data), model, result, findings
    )


def _names(frame: pd.DataFrame, data: Dataset) -> dict[str, str]:
    """Regions share names with each other and with countries, so theirs have the code too."""
    try:
        regions = outlines(data, "nuts2").names if any(len(c) > 2 for c in frame) else {}
    except DataError:
        regions = {}
    return {c: f"{regions[c]} ({c})" if c in regions else countries.name(c) for c in frame}
