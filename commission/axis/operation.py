"""The tables on how an axis is run: its site, its start on the line, and its brake."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import StrictBool

from commission.axis import fields, units
from commission.axis.fields import Capitals, Fault, Table, Word, quantity, quantity_between


class Site(Table):
    ambient: Annotated[float, quantity_between(units.TEMPERATURE, "-60 °C", "150 °C")] | None = None
    altitude: Annotated[float, quantity_between(units.LENGTH, "-500 m", "9000 m")] = 0.0
    hours_per_day: Annotated[float, fields.number(0.01, 24)] | None = None
    days_per_year: Annotated[float, fields.number(1, 366)] | None = None


class Start(Table):
    method: Annotated[Literal["direct", "star delta", "soft starter", "converter"], Word]
    voltage: Annotated[float, fields.number(0.5, 1.1)] = 1.0
    changeover: Annotated[float, fields.number(0.3, 1)] = 0.85
    initial_voltage: Annotated[float, fields.number(0.2, 1)] = 0.4
    ramp: fields.Time | None = None
    current_limit: fields.Current | None = None
    time_limit: fields.Time | None = None
    max_acceleration: Annotated[float, quantity(units.ACCELERATION)] | None = None
    trip_class: Annotated[Literal["10A", "10", "20", "30"], Capitals] | None = None
    load_factor: fields.Factor | None = None
    reversal_braking: StrictBool = False

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if fields.plain_word(given.get("method")) == "soft starter" and "ramp" not in given:
            yield ("ramp",), "missing; a soft starter needs the time of its voltage ramp"


class Brake(Table):
    """Each motor's own, on the motor shaft."""

    torque: fields.Torque
    inertia: fields.Inertia = 0.0
    delay: fields.Delay | None = None
    use: Annotated[Literal["holding", "service"], Word] | None = None
    stop_time: fields.Time | None = None
    stop_distance: fields.Length | None = None
    deceleration: Annotated[float, quantity(units.ACCELERATION)] | None = None
    accuracy: fields.Length | None = None
    max_speed: fields.Rotation | None = None
    max_energy: fields.Energy | None = None
    max_energy_per_hour: fields.Energy | None = None
    energy_to_adjust: fields.Energy | None = None
    energy_to_replace: fields.Energy | None = None
    service_life: fields.Time | None = None
