"""The certificate for HTTPS: the user's, or one made here."""

import ipaddress
import os
import ssl
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from commission.errors import InputError

# Apple's tablets refuse a certificate that lasts longer than 825 days.
_LIFE, _RENEWED_BEFORE = timedelta(days=800), timedelta(days=30)


@dataclass(frozen=True)
class Certificate:
    file: Path
    key: Path | None
    fingerprint: str


def users_certificate(file: Path, key: Path | None) -> Certificate:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(file, key, password="")
        return Certificate(file, key, _fingerprint(_read(file)))
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, FileNotFoundError) else "they do not fit"
        raise InputError(
            f"{file}{f' and {key}' if key else ''}: not a certificate with its key ({cause}). "
            "Give both in PEM form, the key with no password."
        ) from error


def own_certificate(folder: Path, names: Iterable[str]) -> Certificate:
    """Kept while it fits, so that tablets need to accept it only once."""
    file = folder / "service.pem"
    wanted = [_alternative_name(name) for name in sorted(names) if name.isascii()]
    if not _still_fits(file, wanted):
        try:
            folder.mkdir(mode=0o700, exist_ok=True)
            with open(file, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as pem:
                pem.write(_self_signed(wanted))
        except OSError as error:
            raise InputError(f"{file}: cannot be written ({error.strerror}).") from error
    return users_certificate(file, None)


def _read(file: Path) -> x509.Certificate:
    return x509.load_pem_x509_certificates(file.read_bytes())[0]


def _fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def _alternative_name(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        return x509.DNSName(name)


def _still_fits(file: Path, names: list[x509.GeneralName]) -> bool:
    try:
        certificate = _read(file)
        covered = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except (OSError, ValueError, x509.ExtensionNotFound):
        return False
    lasts = certificate.not_valid_after_utc > datetime.now(UTC) + _RENEWED_BEFORE
    return lasts and all(name in covered for name in names)


def _self_signed(names: list[x509.GeneralName]) -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "Commission")])
    yesterday = datetime.now(UTC) - timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(yesterday)
        .not_valid_after(yesterday + _LIFE)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return certificate.public_bytes(pem) + secret
