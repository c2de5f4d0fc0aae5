"""The headline figures of the designed cycle."""

from collections.abc import Sequence
from dataclasses import dataclass

from commission.axis.moves import Move
from commission.sizing.arrays import or_none
from commission.sizing.train import Train


@dataclass(frozen=True)
class Figures:
    """SI, at the motor shaft. Torques are one motor's; the rest is for all motors together.

    Currents are None without a rated current, and ramp times for a motor on the line.
    """

    cycle_time: float
    motor_speed: float
    mean_speed: float
    inertia: float
    torque_steady: float
    torque_peak: float
    torque_rms: float
    current_peak: float | None
    current_rms: float | None
    braking_power_peak: float
    braking_power_mean: float
    resistor_power_peak: float
    resistor_power_rms: float
    start_time: float | None
    stop_time: float | None


def figures_of(train: Train) -> Figures:
    job = train.job
    return Figures(
        cycle_time=job.cycle_time,
        motor_speed=float(train.top_speed),
        mean_speed=float(train.mean_speed),
        inertia=float((train.rotor_inertia + train.load_inertia) * train.count),
        torque_steady=float(train.steady_torque),
        torque_peak=float(train.effort[job.designed].max()),
        torque_rms=float(job.rms(train.torque)),
        current_peak=or_none(train.current[job.designed].max()),
        current_rms=or_none(job.rms(train.current)),
        braking_power_peak=float(train.braking_power[job.designed].max()),
        braking_power_mean=float(job.mean(train.braking_power)),
        resistor_power_peak=float(train.link_power[job.designed].max()),
        resistor_power_rms=float(job.rms(train.link_power)),
        start_time=_longest_start(job.moves) or None,
        stop_time=max(move.last_stop or move.decelerate for move in job.moves) or None,
    )


def _longest_start(moves: Sequence[Move]) -> float:
    """Moves that speed up one straight after the other make one start."""
    longest = so_far = 0.0
    for move in moves:
        rising = abs(move.speed) > abs(move.start_speed)
        so_far += move.accelerate * rising
        longest = max(longest, so_far, move.first_start)
        if move.run or move.stops or not rising:
            so_far = 0.0
    return longest
