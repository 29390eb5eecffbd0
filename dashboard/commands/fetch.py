"""`eurolens fetch`: download the official statistics."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, progress_bar
from dashboard.jobs.request import open_data
from engine import EurolensError, models
from engine.data.catalogue import CATALOGUE
from engine.data.folder import data_files
from engine.storage.home import default_data_folder
from engine.wording import listing

if TYPE_CHECKING:
    from engine.data.providers.updating import Outcome


def fetch(
    context: typer.Context,
    data: DataOption = None,
    check: Annotated[
        bool, typer.Option("--check", help="Only tell which sources answer; write nothing.")
    ] = False,
) -> None:
    """Download the official statistics. Your own files and imports are never touched."""
    from engine.data.providers import updating  # only this command needs an HTTP client

    folder = data_folder(context, data) or default_data_folder()
    with progress_bar("Checking" if check else "Downloading") as progress:
        outcomes = updating.check(progress) if check else updating.update(folder, progress)
    for series, provider, state, detail in outcomes:
        typer.echo(f"{state:<13}{series:<25}{provider}. {detail}".rstrip())
    listed = {outcome.series for outcome in outcomes}
    typer.echo(f"Upload only: {', '.join(name for name in CATALOGUE if name not in listed)}.")
    verdict = updating.verdict(outcomes)
    answered = any(outcome.answered for outcome in outcomes)
    if answered:
        where = f" The data is in {folder}; your own files and imports take precedence."
        typer.echo(verdict if check else verdict + where)
    if not check:
        _print_shortfall(folder, outcomes)
    if not answered:
        raise EurolensError(
            f"{verdict} {outcomes[0].detail if outcomes else ''} Nothing was changed."
        )


def _print_shortfall(folder: Path, outcomes: "list[Outcome]") -> None:
    from dashboard.shortfall import IMPORTS_PREVAIL, shortfall

    if all(outcome.answered for outcome in outcomes):
        return
    data = open_data(folder if data_files(folder) else None)
    if not (found := shortfall(data, outcomes, {name: name.capitalize() for name in models.NAMES})):
        return
    typer.echo("\n".join(["", *found.sentences]))
    typer.echo(f"\nFetch again later, or get these by hand. {IMPORTS_PREVAIL}")
    for label, pages, how in found.files:
        heading = f"{label}, for {listing(pages)}" if pages else label
        command = f"{how.command} --data {shlex.quote(str(folder))}"
        typer.echo("\n  ".join([f"\n{heading}", *how.links, how.steps, command]))
