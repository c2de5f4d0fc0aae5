"""Lists a server's nodes, so that a user can find the ones to name."""

from collections import Counter, deque
from dataclasses import dataclass, replace

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds

from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.opcua import lookup, status
from commission.fieldbus.opcua.channel import Channel
from commission.fieldbus.opcua.names import Step
from commission.fieldbus.opcua.readings import Reading

_SERVERS_OWN = 0  # The namespace of diagnostics and properties that OPC UA itself defines.


@dataclass(frozen=True)
class Entry:
    """`path` and `node_id` each name the node. Folders and objects have no type or reading."""

    path: str
    node_id: str
    data_type: str | None = None
    reading: Reading | None = None
    writable: bool = False


@dataclass(frozen=True)
class Tree:
    """`cut_off` says that the depth or the count has left nodes out."""

    entries: list[Entry]
    cut_off: bool


async def list_tree(channel: Channel, start: str, depth: int, most: int) -> Tree:
    """What lies under the path `start`, each node after its parent.

    The search is breadth first, so that a limit leaves out the deepest nodes.
    """
    root = await lookup.find(channel, start) if start else lookup.OBJECTS
    uris = await lookup.namespaces(channel)
    found: dict[ua.NodeId, tuple[tuple[int, ...], Entry]] = {}
    variables: list[ua.NodeId] = []
    waiting: deque[tuple[ua.NodeId, tuple[int, ...], str]] = deque([(root, (), start)])
    cut_off = False
    while waiting and not cut_off:
        parent, place, path = waiting.popleft()
        for child, step in _named(await _below(channel, parent, root)):
            node = child.NodeId
            if node in found or node == root or node.NamespaceIndex == _SERVERS_OWN:
                continue
            if cut_off := len(place) == depth or len(found) == most:
                break
            entry = Entry(path + str(step), _portable(node, uris))
            found[node] = ((*place, len(found)), entry)
            waiting.append((node, found[node][0], entry.path))
            if child.NodeClass == ua.NodeClass.Variable:
                variables.append(node)
    values = await channel.read(variables)
    rights = await channel.read(variables, AttributeIds.UserAccessLevel)
    for node, value, right in zip(variables, values, rights, strict=True):
        place, entry = found[node]
        found[node] = (place, _with_value(entry, value, right))
    return Tree([entry for _, entry in sorted(found.values())], cut_off)


async def _below(
    channel: Channel, parent: ua.NodeId, root: ua.NodeId
) -> list[ua.ReferenceDescription]:
    """One folder that this user may not open must not hide all the others."""
    try:
        return await lookup.children(channel, parent)
    except ExceptionReply as refusal:
        if parent == root or refusal.step != "address":
            raise
        return []


def _named(children: list[ua.ReferenceDescription]) -> list[tuple[ua.ReferenceDescription, Step]]:
    twins = Counter(child.BrowseName.Name for child in children)
    names = [child.BrowseName for child in children]
    steps = [
        Step(name.Name or "", name.NamespaceIndex if twins[name.Name] > 1 else None)
        for name in names
    ]
    return list(zip(children, steps, strict=True))


def _portable(node: ua.NodeId, uris: list[str]) -> str:
    """The node's id with its namespace by URI."""
    text: str = node.to_string()
    if node.NamespaceIndex >= len(uris):
        return text
    uri = uris[node.NamespaceIndex].replace(";", "%3B")
    return f"nsu={uri};{text.partition(';')[2]}"


def _with_value(entry: Entry, value: ua.DataValue, right: ua.DataValue) -> Entry:
    writable = (status.reading(right).value or 0) & ua.AccessLevelType.CurrentWrite
    known = value.Value is not None and value.Value.VariantType != ua.VariantType.Null
    data_type = value.Value.VariantType.name if value.Value and known else None
    return replace(
        entry, data_type=data_type, reading=status.reading(value), writable=bool(writable)
    )
