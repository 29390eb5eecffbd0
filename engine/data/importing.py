"""What importing a file would add, and the warnings to settle first. Nothing is written here."""

import difflib
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from engine import countries
from engine.data import boundaries, comparing, meaning
from engine.data.bundles import Bundle, panels_in
from engine.data.catalogue import CATALOGUE, describe
from engine.data.comparing import extent
from engine.data.contents import (
    BOUNDARIES,
    COLUMNS,
    OWN,
    PANELS,
    Contents,
    credits_by_place,
    same_credit,
)
from engine.data.dataset import Dataset
from engine.data.fitting import fit
from engine.data.isolation import isolated
from engine.data.meaning import WARNINGS, DataWarning
from engine.data.readers import Choices, File, Reading, Table, headings, interpret, open_table
from engine.data.readers.choices import answer, quoted, some
from engine.data.readers.columns import by_heading
from engine.data.readers.packing import unzipped
from engine.data.readers.places import find_place
from engine.data.readers.table import GEO
from engine.data.splitting import by_series, names_its_series
from engine.errors import DataError, SettingsError
from engine.wording import listing

CHOICES = (
    *("accept", "aggregate", "clock", "code_list", "dashes", "dates", "decimal", "duplicates"),
    *("encoding", "end", "file", "geo", "multiplier", "periods", "projection", "sheet", "splice"),
    *("start", "swapped", "unknown", "variant", "zeros"),
)
"""What can be chosen for any file. Each of a file's own columns can be too."""
_BOUNDARY_FORMS = "GeoJSON, a GeoPackage or a zipped shapefile"


class NeedsSeries(DataError):
    """A file does not say which series it holds."""


@dataclass
class Proposal:
    """What importing a file would add."""

    file: File
    contents: Contents = field(default_factory=Contents)
    bundle: Bundle = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[DataWarning] = field(default_factory=list)
    """Those that have not been accepted."""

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


def read(file: File, series: str | None, choices: Choices) -> Proposal:
    """`propose`, in a child process whose memory and time are capped: for users' files."""
    return replace(isolated(file.name, _without_content, file, series, choices), file=file)


def _without_content(file: File, series: str | None, choices: Choices) -> Proposal:
    return replace(propose(file, series, choices), file=File(file.name, b""))


def propose(file: File, series: str | None, choices: Choices) -> Proposal:
    """Read a file as `series`, or as whatever it says it holds, and check it on its own."""
    series = catalogued(series) if series else None
    file = unzipped(file)
    if bundle := boundaries.boundaries_in(file, choices) or panels_in(file):
        if not (wanted := {p: data for p, data in bundle.items() if p.startswith(series or "")}):
            held = listing(list(bundle))
            raise DataError(f"{file.name} holds {held}, not {describe(str(series))}.")
        return Proposal(file, bundle=wanted)
    if series and series not in CATALOGUE:
        kind = "an EA-MD-QD workbook or release" if series == PANELS else _BOUNDARY_FORMS
        raise DataError(f"{file.name} is not {kind}.")
    table = checked_table(file, choices)
    proposal = Proposal(file)
    for name, part in _parts(table, series, choices, proposal.notes).items():
        reading = interpret(_without_tickers(part, name), choices)
        notes, entry, origin = list(reading.notes), CATALOGUE[name], reading.origin
        rows = fit(reading, name, choices, notes)
        rows, unit = meaning.in_our_unit(rows, origin, entry, choices, notes)
        warnings = meaning.check(rows, reading, entry, notes)
        proposal.warnings += _unaccepted(warnings, choices, notes)
        if (broken := reading.rows[reading.rows["flag"].str.fullmatch("b[a-z]*|B")]).size:
            places = (broken["geo"] + " " + broken["period"]).str.strip().tolist()
            notes.append(f"The publisher flags breaks in the series: {some(places)}.")
        credit = origin.provider or OWN, origin.dataset or file.name, unit, " ".join(notes)
        proposal.contents.put(name, rows, same_credit(rows, *credit))
        proposal.notes += [note for note in notes if note not in proposal.notes]
    return proposal


def unnamed(file: File, choices: Choices) -> Reading:
    """The one series in a file, as it is given, when nothing says which series it is."""
    return interpret(checked_table(file, choices), choices)


def review(proposal: Proposal, data: Dataset, choices: Choices, *, merge: bool) -> Proposal:
    """The proposal, held against the present data. For a merge its rows may be converted."""
    if data.simulated:
        return proposal
    contents = Contents(dict(proposal.contents.series), proposal.contents.sources.copy())
    notes, warnings = _unmatched_regions(proposal, data), list(proposal.warnings)
    for name, rows in proposal.contents.series.items():
        if (old := present_rows(data, name, rows)).empty:
            continue
        entry, own = CATALOGUE[name], contents.sources["series"] == name
        done: list[str] = []  # what the series' note must record
        found = [None if merge else comparing.coarser(rows, old, entry)]
        if merge:
            rows = comparing.at_present_frequency(rows, old, entry, done)
        if merge and entry.is_level:
            present_unit = credits_by_place(data.sources, name, old)["unit"].iloc[0]
            if answer(choices, "splice", ["link"]):
                rows = comparing.linked(rows, old, entry, done)
                contents.sources.loc[own, "unit"] = present_unit
            else:
                units = contents.sources["unit"][own].iloc[0], present_unit
                found.append(comparing.other_base(rows, old, entry, units))
        notes.append(comparing.displaced(rows, old, entry, merge=merge))
        if not any(found):
            found.append(comparing.other_scale(rows, old, entry, notes))
        warnings += _unaccepted(list(filter(None, found)), choices, done)
        contents.series[name] = rows
        contents.sources.loc[own, "note"] = [
            " ".join([note, *done]).strip() for note in contents.sources["note"][own]
        ]
        notes += done
    return replace(proposal, contents=contents, notes=notes + proposal.notes, warnings=warnings)


def refuse_if_warned(proposal: Proposal) -> None:
    """Stop an import whose warnings have not been accepted."""
    if warnings := proposal.warnings:
        texts = " ".join(warning.text for warning in warnings[:5])
        raise DataError(f"{texts} Nothing was imported. {ways_on(warnings)}")


def ways_on(warnings: list[DataWarning]) -> str:
    """How to settle warnings on the command line."""
    remedies = dict.fromkeys(warning.remedy for warning in warnings if warning.remedy)
    ways = [f"{words} with --choose {key}={value}." for key, value, words in remedies]
    return " ".join([*ways, f"To import it as it is, add --choose accept={names_of(warnings)}."])


def names_of(warnings: list[DataWarning]) -> str:
    """The answer to `accept` that overrules these warnings."""
    return ",".join(dict.fromkeys(warning.name for warning in warnings))


def present_rows(data: Dataset, name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """The real values that a series now has for the places in `rows`."""
    if data.simulated or name not in data.names:
        return rows[:0]
    old = data.rows(name)
    return old[old["geo"].isin(rows["geo"].unique())]


def merged(proposal: Proposal, data: Dataset) -> Proposal:
    """What a reviewed merge would put in force. It is for showing: only the proposal is stored."""
    series = {
        name: pd.concat([rows, present_rows(data, name, rows)])
        .drop_duplicates(["geo", "period"])
        .sort_values(["geo", "period"], ignore_index=True)
        for name, rows in proposal.contents.series.items()
    }
    return replace(proposal, contents=Contents(series, proposal.contents.sources))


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


def _without_tickers(table: Table, series: str) -> Table:
    """Over a series of countries, a heading such as DE40 is a share index and not Brandenburg."""
    if CATALOGUE[series].covers == "regions":
        return table
    geos = [place.geo for place in map(find_place, table.distinct(GEO)) if place]
    regional = geos and all(len(geo) > 2 for geo in geos)
    return by_heading(table, placed=False) if regional else table


def _unaccepted(
    warnings: list[DataWarning], choices: Choices, notes: list[str]
) -> list[DataWarning]:
    """The warnings that still stand. The others become notes, which stay with the series."""
    given = filter(str.strip, choices.get("accept", "").split(","))
    names = {answer({"accept": name}, "accept", [*WARNINGS, "all"]) for name in given}
    accepted = [warning for warning in warnings if names & {warning.name, "all"}]
    notes += [f"Accepted despite a warning: {warning.text}" for warning in accepted]
    return [warning for warning in warnings if warning not in accepted]


def _unmatched_regions(proposal: Proposal, data: Dataset) -> list[str]:
    regional = [name for name, entry in CATALOGUE.items() if entry.covers == "regions"]
    if geojson := proposal.bundle.get("nuts2.geojson"):
        drawn = boundaries.codes_in(geojson)
        series = [data.rows(name) for name in regional if name in data.names]
    else:
        series = [rows for name, rows in proposal.contents.series.items() if name in regional]
        try:
            features = data.boundaries("nuts2")["features"] if series else []
        except DataError:
            return []
        drawn = {feature["properties"]["NUTS_ID"] for feature in features}
    return boundaries.unmatched({geo for rows in series for geo in rows["geo"].unique()}, drawn)
