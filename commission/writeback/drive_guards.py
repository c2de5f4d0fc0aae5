"""Guards on the axis, and on whether the drive that answered is the axis's own."""

import math
import re
from collections.abc import Iterator, Mapping

from commission.axis.units import RPM
from commission.drives.profile import Profile
from commission.drives.sample import Snapshot
from commission.sizing.allowances import shortest_ramps
from commission.sizing.check import Verdict
from commission.sizing.design import Design
from commission.store.drives import Identity
from commission.writeback.plan import Refusal

_IDENTIFYING = {
    "converter_type": "type {:.0f}",
    "converter_power_kw": "{:g} kW",
    "converter_current_a": "{:g} A",
    "converter_code": "code {:.0f}",
    "serial_number": "serial number {:.0f}",
    "firmware": "firmware {:.10g}",
}
# Neighbouring sizes differ by 15 % or more; catalogue editions by a few.
_TOLERANCE = 0.05


def identity_of(snapshot: Snapshot) -> Identity:
    values = snapshot.values
    told = [form.format(values[name]) for name, form in _IDENTIFYING.items() if name in values]
    return Identity(snapshot.address, ", ".join(told))


def axis_refusals(design: Design) -> Iterator[Refusal]:
    axis, converter = design.axis, design.parts.converter
    if axis.on_line:
        yield Refusal("axis", "its motor starts on the line, so it has no settings to write.")
    elif axis.converter is None or axis.converter.model is None:
        hint = (
            f' If the one that sizing chose is fitted: model = "{converter.model}"'
            if converter
            else ""
        )
        yield Refusal(
            "axis", f"the axis file must name the converter's model under [converter].{hint}"
        )
    if axis.machine.kind == "hoist":
        if axis.brake is None:
            yield Refusal("axis", "a hoist must name its [brake].")
        if axis.resistor is None and not (converter and converter.regenerates):
            yield Refusal(
                "axis",
                "a hoist must say where its braking energy goes: "
                "give its [resistor], or a converter that feeds back to the line.",
            )
    if failed := [check.id for check in design.checks if check.verdict is Verdict.FAIL]:
        remedy = _ramps_that_hold(design) or "See `commission size`."
        yield Refusal("design", f"the design fails {', '.join(failed)}. {remedy}")


def _ramps_that_hold(design: Design) -> str | None:
    start, stop = (None, None) if design.axis.on_line else shortest_ramps(design)
    if start is None or stop is None:
        return None
    start, stop = (math.ceil(time * 100) / 100 for time in (start, stop))
    return (
        f"The shortest ramps that it can hold are a start of {start:g} s and a stop of {stop:g} s. "
        "Lengthen those in the axis file that are shorter."
    )


def nameplate_refusals(design: Design, profile: Profile, snapshot: Snapshot) -> Iterator[Refusal]:
    converter = design.parts.converter
    if converter and profile.families and converter.family not in profile.families:
        yield Refusal(
            "nameplate",
            f"the axis has a {converter.family} converter, but connects to a {profile.title}.",
        )
        return
    for what, told, stated in _pairs(design, snapshot.values):
        if told is not None and not any(abs(told - one) <= _TOLERANCE * one for one in stated):
            yield Refusal(
                "nameplate",
                f"{what} is {told:g} in the drive and {stated[0]:g} in the axis file. Check the "
                "address and unit number, then the axis file and the drive's motor data.",
            )
    told = snapshot.values.get("converter_type")
    if converter and told is not None and f"{told:.0f}" not in re.findall(r"\d+", converter.model):
        yield Refusal(
            "nameplate",
            f"the drive is a type {told:.0f}, and the axis file names {converter.model}. "
            "Check the address and node number.",
        )


def _pairs(
    design: Design, values: Mapping[str, float]
) -> Iterator[tuple[str, float | None, tuple[float, ...]]]:
    converter, motor = design.parts.converter, design.axis.motor
    if converter:
        if converter.rated_powers:
            powers = tuple(power / 1000 for power in converter.rated_powers)
            yield "the converter's power in kW", values.get("converter_power_kw"), powers
        current = values.get("converter_current_a")
        yield "the converter's current in A", current, (converter.base_current,)
    if motor.rated_current and "motor_current_a" in values:
        together = motor.rated_current * motor.count
        # A drive that does not count its motors may hold either one's current or their sum.
        stated = (together,) if "motor_count" in values else (together, motor.rated_current)
        told = values["motor_current_a"] * values.get("motor_count", 1)
        yield "the motors' rated current in A", told, stated
    yield (
        "the motor's rated speed in rpm",
        values.get("motor_speed_rpm"),
        (motor.rated_speed / RPM,),
    )


def binding_refusals(
    axis: str, drive: Identity, bindings: Mapping[str, Identity]
) -> Iterator[Refusal]:
    advice = "Check the address. If that is meant, as after swapping a unit, add --rebind."
    if bindings.get(axis, drive) != drive:
        yield Refusal(
            "binding", f"this axis is bound to {bindings[axis]}, but {drive} answered. {advice}"
        )
    for other, bound in bindings.items():
        if bound == drive and other != axis:
            yield Refusal("binding", f'{drive} is bound to the axis "{other}". {advice}')


def drive_refusals(profile: Profile, snapshot: Snapshot) -> Iterator[Refusal]:
    """Without these readings no plan can be made."""
    if not profile.settings:
        yield Refusal("drive", "the profile lists no settings, so nothing can be written.")
    needed = {s.name for s in profile.settings.values() if not s.optional}
    needed |= {
        s.reference for s in profile.settings.values() if s.reference and s.name in snapshot.values
    }
    by_cause: dict[str, list[str]] = {}
    for name in sorted(needed):
        if name not in snapshot.values:
            by_cause.setdefault(snapshot.missing.get(name, "it is not known"), []).append(name)
        elif name not in profile.settings and not snapshot.values[name]:
            by_cause.setdefault("it gives 0, which nothing can refer to", []).append(name)
    for cause, names in by_cause.items():
        yield Refusal("drive", f"{', '.join(names)} cannot be read: {cause}. Use the keypad.")
