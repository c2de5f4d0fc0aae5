"""The program's tags as OPC UA nodes, which take writes as strictly as an S7-1500 does."""

from collections.abc import Iterable
from datetime import UTC

from asyncua import ua
from asyncua.common.node import Node
from asyncua.server.server import Server
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.status_codes import StatusCodes

from simulators.opcua.program import Program
from simulators.opcua.tags import Tag, node_name

_PYTHON_TYPES = {"Boolean": bool, "Float": float}


class Nodes:
    def __init__(self, server: Server, program: Program, namespace: int) -> None:
        self.program = program
        self._server, self._namespace = server, namespace
        self._ids = {tag: self._id(tag.path) for tag in program.tags}
        self.tags = {node_id: tag for tag, node_id in self._ids.items()}
        self._shown: dict[Tag, float | None] = {}
        self._values = server.iserver.aspace

    async def create(self) -> None:
        root = await self._server.nodes.objects.add_object(self._id(("PLC",)), self._name("PLC"))
        parents: dict[tuple[str, ...], Node] = {(): root}
        for tag, node_id in self._ids.items():
            for depth in range(1, len(tag.path)):
                if (path := tag.path[:depth]) not in parents:
                    parent = parents[path[:-1]]
                    parents[path] = await parent.add_object(self._id(path), self._name(path[-1]))
            parent = parents[tag.path[:-1]]
            node = await parent.add_variable(node_id, self._name(tag.path[-1]), _variant(tag))
            if tag.writable:
                await node.set_writable()
        await self.show(self._ids)

    async def show(self, tags: Iterable[Tag], *, changed_only: bool = False) -> None:
        now = ua.DateTime.now(UTC)
        for tag in tags:
            self.program.refresh(tag)
            good = tag.source is None or self.program.reaches_drive
            shown = tag.value if good else None
            if changed_only and self._shown[tag] == shown:
                continue
            self._shown[tag] = shown
            status = ua.StatusCode(ua.UInt32(0 if good else StatusCodes.BadNoCommunication))
            value = ua.DataValue(_variant(tag), status, SourceTimestamp=now, ServerTimestamp=now)
            await self._values.write_attribute_value(self._ids[tag], AttributeIds.Value, value)

    async def show_changes(self) -> None:
        """Of the drive's many parameters, only those that somebody subscribes to are fetched."""
        await self.show(
            (tag for tag in self._ids if tag.path[0] != "Actual" or self._watched(tag)),
            changed_only=True,
        )

    async def read(self, asked: ua.ReadParameters) -> list[ua.DataValue]:
        await self.show(self.tags[i.NodeId] for i in asked.NodesToRead if i.NodeId in self.tags)
        return self._server.iserver.attribute_service.read(asked)

    def accepted(self, items: Iterable[ua.WriteValue]) -> dict[Tag, float]:
        return {self.tags[i.NodeId]: _content(i).Value for i in items if not self._objection(i)}

    async def write(self, item: ua.WriteValue, faults: frozenset[str]) -> ua.StatusCode:
        if objection := self._objection(item):
            return ua.StatusCode(ua.UInt32(objection))
        tag = self.tags[item.NodeId]
        self.program.write(tag, _content(item).Value, faults)
        await self.show([tag])
        return ua.StatusCode()

    def _objection(self, item: ua.WriteValue) -> int:
        tag, value = self.tags.get(item.NodeId), item.Value
        if tag is None and item.NodeId not in self._values:
            return StatusCodes.BadNodeIdUnknown
        if tag is None or not tag.writable or item.AttributeId != AttributeIds.Value:
            return StatusCodes.BadNotWritable
        if value.SourceTimestamp or value.ServerTimestamp:
            return StatusCodes.BadWriteNotSupported
        if _content(item).VariantType.name != tag.kind or _content(item).is_array:
            return StatusCodes.BadTypeMismatch
        return StatusCodes.Good

    def _watched(self, tag: Tag) -> bool:
        node = self._values.get(self._ids[tag])
        return bool(node and node.attributes[AttributeIds.Value].datachange_callbacks)

    def _id(self, path: tuple[str, ...]) -> ua.NodeId:
        return ua.NodeId(ua.String(node_name(path)), ua.Int16(self._namespace))

    def _name(self, name: str) -> ua.QualifiedName:
        return ua.QualifiedName(name, self._namespace)


def _variant(tag: Tag) -> ua.Variant:
    return ua.Variant(_PYTHON_TYPES.get(tag.kind, int)(tag.value), ua.VariantType[tag.kind])


def _content(item: ua.WriteValue) -> ua.Variant:
    return item.Value.Value or ua.Variant()
