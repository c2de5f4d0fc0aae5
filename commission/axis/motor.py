"""The `[motor]` table, which is also a row of a motor catalogue."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from commission.axis import fields, units
from commission.axis.fields import Fault, Word, derived, needs
from commission.axis.parts import Listed

ASSUMED_POWER_FACTOR = 0.8
DutyType = Literal["S1", "S2", "S3", "S4", "S5", "S6", "S7", "S8", "S9", "S10"]


def _hertz(value: object) -> str:
    return f"{fields.read_quantity(value, units.FREQUENCY)[0]:g} Hz"


class Motor(Listed):
    """One motor's nameplate. Currents are rms. Ratings are NaN while it is still to be chosen."""

    kind: Annotated[Literal["induction", "asynchronous servo", "synchronous"], Word] = "induction"
    count: fields.Count = 1
    rated_speed: Annotated[
        float, fields.quantity_between(units.ROTATION, "5 rpm", "100000 rpm")
    ] = math.nan
    rated_power: fields.Power = math.nan
    """Worked out from the torque if the file leaves it out, and the other way round."""
    rated_torque: fields.Torque = math.nan
    rated_current: fields.Current | None = None
    power_factor: fields.Efficiency | None = None
    no_load_current: Annotated[float, fields.quantity(units.CURRENT, zero=True)] | None = None
    """As written, else IN sin φ, and 0 for a synchronous motor. None without a rated current."""
    efficiency: fields.Efficiency | None = None
    inertia: fields.Inertia = 0.0
    extra_inertia: fields.Inertia = 0.0
    breakdown_ratio: Annotated[float, fields.number(1, 10)] | None = None
    peak_torque: fields.Torque | None = None
    max_speed: fields.Rotation | None = None
    cooling: Annotated[Literal["self", "forced"], Word] = "self"
    characteristic: Annotated[Literal["50 Hz", "87 Hz"], BeforeValidator(_hertz)] = "50 Hz"
    thermal_curve: fields.TorqueCurve | None = None
    peak_curve: fields.TorqueCurve | None = None
    utilisation: Annotated[Literal["B", "F"], fields.Capitals] = "F"
    service_factor: Annotated[float, fields.number(1, 1.5)] = 1.0
    derating: fields.Factor | None = None
    duty: Annotated[DutyType, fields.Capitals] | None = None
    max_inertia_ratio: fields.Ratio | None = None
    run_up_torque: fields.Torque | None = None
    run_up_curve: fields.TorqueCurve | None = None
    starting_current_ratio: Annotated[float, fields.number(1, 20)] | None = None
    no_load_starts: fields.PerHour | None = None
    replaces_efficiency: Annotated[float, fields.number(0.01, 0.999)] | None = None

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if given.keys() & {"model", "family"} and not context.get("in_catalogue"):
            return
        if "rated_speed" not in given:
            yield ("rated_speed",), "missing; add it"
        if "rated_power" not in given and "rated_torque" not in given:
            yield ("rated_power",), "missing; give rated_power or rated_torque"
        yield from needs(given, "no_load_current", "rated_current")

    def value_faults(self) -> Iterator[Fault]:
        written = "no_load_current" in self.model_fields_set
        if written and (self.no_load_current or 0) >= (self.rated_current or math.inf):
            yield ("no_load_current",), "must be less than rated_current; check the nameplate"
        if self.kind == "synchronous" and self.characteristic == "87 Hz":
            yield ("characteristic",), "only induction motors have one; give the delta ratings"

    def model_post_init(self, context: Any) -> None:
        derived(self, "rated_torque", lambda: self.rated_power / self.rated_speed)
        derived(self, "rated_power", lambda: self.rated_torque * self.rated_speed)
        derived(self, "no_load_current", self._magnetising_current)

    @property
    def is_open(self) -> bool:
        return math.isnan(self.rated_speed + self.rated_torque)

    @property
    def delta_factor(self) -> float:
        """Running in delta up to 87 Hz raises base speed and current by √3."""
        return math.sqrt(3) if self.characteristic == "87 Hz" else 1.0

    @property
    def base_speed(self) -> float:
        """Where field weakening starts. A synchronous motor is not run in it."""
        return math.inf if self.kind == "synchronous" else self.rated_speed * self.delta_factor

    def _magnetising_current(self) -> float | None:
        if self.rated_current is None:
            return None
        if self.kind == "synchronous":
            return 0.0
        return self.rated_current * math.sqrt(1 - (self.power_factor or ASSUMED_POWER_FACTOR) ** 2)
