"""Where compiled kernels are kept.

numba watches only a kernel's own file, so after a change to a function that the kernel calls it
would run the old machine code. Here the folder is named by a digest of the kernel's module and of
all that it imports from the engine. It does not depend on where Eurolens is installed.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self

from numba.core import caching
from platformdirs import user_cache_path

from engine.errors import EurolensError
from engine.storage.home import home, private_folder

_SOURCE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from (engine[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def root() -> Path | None:
    """The first writable place for machine code. With none, kernels compile at every start."""
    given = os.environ.get("NUMBA_CACHE_DIR")
    for parent in (Path(given) if given else user_cache_path("eurolens", False), home()):
        try:
            folder = private_folder(parent / "kernels")
            tempfile.TemporaryFile(dir=folder).close()
        except (EurolensError, OSError):
            continue
        return folder
    return None


@cache
def source_digest(file: Path) -> str:
    """A digest of a module and of every engine module that it imports, however indirectly."""
    texts: dict[Path, str] = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()) not in texts and path.is_file():
            texts[path] = path.read_text(encoding="utf-8")
            for module, names in _IMPORT.findall(texts[path]):
                place = _SOURCE.joinpath(*module.split("."))
                waiting.append(place.with_suffix(".py"))
                waiting += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    return hashlib.sha256("\0".join(sorted(texts.values())).encode()).hexdigest()[:20]


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno
        self._digest = source_digest(Path(file))

    def get_cache_path(self) -> str:
        return f"{root()}{os.sep}{self._digest}"

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function, file)


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class KernelCache(caching.FunctionCache):
    """numba's cache of a function, in the folder of its source's digest."""

    _impl_class = _Implementation
