"""Reads and writes of tags on their way through the server, where faults can meet them.

asyncua has no hook for losing a request or a reply, so this subclasses its connection.
"""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from asyncua import ua
from asyncua.server.binary_server_asyncio import BinaryServer, OPCUAProtocol
from asyncua.server.uaprocessor import UaProcessor
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes
from asyncua.ua.ua_binary import struct_from_binary

from simulators.faults import Fault
from simulators.log import Request
from simulators.opcua.nodes import Nodes
from simulators.rig import Rig

_READ = ua.FourByteNodeId(ua.Int32(ObjectIds.ReadRequest_Encoding_DefaultBinary))
_WRITE = ua.FourByteNodeId(ua.Int32(ObjectIds.WriteRequest_Encoding_DefaultBinary))
_Response = ua.ReadResponse | ua.WriteResponse | ua.ServiceFault


class Requests:
    def __init__(self, rig: Rig, nodes: Nodes) -> None:
        self.written = asyncio.Event()
        self._rig, self._nodes = rig, nodes

    def names_a_tag(self, items: list[ua.ReadValueId]) -> bool:
        """A client's keep-alive does not, so it is neither counted nor disturbed."""
        return any(item.NodeId in self._nodes.tags for item in items)

    async def answer(
        self, asked: ua.ReadParameters | ua.WriteParameters, hang_up: Callable[[], object]
    ) -> _Response | None:
        rig, nodes = self._rig, self._nodes
        writes: tuple[str, ...] = ()
        if isinstance(asked, ua.WriteParameters):
            writes = nodes.program.would_write(nodes.accepted(asked.NodesToWrite))
        request = rig.receive(writes)
        if Fault.LOSE_REQUEST in request.faults:
            return None
        if Fault.DELAY_REQUEST in request.faults:
            await asyncio.sleep(rig.faults.delay)
        response = await self._carry_out(asked, request)
        if Fault.DELAY_REPLY in request.faults:
            await asyncio.sleep(rig.faults.delay)
        if Fault.DISCONNECT in request.faults:
            hang_up()
        return None if request.faults & {Fault.LOSE_REPLY, Fault.DISCONNECT} else response

    async def _carry_out(
        self, asked: ua.ReadParameters | ua.WriteParameters, request: Request
    ) -> _Response:
        # A write that is meant for the drive takes its faults along. Others meet them here.
        here = frozenset() if request.writes else request.faults
        if Fault.REFUSE in here:
            refusal = ua.ServiceFault()
            refusal.ResponseHeader.ServiceResult = ua.StatusCode(
                ua.UInt32(StatusCodes.BadResourceUnavailable)
            )
            return refusal
        if isinstance(asked, ua.ReadParameters):
            self._rig.catch_up()
            return ua.ReadResponse(Results=await self._nodes.read(asked))
        if Fault.DROP_WRITE in here:
            return ua.WriteResponse(Results=[ua.StatusCode() for _ in asked.NodesToWrite])
        self.written.set()
        results = [await self._nodes.write(item, request.faults) for item in asked.NodesToWrite]
        return ua.WriteResponse(Results=results)


class _Processor(UaProcessor):
    requests: Requests

    async def _process_message(self, typeid: Any, requesthdr: Any, seqhdr: Any, body: Any) -> Any:
        if (session := self.session) and session.is_activated() and typeid in (_READ, _WRITE):
            kind = ua.ReadParameters if typeid == _READ else ua.WriteParameters
            asked: Any = struct_from_binary(kind, body.copy())
            if typeid == _WRITE or self.requests.names_a_tag(asked.NodesToRead):
                session.touch()
                self.session_last_activity = time.monotonic()
                if response := await self.requests.answer(asked, self._transport.close):
                    self.send_response(requesthdr.RequestHandle, seqhdr, response)  # type: ignore[no-untyped-call]
                return True
        return await super()._process_message(typeid, requesthdr, seqhdr, body)  # type: ignore[no-untyped-call]


class _Connection(OPCUAProtocol):
    requests: Requests

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        if self.processor is not None:
            self.processor = processor = _Processor(self.iserver, transport, self.limits)
            processor.set_policies(self.policies)  # type: ignore[no-untyped-call]
            processor.requests = self.requests


class Listener(BinaryServer):
    requests: Requests

    def _make_protocol(self) -> OPCUAProtocol:
        connection = _Connection(
            self.iserver, self._policies, self.clients, self.closing_tasks, self.limits
        )
        connection.requests = self.requests
        return connection
