"""Our certificate, the servers' pinned ones, and where a password comes from."""

import hashlib
import os
import re
import socket
import uuid
from pathlib import Path
from typing import NamedTuple

import filelock
from asyncua.crypto import cert_gen
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID

from commission.errors import InputError
from commission.fieldbus.address import Host
from commission.fieldbus.errors import NotSent
from commission.fieldbus.url import PASSWORD_VARIABLE

CERTIFICATE = "client.der"
_KEY = "client-key.pem"
# A new certificate must be trusted again in every PLC, so one lasts as long as a plant.
_VALID_DAYS = 25 * 365


class Credentials(NamedTuple):
    application_uri: str
    certificate: bytes
    key: bytes


def credentials(folder: Path) -> Credentials:
    """Made on first use."""
    folder.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(folder / "client.lock"):
        if not (folder / CERTIFICATE).exists():
            _generate(folder)
    certificate, key = (folder / CERTIFICATE).read_bytes(), (folder / _KEY).read_bytes()
    try:
        extensions = x509.load_der_x509_certificate(certificate).extensions
        names = extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        uri = names.get_values_for_type(x509.UniformResourceIdentifier)[0]
    except (ValueError, IndexError, x509.ExtensionNotFound):
        raise InputError(
            f"{folder / CERTIFICATE} is no OPC UA certificate. Delete it, and a new one is made."
        ) from None
    return Credentials(uri, certificate, key)


def _generate(folder: Path) -> None:
    key = cert_gen.generate_private_key()
    computer = socket.gethostname().encode("ascii", "ignore").decode()[:50] or "localhost"
    certificate = cert_gen.generate_self_signed_app_certificate(
        key,
        f"Commission@{computer}",
        {},
        [x509.UniformResourceIdentifier(f"urn:commission:{uuid.uuid4()}"), x509.DNSName(computer)],
        [ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH],
        days=_VALID_DAYS,
    )
    _store(folder / _KEY, cert_gen.dump_private_key_as_pem(key), mode=0o600)
    _store(folder / CERTIFICATE, certificate.public_bytes(Encoding.DER))


def first_of_chain(chain: bytes) -> bytes:
    """A server may send its issuers' certificates behind its own. DER starts with the length."""
    first = chain[: 4 + int.from_bytes(chain[2:4])]
    return x509.load_der_x509_certificate(first).public_bytes(Encoding.DER)


def check_pin(folder: Path, server: Host, certificate: bytes) -> None:
    """Remembers a server's certificate the first time, and refuses another ever after."""
    pin = folder / "servers" / (re.sub(r"[^\w.-]+", "-", str(server)).strip("-") + ".der")
    if not pin.exists():
        _store(pin, certificate)
    elif (pinned := pin.read_bytes()) != certificate:
        raise NotSent(
            "connection",
            f"The certificate of {server} has changed: its thumbprint is now "
            f"{_thumbprint(certificate)} and was {_thumbprint(pinned)}. Another device may have "
            f"taken this address. If the PLC shows the new thumbprint, delete {pin}.",
        )


def password(server: Host, user: str) -> str:
    own = PASSWORD_VARIABLE + "_" + re.sub(r"[^A-Z0-9]", "_", server.name.upper())
    if secret := os.environ.get(own) or os.environ.get(PASSWORD_VARIABLE):
        return secret
    raise NotSent(
        "connection",
        f'User "{user}" at {server} needs a password. Set {own}, or {PASSWORD_VARIABLE} '
        "for all servers.",
    )


def _thumbprint(certificate: bytes) -> str:
    """SHA-1, because that is what OPC UA tools show."""
    return hashlib.sha1(certificate, usedforsecurity=False).hexdigest().upper()


def _store(path: Path, content: bytes, mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.new")
    draft.touch(mode)
    draft.write_bytes(content)
    draft.replace(path)
