"""The bytes of one open connection or serial port."""

import asyncio
import functools
from time import perf_counter
from typing import cast

from commission.fieldbus import network
from commission.fieldbus.address import Host

# Several of the longest frames. A device that babbles cannot fill the memory.
_MOST_KEPT = 1024
# Timers fire up to this late, which would cost a line at 19,200 baud 5 % of its samples.
_TIMER_STEP = 0.001


class Wire(asyncio.Protocol):
    """Times are `perf_counter` seconds, because `monotonic` ticks every 16 ms on Windows."""

    def __init__(self) -> None:
        self.received = bytearray()
        self.last_byte_at = 0.0
        self.sent_at = 0.0
        self.open = False
        #: Closed by the other end, or broken.
        self.lost = False
        self._loop = asyncio.get_running_loop()
        self._waiter: asyncio.Future[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._timer_due = 0.0
        self._closed = asyncio.Event()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.WriteTransport, transport)
        self.open = True

    def data_received(self, data: bytes) -> None:
        self.receive(data, perf_counter())

    def receive(self, data: bytes, at: float) -> None:
        self.received += data
        del self.received[:-_MOST_KEPT]
        self.last_byte_at = at
        self._wake()

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost, self.open = self.open, False
        self._closed.set()
        self._stop_timer()
        self._wake()

    def send(self, frame: bytes) -> None:
        self.sent_at = perf_counter()
        self._transport.write(frame)

    async def more(self, deadline: float) -> bool:
        """Waits for bytes. False once it is no use waiting: too late, or the wire is closed."""
        left = deadline - perf_counter()
        if left <= 0 or not self.open:
            return False
        self._waiter = self._loop.create_future()
        # A timer is dear, so one that is due earlier stays. It only has the caller look again.
        if self._timer is None or self._timer_due > deadline:
            self._stop_timer()
            self._timer, self._timer_due = self._loop.call_later(left, self._time_is_up), deadline
        await self._waiter
        return True

    async def falls_silent(self, silence: float, timeout: float) -> bool:
        """Waits until no byte has come for `silence` seconds."""
        give_up = perf_counter() + timeout + silence
        while self.open and perf_counter() < (silent_at := self.last_byte_at + silence):
            if self.last_byte_at > give_up:
                return False
            if not await self.more(silent_at - _TIMER_STEP):
                await asyncio.sleep(0)
        return True

    def close(self) -> None:
        if self.open:
            self.open = False
            self._transport.abort()

    async def wait_closed(self) -> None:
        await self._closed.wait()

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _time_is_up(self) -> None:
        self._timer = None
        self._wake()

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)


async def connect(host: Host) -> Wire:
    open_socket = functools.partial(asyncio.get_running_loop().create_connection, Wire)
    wire: Wire = (await network.reach(host, open_socket))[1]
    return wire
