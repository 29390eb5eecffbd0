"""`eurolens estimate`: run models without the dashboard."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.commands.shared import DataOption, data_folder, progress_bar, warn
from dashboard.workspace import Workspace
from engine import EurolensError, SettingsError, models
from engine.settings import ModelSettings


def estimate(
    context: typer.Context,
    model: Annotated[str, typer.Argument(help=f"{', '.join(models.NAMES)}, or all.")],
    data: DataOption = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Use the paper's number of draws.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write DIR/MODEL/TABLE.csv and run.json.")
    ] = None,
) -> None:
    """Estimate a model. The result is stored, so the dashboard opens it at once."""
    runs = _settings(model, changes or [], full)
    workspace = Workspace(data_folder(context, data))
    dataset = workspace.data
    if out:
        out.mkdir(parents=True, exist_ok=True)  # fail now, not after a long run
    failures = {}
    for name, settings in runs.items():
        try:
            with progress_bar(name) as progress:
                result = workspace.store.estimate(name, dataset, settings, progress)
        except EurolensError as error:
            failures[name] = f"{name}: {error}"
            continue
        if out:
            result.save(out / name)
        marks = "".join(f" ({mark})" for mark in result.marks)
        place = f"written to {out / name}" if out else "stored; --out DIR writes them"
        typer.echo(f"{name}{marks}: {len(result.tables)} tables {place}")
        for note in result.notes:
            typer.echo(f"  Note: {note}")
    for name, stand_in in models.STAND_INS.items():
        if name in failures and stand_in in runs and stand_in not in failures:
            warn(f"{failures.pop(name)} The {stand_in} model's figures stand in its place.")
    for problem in dataset.problems:
        if not any(problem in failure for failure in failures.values()):
            warn(f"Warning: {problem}")
    if failures:
        raise EurolensError(" ".join(failures.values()))


def _settings(model: str, changes: list[str], full: bool) -> dict[str, ModelSettings]:
    """Each model's settings. With `all`, a key goes to the models that have it."""
    values = {}
    for change in changes:
        key, equals, value = change.partition("=")
        if not equals:
            raise SettingsError(f"--set takes KEY=VALUE, not {change!r}.")
        values[key.strip()] = value
    if full:
        values["effort"] = "full"
    if model != "all":
        return {model: models.load(model).Settings(**values)}
    classes = {name: models.load(name).Settings for name in models.NAMES}
    for key in values:
        if not any(key in cls.model_fields for cls in classes.values()):
            raise SettingsError(f"No model has a setting {key!r}.")
    runs = {}
    for name, cls in classes.items():
        try:
            runs[name] = cls(**{k: v for k, v in values.items() if k in cls.model_fields})
        except SettingsError as error:
            raise SettingsError(f"{name}: {error}") from None
    return runs
