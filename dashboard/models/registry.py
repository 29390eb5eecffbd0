"""Every model's declaration, in the engine's order."""

from importlib import import_module
from typing import Any

from dashboard.components.declaration import Model
from dashboard.components.gathering import gather
from dashboard.components.page import TOPICS, PageRequest
from dashboard.workspace import Pending
from engine import EurolensError, models

MODELS: dict[str, Model] = {
    name: import_module(f"dashboard.models.{name}.declaration").MODEL for name in models.NAMES
}


def in_force(request: PageRequest) -> list[Model]:
    """The models of the shared pages. One that cannot be estimated is joined by its stand-in.

    The default run of a model that has a stand-in is started, if the request may start runs.
    """

    def fails(name: str) -> bool:
        try:
            MODELS[name].page.result(request)
        except Pending:
            return False
        except EurolensError:
            return True
        return False

    return [
        model
        for model in MODELS.values()
        if model.stands_in_for not in MODELS or fails(model.stands_in_for)
    ]


def leading_first(chosen: list[Model]) -> list[Model]:
    """Each topic's first model, then each topic's second, and so on."""
    places = {
        model.name: [each for each in chosen if each.page.topic == model.page.topic].index(model)
        for model in chosen
    }
    return sorted(chosen, key=lambda model: (places[model.name], TOPICS.index(model.page.topic)))


def default_results(request: PageRequest, chosen: list[Model]) -> dict[str, Any]:
    """By model: its default result, or why there is none yet."""
    return gather(request, {model.name: model.page.result for model in chosen})
