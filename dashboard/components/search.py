"""A control for finding one name among hundreds."""

from dataclasses import dataclass
from typing import Any

from dashboard.components.controls import Select


@dataclass(frozen=True)
class Search(Select):
    """Typing replaces the choice, and finds a name without its accents or by its code."""

    def widget(self, id_: dict[str, Any], label: str, value: Any, labels: dict[str, str]) -> Any:
        """A drop-down list, filtered by assets/search.js."""
        select = super().widget(id_, label, value, labels)
        select.searchable = select.clearSearchOnFocus = select.selectFirstOptionOnChange = True
        select.filter = {"function": "byPlainName"}
        select.placeholder, select.nothingFoundMessage = "Type a name or a code", "No such name"
        return select
