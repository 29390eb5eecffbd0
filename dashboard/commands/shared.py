"""Options and output that the commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich import progress as bars
from rich.console import Console

from engine.progress import Progress

DataOption = Annotated[
    Path | None,
    typer.Option(
        "--data",
        metavar="DIR",
        help="A data folder. Default: Eurolens's own, or the demo economy while that is empty.",
    ),
]


def data_folder(context: typer.Context, given: Path | None) -> Path | None:
    """`--data`, whether it stands before or after the command's name."""
    found = given or context.find_root().params.get("data")
    return Path(found) if found else None


def warn(message: str) -> None:
    """Tell the user, without mixing into output that may be piped."""
    typer.echo(message, err=True)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on the terminal that disappears when done; nothing when the output is redirected."""
    console = Console(stderr=True)
    columns = (bars.BarColumn(), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(title, total=1)
        yield lambda done, message: bar.update(
            task, completed=done, description=f"{title}: {message}"
        )
