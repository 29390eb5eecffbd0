"""`eurolens fetch`: download the official statistics."""

from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, progress_bar
from engine import EurolensError
from engine.data.catalogue import CATALOGUE
from engine.storage.home import default_data_folder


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
    if not any(outcome.answered for outcome in outcomes):
        raise EurolensError(
            f"{verdict} {outcomes[0].detail if outcomes else ''} Nothing was changed."
        )
    if check:
        typer.echo(verdict)
    else:
        typer.echo(
            f"{verdict} The data is in {folder}; your own files and imports take precedence."
        )
