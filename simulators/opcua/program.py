"""The PLC's data blocks, and what one scan does with them."""

from contextlib import suppress
from functools import partial

from simulators.drives.drive import Drive
from simulators.drives.parameters import Change, Refusal
from simulators.modbus.pdu import to_word
from simulators.opcua.job_block import JobBlock
from simulators.opcua.tags import Tag


class Program:
    """A write changes the PLC's memory alone. The drive hears of it at the next scan."""

    def __init__(self, drive: Drive) -> None:
        self.reaches_drive = True
        """If not, what comes from the drive has bad quality, and jobs fail."""
        self.stopped = False
        """A stopped PLC still serves its last values, with good quality."""
        self.jobs = JobBlock(drive)
        self._drive = drive
        self._heartbeat = Tag(("Drive", "Heartbeat"), "UInt32")
        self._written: list[Tag] = []
        self.tags = [
            *self._signals(),
            self._heartbeat,
            *self._telegram(),
            *self._parameters(),
            *self.jobs.tags,
        ]

    def would_write(self, pending: dict[Tag, float]) -> tuple[str, ...]:
        """The parameters that are changed if the tags are given these values."""
        direct = (tag.path[1] for tag in pending if tag.path[0] == "Set")
        return (*direct, *self.jobs.would_write(pending))

    def write(self, tag: Tag, value: float, faults: frozenset[str]) -> None:
        tag.value, tag.faults = value, faults
        if tag.path[0] == "Set" and tag not in self._written:
            self._written.append(tag)
        elif tag.path[0] == "Telegram":
            self._drive.log.process_data.append(f"write {tag.path[1]}")

    def refresh(self, tag: Tag) -> None:
        if tag.source is not None and not self.stopped:
            tag.value = tag.source()

    def scan(self) -> None:
        if self.stopped:
            return
        self._heartbeat.value = (self._heartbeat.value + 1) % 2**32
        written, self._written = self._written, []
        for tag in written if self.reaches_drive else ():
            with suppress(Refusal), self._drive.sabotaged(tag.faults):
                self._drive.write(tag.path[1], 0, tag.value)
        self.jobs.scan(reaches_drive=self.reaches_drive)

    def _signals(self) -> list[Tag]:
        drive, readings, inverter = self._drive, self._drive.readings, self._drive.inverter
        return [
            Tag(("Drive", "Speed"), "Float", readings.speed_rpm),
            Tag(("Drive", "Current"), "Float", readings.current_a),
            Tag(("Drive", "Torque"), "Float", readings.torque_nm),
            Tag(("Drive", "DcLink"), "Float", lambda: inverter.dc_link.voltage),
            Tag(("Drive", "Running"), "Boolean", lambda: inverter.pulses),
            Tag(("Drive", "Fault"), "Boolean", lambda: bool(inverter.trip)),
            Tag(("Drive", "FaultNumber"), "UInt16", lambda: drive.fault_number),
            Tag(("Drive", "StatusWord"), "UInt16", lambda: drive.status_word),
        ]

    def _telegram(self) -> list[Tag]:
        drive, readings = self._drive, self._drive.readings

        def word(value: float, reference: float) -> int:
            return to_word(0x4000 * value / reference) if reference else 0

        sources = {
            "ZSW1": lambda: drive.status_word,
            "NIST_A": lambda: word(readings.speed_rpm(), drive.references.speed),
            "IAIST": lambda: word(readings.current_a(), drive.references.current),
            "MIST": lambda: word(readings.torque_nm(), drive.references.torque),
        }
        return [
            *(Tag(("Telegram", name), "UInt16", source) for name, source in sources.items()),
            *(Tag(("Telegram", name), "UInt16", writable=True) for name in ("STW1", "NSOLL_A")),
        ]

    def _parameters(self) -> list[Tag]:
        tags = []
        for name, parameter in self._drive.memory.table.items():
            if name not in self._drive.memory.lacking:
                tags.append(Tag(("Actual", name), "Float", partial(self._drive.held, name)))
                if parameter.change is not Change.NEVER:
                    tags.append(Tag(("Set", name), "Float", None, True, self._drive.held(name)))
        return tags
