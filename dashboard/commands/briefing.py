"""`eurolens briefing`: make a briefing's files unattended."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, warn
from dashboard.workspace import Workspace
from engine import SettingsError


def briefing(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .pptx, .html or .xlsx file.")],
    data: DataOption = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="Brief on one country, not the euro area.")
    ] = None,
    saved: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="Remake a saved briefing on today's data."),
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own .pptx or .potx.")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Use the papers' numbers of draws, not drafts.")
    ] = False,
) -> None:
    """Make a briefing, estimating whatever is not stored yet."""
    # Imported here, as the other commands need neither the pages nor a browser.
    from dashboard.briefing.document import read_briefing
    from dashboard.briefing.export import KINDS
    from dashboard.briefing.unattended import Plan, make

    kind = out.suffix.lower().removeprefix(".")
    if kind not in KINDS:
        raise SettingsError(f"--out must end in .pptx, .html or .xlsx, and {out.name} does not.")
    if template and kind != "pptx":
        raise SettingsError("--template is for PowerPoint files only.")
    if template and out.exists() and out.samefile(template):
        raise SettingsError("--out would overwrite the template. Choose another name.")
    if country and saved:
        raise SettingsError("Give --country or --from, not both.")
    plan = (
        Plan.again(read_briefing(saved.read_bytes())) if saved else Plan.ready_made(country or "EA")
    )
    workspace = Workspace(data_folder(context, data))
    out.parent.mkdir(parents=True, exist_ok=True)
    own = template.read_bytes() if template else None
    content, missing = make(plan, workspace, kind, own, full)
    out.write_bytes(content)
    for line in missing:
        warn(f"Left out. {line}")
    count, marks = len(plan.figures), " (simulated data)" * workspace.data.simulated
    typer.echo(f"{count - len(missing)} of {count} figures written to {out}{marks}")
