"""What an OPC UA server offers, in plain values."""

from dataclasses import dataclass
from pathlib import Path

from commission.drives.connect import trust_folder
from commission.drives.registers import as_typed
from commission.errors import InputError
from commission.fieldbus.opcua.sessions import Sessions
from commission.fieldbus.opcua.tree import Entry, list_tree
from commission.fieldbus.url import OpcUaAddress, parse_url

DEEPEST, MOST_NODES = 8, 2000
_LONGEST_VALUE = 80


@dataclass(frozen=True)
class Listed:
    """A folder has no type, value or quality."""

    path: str
    id: str
    type: str | None
    value: float | str | None
    quality: str | None
    writable: bool


@dataclass(frozen=True)
class Listing:
    nodes: list[Listed]
    cut_off: bool


async def browse(url: str, path: str, data_folder: Path) -> Listing:
    address = parse_url(url)
    if not isinstance(address, OpcUaAddress):
        raise InputError("Only OPC UA can be browsed. Give a URL such as opc.tcp://HOST:4840.")
    start = f"/{path.strip('/')}" if path.strip("/") else ""
    async with Sessions() as sessions:
        channel = await sessions.session(address, trust_folder(data_folder)).connect()
        tree = await list_tree(channel, start, DEEPEST, MOST_NODES)
    return Listing(list(map(_listed, tree.entries)), tree.cut_off)


def _listed(entry: Entry) -> Listed:
    value, quality = entry.reading[:2] if entry.reading else (None, None)
    if not isinstance(value, int | float | None):
        value = str(value)[:_LONGEST_VALUE]
    elif isinstance(value, float) and entry.data_type == "Float":
        value = as_typed(value)
    return Listed(entry.path, entry.node_id, entry.data_type, value, quality, entry.writable)
