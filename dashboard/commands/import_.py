"""`eurolens import`: add a file to the data folder."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, warn
from engine import Dataset, SettingsError
from engine.data import importing, imports
from engine.data.contents import COLUMNS
from engine.data.folder import data_files
from engine.data.isolation import isolated
from engine.data.readers import headings, load
from engine.storage.home import default_data_folder


def import_(
    context: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A table, EA-MD-QD or boundaries.")
    ] = None,
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help="Its series, unless the file says.")
    ] = None,
    data: DataOption = None,
    answers: Annotated[
        list[str] | None,
        typer.Option(
            "--choose", metavar="KEY=VALUE", help="Settle a question, or accept a warning."
        ),
    ] = None,
    merge: Annotated[
        bool, typer.Option("--merge", help="Keep present values for periods that the file lacks.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print what was read, as CSV, and change nothing.")
    ] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take back the latest import.")] = False,
) -> None:
    """Import a file. It takes precedence for its series and places, and can be undone."""
    folder = data_folder(context, data) or default_data_folder()
    if undo and not (file or dry_run):
        undone = imports.undo(folder)
        typer.echo(f"Undid the import of {undone.file}. {undone.summary}")
        return
    if file is None or undo:
        raise SettingsError("Give a FILE to import, or --undo alone.")
    choices, content = _choices(answers or []), load(file)
    try:
        proposal = importing.read(content, series, choices)
    except importing.NeedsSeries:
        if not dry_run:
            raise
        reading = isolated(content.name, importing.unnamed, content, choices)
        _print(reading.rows.assign(series="")[COLUMNS].to_csv(index=False), reading.notes)
        return
    shown = proposal
    if data_files(folder):
        present = Dataset.open(folder)
        proposal = importing.review(proposal, present, choices, merge=merge)
        shown = importing.merged(proposal, present) if merge else proposal
    if dry_run:
        whole = [proposal.summary()] if proposal.bundle else []
        _print(shown.tidy().to_csv(index=False), [*whole, *proposal.notes])
        for warning in proposal.warnings:
            warn(f"Warning: {warning.text} {importing.ways_on([warning])}")
        return
    importing.refuse_if_warned(proposal)
    done = imports.commit(folder, proposal, merge=merge)
    _print(f"Imported into {folder}. {done.summary}\n", proposal.notes)


def _choices(answers: list[str]) -> dict[str, str]:
    choices = {}
    for given in answers:
        name, equals, value = given.partition("=")
        if not equals:
            raise SettingsError(f"--choose takes KEY=VALUE, not {given!r}.")
        choices[headings.key(name)] = value
    return choices


def _print(output: str, notes: list[str]) -> None:
    typer.echo(output.replace("\r\n", "\n"), nl=False)
    for note in notes:
        warn(f"Note: {note}")
