"""Many G120 on loopback, cheap enough to share two cores with what is measured.

Speed, current and torque are played back from one simulated gantry, each drive at its own point
of the cycle. Every other request goes to a simulated drive of its own.
"""

import asyncio
import contextlib
import multiprocessing
import struct
import time
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

from simulators import examples
from simulators.drives.g120.drive import G120

FIRST, COUNT = 340, 6
_READ = struct.pack(">BHH", 3, FIRST, COUNT)
_CYCLE, _STEP = 60.0, 0.02


def _cycles() -> list[bytes]:
    rig = examples.gantry(ramps=(2, 2), noise=0.005)
    rig.run_cycle()
    replies = []
    for _ in range(round(3 * rig.run_cycle().cycle_time_s / _STEP)):
        rig.advance(_STEP)
        replies.append(rig.drive.answer(_READ, None))
    return replies


class _Drive(asyncio.Protocol):
    def __init__(self, drive: G120, replies: list[bytes], ahead: float, counts: Any) -> None:
        self._drive, self._replies, self._ahead, self._counts = drive, replies, ahead, counts

    def connection_made(self, transport: Any) -> None:
        self._transport = transport

    def data_received(self, frame: bytes) -> None:
        function, address, count = struct.unpack_from(">BHH", frame, 7)
        if function == 3 and FIRST <= address < FIRST + COUNT:
            now = round((time.monotonic() + self._ahead) / _STEP)
            words = self._replies[now % len(self._replies)][2 + 2 * (address - FIRST) :]
            reply = bytes([3, 2 * count]) + words[: 2 * count]
            self._counts[0] += address == FIRST
        else:
            reply = self._drive.answer(frame[7:], self)
        self._counts[1] += 1
        self._transport.write(frame[:4] + (len(reply) + 1).to_bytes(2) + frame[6:7] + reply)


def _serve(drives: int, pipe: Any, counts: Any) -> None:
    async def serve() -> None:
        loop, replies, ports = asyncio.get_running_loop(), _cycles(), []
        for number in range(drives):
            given = examples.gantry(ramps=(2, 2)).drive, replies, _CYCLE * number / drives, counts
            server = await loop.create_server(lambda given=given: _Drive(*given), "127.0.0.1", 0)
            ports.append(server.sockets[0].getsockname()[1])
        pipe.send(ports)
        await asyncio.Future()

    asyncio.run(serve())


@contextlib.contextmanager
def serving(drives: int) -> Iterator[tuple[list[int], Any]]:
    """Their ports, and two running counts: of samples, and of all requests."""
    ours, theirs = multiprocessing.Pipe()
    counts = multiprocessing.RawArray("q", 2)
    process = multiprocessing.Process(target=_serve, args=(drives, theirs, counts), daemon=True)
    process.start()
    try:
        yield ours.recv(), counts
    finally:
        process.kill()
        process.join()


def write_axes(folder: Path, ports: list[int]) -> Path:
    text = (resources.files("commission") / "examples" / "gantry.toml").read_text("utf-8")
    folder.mkdir()
    for number, port in enumerate(ports):
        own = text.replace("Gantry long travel", f"Gantry {number}")
        own = own.replace(":5020?unit=1", f":{port}?unit=1&line=own")
        (folder / f"gantry-{number}.toml").write_text(own, "utf-8")
    return folder
