"""The braking resistor's heat. It settles at 100 % under its continuous power."""

import math
from dataclasses import dataclass

from commission.sizing.parts import ResistorBank

_PULSE_TIME, _CYCLE_TIME, _PEAK_RATIO = 12.0, 120.0, 10.0


@dataclass(frozen=True)
class ResistorHeat:
    continuous_power: float
    time: float
    pulse_time: float
    """s in which its highest rated power takes it from cold to the limit."""
    assumptions: tuple[str, ...]


def resistor_heat(bank: ResistorBank, time_constant: float | None) -> ResistorHeat:
    """The time constant is that at which a rated pulse takes a cold resistor to its limit."""
    power = bank.continuous_power
    assert power is not None
    pulses = [(share * (bank.cycle_time or _CYCLE_TIME), peak) for share, peak in bank.duty_powers]
    if bank.peak_power and (bank.pulse_time or not pulses):
        pulses.append((bank.pulse_time or _PULSE_TIME, bank.peak_power))
    pulses = [pulse for pulse in pulses if pulse[1] > power] or [(_PULSE_TIME, _PEAK_RATIO * power)]
    time, seconds, peak = min((s / -math.log1p(-power / peak), s, peak) for s, peak in pulses)
    if time_constant:
        return ResistorHeat(power, time_constant, seconds * time_constant / time, ())
    assumption = (
        f"The resistor's time constant is taken as {time:.0f} s, so that {peak / 1000:.3g} kW "
        f"for {seconds:.3g} s take it from cold to its limit (thermal.resistor_time_constant)."
    )
    return ResistorHeat(power, time, seconds, (assumption,))
