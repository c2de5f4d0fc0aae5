"""The standard's own nodes take seconds to build, so the servers of one process share them."""

import copy
import functools
from collections import UserDict

from asyncua import ua
from asyncua.server.address_space import AddressSpace, NodeData, NodeManagementService
from asyncua.server.standard_address_space.standard_address_space import fill_address_space


@functools.cache
def _built() -> dict[ua.NodeId, NodeData]:
    space = AddressSpace()
    fill_address_space(NodeManagementService(space))  # type: ignore[no-untyped-call]
    return dict(space._nodes)


class StandardNodes(UserDict[ua.NodeId, NodeData]):
    """A server gets its own copy of a node when it first asks for that node."""

    def __init__(self) -> None:
        super().__init__()
        self._shared = _built()

    def __missing__(self, node_id: ua.NodeId) -> NodeData:
        node = self[node_id] = copy.copy(self._shared[node_id])
        node.attributes = {name: copy.deepcopy(value) for name, value in node.attributes.items()}
        node.references = list(node.references)
        return node

    def __contains__(self, node_id: object) -> bool:
        return node_id in self.data or node_id in self._shared
