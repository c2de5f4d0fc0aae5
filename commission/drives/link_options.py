"""What an axis file says under [connection] of one installation: nodes, maps and status bits."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from commission.drives.points import Bit, DataType, Entry, Factor, Point
from commission.drives.profile import ChannelName, Profile, WordOrder
from commission.errors import InputError
from commission.fieldbus.opcua.names import parse_node
from commission.importers.validation import capped, did_you_mean, validate

Register = Annotated[int, Field(ge=0)]


def _short_for(key: str) -> BeforeValidator:
    """A table with one key may be written as that key's value."""
    return BeforeValidator(lambda data: data if isinstance(data, dict) else {key: data})


def _number_or_name(value: object) -> object:
    if isinstance(value, bool) or not (
        isinstance(value, str) or (isinstance(value, int | float) and 0 < value < 1e12)
    ):
        raise ValueError('must be a number above 0, or the name of a parameter such as "p2000"')
    return value


class Node(Entry):
    """In the unit of the profile's entry, unless it says otherwise."""

    node: str
    write: str | None = None
    """The node from which the PLC passes a new value on to the drive."""
    type: Literal["s16", "s32"] | None = None
    """For a signed number that the PLC keeps in a WORD or DWORD."""
    scale: Factor | None = None
    reference: Annotated[float | str, BeforeValidator(_number_or_name)] | None = None
    """It is a telegram word, and this is its 100 %."""


class Job(Entry):
    """The nodes of a PLC block that passes one parameter at a time to the drive."""

    start: str
    write: str
    save: str | None = None
    number: str
    index: str
    value: str
    busy: str | None = None
    done: str
    error: str
    error_number: str | None = None
    fixed: dict[str, float] = Field(default_factory=dict)
    """Nodes that are given a value before each job, such as the count or the axis number."""
    raw: bool = False
    """Values are as on the drive's bus, and not as on its keypad."""
    errors: ChannelName = "ds47"
    """Whose error numbers it gives."""

    def nodes(self) -> dict[str, str]:
        return {key: value for key, value in self if isinstance(value, str) and key != "errors"}


class Mapped(Entry):
    address: Register = Field(alias="register")
    type: DataType = "s32"
    scale: Factor | None = None


class Status(Entry):
    address: Register = Field(alias="register")
    ok: int = 0


class Gateway(Entry):
    """A gateway that copies parameters to and from registers."""

    address_base: Register = 0
    word_order: WordOrder = "high-first"
    input_table: Literal["holding", "input"] = "input"
    inputs: dict[str, Annotated[Mapped, _short_for("register")]]
    outputs: dict[str, Annotated[Mapped, _short_for("register")]] = Field(default_factory=dict)
    status: Annotated[Status, _short_for("register")] | None = None
    """The input that tells whether the gateway hears the drive."""


class Pulses(Entry):
    """A bit that is set while the output stage is on."""

    address: Register | None = Field(None, alias="register")
    node: str | None = None
    bit: Bit = 0

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if self.address is None and self.node is None:
            raise ValueError("give its register or its node")
        return self


class LinkOptions(Entry):
    # Read elsewhere. They stand here so that a misspelt one is recognised.
    profile: str | None = None
    url: str | None = None

    pulses_on: Pulses | None = None
    gateway: Gateway | None = None
    namespace: str | None = None
    nodes: dict[str, Annotated[Node, _short_for("node")]] = Field(default_factory=dict)
    heartbeat: str | None = None
    job: Job | None = None

    def qualified(self, node: str) -> str:
        """With the namespace, where the name has none of its own."""
        if self.namespace is None or re.match(r"/|nsu?=", node):
            return node
        identifier = node if re.match(r"[isgb]=", node) else f"s={node}"
        return f"nsu={self.namespace.replace(';', '%3B')};{identifier}"


class _File(Entry):
    connection: LinkOptions


def entry_named(profile: Profile, name: str) -> Point | None:
    """By its key in the profile or by what the keypad calls it, in any case."""
    points = [point for _, point in profile.keyed()]
    by_key = (point for point in points if point.name.lower() == name.lower())
    by_title = (point for point in points if point.title.lower() == name.lower())
    return next(by_key, None) or next(by_title, None)


def read_options(profile: Profile, written: Mapping[str, Any], source: str) -> LinkOptions:
    options = validate(_File, {"connection": dict(written)}, source).connection
    faults = [*_node_faults(profile, options), *_pulse_faults(profile, options.pulses_on)]
    if options.gateway:
        faults += _gateway_faults(profile, options.gateway)
    if faults:
        raise InputError(*capped([f"{source}: connection.{key}: {text}" for key, text in faults]))
    return options


def _name_faults(
    profile: Profile, key: str, table: Mapping[str, object], *, signals: bool
) -> Iterator[tuple[str, str]]:
    named: dict[str, str] = {}
    for name in table:
        point = entry_named(profile, name)
        if point is None:
            known = [word for _, each in profile.keyed() for word in (each.name, each.title)]
            yield f"{key}.{name}", f"not in the profile; {did_you_mean(name, dict.fromkeys(known))}"
        elif named.setdefault(point.name, name) != name:
            yield f"{key}.{name}", f"is the same as {named[point.name]}; keep one."
    speed = "speed_rpm" if "speed_rpm" in profile.signals else "frequency_hz"
    for needed in (speed, "current_a") if signals else ():
        if needed not in named:
            yield f"{key}.{needed}", "missing; add it."


def _node_faults(profile: Profile, options: LinkOptions) -> Iterator[tuple[str, str]]:
    yield from _name_faults(profile, "nodes", options.nodes, signals=bool(options.nodes))
    used = [("heartbeat", options.heartbeat)]
    used.append(("pulses_on.node", options.pulses_on.node if options.pulses_on else None))
    for name, node in options.nodes.items():
        used += [(f"nodes.{name}", node.node), (f"nodes.{name}.write", node.write)]
        point = entry_named(profile, name)
        if point and node.write and point.name not in profile.settings:
            yield f"nodes.{name}.write", "only the profile's settings can be written."
        if point and node.reference is not None and point.name not in profile.signals:
            yield f"nodes.{name}.reference", "only a signal can be a telegram word."
        if isinstance(node.reference, str) and node.reference not in profile.points:
            advice = did_you_mean(node.reference, profile.points)
            yield f"nodes.{name}.reference", f"not in the profile; {advice}"
    if options.job:
        used += [(f"job.{key}", node) for key, node in options.job.nodes().items()]
        used += [("job.fixed", node) for node in options.job.fixed]
        nodes = [*options.job.nodes().values(), *options.job.fixed]
        if len(set(map(options.qualified, nodes))) < len(nodes):
            yield "job", "names one node twice."
    for key, text in used:
        try:
            if text is not None:
                parse_node(options.qualified(text))
        except InputError as error:
            yield key, str(error)


def _pulse_faults(profile: Profile, pulses: Pulses | None) -> Iterator[tuple[str, str]]:
    if pulses is None or pulses.address is None:
        return
    if pulses.address in profile.modbus.process_data:
        yield "pulses_on.register", "is process data, which feeds the drive's watchdog."
    if not 0 <= pulses.address - profile.modbus.address_base <= 0xFFFF:
        yield "pulses_on.register", f"the registers count from {profile.modbus.address_base}."
    if pulses.bit > 15:
        yield "pulses_on.bit", "a register has the bits 0 to 15."


def _gateway_faults(profile: Profile, gateway: Gateway) -> Iterator[tuple[str, str]]:
    yield from _name_faults(profile, "gateway.inputs", gateway.inputs, signals=True)
    yield from _name_faults(profile, "gateway.outputs", gateway.outputs, signals=False)
    readable = [entry_named(profile, name) for name in gateway.inputs]
    for name in gateway.outputs:
        point = entry_named(profile, name)
        if point and point.name not in profile.settings:
            yield f"gateway.outputs.{name}", "only the profile's settings can be written."
        elif point and point not in readable:
            text = "map it as an input too: an output reads back the gateway's copy."
            yield f"gateway.outputs.{name}", text
    places = [(f"inputs.{n}", gateway.input_table, at) for n, at in gateway.inputs.items()]
    places += [(f"outputs.{name}", "holding", at) for name, at in gateway.outputs.items()]
    if gateway.status:
        word = Mapped(register=gateway.status.address, type="u16")
        places.append(("status", gateway.input_table, word))
    taken: dict[tuple[str, int], str] = {}
    for key, table, place in places:
        registers = range(place.address, place.address + (2 if "32" in place.type else 1))
        if not all(0 <= number - gateway.address_base <= 0xFFFF for number in registers):
            yield f"gateway.{key}", f"register {place.address} does not fit address_base."
        for other in {taken.setdefault((table, number), key) for number in registers} - {key}:
            yield f"gateway.{key}", f"overlaps {other}. A 32-bit value takes two registers."
