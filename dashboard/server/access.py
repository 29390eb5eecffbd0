"""Who may use the server, and at which address."""

import os
import re
from dataclasses import dataclass, field
from ipaddress import ip_address
from typing import Self

from engine import EurolensError


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only mean this machine."""
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


@dataclass(frozen=True)
class Access:
    """With neither a password nor a proxy that logs people in, only this machine is served."""

    password: str = field(default="", repr=False)
    proxy_login: bool = False
    hosts: tuple[str, ...] = ()
    """The names that the server answers to, besides loopback. Empty: any, if it is shared."""
    prefix: str = ""
    """Empty, or like `/eurolens`."""

    @classmethod
    def from_environment(cls, *, proxy_login: bool = False, prefix: str | None = None) -> Self:
        """Read the variables; the command line's options go before them."""
        path = (os.environ.get("EUROLENS_PREFIX", "") if prefix is None else prefix).strip("/")
        if path and not re.fullmatch(r"[\w-][\w.-]*(/[\w-][\w.-]*)*", path, re.ASCII):
            raise EurolensError(f"The prefix must be a path like /eurolens, not {path!r}.")
        return cls(
            password=os.environ.get("EUROLENS_PASSWORD", ""),
            proxy_login=proxy_login or os.environ.get("EUROLENS_PROXY_LOGIN") == "1",
            hosts=tuple(os.environ.get("EUROLENS_HOSTS", "").lower().replace(",", " ").split()),
            prefix=path and f"/{path}",
        )

    @property
    def shared(self) -> bool:
        """Whether other machines may be served."""
        return bool(self.password) or self.proxy_login

    def check_address(self, host: str) -> None:
        """Refuse to listen where others could come in without logging in."""
        if not (self.shared or is_loopback(host)):
            raise EurolensError(
                f"Other machines could reach {host!r}. Set EUROLENS_PASSWORD, or pass "
                "--proxy-login if a proxy in front of Eurolens does the login."
            )

    def answers_to(self, name: str) -> bool:
        """Whether a request may name this host. Any other could be a rebound name."""
        return is_loopback(name) or name in self.hosts or (self.shared and not self.hosts)
