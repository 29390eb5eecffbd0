"""Bring a file into a data folder: first a proposal to look at, then a layer that can be undone."""

import difflib
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from engine import countries, periods
from engine.data.bundles import Bundle, boundaries_in, panels_in
from engine.data.catalogue import CATALOGUE, describe
from engine.data.contents import BOUNDARIES, COLUMNS, OWN, PANELS, Contents, same_credit
from engine.data.dataset import Dataset
from engine.data.fitting import fit
from engine.data.readers import Choices, File, Table, headings, interpret, open_table
from engine.data.readers.choices import quoted, some
from engine.data.readers.packing import unzipped
from engine.data.splitting import by_series, names_its_series
from engine.errors import DataError, SettingsError
from engine.wording import listing

CHOICES = (
    *("aggregate", "dates", "decimal", "duplicates", "encoding", "end", "file", "geo"),
    *("periods", "sheet", "start", "unknown", "variant"),
)
"""What can be chosen for any file. Each of a file's own columns can be too."""


class NeedsSeries(DataError):
    """A file does not say which series it holds."""


@dataclass
class Proposal:
    """What importing a file would add."""

    file: File
    contents: Contents = field(default_factory=Contents)
    bundle: Bundle = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def tidy(self) -> pd.DataFrame:
        """The series, in the data folder's columns."""
        parts = [rows.assign(series=name) for name, rows in self.contents.series.items()]
        return pd.concat(parts)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)

    def summary(self) -> str:
        """What it holds, in a sentence."""
        parts = [f"{describe(name)}: {extent(rows)}" for name, rows in self.contents.series.items()]
        if len(parts) > 3:
            parts = [f"{len(parts)} series with {len(self.tidy()):,} values"]
        if geos := sorted(Path(path).name[:2] for path in self.bundle if path.startswith(PANELS)):
            parts.append(f"EA-MD-QD panels: {countries.names(geos)}")
        parts += [f"Boundaries ({path})" for path in self.bundle if not path.startswith(PANELS)]
        return "; ".join(parts) + "."


def extent(rows: pd.DataFrame) -> str:
    """'24 values for 2 places, 2023-01 to 2023-12'."""
    geos = rows["geo"].unique()
    who = countries.name(geos[0]) if len(geos) == 1 else f"{len(geos)} places"
    values = f"{len(rows):,} value{'s' * (len(rows) > 1)}"
    return f"{values} for {who}, {rows['period'].min()} to {rows['period'].max()}"


def propose(file: File, series: str | None, choices: Choices) -> Proposal:
    """Read a file as `series`, or as whatever it says it holds. Nothing is written."""
    series = catalogued(series) if series else None
    file = unzipped(file)
    if bundle := boundaries_in(file) or panels_in(file):
        if series and not all(path.startswith(series) for path in bundle):
            raise DataError(f"{file.name} holds {listing(list(bundle))}, not {describe(series)}.")
        return Proposal(file, bundle=bundle)
    if series and series not in CATALOGUE:
        kind = "an EA-MD-QD workbook or release" if series == PANELS else "GeoJSON"
        raise DataError(f"{file.name} is not {kind}.")
    table = checked_table(file, choices)
    proposal = Proposal(file)
    for name, part in _parts(table, series, choices, proposal.notes).items():
        reading = interpret(part, choices)
        notes = list(reading.notes)
        rows = fit(reading, name, choices, notes)
        if (broken := reading.rows[reading.rows["flag"].str.fullmatch("b[a-z]*|B")]).size:
            places = (broken["geo"] + " " + broken["period"]).str.strip().tolist()
            notes.append(f"The publisher flags breaks in the series: {some(places)}.")
        provider, dataset, unit = reading.origin
        credit = provider or OWN, dataset or file.name, unit, " ".join(notes)
        proposal.contents.put(name, rows, same_credit(rows, *credit))
        proposal.notes += [note for note in notes if note not in proposal.notes]
    return proposal


def catalogued(series: str) -> str:
    """The catalogue's name for what the user typed."""
    if (name := headings.series_named(series) or series.lower()) in (
        *CATALOGUE,
        PANELS,
        *BOUNDARIES,
    ):
        return name
    close = difflib.get_close_matches(name[:60], CATALOGUE, 3, 0.5)
    hint = (
        f"Did you mean {listing(close, 'or')}?" if close else f"Choose from {', '.join(CATALOGUE)}."
    )
    raise SettingsError(f"There is no series {quoted(series)}. {hint}")


def checked_table(file: File, choices: Choices) -> Table:
    """A file's table. A choice that would have no effect on it is a mistake."""
    table = open_table(file, choices)
    if idle := [name for name in choices if name not in (*CHOICES, *table.dimensions)]:
        raise SettingsError(
            f"{file.name} has no column {quoted(idle[0])} to choose by. It can be read by "
            f"{listing([*table.dimensions[:20], *CHOICES], 'or')}."
        )
    return table


def _parts(
    table: Table, series: str | None, choices: Choices, notes: list[str]
) -> dict[str, Table]:
    if names_its_series(table) and "series" not in choices:
        parts = by_series(table)
        if series is None or series in parts:
            if series is None and (foreign := [name for name in parts if name not in CATALOGUE]):
                notes.append(f"Left out, as no model reads them: {some(foreign)}.")
            notes += table.notes
            return {
                name: parts[name] for name in ([series] if series else parts) if name in CATALOGUE
            }
        if len(parts) == 1:
            notes.append(f"The file calls this series {next(iter(parts))}, not {series}.")
    if series := series or headings.series_named(table.name.partition(".")[0]):
        return {series: table}
    raise NeedsSeries(f"{table.name} does not say which series it holds. Name it with --series.")


def compare(proposal: Proposal, data: Dataset) -> list[str]:
    """What an import would displace, and signs that it is in another unit."""
    warnings = []
    for name, rows in proposal.contents.series.items():
        if data.simulated or name not in data.names:
            continue
        old = data.rows(name)
        if (old := old[old["geo"].isin(rows["geo"].unique())]).empty:
            continue
        both = old.merge(rows, on=["geo", "period"])
        warnings.append(f"{describe(name)}: it takes the place of {extent(old)}.")
        if len(both) < len(old):
            warnings[-1] += f" The file lacks {len(old) - len(both):,} of those."
        sizes = both[["value_x", "value_y"]].abs().median()
        if sizes.min() > 0 and sizes.max() > 3 * sizes.min():
            warnings.append(
                f"{describe(name)}: the file's values are {sizes.iloc[1] / sizes.iloc[0]:.3g} "
                f"times the present ones. Check the unit ({CATALOGUE[name].unit})."
            )
    return warnings


def merged(proposal: Proposal, data: Dataset) -> Proposal:
    """The proposal, keeping the present values for periods that its file lacks."""
    contents = Contents(dict(proposal.contents.series), proposal.contents.sources.copy())
    for name, rows in proposal.contents.series.items():
        if data.simulated or not data.has(name):
            continue
        old = data.rows(name)
        joined = pd.concat([rows, old[old["geo"].isin(rows["geo"].unique())]])
        kinds = joined["period"].map(periods.frequency).groupby(joined["geo"].to_numpy())
        if (kinds.nunique() > 1).any():
            raise DataError(f"{describe(name)} has another frequency here, so they cannot merge.")
        joined = joined.drop_duplicates(["geo", "period"])
        if len(joined) > len(rows):
            contents.series[name] = joined.sort_values(["geo", "period"], ignore_index=True)
            own = contents.sources["series"] == name
            providers = [*data.providers([name]), *contents.sources["provider"][own]]
            contents.sources.loc[own, "provider"] = ", ".join(dict.fromkeys(providers))
            contents.sources.loc[own, "note"] += " Merged with the values that were there before."
    return Proposal(proposal.file, contents, proposal.bundle, proposal.notes)
