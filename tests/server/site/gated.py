"""A model that runs until a test lets it finish, by way of files in the folder `GATES`."""

import os
import signal
import sys
import time
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd

from engine import EstimationError, models, parallel, result, settings

NAMES = ("slow", "slower")


class Settings(settings.ModelSettings):
    blocks: int = settings.option(0, "Blocks", ge=0)
    megabytes: int = settings.option(0, "Megabytes of padding", ge=0)


def wait_at_gate(name):
    """Sign in, and do what the gate's file says once it is there."""
    gates = Path(os.environ["GATES"])
    with (gates / f"{name}.runs").open("a") as runs:
        runs.write(f"{os.getpid()}\n")
    while not (gates / name).exists():
        time.sleep(0.02)
    match (gates / name).read_text():
        case "refuse":
            raise EstimationError("The sample is too short for this test.")
        case "break":
            raise ZeroDivisionError("a bug")
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)


def draw_block(block):
    wait_at_gate(f"blocks-{block['seed'][0]}")
    return {"drawn": np.random.default_rng(block["seed"]).normal(size=3)}


draw_block.__module__ = "engine.slow"  # only the engine's functions travel to other workers


def package(name):
    class Result(result.Result):
        model = name
        inputs = ("hicp",)

    def estimate(data, chosen, progress):
        progress(0.5, "Waiting at the gate")
        wait_at_gate(f"{name}-{chosen.seed}")
        blocks = [{"seed": np.array([chosen.seed, n])} for n in range(chosen.blocks)]
        drawn = parallel.map_blocks(draw_block, blocks, progress, "Drawing")
        padding = np.random.default_rng(chosen.seed).random(chosen.megabytes * 2**17)
        return Result.build(
            data,
            chosen,
            tables={"hicp": data.rows("hicp")},
            arrays={"drawn": np.array([block["drawn"] for block in drawn]), "padding": padding},
        )

    module = ModuleType(f"engine.{name}")
    vars(module).update(Settings=Settings, Result=Result, estimate=estimate, draw_block=draw_block)
    return module


def page(name):
    from dashboard.charts.chart import Chart
    from dashboard.charts.marks import Bars
    from dashboard.components.card import Card
    from dashboard.components.model_page import ModelPage, Tab, View

    def chart(context):
        return Chart("Seed", "number", [Bars(pd.Series({"Run": context.result.seed}), "Seed")])

    return ModelPage(
        name=name,
        title=name.capitalize(),
        question="How long will it take?",
        view=View,
        headline=lambda context: f"Estimated with seed {context.result.seed}.",
        main=[Card("seed", chart, "The first bar is the seed.")],
        tabs=[Tab("more", "More", [])],
        method="It waits.",
    )


def install(pages):
    models.NAMES = NAMES if pages else (*models.NAMES, *NAMES)
    for name in NAMES:
        sys.modules[f"engine.{name}"] = package(name)
    if pages:
        sys.modules["dashboard.pages"] = module = ModuleType("dashboard.pages")
        module.PAGES = {name: page(name) for name in NAMES}
