"""`eurolens changes`: what is new since a date, another folder or a saved briefing."""

from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from dashboard.commands.shared import DataOption, data_folder, progress_bar
from dashboard.workspace import Workspace
from engine.result import Result
from engine.settings import ModelSettings


def changes(
    context: typer.Context,
    since: Annotated[
        str,
        typer.Option(
            metavar="DATE|DIR|FILE",
            help="A date, another data folder or a saved briefing. Default: the last update.",
        ),
    ] = "",
    data: DataOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write DIR/changes/TABLE.csv.")
    ] = None,
    data_only: Annotated[
        bool, typer.Option("--data-only", help="Compare the data alone, with no estimation.")
    ] = False,
) -> None:
    """List new, revised and removed values, and their effect on the findings."""
    # The pages load Dash and every model, which the other commands should not wait for.
    from dashboard.briefing.document import read_briefing
    from dashboard.components.page import PageRequest
    from dashboard.pages import PAGES
    from dashboard.pages.changes import baseline, report
    from dashboard.pages.changes.comparison import Comparison

    workspace = Workspace(data_folder(context, data))
    if not since:
        earlier = baseline.last_update(workspace)
    elif Path(since).is_file():
        earlier = baseline.of_briefing(workspace, read_briefing(Path(since).read_bytes()))
    elif baseline.is_date(since) and not Path(since).is_dir():
        earlier = baseline.of_date(workspace, since)
    else:
        earlier = baseline.of_folder(workspace, Path(since))
    if out:
        (out / "changes").mkdir(parents=True, exist_ok=True)  # fail now, not after a long run
    if workspace.data.simulated:
        typer.echo("Simulated data: this is the demo economy.")

    comparison = Comparison(PageRequest(workspace, {}, obtain=_estimate), earlier, PAGES)
    parts = [report.data] if data_only else [report.data, report.findings, report.news]
    for part in parts:
        lines, tables = part(comparison)
        typer.echo("\n".join(lines))
        if out:
            _write(tables, out / "changes", workspace.data.simulated)


def _estimate(workspace: Workspace, model: str, settings: ModelSettings) -> Result[Any]:
    with progress_bar(model) as progress:
        return workspace.store.estimate(model, workspace.data, settings, progress)


def _write(tables: dict[str, pd.DataFrame], folder: Path, simulated: bool) -> None:
    for name, table in tables.items():
        marked = table.assign(simulated=True) if simulated else table
        marked.to_csv(folder / f"{name}.csv", index=False)
