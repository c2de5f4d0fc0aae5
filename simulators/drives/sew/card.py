"""What SEW's fieldbus cards and gateways share: the Modbus/TCP register map."""

from abc import abstractmethod

from simulators.drives.drive import Drive
from simulators.drives.parameters import Refusal
from simulators.drives.sew.movilink import Movilink
from simulators.modbus import pdu
from simulators.modbus.pdu import Access, Code, ModbusError

MOST_CONNECTIONS = 8
_FUNCTIONS = (pdu.READ_HOLDING, pdu.WRITE_MANY, pdu.READ_WRITE)
_WORDS = 10
_PROCESS_DATA = range(4, 4 + _WORDS)
_SETPOINTS = range(0x104, 0x104 + _WORDS)
_CHANNEL = range(0x200, 0x204)
_TIMEOUT = range(0x219E, 0x219F)
_IDENTIFY = bytes([pdu.ENCAPSULATED, 0x0E])
_OBJECTS_BY_CODE = {1: 3, 2: 6}


class SewDrive(Drive):
    """All connections share one channel buffer, which is the worse of the two possibilities."""

    SAVES_SINGLY = True
    CARD: str

    def answer(self, request: bytes, client: object) -> bytes:
        if request.startswith(_IDENTIFY):
            return self._identification(request)
        access = pdu.parse(request, _FUNCTIONS)
        if access.function == pdu.READ_WRITE and access.read != access.written:
            raise ModbusError(Code.ADDRESS)
        if access.written:
            self._write_registers(access, client)
        return access.reply(self._read_registers(access.read) if access.read else ())

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        access = pdu.parse(request, _FUNCTIONS)
        if access.written == _CHANNEL:
            return self._movilink.written_by(pdu.to_bytes(access.words))
        return ()

    def parameter_at(self, number: int, subindex: int) -> tuple[str, int]:
        return self._movilink.find(number, subindex).name, 0

    def power_cycle(self) -> None:
        super().power_cycle()
        self._start_card()

    @abstractmethod
    def _actual_values(self) -> list[int]: ...

    @abstractmethod
    def _obey(self, setpoints: list[int]) -> None: ...

    def _start_card(self) -> None:
        self._movilink = Movilink(self, self.memory.table.values())
        self._buffer = bytes(8)
        self._setpoints = [0] * _WORDS
        self._controller: object = None

    def _read_registers(self, addresses: range) -> list[int]:
        if addresses == _CHANNEL:
            return list(pdu.to_words(self._buffer))
        if addresses == _TIMEOUT:
            return [pdu.to_word(1000 * self.read(self._timeout_parameter()), 0, 0xFFFF)]
        if _begins(_PROCESS_DATA, addresses):
            return [*self._actual_values(), *[0] * _WORDS][: len(addresses)]
        if _begins(_SETPOINTS, addresses):
            return self._setpoints[: len(addresses)]
        raise ModbusError(Code.ADDRESS)

    def _write_registers(self, access: Access, client: object) -> None:
        if access.written == _CHANNEL:
            self._buffer = self._movilink.carry_out(pdu.to_bytes(access.words))
        elif access.written == _TIMEOUT:
            try:
                self.write(self._timeout_parameter(), 0, access.words[0] / 1000, save=True)
            except Refusal as refusal:
                raise ModbusError(Code.FAILURE) from refusal
        elif not _begins(_PROCESS_DATA, access.written):
            raise ModbusError(Code.ADDRESS)
        elif self._controller not in (None, client):
            raise ModbusError(Code.BUSY)
        else:
            self._controller = client
            self.touch_process_data("write offset 4")
            self._setpoints[: len(access.words)] = access.words
            self._obey(self._setpoints)

    def _timeout_parameter(self) -> str:
        try:
            return self._movilink.find(_TIMEOUT.start, 0).name
        except Refusal as refusal:
            raise ModbusError(Code.ADDRESS) from refusal

    def _identification(self, request: bytes) -> bytes:
        if len(request) != 4 or request[2] not in _OBJECTS_BY_CODE:
            raise ModbusError(Code.VALUE)
        if request[3]:
            raise ModbusError(Code.ADDRESS)
        texts = ("SEW-EURODRIVE", f"SEW {self.CARD}", "simulated", "", self.CARD, self.CARD)
        objects = [
            bytes([number, len(text)]) + text.encode()
            for number, text in enumerate(texts[: _OBJECTS_BY_CODE[request[2]]])
        ]
        return request[:3] + bytes([2, 0, 0, len(objects)]) + b"".join(objects)


def _begins(table: range, addresses: range) -> bool:
    return addresses.start == table.start and addresses.stop <= table.stop
