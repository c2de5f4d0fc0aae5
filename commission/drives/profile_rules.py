"""What must hold between the entries of a profile."""

from collections.abc import Iterator

from commission.drives.points import Command, Point, Role, Setting
from commission.drives.profile import AXIS_READINGS, Profile
from commission.importers.validation import did_you_mean

Fault = tuple[str, str]
"""A key, and what is wrong with it."""

_CHANNEL_REGISTERS = {"ds47": 122, "movilink": 4}
# What a percentage or a ramp time may refer to.
_REFERENCE_UNITS = {Role.CURRENT_LIMIT: ("A",), Role.TORQUE_LIMIT: ("Nm", "A")}
_SPEED_UNITS = ("rpm", "Hz")


def faults_of(profile: Profile) -> Iterator[Fault]:
    yield from _gaps(profile)
    yield from _link_faults(profile)
    yield from _unknown_names(profile)
    yield from _unfit_references(profile)
    yield from _clashes(profile)
    for key, point in profile.keyed():
        for place in filter(None, (point, point.at_fallback())):
            if fault := misplacement(profile, place):
                yield key, fault


def _gaps(profile: Profile) -> Iterator[Fault]:
    signals = profile.signals
    speed = signals.get("speed_rpm") or signals.get("frequency_hz")
    if "current_a" not in signals:
        yield "signals.current_a", "missing; add it"
    if speed is None:
        yield "signals.speed_rpm", "missing; add it, or frequency_hz"
    for signal in filter(None, (speed, signals.get("current_a"))):
        if signal.slow or signal.optional:
            yield f"signals.{signal.name}", "every sample needs it, so it is not slow or optional"
    if profile.settings and not (profile.pulses_off and all(profile.pulses_off)):
        yield "pulses_off", "missing, and nothing is written unless the pulses are off"


def _link_faults(profile: Profile) -> Iterator[Fault]:
    modbus = profile.modbus
    if length := _CHANNEL_REGISTERS.get(modbus.channel or ""):
        if modbus.channel_register is None:
            yield "modbus.channel_register", "missing; add it"
        elif not 0 <= modbus.channel_register - modbus.address_base <= 0x10000 - length:
            yield "modbus.channel_register", "does not fit modbus.address_base"
    if modbus.read_from is not None:
        taken_in = range(modbus.read_from, modbus.read_from + 64)
        if modbus.read_from < modbus.address_base or set(taken_in) & set(modbus.process_data):
            yield "modbus.read_from", "lies below modbus.address_base, or takes in process data"
    for first, last in modbus.blocks:
        if not 0 <= first - modbus.address_base <= last - modbus.address_base <= 0xFFFF:
            yield "modbus.blocks", f"{first} to {last} is no range of this drive's registers"
        elif any(first <= register <= last for register in modbus.process_data):
            yield "modbus.blocks", f"{first} to {last} takes in process data"
    if profile.save == "write-again" and (
        modbus.channel != "movilink"
        or any(s.address is not None for s in profile.settings.values())
    ):
        yield "save", "only the MOVILINK channel saves by writing again; give the save command"


def _unknown_names(profile: Profile) -> Iterator[Fault]:
    own = [(key, getattr(profile, key)) for key in ("data_set", "heartbeat", "quick_stop")]
    own += [("pulses_off", test.reading) for way in profile.pulses_off for test in way]
    any_kind = [(f"signals.{s.name}.reference", s.reference) for s in profile.signals.values()]
    unread = [name for name, point in profile.readings.items() if point.on_demand]
    in_snapshot = [n for n in profile.points if n not in profile.signals and n not in unread]
    planned, skipped = [], []
    for setting in profile.settings.values():
        planned.append((f"settings.{setting.name}.reference", setting.reference))
        planned.append((f"settings.{setting.name}.ceiling", setting.ceiling))
    for number, condition in enumerate(profile.conditions, 1):
        planned += [(f"conditions[{number}].when", test.reading) for test in condition.when]
        skipped += [(f"conditions[{number}].skips", name) for name in condition.skips]
    for used, known in (
        (own, [*profile.points]),
        (any_kind, [*profile.points, *AXIS_READINGS]),
        (planned, [*in_snapshot, *AXIS_READINGS]),
        (skipped, [*profile.settings]),
    ):
        for key, name in used:
            if name is not None and name not in known:
                yield key, f'"{name}" is not known here; {did_you_mean(name, known).rstrip(".")}'


def _unfit_references(profile: Profile) -> Iterator[Fault]:
    for setting in profile.settings.values():
        name = setting.reference
        if name is None or setting.unit not in ("s", "%"):
            continue
        if name in (*profile.points, *AXIS_READINGS) and name not in profile.signals:
            wanted = _REFERENCE_UNITS.get(setting.role, _SPEED_UNITS)
            if profile.unit_of(name) not in wanted or (
                setting.unit == "s" and name not in profile.points
            ):
                text = f"{name} must have the unit {' or '.join(wanted)}"
                yield f"settings.{setting.name}.reference", text
    quick_stop = profile.points.get(profile.quick_stop or "")
    if quick_stop and quick_stop.unit != "rpm/s":
        yield "quick_stop", f"{quick_stop.name} must have the unit rpm/s"


def _clashes(profile: Profile) -> Iterator[Fault]:
    names: dict[str, str] = {}
    written: dict[object, str] = {}
    for key, point in profile.keyed():
        if names.setdefault(point.name, key) != key:
            yield key, f"{names[point.name]} has the same name"
        if isinstance(point, Setting | Command):
            places: list[object] = [*_registers(point)] or [(point.parameter, point.index)]
            other = next((written[place] for place in places if place in written), None)
            # Many drives have one command register, with a value for each command.
            if other and other.startswith("settings."):
                yield key, f"{other} is at the same place"
            written |= dict.fromkeys(places, key)


def misplacement(profile: Profile, point: Point) -> str | None:
    modbus = profile.modbus
    if point.parameter is not None:
        if modbus.channel is None:
            return "a parameter needs modbus.channel"
        if modbus.channel != "ds47" and (point.index > 0xFF or point.per_data_set):
            return "this channel takes a fixed index up to 255"
        if modbus.objects_down_from is not None and point.parameter > modbus.objects_down_from:
            return "the parameter is above modbus.objects_down_from"
        return None
    registers = _registers(point)
    if not all(0 <= number - modbus.address_base <= 0xFFFF for number in registers):
        return f"register {point.address} does not fit modbus.address_base"
    if point.table == "holding" and set(registers) & set(modbus.process_data):
        return f"register {point.address} is process data, which is never touched"
    if isinstance(point, Setting | Command) and point.table == "input":
        return "an input register cannot be written"
    if isinstance(point, Setting | Command) and len(registers) > 1 and modbus.write_function != 16:
        # Two writes of one word each would leave a wild value in between.
        return "32 bits need modbus.write_function = 16"
    return None


def _registers(point: Point) -> range:
    if point.address is None:
        return range(0)
    return range(point.address, point.address + (2 if "32" in point.type else 1))
