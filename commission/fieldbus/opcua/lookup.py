"""Finds the node that a user has named."""

import difflib
import itertools
from collections.abc import Sequence
from typing import cast

from asyncua import ua
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.opcua import names, status
from commission.fieldbus.opcua.channel import Channel

OBJECTS = ua.NodeId(ua.Int32(ObjectIds.ObjectsFolder))
_MOST_CHILDREN, _MOST_REPLIES = 20_000, 2000
# All of a large folder in one reply would outlast the timeout.
_CHILDREN_PER_REPLY = ua.UInt32(1000)
_NAMESPACES = ua.NodeId(ua.Int32(ObjectIds.Server_NamespaceArray))


async def find_all(channel: Channel, nodes: Sequence[str]) -> list[ua.NodeId]:
    return [await find(channel, node) for node in nodes]


async def find(channel: Channel, node: str) -> ua.NodeId:
    if node not in channel.nodes:
        name = names.parse_node(node)
        if isinstance(name, names.NodeId):
            channel.nodes[node] = await _by_id(channel, node, name)
        else:
            channel.nodes[node] = await _by_path(channel, node, name)
    return channel.nodes[node]


async def namespaces(channel: Channel) -> list[str]:
    (array,) = await channel.read([_NAMESPACES])
    return list(status.reading(array).value or [])


async def children(channel: Channel, parent: ua.NodeId) -> list[ua.ReferenceDescription]:
    """The objects and variables under a node, on this server."""
    wanted = ua.BrowseDescription(
        NodeId=parent,
        BrowseDirection=ua.BrowseDirection.Forward,
        ReferenceTypeId=ua.NodeId(ua.Int32(ObjectIds.HierarchicalReferences)),
        IncludeSubtypes=True,
        NodeClassMask=ua.UInt32(ua.NodeClass.Object | ua.NodeClass.Variable),
        ResultMask=ua.UInt32(ua.BrowseResultMask.All),
    )
    # asyncua's default view is dated now, which strict servers refuse.
    view = ua.ViewDescription(Timestamp=ua.get_win_epoch())
    request = channel.services.browse(ua.BrowseParameters(view, _CHILDREN_PER_REPLY, [wanted]))
    found: list[ua.ReferenceDescription] = []
    for pages in itertools.count(1):
        (page,) = await channel.results(request, 1)
        if page.StatusCode.is_bad():
            raise status.refusal(channel.subject(parent.to_string()), page.StatusCode.value)
        found += page.References or []
        if not page.ContinuationPoint:
            break
        enough = len(found) >= _MOST_CHILDREN or pages >= _MOST_REPLIES
        more = ua.BrowseNextParameters(enough, [page.ContinuationPoint])
        request = channel.services.browse_next(more)
        if enough:
            await channel.call(request)  # This only gives the continuation point back.
            break
    local = (child for child in found if not getattr(child.NodeId, "ServerIndex", 0))
    return list({child.NodeId: child for child in local}.values())


async def _by_id(channel: Channel, node: str, name: names.NodeId) -> ua.NodeId:
    index = name.namespace
    if isinstance(index, str):
        known = await namespaces(channel)
        if index not in known:
            raise _not_found(channel, node, f"the server's namespaces are {', '.join(known)}.")
        index = known.index(index)
    return ua.NodeId(cast(ua.String, name.identifier), ua.Int16(index))


async def _by_path(channel: Channel, node: str, path: list[names.Step]) -> ua.NodeId:
    here, walked = OBJECTS, ""
    for step in path[1:] if path[0].name == "Objects" else path:
        below = await children(channel, here)
        matches = [
            child
            for child in below
            if child.BrowseName.Name == step.name
            and step.namespace in (None, child.BrowseName.NamespaceIndex)
        ]
        if not matches:
            present = [child.BrowseName.Name for child in below]
            close = difflib.get_close_matches(step.name, present, n=1)
            advice = f' Did you mean "{close[0]}"?' if close else ""
            raise _not_found(channel, node, f'{walked or "/"} holds no "{step.name}".{advice}')
        if len(matches) > 1:
            twins = " or ".join(child.NodeId.to_string() for child in matches)
            raise _not_found(channel, node, f'"{step.name}" could be {twins}. Give the node id.')
        here, walked = matches[0].NodeId, walked + str(step)
    return here


def _not_found(channel: Channel, node: str, cause: str) -> ExceptionReply:
    message = f"{channel.subject(node)} was not found: {cause}"
    return ExceptionReply("address", message, StatusCodes.BadNoMatch)
