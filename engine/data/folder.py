"""Read a data folder: the latest download, the analyst's own files, and the imports above them."""

from pathlib import Path
from typing import NamedTuple

from engine.data import layers
from engine.data.contents import BOUNDARIES, COLUMNS, PANELS, SOURCE_COLUMNS, Contents
from engine.data.import_layers import apply_imports, import_files
from engine.data.layer_files import HIDDEN, layer_files, read_layer
from engine.errors import DataError

__all__ = ["BOUNDARIES", "COLUMNS", "PANELS", "SOURCE_COLUMNS", "Contents"]

_OURS = (layers.MARK, layers.DOWNLOADS, layers.IMPORTS, layers.HISTORY, PANELS)
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_DATA_SUFFIXES = (
    ".csv", ".tsv", ".xls", ".xlsb", ".xlsm", ".xlsx", ".ods", ".geojson", ".gpkg", ".shp", ".gz",
    ".zip",
)  # fmt: skip


class Stack(NamedTuple):
    """The numbers of the layers in force. A download of 0 is none."""

    download: int = 0
    imports: tuple[int, ...] = ()


def current_stack(folder: Path) -> Stack:
    """The latest download, and the imports that have not been undone."""
    downloads = [int(path.name) for path in layers.numbered(folder, layers.DOWNLOADS)]
    imports = [int(path.name) for path in layers.numbered(folder, layers.IMPORTS)]
    return Stack(max(downloads, default=0), tuple(imports))


def data_files(folder: Path) -> list[Path]:
    """The files of a folder that Eurolens reads. A folder of another format is never empty."""
    if layers.format_problem(folder):
        return [folder / layers.MARK]
    lower = [*layers.numbered(folder, layers.DOWNLOADS)[-1:], folder]
    return [path for layer in lower for path in layer_files(layer)] + import_files(folder)


def check_folder(folder: Path) -> None:
    """Raise unless it is there, and of a format that this release reads."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise DataError(f"The data folder {folder} {problem}.")
    if unreadable := layers.format_problem(folder):
        raise DataError(unreadable)


def read_folder(folder: Path, stack: Stack | None = None) -> Contents:
    """Read every file, noting the faults. `stack` picks other layers than those now in force."""
    check_folder(folder)
    stack = stack or current_stack(folder)
    contents = read_layer(folder)
    for download in layers.numbered(folder, layers.DOWNLOADS):
        if int(download.name) == stack.download:
            own, contents = contents, read_layer(download)
            contents.cover_with(own)
    apply_imports(contents, folder, stack.imports)
    note_unread(contents, folder)
    return contents


def unread_files(folder: Path) -> list[Path]:
    """The files and subfolders that lie in a data folder and are not read."""
    read = set(layer_files(folder))
    found = [path for path in folder.glob("*") if path.name not in _OURS]
    return sorted(
        path
        for path in [*found, *(folder / PANELS).glob("*")]
        if path not in read
        and not path.name.startswith(HIDDEN)
        and path.name.lower() not in _SYSTEM_FILES
    )


def note_unread(contents: Contents, folder: Path) -> None:
    """Name each unread file: as a fault if it looks like data, and otherwise in a remark."""
    others = []
    for path in unread_files(folder):
        name = path.relative_to(folder).as_posix()
        if path.suffix.lower() in _DATA_SUFFIXES:
            contents.unread.append(
                f"{name} is not read where it lies. Import it and move it out of the data folder."
            )
        else:
            others.append(f"{name}/" if path.is_dir() else name)
    if others:
        contents.remarks.append(f"In the data folder but not read: {', '.join(others)}.")
