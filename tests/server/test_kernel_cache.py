"""Compiled kernels, in a small copy of the engine that each test can edit."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

from benchmarks.driving import ROOT
from engine.numerics import kernel_cache

COPIED = ["errors.py", "numerics/jit.py", "numerics/kernel_cache.py", "storage/home.py"]
KERNEL = "from engine.numerics.jit import kernel\n{}\n@kernel()\ndef {}():\n    return {}\n"
RUN = "from engine.outer import outer; print([outer(), len(outer.stats.cache_hits)])"


class Install:
    def __init__(self, folder):
        self.folder, self.cache, self.home = folder / "site", folder / "cache", folder / "home"
        for name in COPIED:
            self.write(name, (ROOT / "engine" / name).read_text())
        self.write("__init__.py", "")
        self.write("outer.py", KERNEL.format("from engine.inner import inner", "outer", "inner()"))
        self.write("inner.py", KERNEL.format("", "inner", 1))

    def write(self, name, text):
        path = self.folder / "engine" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def run(self):
        """The kernel's answer, and whether it came from the cache."""
        env = {
            **os.environ,
            "PYTHONPATH": "",
            "NUMBA_CACHE_DIR": str(self.cache),
            "EUROLENS_HOME": str(self.home),
        }
        printed = subprocess.check_output([sys.executable, "-Bc", RUN], cwd=self.folder, env=env)
        answer, hits = json.loads(printed)
        return answer, bool(hits)


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_code_is_shared_by_homes_and_installs_until_a_callee_changes(install, tmp_path):
    assert install.run() == (1, False)
    install.home, install.folder = tmp_path / "other", install.folder.rename(tmp_path / "moved")
    assert install.run() == (1, True)

    folders = {days: install.cache / "kernels" / f"unused-{days}" for days in (30, 90)}
    for days, folder in folders.items():
        folder.mkdir()
        os.utime(folder, (time.time() - days * 86400,) * 2)
    install.write("inner.py", KERNEL.format("", "inner", 2))
    assert install.run() == (2, False)
    assert [folder.exists() for folder in folders.values()] == [True, False]


def test_damaged_code_is_compiled_again_and_replaced(install):
    install.run()
    (outer,), (inner,) = (install.cache.rglob(f"{name}.*") for name in ("outer", "inner"))
    content = bytearray(outer.read_bytes())
    content[len(content) // 2] ^= 1
    outer.write_bytes(content)
    inner.write_bytes(b"")
    assert [install.run(), install.run()] == [(1, False), (1, True)]


def test_without_a_writable_cache_folder_the_home_is_used_or_nothing(install):
    install.cache.write_text("A file in the way stops even the administrator.")
    assert install.run() == (1, False)
    assert list(install.home.rglob("outer.*"))
    shutil.rmtree(install.home)
    install.home = install.cache
    assert install.run() == (1, False)
    assert not list(install.folder.rglob("__pycache__"))


@pytest.mark.parametrize(
    "line",
    [
        "import engine.inner",
        "from engine import inner",
        "from . import inner",
        "from .inner import (\n    inner as called,\n)",
        "from engine.package import inner",
        "from engine import package",
    ],
)
def test_the_digest_follows_every_form_of_import(line, install, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_SOURCE", install.folder)
    install.write("package/__init__.py", "from engine.inner import inner")
    outer = install.write("outer.py", line)

    def digest():
        kernel_cache.source_digest.cache_clear()
        kernel_cache._read.cache_clear()
        return kernel_cache.source_digest(outer)

    before = digest()
    install.write("unrelated.py", "RATE = 2")
    assert digest() == before
    install.write("inner.py", "inner = 2")
    assert digest() != before
