"""A gateway that copies parameters to and from registers, by a map made for the installation."""

import struct
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from simulators.drives.drive import Drive
from simulators.drives.parameters import Refusal
from simulators.faults import Fault
from simulators.modbus import pdu
from simulators.modbus.pdu import Access, Code, ModbusError

_FUNCTIONS = (pdu.READ_HOLDING, pdu.READ_INPUT, pdu.WRITE_ONE, pdu.WRITE_MANY)
_DISCONNECTED, _RESET_NODE = 47, 0x81


@dataclass(frozen=True)
class RegisterMap:
    """Each parameter takes two registers, from address 0 in the order given.

    Inputs are read by function 4 and followed by the node's status word. Outputs are holding
    registers, followed by a word that resets the node.
    """

    inputs: Sequence[str]
    outputs: Sequence[str] = ()
    low_word_first: bool = False
    period: float = 0.02
    """s after which the gateway asks the drive for its inputs again."""


class MappedGateway:
    """It answers from its own memory: an output reads back as written, even if it was refused."""

    def __init__(self, drive: Drive, layout: RegisterMap) -> None:
        self._drive, self._layout = drive, layout
        self._input_names = [drive.memory.locate(name)[0] for name in layout.inputs]
        self._output_names = [drive.memory.locate(name)[0] for name in layout.outputs]
        self._outputs = [0] * (2 * len(layout.outputs) + 1)
        self._copy_inputs()

    def answer(self, request: bytes, client: object) -> bytes:
        access = pdu.parse(request, _FUNCTIONS)
        gone = Fault.CACHED in self._drive.sabotage
        if not gone and time.monotonic() >= self._stale_at:
            self._copy_inputs()
        inputs = [*self._inputs, _DISCONNECTED * gone]
        registers = inputs if access.function == pdu.READ_INPUT else self._outputs
        addresses = access.read or access.written
        if addresses.stop > len(registers):
            raise ModbusError(Code.ADDRESS)
        if access.written:
            self._outputs[addresses.start : addresses.stop] = access.words
            if not gone:
                self._pass_on(access)
        return access.reply(registers[addresses.start : addresses.stop])

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        return tuple(self._touched(pdu.parse(request, _FUNCTIONS)).values())

    def _touched(self, access: Access) -> dict[int, str]:
        slots = {address // 2 for address in access.written}
        return {slot: name for slot, name in enumerate(self._output_names) if slot in slots}

    def _pass_on(self, access: Access) -> None:
        """Half a value goes to the drive like a whole one."""
        for slot, name in self._touched(access).items():
            words = self._ordered(self._outputs[2 * slot : 2 * slot + 2])
            (raw,) = struct.unpack(">i", pdu.to_bytes(words))
            with suppress(Refusal):
                self._drive.write(name, 0, raw / self._drive.digits(name))
        if self._outputs[-1] == _RESET_NODE:
            self._outputs[-1] = 0
            self._drive.log.process_data.append("reset node")
            self._drive.power_cycle()

    def _copy_inputs(self) -> None:
        self._stale_at = time.monotonic() + self._layout.period
        self._inputs: list[int] = []
        for name in self._input_names:
            raw = round(self._drive.memory.value(name) * self._drive.digits(name))
            self._inputs += self._ordered(pdu.to_words(struct.pack(">I", raw & 0xFFFF_FFFF)))

    def _ordered(self, words: Sequence[int]) -> Sequence[int]:
        return words[::-1] if self._layout.low_word_first else words
