"""The G120's holding registers. An address is the printed register less 40001."""

from typing import NamedTuple

from simulators.control.tuning import Command
from simulators.drives.drive import Drive
from simulators.drives.g120 import tunnel
from simulators.drives.g120.jobs import ERROR_NUMBERS
from simulators.drives.parameters import Reason, Refusal
from simulators.modbus import pdu
from simulators.modbus.pdu import Access, Code, ModbusError
from simulators.units import RPM

_FUNCTIONS = (pdu.READ_HOLDING, pdu.WRITE_ONE, pdu.WRITE_MANY)
_CONTROL_WORD, _SETPOINT, _STATUS_WORD, _ACTUAL_VALUE = _PROCESS_DATA = 99, 100, 109, 110
_PARAMETER_ERROR = 498
_TERMINALS = frozenset((219, 220, *range(239, 245), 259, 260))
_FIRST_FIRMWARE_WITH_TUNNEL = 4_700_000
_ON, _NO_COAST, _NO_QUICK_STOP, _PULSES, _ACKNOWLEDGE = 0x1, 0x2, 0x4, 0x8, 0x80
_SETPOINT_ENABLED, _BUS_CONTROL, _REVERSE = 0x70, 0x400, 0x800


class _Register(NamedTuple):
    parameter: str
    scale: float = 1
    lowest: int = 0
    highest: int = 32767
    element: int = 0


_REGISTERS = {
    **{199 + output: _Register(f"p073{output}", highest=1) for output in range(4)},
    299: _Register("r0200"),
    300: _Register("r0018", 1e-4),
    319: _Register("r0206", 100),
    320: _Register("p0640", 10, 100, 4000),
    321: _Register("p1120", 100, 0, 65000),
    322: _Register("p1121", 100, 0, 65000),
    323: _Register("p2000", 1, 6),
    339: _Register("r0020", 1, -16250, 16250),
    340: _Register("r0022", 1, -16250, 16250),
    341: _Register("r0024", 100, -32768),
    342: _Register("r0025"),
    343: _Register("r0026"),
    344: _Register("r0027", 100, 0, 16383),
    345: _Register("r0031", 100, -32500, 32500),
    346: _Register("r0032", 100),
    347: _Register("r0039"),
    348: _Register("r0807"),
    **{399 + element: _Register("r0947", element=element) for element in range(8)},
    407: _Register("r2110"),
    408: _Register("r2132"),
}
_DEFINED = frozenset((*_REGISTERS, *_PROCESS_DATA, *_TERMINALS, _PARAMETER_ERROR))


class Registers:
    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._tunnel = tunnel.Tunnel(drive)
        self._held = {_CONTROL_WORD: 0, _SETPOINT: 0, _PARAMETER_ERROR: 0}

    def answer(self, request: bytes) -> bytes:
        access = pdu.parse(request, _FUNCTIONS)
        addresses = access.read or access.written
        if self._in_tunnel(addresses):
            if access.read:
                return access.reply(self._tunnel.read(addresses))
            self._tunnel.write(addresses, access.words)
            return access.reply()
        if not _DEFINED.issuperset(addresses):
            raise ModbusError(Code.ADDRESS)
        if addresses.start in _PROCESS_DATA:
            verb = "read" if access.read else "write"
            self._drive.touch_process_data(f"{verb} {40001 + addresses.start}")
        if access.read:
            return access.reply([self._read(address) for address in addresses])
        self._write(access)
        return access.reply()

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        access = pdu.parse(request, _FUNCTIONS)
        if access.written and self._in_tunnel(access.written):
            return self._tunnel.writes_in(access.written, access.words)
        return tuple(_REGISTERS[at].parameter for at in access.written if at in _REGISTERS)

    def _in_tunnel(self, addresses: range) -> bool:
        return (
            addresses[0] in tunnel.ADDRESSES
            and addresses[-1] in tunnel.ADDRESSES
            and self._drive.memory.value("r0018") >= _FIRST_FIRMWARE_WITH_TUNNEL
        )

    def _read(self, address: int) -> int:
        value = self._drive.memory.value
        if register := _REGISTERS.get(address):
            raw = value(register.parameter, register.element) * register.scale
            return pdu.to_word(raw, min(register.lowest, 0), register.highest)
        if address == _STATUS_WORD:
            return round(value("r0052"))
        if address == _ACTUAL_VALUE:
            return pdu.to_word(0x4000 * value("r0021") / value("p2000"))
        return self._held.get(address, 0)

    def _write(self, access: Access) -> None:
        address = access.written.start
        if address in (_CONTROL_WORD, _SETPOINT):
            self._control(dict(zip(access.written, access.words, strict=True)))
        elif access.function == pdu.WRITE_MANY:
            # The manuals show function 16 for the tunnel alone.
            raise ModbusError(Code.ADDRESS)
        elif register := _REGISTERS.get(address):
            self._write_parameter(register, access.words[0])
        else:
            raise ModbusError(Code.FAILURE)

    def _write_parameter(self, register: _Register, word: int) -> None:
        """A bad value is echoed like a good one, and shows only in 40499."""
        try:
            if register.parameter.startswith("p") and not (
                register.lowest <= word <= register.highest
            ):
                raise Refusal(Reason.NOT_ALLOWED)
            self._drive.write(register.parameter, 0, word / register.scale)
            self._held[_PARAMETER_ERROR] = 0
        except Refusal as refusal:
            self._held[_PARAMETER_ERROR] = ERROR_NUMBERS[refusal.reason]
            wrong_value = refusal.reason in (Reason.NOT_ALLOWED, Reason.BEYOND_POWER_UNIT)
            if not wrong_value:
                raise ModbusError(Code.FAILURE) from refusal

    def _control(self, words: dict[int, int]) -> None:
        before = self._held[_CONTROL_WORD]
        self._held |= words
        control, drive = self._held[_CONTROL_WORD], self._drive
        if not control & _BUS_CONTROL:
            return
        if control & ~before & _ACKNOWLEDGE:
            drive.acknowledge()
        if ~control & (_NO_COAST | _PULSES):
            drive.inverter.pulses = False
        speed = pdu.signed(self._held[_SETPOINT]) / 0x4000 * drive.get("p2000") * RPM
        drive.bus_command = Command(
            on=not ~control & (_ON | _NO_COAST | _NO_QUICK_STOP | _PULSES),
            speed=0.0 if ~control & _SETPOINT_ENABLED else -speed if control & _REVERSE else speed,
            quick_stop=not control & _NO_QUICK_STOP,
        )
