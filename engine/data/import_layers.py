"""How an import is stored, and how the imports in force are laid over the other data.

An import holds only what its file brought, so taking one away leaves what would be there had it
never been made. A plain one is laid out like a data folder. A merge, or a large file that mostly
repeats an earlier import, holds `rows.csv` instead, and its record says how to use them: `merge`,
and `base`, the import that they differ from. There, an empty value is one that the file lacks.
"""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import pandas as pd

from engine import periods
from engine.data import layers
from engine.data.contents import COLUMNS, OWN, SOURCE_COLUMNS, Contents, source_rows
from engine.data.layer_files import layer_files, read_layer

Key = tuple[str, str]
"""A series and a place."""
Values = dict[Key, dict[str, float]]
"""By period. The inner dictionaries are shared between imports, and never changed."""
Credit = tuple[str, ...]

MERGED = "Merged with the values that were there before."


@dataclass
class ImportedFile:
    """What one import brought."""

    values: Values = field(default_factory=dict)
    credits: dict[Key, Credit] = field(default_factory=dict)
    merge: bool = False
    depth: int = 0
    """How many earlier imports are needed to read it."""
    rest: Contents | None = None
    """Any panels, boundaries and faults."""

    @classmethod
    def of(cls, contents: Contents) -> Self:
        """From a layer's or a proposal's contents."""
        values: Values = {}
        for name, rows in contents.series.items():
            values |= _by_place(name, rows)
        return cls(values, _credits(contents.sources.to_numpy().tolist()))

    def credit(self, key: Key) -> Credit:
        """A place's provider, dataset, unit and note."""
        return self.credits.get(key) or self.credits.get((key[0], ""), (OWN, "", "", ""))


class ImportReader:
    """Reads a folder's imports, in force or undone, each only once."""

    def __init__(self, folder: Path) -> None:
        self._layers = all_imports(folder)
        self._read: dict[int, ImportedFile] = {}

    def __getitem__(self, number: int) -> ImportedFile:
        if number not in self._read:
            layer = self._layers[number]
            if (layer / layers.ROWS).exists():
                self._read[number] = self._read_rows(number, layer)
            else:
                contents = read_layer(layer)
                self._read[number] = ImportedFile.of(contents)
                contents.series, contents.sources = {}, contents.sources[:0]
                self._read[number].rest = contents
        return self._read[number]

    def _read_rows(self, number: int, layer: Path) -> ImportedFile:
        record = layers.read_record(layer)
        try:
            base = ImportedFile() if record["base"] is None else self._base(number, record["base"])
            values = _patched(base.values, (layer / layers.ROWS).read_text("utf-8"))
            return ImportedFile(
                values, _credits(record["sources"]), record["merge"], base.depth + 1
            )
        except (OSError, ValueError, KeyError, TypeError, csv.Error):
            problem = (
                f"Import {number} ({record.get('file', layer.name)}) cannot be read: its files, or "
                "those of an earlier import that it builds on, are damaged or gone. Undo it and "
                "import the file again."
            )
            spoiled = dict.fromkeys(record.get("series", []), problem)
            return ImportedFile(rest=Contents(spoiled=spoiled, unread=[] if spoiled else [problem]))

    def _base(self, number: int, base: int) -> ImportedFile:
        if base >= number or not self[base].values:
            raise KeyError(base)
        if (rest := self[base].rest) and (rest.spoiled or rest.unread):
            raise KeyError(base)
        return self[base]


def all_imports(folder: Path) -> dict[int, Path]:
    """Every import by number, the undone ones too."""
    undone = (folder / layers.IMPORTS).glob(f"*{layers.UNDONE}")
    found = [path for path in undone if path.stem.isdecimal()]
    return {int(path.stem): path for path in [*found, *layers.numbered(folder, layers.IMPORTS)]}


def import_files(folder: Path) -> list[Path]:
    """The files of the imports in force, and of undone ones that they may build on."""
    needed = layers.numbered(folder, layers.IMPORTS)
    if not any((layer / layers.ROWS).exists() for layer in needed):
        return [path for layer in needed for path in layer_files(layer)]
    needed = sorted(all_imports(folder).values())
    records = [layer / layers.RECORD for layer in needed if (layer / layers.RECORD).exists()]
    return [path for layer in needed for path in layer_files(layer)] + records


def apply_imports(contents: Contents, folder: Path, numbers: Iterable[int]) -> None:
    """Lay these imports over `contents`, oldest first."""
    reader = ImportReader(folder)
    imports = [reader[number] for number in numbers]
    merged = {name for each in imports if each.merge for name, _ in each.values}
    lower = {name: rows for name, rows in contents.series.items() if name in merged}
    state = ImportedFile.of(Contents(lower, contents.sources))
    touched: set[Key] = set()
    for imported in imports:
        touched.update(imported.values)
        for key, new in imported.values.items():
            credit = imported.credit(key)
            if imported.merge and (kept := _lacking(new, state.values.get(key, new))):
                new, credit = kept | new, _merged_credit(state.credit(key), credit)
            state.values[key], state.credits[key] = new, credit
        if imported.rest:
            contents.cover_with(imported.rest)
    contents.cover_with(_as_contents(state, touched))


def difference(new: Values, base: Values) -> list[tuple[str, str, str, float | None]]:
    """The rows that turn `base` into `new`."""
    rows: list[tuple[str, str, str, float | None]] = []
    for key in sorted(new.keys() | base.keys()):
        before, after = base.get(key, {}), new.get(key, {})
        if before != after:
            rows += [
                (*key, period, after.get(period))
                for period in sorted(before.keys() | after.keys())
                if before.get(period) != after.get(period)
            ]
    return rows


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """The content of `rows.csv`."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    return text.getvalue().encode()


def _patched(base: Values, text: str) -> Values:
    patches: dict[Key, dict[str, str]] = defaultdict(dict)
    for name, geo, period, value in csv.reader(text.splitlines()[1:]):
        patches[name, geo][period] = value
    values = dict(base)
    for key, patch in patches.items():
        patched = dict(values.pop(key, {}))
        for period, value in patch.items():
            if value:
                patched[period] = float(value)
            else:
                del patched[period]
        if patched:
            values[key] = patched
    return values


def _lacking(new: dict[str, float], old: dict[str, float]) -> dict[str, float]:
    """The old values that a merge keeps. Frequencies are never mixed: the file's prevails."""
    if old is new:
        return {}
    frequency = periods.frequency(next(iter(new)))
    lacking = old.keys() - new.keys()
    return {period: old[period] for period in lacking if periods.frequency(period) == frequency}


def _merged_credit(old: Credit, new: Credit) -> Credit:
    provider, dataset, unit, note = new
    providers = dict.fromkeys(filter(None, [*old[0].split(", "), *provider.split(", ")]))
    return ", ".join(providers), dataset, unit or old[2], f"{note} {MERGED}".strip()


def _by_place(name: str, rows: pd.DataFrame) -> Values:
    values: Values = defaultdict(dict)
    for geo, period, value in zip(*(rows[column].tolist() for column in COLUMNS[1:]), strict=True):
        values[name, geo][period] = value
    return dict(values)


def _credits(sources: list[list[str]]) -> dict[Key, Credit]:
    return {
        (name, geo): (provider, dataset, unit, note)
        for name, geo, provider, dataset, unit, note in sources
    }


def _as_contents(state: ImportedFile, keys: set[Key]) -> Contents:
    rows: dict[str, list[tuple[str, str, float]]] = defaultdict(list)
    credits: dict[str, dict[str, Credit]] = defaultdict(dict)
    for name, geo in sorted(keys):
        rows[name] += [(geo, *item) for item in sorted(state.values[name, geo].items())]
        credits[name][geo] = state.credit((name, geo))
    series = {name: pd.DataFrame(rows[name], columns=COLUMNS[1:]) for name in rows}
    sources = [row for name in credits for row in source_rows(name, credits[name])]
    return Contents(series, pd.DataFrame(sources, columns=SOURCE_COLUMNS))
