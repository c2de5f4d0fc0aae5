"""Where the service listens, and under which names it answers."""

import errno
import ipaddress
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import ifaddr

from commission.errors import InputError
from commission.store.folder import data_folder
from commission.web.certificates import Certificate, own_certificate, users_certificate

USUAL_PORT = 8080
_LOOPBACK_NAMES = frozenset({"localhost", "127.0.0.1", "::1"})


@dataclass(frozen=True)
class Listening:
    """What the user asked for."""

    host: str = "127.0.0.1"
    port: int | None = None
    names: tuple[str, ...] = ()
    tls: bool = False
    certificate: Path | None = None
    key: Path | None = None


@dataclass(frozen=True)
class Listener:
    socket: socket.socket
    names: frozenset[str]
    """Host names and addresses that are the service's own."""
    public_name: str
    on_loopback: bool
    """False too behind a proxy, which is what a further name on loopback means."""
    certificate: Certificate | None

    @property
    def tls(self) -> bool:
        return self.certificate is not None

    @property
    def fingerprint(self) -> str | None:
        return self.certificate.fingerprint if self.certificate else None

    @property
    def port(self) -> int:
        port: int = self.socket.getsockname()[1]
        return port

    @property
    def url(self) -> str:
        host = f"[{self.public_name}]" if ":" in self.public_name else self.public_name
        return f"{'https' if self.tls else 'http'}://{host}:{self.port}"

    def sign_in_link(self, code: str) -> str:
        """A browser sends no fragment, so the code stays out of every log on the way."""
        return f"{self.url}/#code={code}"


@contextmanager
def listen(wanted: Listening) -> Iterator[Listener]:
    with _bound(wanted.host, wanted.port) as bound:
        address = ipaddress.ip_address(bound.getsockname()[0])
        given = [name.lower() for name in wanted.names]
        reachable = _own_addresses() if address.is_unspecified else [str(address)]
        names = {*_LOOPBACK_NAMES, *given, *reachable}
        if not address.is_unspecified:
            names.add(wanted.host.lower())
        if not address.is_loopback:
            machine = socket.gethostname().lower()
            names |= {machine, f"{machine}.local"}
        public_name = [*given, *reachable, "127.0.0.1"][0]
        on_loopback = address.is_loopback and not given
        yield Listener(
            bound, frozenset(names), public_name, on_loopback, _certificate(wanted, names)
        )


def _certificate(wanted: Listening, names: set[str]) -> Certificate | None:
    if wanted.certificate:
        return users_certificate(wanted.certificate, wanted.key)
    return own_certificate(data_folder() / "tls", names) if wanted.tls else None


def _bound(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        number = getattr(error, "errno", None)
        if port is None and number in (errno.EADDRINUSE, errno.EACCES):
            return _bound(host, 0)
        cause = os.strerror(number) if number and number > 0 else "no such address"
        raise InputError(
            f"Cannot listen on {host}, port {port or USUAL_PORT} ({cause}). "
            "Give --host an address of this computer, and --port a free port."
        ) from error


def _own_addresses() -> list[str]:
    """Asked of the adapters: a plant network has no name server and no route out."""
    found = [ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips]
    addresses = [ipaddress.ip_address(ip) for ip in found if isinstance(ip, str)]
    useful = sorted((a for a in addresses if not a.is_loopback), key=lambda a: a.is_link_local)
    return list(map(str, useful))
