"""A drive behind a gateway that copies its parameters to and from registers."""

from collections.abc import Mapping, Sequence

from commission.drives import fitting
from commission.drives.backend import Feed, Measured, Range
from commission.drives.errors import ParameterMissing, Stale
from commission.drives.link_options import Gateway, Mapped, entry_named
from commission.drives.points import Point, Signal
from commission.drives.profile import Modbus, Profile
from commission.drives.registers import Registers, width
from commission.fieldbus.modbus.unit import Table, Unit

_RESENDS = (
    "The gateway keeps its own copy of each value. If it sends its outputs when it starts, it "
    "writes zeros or old values to the drive. Set it to send only what has just been written."
)


class MappedGateway:
    """Reads only inputs, because an output shows the gateway's copy and not the drive's value."""

    def __init__(self, profile: Profile, unit: Unit, gateway: Gateway) -> None:
        self._inputs = _placed(profile, gateway.inputs, gateway.input_table)
        self._outputs = _placed(profile, gateway.outputs, "holding")
        self._status: list[Point] = []
        self._ok = gateway.status.ok if gateway.status else None
        if gateway.status:
            word = Point(
                name="gateway.status",
                register=gateway.status.address,
                table=gateway.input_table,
                source="the axis file",
                confidence="documented",
            )
            self._status.append(word)
        modbus = Modbus(
            address_base=gateway.address_base, word_order=gateway.word_order, write_function=16
        )
        known = [(p.table, p.address or 0, width(p)) for p in self._inputs.values()]
        self._registers = Registers(unit, modbus, known)
        self.profile = self._fitted(profile)
        self.drive = f"register {self._inputs['current_a'].address}"
        """Tells it from the gateway's other drives."""

    async def read(self, point: Point) -> float:
        if point.name not in self._inputs:
            raise ParameterMissing("the gateway's map has no input for it")
        return (await self.read_signals([point]))[1][point.name]

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        if point.name not in self._outputs:
            raise ParameterMissing("the gateway's map has no output for it")
        await self._registers.write(self._outputs[point.name], value, persist=False)

    async def range_of(self, point: Point) -> Range | None:
        output = self._outputs.get(point.name)
        return await self._registers.range_of(output) if output else None

    async def read_signals(self, signals: Sequence[Point]) -> Measured:
        wanted = [*(self._inputs[signal.name] for signal in signals), *self._status]
        time, values = await self._registers.read_many(wanted)
        if (status := values.pop("gateway.status", None)) != self._ok:
            raise Stale(
                f"The gateway does not hear the drive (status {status:g}), and answers from its "
                "cache. Check the drive's power and the bus behind the gateway."
            )
        return time, values

    def feed(self, signals: Sequence[Signal], interval: float) -> Feed | None:
        return None

    async def is_live(self) -> bool:
        return True

    def _fitted(self, profile: Profile) -> Profile:
        plain = {"clips_at": None, "fallback": None}
        signals = [s.model_copy(update=plain) for s in profile.signals.values()]
        profile = fitting.with_signals(profile, (s for s in signals if s.name in self._inputs))
        profile = fitting.with_reach(profile, self._inputs, self._outputs, "[connection.gateway]")
        # Such a gateway passes no refusal on, so a save could not be told from one that failed.
        return fitting.with_note(profile, _RESENDS).replacing(save=None)


def _placed(profile: Profile, places: Mapping[str, Mapped], table: Table) -> dict[str, Point]:
    points = {}
    for name, place in places.items():
        point = entry_named(profile, name)
        assert point is not None
        moved = {"address": place.address, "parameter": None, "table": table, "optional": False}
        points[point.name] = point.model_copy(
            update={**moved, "type": place.type, "scale": place.scale or point.scale}
        )
    return points
