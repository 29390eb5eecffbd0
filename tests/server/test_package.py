"""The wheel runs from any directory, with its assets and its data files."""

import os
import re
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile

import httpx
from hatchling.builders.wheel import WheelBuilder

from benchmarks.driving import ROOT


def test_the_installed_wheel_serves_the_dashboard_and_estimates(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    packed = set(zipfile.ZipFile(wheel).namelist())
    for folder, place in (("engine", ""), ("dashboard", ""), ("assets", "dashboard/")):
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                assert place + path.relative_to(ROOT).as_posix() in packed

    # An environment that has the wheel, borrows our libraries, and cannot see this clone.
    base = tmp_path / "venv"
    venv.create(base, symlinks=True)
    install = ["--python", base, "install", "-q", "--no-index", "--no-deps", "--no-compile", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    libraries = sysconfig.get_path("purelib", "venv", {"base": base})
    (base / libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    env = {**os.environ, "PYTHONPATH": "", "EUROLENS_PREPARE": "0"}
    command = [base / "bin" / "eurolens", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE) as server:
        try:
            url = re.search(r"http://[^/]+", server.stdout.readline().decode()).group()
            with httpx.Client(base_url=url, trust_env=False, timeout=120) as browser:
                files = re.findall(r'(?:src|href)="(/[^"]+)"', browser.get("/").text)
                assert {"/assets/style.css", "/assets/estimation.js"} <= {
                    file.partition("?")[0] for file in files
                }
                assert {browser.get(file).status_code for file in files} == {200}
                assert "Simulated" in browser.get("/export/divergence/episodes.csv").text
        finally:
            server.terminate()
    assert server.returncode == 0
