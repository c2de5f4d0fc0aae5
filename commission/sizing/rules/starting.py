"""Starting on the line, or at a converter's current limit."""

import math

import numpy as np

from commission.axis.operation import Start
from commission.axis.units import RPM
from commission.sizing.arrays import missing, or_nan, pick, said
from commission.sizing.check import Detail
from commission.sizing.criterion import PASS, SIEMENS, UNKNOWN, WARN, Criterion, Findings
from commission.sizing.run_up import RunUp, highest_acceleration, run_up
from commission.sizing.train import Train

# At 7.2 times its setting, a relay of each class trips between these two times.
TRIP_TIMES = {"10A": (2.0, 10.0), "10": (4.0, 10.0), "20": (6.0, 20.0), "30": (9.0, 30.0)}
_SPEED_TOLERANCE = 10.0
_REVERSAL_BRAKING = 0.25
_STRONGER = "Choose a larger motor, or a start with more voltage or current."
_ORIGIN = f"{SIEMENS}, 4.6 and 14"


def findings(train: Train) -> Findings:
    start = train.axis.start
    if start is None:
        return
    run, on_line = run_up(train, start), train.axis.on_line
    needs = "Give the motor's rated_current, and the [converter] or start.current_limit."
    if on_line:
        needs = "Give the motor's run_up_torque, or a run_up_curve that reaches its rated speed."
        needs += said(start.current_limit, " A current limit needs its starting_current_ratio.")
    torques = {"motor": (run.mean_torque, "Nm"), "load": (run.load_torque, "Nm")}
    yield Detail("run_up_time_s", "Run-up time", run.time, "s")
    yield Detail("run_up_torque_nm", "Mean motor torque in the run-up", run.mean_torque, "Nm")
    yield Detail("run_up_current_a", "Starting current", run.current, "A")
    yield Criterion(
        "start.torque",
        "Load torque in the run-up",
        demand=100 * run.stall_share,
        limit=100.0,
        unit="%",
        formula="max(load torque / motor torque) ≤ 100 %; line torque goes with U²",
        inputs=torques,
        origin=_ORIGIN,
        advice=f"The motor does not reach its speed. {_STRONGER}",
        needs=needs,
    )
    allowed = or_nan(start.time_limit)
    if not on_line and train.converter:
        overloaded = run.current > train.converter.base_current * train.converter.derating
        allowed = np.fmin(allowed, pick(overloaded, train.converter.overload_time, math.nan))
    yield Criterion(
        "start.time",
        "Run-up time",
        demand=run.time,
        limit=allowed,
        unit="s",
        formula="∫ J dω / (motor torque − load torque) ≤ the time limit or overload time",
        inputs=torques,
        origin=_ORIGIN,
        advice=_STRONGER,
        needs=needs,
        applies=~np.isnan(allowed),
    )
    if not train.job.load.rotary:
        speed = run.speed * train.job.load.lever / train.gearbox.ratio
        yield Detail("run_up_speed_m_s", "Speed of the load after it", speed, "m/s")
        yield Detail("run_up_acceleration_m_s2", "Its acceleration", speed / run.time, "m/s²")
    if start.max_acceleration:
        yield Criterion(
            "start.acceleration",
            "Acceleration in the run-up",
            demand=highest_acceleration(train, start),
            limit=start.max_acceleration,
            unit="m/s²",
            formula="v / run-up time ≤ the highest acceleration, in the cycle's easiest start",
            inputs={"motor": (run.mean_torque, "Nm"), "rotor": (train.rotor_inertia, "kg m²")},
            origin=f"{SIEMENS}, 9",
            advice="Add a flywheel (motor.extra_inertia), a soft starter or a converter.",
            needs=needs,
        )
    if on_line:
        yield from _on_line(train, start, run, needs)


def _on_line(train: Train, start: Start, run: RunUp, needs: str) -> Findings:
    motor, job = train.motor, train.job
    speeds = [abs(move.speed) for move in job.moves]
    off = [
        np.abs(s * train.gearbox.ratio / motor.rated_speed - 1) for s in (min(speeds), max(speeds))
    ]
    yield Criterion(
        "start.speed",
        "Speed on the line",
        demand=100 * np.maximum(*off),
        limit=_SPEED_TOLERANCE,
        unit="%",
        formula="|speed that the moves need / rated speed − 1| ≤ 10 %",
        inputs={
            "needed": (train.top_speed / RPM, "rpm"),
            "rated": (motor.rated_speed / RPM, "rpm"),
        },
        origin="Commission",
        advice="A motor on the line runs at its own speed. Change the gear ratio.",
        thin=False,
    )
    sure = np.array([times[0] for times in TRIP_TIMES.values()][1:])
    least = np.array([10.0, 20.0, 30.0, math.nan])[np.searchsorted(sure, run.relay_time)]
    yield Detail("trip_class", "Least trip class that cannot trip", least, "")
    if start.trip_class:
        earliest, latest = TRIP_TIMES[start.trip_class]
        yield Criterion(
            "start.trip_class",
            "Overload relay",
            demand=run.relay_time,
            limit=latest,
            unit="s",
            formula="∫ (I / 7.2 IN)² dt ≤ the class's latest trip; past its earliest, it may trip",
            inputs={"earliest": (earliest, "s"), "I / IN": (motor.starting_current_ratio, "")},
            origin=f"{SIEMENS}, 14.2.1",
            advice="Choose a higher trip class, or protect the motor by thermistors.",
            needs=said(missing(run.relay_time), needs)
            or f"This class may trip from {earliest:g} s on. See the relay's own curve.",
            assumption=said(
                missing(motor.starting_current_ratio),
                "The starting current is taken as 7.2 times rated.",
            ),
            within=pick(run.relay_time > earliest, WARN, PASS),
        )
    by_torque = np.maximum(1 - np.maximum(run.load_torque, 0.0) / run.mean_torque, 0.0)
    own = train.rotor_inertia - motor.extra_inertia - train.gearbox.inertia
    by_inertia = np.where(own > 0, own, np.nan) / (train.rotor_inertia + train.load_inertia)
    by_load = (start.load_factor or 1.0) * (_REVERSAL_BRAKING if start.reversal_braking else 1.0)
    allowed = 3600 * motor.no_load_starts * by_torque * by_inertia * by_load
    yield Criterion(
        "start.frequency",
        "Starts an hour",
        demand=job.starts_per_hour,
        limit=allowed,
        unit="1/h",
        formula="z ≤ z0 × kM × kFI × kP; a quarter of that with reversal braking",
        inputs={
            "z0": (3600 * motor.no_load_starts, "1/h"),
            "kM": (by_torque, ""),
            "kFI": (by_inertia, ""),
            "kP": (start.load_factor, ""),
        },
        origin=f"{SIEMENS}, 2.2",
        advice="Start less often, or choose a larger motor or a converter.",
        needs=said(missing(allowed), "Give the motor's no_load_starts, run_up_torque and inertia.")
        or "Give start.load_factor, the kP of the maker's diagram. It is taken as 1 so far.",
        applies=job.starts_per_hour > 0,
        within=PASS if start.load_factor else UNKNOWN,
    )
