"""What a drive's settings add to a live recording: the limit it runs into, and its ramp step."""

from dataclasses import replace

from commission.analysis.recording import Recording
from commission.drives.drive import Drive
from commission.drives.points import Role
from commission.errors import CommissionError
from commission.sizing.design import Design
from commission.sizing.motor import motor_current
from commission.writeback.quantities import State, step_at


async def with_drive_limits(recording: Recording, design: Design, drive: Drive) -> Recording:
    """A recording is worth keeping even if the settings cannot be read."""
    try:
        snapshot = await drive.snapshot()
    except CommissionError:
        return recording
    return with_limits(recording, design, State(drive.profile, snapshot.values))


def with_limits(recording: Recording, design: Design, state: State) -> Recording:
    try:
        return replace(
            recording,
            current_limit=_current_limit(state, design),
            torque_limits=_limits(state, Role.TORQUE_LIMIT),
            ramp_step=_ramp_step(state, design),
        )
    except (KeyError, ZeroDivisionError):  # A reference is missing, or 0.
        return recording


def _current_limit(state: State, design: Design) -> float | None:
    """A torque limit holds the current just as well."""
    torques = _limits(state, Role.TORQUE_LIMIT)
    by_torque = (float(motor_current(design.parts.motor, torque)) for torque in torques)
    return min((*_limits(state, Role.CURRENT_LIMIT), *by_torque), default=None)


def _limits(state: State, role: Role) -> tuple[float, ...]:
    return tuple(limit for limit in map(state.meaning, state.settings(role)) if limit > 0)


def _ramp_step(state: State, design: Design) -> float:
    steps = [0.0]
    for ramp in state.settings(Role.RAMP_UP, Role.RAMP_DOWN):
        if value := state.values[ramp.name]:
            steps.append(design.settings.speed / state.meaning(ramp) * step_at(ramp, value) / value)
    return max(steps)
