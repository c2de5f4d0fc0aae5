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
            ramp_step=_ramp_step(state, design),
        )
    except (KeyError, ZeroDivisionError):  # A reference is missing, or 0.
        return recording


def _current_limit(state: State, design: Design) -> float | None:
    """A torque limit holds the current just as well."""
    limits = [state.meaning(setting) for setting in state.settings(Role.CURRENT_LIMIT)]
    limits += [
        float(motor_current(design.parts.motor, state.meaning(setting)))
        for setting in state.settings(Role.TORQUE_LIMIT)
    ]
    return min((limit for limit in limits if limit > 0), default=None)


def _ramp_step(state: State, design: Design) -> float:
    steps = [0.0]
    for ramp in state.settings(Role.RAMP_UP, Role.RAMP_DOWN):
        if value := state.values[ramp.name]:
            steps.append(design.settings.speed / state.meaning(ramp) * step_at(ramp, value) / value)
    return max(steps)
