"""The paper's three groups of members (section 5.1). Croatia and Bulgaria join the newcomers."""

from typing import NamedTuple

AREA = "EA"


class Group(NamedTuple):
    """A group's name in words, and who belongs to it."""

    name: str
    members: tuple[str, ...]


GROUPS = {
    "core": Group("Core", ("AT", "BE", "DE", "FI", "FR", "LU", "NL")),
    "giips": Group("Debt-crisis countries", ("EL", "ES", "IE", "IT", "PT")),
    "newcomers": Group("Newcomers", ("BG", "CY", "EE", "HR", "LT", "LV", "MT", "SI", "SK")),
}
