"""Where compiled kernels are kept.

numba watches only a kernel's own file, so after a change to a function that the kernel calls it
would run the old machine code. Here the folder is named by a digest of the kernel's module and of
all that it imports from the engine. It does not depend on where Eurolens is installed.
"""

import ast
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
from numba.core import caching, serialize
from platformdirs import user_cache_path

from engine.errors import EurolensError
from engine.storage.home import home, private_folder

UNUSED_DAYS = 60
"""After which a digest's folder is removed. Other installations may share the cache."""
_SOURCE = Path(__file__).parents[2]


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
        path = waiting.pop()
        if path not in texts and path != Path(__file__):  # nothing here is compiled
            texts[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256("\0".join(sorted(texts.values())).encode()).hexdigest()[:20]


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A module's text as first seen, and so as loaded, and the files that it imports."""
    text = path.read_text(encoding="utf-8")
    return text, [file for file in _imports(path, text) if file]


def _imports(path: Path, text: str) -> Iterator[Path | None]:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (_engine_file(_SOURCE, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else _SOURCE
            module = node.module or ""
            for alias in node.names:
                yield _engine_file(base, f"{module}.{alias.name}") or _engine_file(base, module)


def _engine_file(base: Path, module: str) -> Path | None:
    place = base.joinpath(*module.split("."))
    if not place.is_relative_to(_SOURCE / "engine"):
        return None
    return next(filter(Path.is_file, [place / "__init__.py", place.with_suffix(".py")]), None)


@cache
def _prune(folder: Path) -> None:
    for digest in folder.iterdir():
        with suppress(OSError):
            if time.time() - digest.stat().st_mtime > UNUSED_DAYS * 86400:
                shutil.rmtree(digest)


class _Files:
    """A checksummed file for each signature of a kernel.

    numba's own index fails for good once it is damaged, runs damaged machine code, and can mix up
    two signatures that two processes compile at once.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name
        with suppress(OSError):
            os.utime(folder)  # marks it as in use

    def _path(self, key: Any) -> Path:
        built_for = repr((key, numba.__version__, sys.version_info[:2]))
        return self._folder / f"{self._name}.{hashlib.sha256(built_for.encode()).hexdigest()[:16]}"

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:32], content[32:]
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        try:
            saved_key, code = pickle.loads(pickled)
        except (ImportError, AttributeError):  # the class of an argument has moved since
            return None
        return code if saved_key == key else None

    def save(self, key: Any, code: Any) -> None:
        pickled = serialize.dumps((key, code))
        _prune(self._folder.parent)
        # A reader that meets a half-written file sees a wrong checksum, and compiles.
        self._path(key).write_bytes(hashlib.sha256(pickled).digest() + pickled)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*"):
            path.unlink(missing_ok=True)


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

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        files = _Files(Path(self.cache_path), self._impl.filename_base)
        self._cache_file = files  # type: ignore[assignment]

    def save_overload(self, sig: Any, data: Any) -> None:
        """Keep the machine code if there is room. The run goes on without."""
        with suppress(OSError):
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
