"""`eurolens briefing`: make a briefing's files unattended."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, warn
from dashboard.workspace import Workspace
from engine import SettingsError
from engine.wording import listing


def briefing(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .pptx, .docx, .xlsx or .html file.")],
    data: DataOption = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="Brief on one country, not the euro area.")
    ] = None,
    versus: Annotated[
        str, typer.Option(metavar="CODES", help="Members to compare the country with: ES,IT,EA.")
    ] = "",
    saved: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="Remake a saved briefing on today's data."),
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own .pptx or .potx.")
    ] = None,
    style: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your colours, font, logo, footer and decimal sign."),
    ] = None,
    pictures: Annotated[
        bool, typer.Option("--pictures", help="Charts as pictures, which needs Chrome.")
    ] = False,
    full: Annotated[
        bool, typer.Option("--full", help="Use the papers' numbers of draws, not drafts.")
    ] = False,
) -> None:
    """Make a briefing, estimating whatever is not stored yet."""
    # Imported here, as the other commands need neither the pages nor a browser.
    from dashboard.briefing.document import read_briefing
    from dashboard.briefing.export import KINDS, Options
    from dashboard.briefing.ready_made import ready_made
    from dashboard.commands import unattended
    from dashboard.pages import PAGES
    from dashboard.render.house import house_style
    from dashboard.render.office.template import Template

    kind = out.suffix.lower().removeprefix(".")
    if kind not in KINDS:
        endings = listing([f".{each}" for each in KINDS], "or")
        raise SettingsError(f"--out must end in {endings}, and {out.name} does not.")
    if template and kind != "pptx":
        raise SettingsError("--template is for PowerPoint files only.")
    if template and out.exists() and out.samefile(template):
        raise SettingsError("--out would overwrite the template. Choose another name.")
    if country and saved:
        raise SettingsError("Give --country or --from, not both.")
    if versus and not country:
        raise SettingsError("--versus needs --country.")
    options = Options(house_style(style), as_pictures=pictures)
    if template:
        options = options._replace(template=template.read_bytes(), template_name=template.name)
        Template(options.template, options.style, template.name)  # fail before the estimations
    earlier = read_briefing(saved.read_bytes()) if saved else None
    workspace = Workspace(data_folder(context, data))
    out.parent.mkdir(parents=True, exist_ok=True)
    with unattended.Maker(workspace, kind, options, full=full) as maker:
        if earlier:
            maker.add_again(earlier)
        else:
            maker.add_plan(ready_made(country or "EA", versus.split(","), PAGES, maker.request))
        made = maker.export()
    out.write_bytes(made.content)
    for line in [*(f"Left out. {line}" for line in made.missing), *made.notes]:
        warn(line)
    marks = " (simulated data)" if workspace.data.simulated else ""
    wanted = made.written + len(made.missing)
    typer.echo(f"{made.written} of {wanted} figures written to {out}{marks}")
