"""The duty types of IEC 60034-1, and the overload that the handbooks allow for each."""

from typing import NamedTuple

import numpy as np

from commission.sizing.job import Job

LONGEST_PERIODIC_CYCLE = 600.0
_THERMAL_EQUILIBRIUM = 3600.0
_RAMPS_MATTER = 1.1

# S2 by minutes on; S3 and S6 by the percentage of the cycle. Of Lenze's ranges, the lower end.
_SIEMENS_OVERLOAD = {
    "S2": ((10, 30, 60, 90), (1.4, 1.2, 1.1, 1.0)),
    "S3": ((15, 25, 40, 60, 100), (1.4, 1.3, 1.15, 1.1, 1.0)),
}
_LENZE_OVERLOAD = {
    "S2": ((10, 30, 60, 90), (1.4, 1.15, 1.07, 1.0)),
    "S3": ((15, 25, 40, 60, 100), (1.4, 1.3, 1.15, 1.05, 1.0)),
    "S6": ((15, 25, 40, 60, 100), (1.5, 1.4, 1.3, 1.15, 1.0)),
}
_LENZE_SPEED = {
    "S2": ((10, 30, 60), (0.16, 0.5, 1.0)),
    "S3": ((15, 100), (0.15, 1.0)),
}
SHORT_TIME = tuple(zip(*_SIEMENS_OVERLOAD["S2"], strict=True))
"""Minutes, and the overload that a cold motor bears for so long."""


class Duty(NamedTuple):
    kind: str
    extent: float
    """Minutes under load for S2, else the percentage of the cycle."""
    loaded_time: float

    def overload(self, *, lenze: bool) -> float:
        """Siemens' kDR or Lenze's kL. A shorter duty than the table's gets no more."""
        table = (_LENZE_OVERLOAD if lenze or self.kind == "S6" else _SIEMENS_OVERLOAD).get(
            self.kind
        )
        return float(np.interp(self.extent, *table)) if table else 1.0

    @property
    def speed_factor(self) -> float:
        """Lenze's km."""
        table = _LENZE_SPEED.get(self.kind)
        return float(np.interp(self.extent, *table)) if table else 1.0

    @property
    def below_table(self) -> str:
        least, unit = (10, "min") if self.kind == "S2" else (15, "%")
        if self.kind in _LENZE_OVERLOAD and self.extent < least:
            return f"The {self.kind} table starts at {least} {unit}; that row is used for less."
        return ""


def duty_as(kind: str, job: Job) -> Duty:
    """In S6 the motor never stops, so what counts is the time at over half the peak load."""
    loaded = job.powered[job.cycle] > 0
    if kind == "S6":
        torque = np.abs(job.static_torque[job.cycle])
        loaded = torque >= torque.max() / 2
    time = float(job.dt @ loaded)
    return Duty(kind, time / 60 if kind == "S2" else 100 * time / job.cycle_time, time)


def duty_type(job: Job) -> int:
    """The number of the S type that the cycle is most like. A repeating cycle is never S9."""
    moves = job.moves
    if not any(move.stops for move in moves):
        if len({move.speed for move in moves}) > 1:
            return 8
        if len({(move.process[1], kg) for move, kg in zip(moves, job.payloads, strict=True)}) == 1:
            return 1
        return 10 if min(move.run for move in moves) >= _THERMAL_EQUILIBRIUM else 6
    if all(section.powered for section in job.sections):
        return 7
    if job.cycle_time > LONGEST_PERIODIC_CYCLE:
        return 1 if max(move.run for move in moves) > 60 * SHORT_TIME[-1][0] else 2
    if job.axis.on_line:
        return 4
    return 5 if job.mean(job.torque**2) > _RAMPS_MATTER * job.mean(job.static_torque**2) else 3
