"""What an estimation returns."""

import json
import os
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

import pandas as pd
from numpy.typing import NDArray

from engine.data.dataset import Dataset
from engine.findings import Finding, Findings
from engine.settings import ModelSettings, as_text

SettingsT = TypeVar("SettingsT", bound=ModelSettings)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Generic[SettingsT]):
    """A finished estimation.

    A model's subclass adds methods (and `cached_property`) but no fields, so that one store can
    keep every result. Tables are tidy, with a plain index and periods as text; `arrays` holds
    what the methods need beyond them and is not part of the public interface.
    """

    model: ClassVar[str]
    inputs: ClassVar[tuple[str, ...]]
    """Every series (and `ea-md-qd`, `nuts2`) that the model may read: its data fingerprint."""
    essential: ClassVar[tuple[str, ...]] = ()
    """Series that a sound data folder may lack, but without which the model refuses at once."""
    uses_draws: ClassVar[bool] = True
    """False for a model whose draft and full runs are the same."""

    settings: SettingsT
    tables: Mapping[str, pd.DataFrame]
    arrays: Mapping[str, NDArray[Any]]
    diagnostics: Mapping[str, Any]
    notes: tuple[str, ...]
    fingerprint: str
    simulated: bool
    sources: tuple[str, ...]
    data_folder: Path | None = None
    """Where the data was read. The store does not keep it: many folders can hold the same data."""

    @classmethod
    def build(
        cls,
        data: Dataset,
        settings: SettingsT,
        *,
        tables: Mapping[str, pd.DataFrame],
        arrays: Mapping[str, NDArray[Any]] | None = None,
        diagnostics: Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
    ) -> Self:
        """Stamp a model's output with what it was estimated on. Diagnostics must be plain JSON."""
        return cls(
            settings=settings,
            tables={name: table.reset_index(drop=True) for name, table in tables.items()},
            arrays=dict(arrays or {}),
            diagnostics=json.loads(json.dumps(dict(diagnostics or {}))),
            notes=tuple(notes),
            fingerprint=data.fingerprint(cls.inputs),
            simulated=data.simulated,
            sources=data.providers(cls.inputs),
            data_folder=data.folder,
        )

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """The finished result: these become its `findings` table."""
        return replace(self, tables={**self.tables, "findings": Findings(findings).table()})

    @cached_property
    def findings(self) -> Findings:
        """What the model found, as its `findings` table holds it."""
        return Findings.read(self.tables["findings"])

    @property
    def seed(self) -> int:
        """The seed of the random draws."""
        return self.settings.seed

    @property
    def draft(self) -> bool:
        """Whether a full run would use more draws."""
        return self.uses_draws and self.settings.effort == "draft"

    @property
    def marks(self) -> list[str]:
        """What a reader must know before quoting it: that it is simulated, or a draft."""
        applies = {"simulated data": self.simulated, "draft": self.draft}
        return [mark for mark in applies if applies[mark]]

    def record(self) -> dict[str, Any]:
        """How to repeat the run, and what it reported, as plain JSON."""
        command = ["eurolens", "estimate", self.model]
        if self.data_folder:
            command += ["--data", str(self.data_folder)]
        for name, value in self.settings:
            command += ["--set", f"{name}={as_text(value)}"]
        return {
            "model": self.model,
            "eurolens_version": version("eurolens"),
            "command": _command_line(command),
            "settings": self.settings.model_dump(mode="json"),
            "seed": self.seed,
            "draft": self.draft,
            "data_fingerprint": self.fingerprint,
            "simulated": self.simulated,
            "sources": list(self.sources),
            "notes": list(self.notes),
            "diagnostics": dict(self.diagnostics),
        }

    def save(self, folder: str | Path) -> None:
        """Write every table as CSV, and `run.json`. Simulated tables gain a column that says so."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in self.tables.items():
            marked = table.assign(simulated=True) if self.simulated else table
            marked.to_csv(folder / f"{name}.csv", index=False)
        (folder / "run.json").write_text(json.dumps(self.record(), indent=2), encoding="utf-8")

    def __repr__(self) -> str:
        marks = "".join(f"{mark}, " for mark in self.marks)
        return f"<{self.model} result: {marks}tables {', '.join(self.tables)}>"


def _command_line(arguments: list[str]) -> str:
    """Quoted for this system's shell."""
    return subprocess.list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)
