"""The `[thermal]` table. Whatever it leaves out is assumed, and the results say so."""

from collections.abc import Iterator
from typing import Annotated, Literal

from commission.axis import fields, units
from commission.axis.fields import Capitals, Fault, Table, quantity_between

_RISE = units.Dimension("a temperature rise", "80 K", {"K": 1})
TimeConstant = Annotated[float, quantity_between(units.TIME, "1 s", "24 h")]


class Thermal(Table):
    temperature_class: Annotated[Literal["B", "F", "H"], Capitals] | None = None
    rated_rise: Annotated[float, quantity_between(_RISE, "1 K", "1000 K")] | None = None
    winding_share: fields.Fraction | None = None
    speed_share: fields.Fraction | None = None
    motor_time_constant: TimeConstant | None = None
    winding_time_constant: TimeConstant | None = None
    resistor_time_constant: TimeConstant | None = None
    warn_at: Annotated[float, fields.number(0.1, 1)] = 0.9

    def value_faults(self) -> Iterator[Fault]:
        if (self.winding_share or 0) + (self.speed_share or 0) > 1:
            yield ("speed_share",), "this and winding_share add up to more than 1; lower either"
