"""Turns a connection URL into an address."""

import difflib
import ipaddress
import math
import re
from collections.abc import Sequence
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from commission.errors import InputError
from commission.fieldbus.address import Host, ModbusAddress, OpcUaAddress, Scheme, SerialPort

__all__ = ["ModbusAddress", "OpcUaAddress", "parse_url"]

PASSWORD_VARIABLE = "COMMISSION_OPCUA_PASSWORD"
LONGEST_URL = 1000

_EXAMPLES = {
    "modbus+tcp": "modbus+tcp://HOST:502?unit=1",
    "modbus+rtu": "modbus+rtu:///dev/ttyUSB0?baud=19200&parity=E&unit=1 or modbus+rtu://COM3",
    "modbus+rtu+tcp": "modbus+rtu+tcp://HOST:PORT?unit=1",
    "opc.tcp": "opc.tcp://HOST:4840",
}
_MODBUS_KEYS = ("unit", "node", "line", "timeout", "gap")
_KEYS = {
    "modbus+tcp": _MODBUS_KEYS,
    "modbus+rtu": (*_MODBUS_KEYS, "baud", "parity", "stopbits"),
    "modbus+rtu+tcp": (*_MODBUS_KEYS, "baud"),
    "opc.tcp": ("security", "timeout"),
}
_OTHER_TOOLS_KEYS = dict.fromkeys(("slave", "id", "address", "device", "device_id"), "unit")
_DEFAULT_PORTS = {"modbus+tcp": 502, "opc.tcp": 4840}
_MODBUS_SCHEMES: tuple[Scheme, ...] = ("modbus+tcp", "modbus+rtu", "modbus+rtu+tcp")
_PASSWORD = re.compile(r"^(?:[\w.+]*://)?+[^/:]*:.*@|[?&]p(?:ass(?:word|wd)?|wd)=", re.I)


def parse_url(text: str) -> ModbusAddress | OpcUaAddress:
    text = text.strip()
    if len(text) > LONGEST_URL:
        raise InputError(f"The URL is longer than {LONGEST_URL} characters.")
    if _PASSWORD.search(text):
        raise InputError(
            "The URL holds a password, which would end up in files and logs. "
            f"Write opc.tcp://USER@HOST:4840 and set {PASSWORD_VARIABLE}."
        )
    try:
        return _address(text)
    except ValueError as fault:
        raise InputError(f'"{text}": {fault}.') from None


def _address(text: str) -> ModbusAddress | OpcUaAddress:
    if not text.isprintable() or "#" in text:
        raise ValueError('a URL holds no control character and no "#"')
    url = urlsplit(text)
    if url.scheme not in _EXAMPLES or "://" not in text:
        raise ValueError(f"this is no drive's URL; write {', '.join(_EXAMPLES.values())}")
    query = _Query(url)
    for scheme in _MODBUS_SCHEMES:
        if url.scheme == scheme:
            return _modbus(scheme, url, query)
    user = unquote(url.username) if url.username else None
    security = query.choice(
        "security", ("none", "basic256sha256"), "basic256sha256" if user else "none"
    )
    return OpcUaAddress(
        endpoint=_host(url),
        path=url.path.rstrip("/"),
        user=user,
        secure=security != "none",
        timeout=query.seconds("timeout", 0.05, 60, default=2.0),
    )


def _modbus(scheme: Scheme, url: SplitResult, query: "_Query") -> ModbusAddress:
    serial = scheme == "modbus+rtu"
    if url.username is not None:
        raise ValueError("Modbus has no user names")
    if not serial and url.path.strip("/"):
        raise ValueError(f'"{url.path}" has no meaning here; write {_EXAMPLES[scheme]}')
    # On RS-485, unit 0 is a broadcast that every drive obeys and none answers.
    lowest_unit, highest_unit = (0, 255) if scheme == "modbus+tcp" else (1, 247)
    return ModbusAddress(
        scheme=scheme,
        endpoint=_serial_port(url, query) if serial else _host(url),
        unit=query.whole("unit", lowest_unit, highest_unit, default=1),
        node=query.whole("node", 0, 127, default=0) if "node" in query else None,
        shared=query.choice("line", ("own", "shared"), "own" if serial else "shared") == "shared",
        baud=query.whole("baud", 300, 4_000_000, default=19200),
        timeout=query.seconds("timeout", 0.01, 60, default=1.0),
        frame_gap=query.seconds("gap", 0, 1, default=0.0),
    )


def _host(url: SplitResult) -> Host:
    example = _EXAMPLES[url.scheme]
    try:
        port = _DEFAULT_PORTS.get(url.scheme) if url.port is None else url.port
    except ValueError:
        port = None
    if not url.hostname:
        raise ValueError(f"the host is missing; write {example}")
    if not port:
        raise ValueError(f"it needs a port from 1 to 65535, as in {example}")
    name = "127.0.0.1" if url.hostname == "localhost" else url.hostname
    if re.fullmatch(r"[\d.]+|.*:.*", name):
        # The resolver would read 192.168.0.010 as octal, and reach another drive.
        try:
            return Host(str(ipaddress.ip_address(name)), port)
        except ValueError:
            raise ValueError(f'"{name}" is no IP address; write it without leading zeros') from None
    if not re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?", name):
        raise ValueError(f'"{name}" is no host name')
    return Host(name, port)


def _serial_port(url: SplitResult, query: "_Query") -> SerialPort:
    device = unquote(url.netloc + url.path)
    if windows := re.fullmatch(r"(?:/|\\\\\.\\)?(COM\d+)[:/]?", device, re.I):
        device = windows[1].upper()
    elif not device.startswith("/") or not device.isprintable():
        raise ValueError(f"it names no serial port; write {_EXAMPLES['modbus+rtu']}")
    parity = query.choice("parity", ("e", "o", "n", "even", "odd", "none"), "e")[0].upper()
    # Modbus keeps a character at 11 bits, so a second stop bit stands in for the parity bit.
    stop_bits = query.whole("stopbits", 1, 2, default=2 if parity == "N" else 1)
    return SerialPort(device, parity, stop_bits)


class _Query(dict[str, str]):
    """The options after the question mark, in lower case."""

    def __init__(self, url: SplitResult) -> None:
        known = _KEYS[url.scheme]
        for key, value in parse_qsl(url.query.lower(), keep_blank_values=True):
            if key not in known:
                meant = _OTHER_TOOLS_KEYS.get(key, key)
                close = difflib.get_close_matches(meant, known, n=1)
                advice = f'did you mean "{close[0]}"? It' if close else "it"
                raise ValueError(
                    f'"{key}" is no option of {url.scheme}; {advice} takes {", ".join(known)}'
                )
            if key in self:
                raise ValueError(f'"{key}" is given twice')
            self[key] = value.strip()

    def whole(self, key: str, lowest: int, highest: int, default: int) -> int:
        text = self.get(key, str(default))
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise ValueError(
                f'{key} must be a whole number from {lowest} to {highest}, not "{text}"'
            )
        return int(text)

    def seconds(self, key: str, lowest: float, highest: float, default: float) -> float:
        text = self.get(key, str(default))
        time = re.fullmatch(r"(\d*[.,]?\d+) ?(ms|s|)", text)
        value = math.nan
        if time:
            value = float(time[1].replace(",", ".")) / (1000 if time[2] == "ms" else 1)
        if not lowest <= value <= highest:
            raise ValueError(
                f"{key} must be a time from {lowest:g} to {highest:g} s, "
                f'such as 0.5 or 500ms, not "{text}"'
            )
        return value

    def choice(self, key: str, choices: Sequence[str], default: str) -> str:
        text = self.get(key, default)
        if text not in choices:
            raise ValueError(f'{key} must be one of {", ".join(choices)}, not "{text}"')
        return text
