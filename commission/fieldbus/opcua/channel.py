"""One connection to a server, from opening to loss, with failures turned into link errors."""

from collections.abc import Awaitable, Sequence
from typing import TypeVar

from asyncua import ua
from asyncua.client.ua_client import UaClientState
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.uaerrors import UaError, UaStatusCodeError

from commission.fieldbus.address import OpcUaAddress
from commission.fieldbus.errors import NoReply
from commission.fieldbus.opcua import status
from commission.fieldbus.opcua.client import Client

Result = TypeVar("Result")

# After one timeout the connection is kept, so that a read-back queues behind the late write.
_TIMEOUTS_BEFORE_RECONNECT = 3
# Far below the 1000 of an S7-1500, which counts over all its clients' requests.
NODES_PER_REQUEST = 100
_SESSION_IS_GONE = (
    "BadSession",
    "BadSecureChannel",
    "BadConnection",
    "BadShutdown",
    "BadServerHalted",
)


class Channel:
    def __init__(self, client: Client, address: OpcUaAddress) -> None:
        self.client = client
        self.services = client.uaclient.session
        self.address = address
        #: What has been looked up by name. It ends with the connection, as a PLC's program may.
        self.nodes: dict[str, ua.NodeId] = {}
        self._timeouts = 0
        self._broken = False

    @property
    def usable(self) -> bool:
        return not self._broken and self.client.state is UaClientState.CONNECTED

    def give_up(self) -> None:
        self._broken = True

    def subject(self, node: str) -> str:
        return f"'{node}' at {self.address.endpoint}"

    async def call(self, request: Awaitable[Result]) -> Result:
        server = self.address.endpoint
        try:
            result = await request
        except TimeoutError:
            self._timeouts += 1
            self._broken |= self._timeouts >= _TIMEOUTS_BEFORE_RECONNECT
            raise NoReply(
                "connection",
                f"{server} did not answer within {self.address.timeout:g} s. "
                "Check the network and the PLC's load.",
            ) from None
        except (OSError, UaError) as error:
            if isinstance(error, UaStatusCodeError) and not self._ends_session(error.code):
                raise status.refusal(str(server), error.code) from None
            self.give_up()
            raise self.lost() from None
        self._timeouts = 0
        return result

    async def results(self, request: Awaitable[list[Result]], count: int) -> list[Result]:
        """For a service that gives one result for each of the `count` nodes that it was asked."""
        results = await self.call(request) or []
        if len(results) != count:
            raise NoReply(
                "connection", f"{self.address.endpoint} answered for other nodes than asked."
            )
        return results

    async def read(
        self, nodes: Sequence[ua.NodeId], attribute: AttributeIds = AttributeIds.Value
    ) -> list[ua.DataValue]:
        values: list[ua.DataValue] = []
        for start in range(0, len(nodes), NODES_PER_REQUEST):
            some = list(nodes[start : start + NODES_PER_REQUEST])
            values += await self.results(self.services.read_attributes(some, attribute), len(some))
        return values

    def lost(self) -> NoReply:
        return NoReply(
            "connection",
            f"The connection to {self.address.endpoint} was lost. "
            "Check the network, and that the PLC has not restarted.",
        )

    def _ends_session(self, code: int) -> bool:
        return not self.usable or status.name(code).startswith(_SESSION_IS_GONE)
