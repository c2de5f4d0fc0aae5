"""Keeps an axis file that came through the API from naming files outside the data folder."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from commission.drives.profiles import shipped
from commission.errors import InputError
from commission.fieldbus.address import SerialPort
from commission.fieldbus.url import parse_url
from commission.importers.validation import InvalidFile, KeyFault

_KEYS_THAT_NAME_FILES = ("catalogues", "converter.shares_with", "connection.profile")
_SERIAL_PORT = re.compile(r"COM\d+|/dev/(tty[\w.-]+|cu\.[\w.-]+|pts/\d+|serial/by-\w+/\w[\w.:-]*)")
_OUTSIDE = "the page may name only files inside the data folder; copy the file there."


def require_confined(
    sent: Mapping[str, Any], on_disk: Mapping[str, Any], beside: Path, data_folder: Path
) -> None:
    """What the file on disk names already was put there by someone who may read the disk."""
    named_before = set(_files(on_disk))
    faults = [
        KeyFault(key, _OUTSIDE)
        for key, name in _files(sent)
        if (key, name) not in named_before and not _is_inside(name, beside, data_folder)
    ]
    device = _serial_device(sent)
    if device not in (None, _serial_device(on_disk)) and not _SERIAL_PORT.fullmatch(device or ""):
        faults.append(KeyFault("connection.url", "name a serial port such as /dev/ttyUSB0."))
    if faults:
        raise InvalidFile("the axis file", faults)


def _files(tables: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key in _KEYS_THAT_NAME_FILES:
        value = _at(tables, key)
        for name in map(str, value if isinstance(value, list) else [value] * (value is not None)):
            if not (key == "connection.profile" and name.strip().lower() in shipped()):
                yield key, name


def _at(tables: Any, key: str) -> Any:
    for step in key.split("."):
        tables = tables.get(step) if isinstance(tables, Mapping) else None
    return tables


def _is_inside(name: str, beside: Path, data_folder: Path) -> bool:
    folder = data_folder.resolve()
    name = name.replace("\\", "/")
    if name != name.strip() or name.startswith("~") or not name.isprintable():
        return False
    # By its spelling first: on Windows, resolving a network path would already reach out.
    spelled = Path(os.path.normpath(beside.resolve() / name))
    if not spelled.is_relative_to(folder):
        return False
    try:
        real = (beside / name).resolve()
    except (OSError, RuntimeError):
        return False
    return real.is_relative_to(folder) and not real.is_relative_to(folder / "tls")


def _serial_device(tables: Mapping[str, Any]) -> str | None:
    url = _at(tables, "connection.url")
    try:
        endpoint = parse_url(url).endpoint if isinstance(url, str) else None
    except InputError:
        return None
    return endpoint.device if isinstance(endpoint, SerialPort) else None
