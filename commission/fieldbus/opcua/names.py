"""How users name a node: by its id, or by its path from the Objects folder."""

import base64
import re
import uuid
from typing import NamedTuple

from commission.errors import InputError

_NODE_ID = re.compile(r"(?:ns=(\d{1,5});|nsu=([^;]+);)?([isgb])=(.+)", re.S)
_PATH = re.compile(r"(?:/(?:&.|[^/&])+)+", re.S)
_STEP = re.compile(r"/(?:(\d{1,5}):)?((?:&.|[^/&])+)", re.S)


class NodeId(NamedTuple):
    """`namespace` is a URI, or an index, which may change when the PLC's program does."""

    namespace: str | int
    identifier: int | str | uuid.UUID | bytes


class Step(NamedTuple):
    """A browse name. The namespace index is needed only between twins."""

    name: str
    namespace: int | None = None

    def __str__(self) -> str:
        prefix = "" if self.namespace is None else f"{self.namespace}:"
        return "/" + prefix + re.sub(r"[/&:]", r"&\g<0>", self.name)


def parse_node(text: str) -> NodeId | list[Step]:
    if _PATH.fullmatch(text):
        return [
            Step(re.sub(r"&(.)", r"\1", name, flags=re.S), int(index) if index else None)
            for index, name in _STEP.findall(text)
        ]
    if match := _NODE_ID.fullmatch(text):
        index, uri, kind, identifier = match.groups()
        try:
            namespace = uri.replace("%3B", ";") if uri else _whole(index or "0", 0xFFFF)
            return NodeId(namespace, _identifier(kind, identifier))
        except ValueError:
            pass
    raise InputError(
        f"'{text}' names no OPC UA node. Write a node id such as 'nsu=URI;s=\"Drive\".\"Speed\"' "
        "or 'ns=4;i=12', or a path such as '/PLC/Drive/Speed'. `commission browse URL` lists both."
    )


def _identifier(kind: str, text: str) -> int | str | uuid.UUID | bytes:
    if kind == "i":
        return _whole(text, 0xFFFF_FFFF)
    if kind == "g":
        return uuid.UUID(text)
    return base64.b64decode(text, validate=True) if kind == "b" else text


def _whole(text: str, highest: int) -> int:
    if not 0 <= (number := int(text)) <= highest:
        raise ValueError(text)
    return number
