"""Cards that were drawn lately, so that a page catching up with a slider does not redraw them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakKeyDictionary, ref

from dash.development.base_component import Component

from dashboard.charts import wording
from dashboard.components.page import PageRequest
from engine.result import Result

CARDS_PER_RESULT = 128

_drawn: WeakKeyDictionary[Result[Any], OrderedDict[Hashable, Component]] = WeakKeyDictionary()
_guard = threading.Lock()


def remembered(
    result: Result[Any], request: PageRequest, card: str, draw: Callable[[], Component]
) -> Component:
    """What `draw` gives, which may depend only on the result, the request and the date."""
    address = frozenset(request.query.items()), frozenset(request.shared.items())
    key = card, address, request.width, ref(request.workspace.data), wording.today()
    with _guard:
        cards = _drawn.setdefault(result, OrderedDict())
        if key in cards:
            cards.move_to_end(key)
            return cards[key]
    component = draw()
    with _guard:
        cards[key] = component
        if len(cards) > CARDS_PER_RESULT:
            cards.popitem(last=False)
    return component
