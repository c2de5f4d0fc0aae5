"""The mechanical brake: holding, stopping, heat and wear."""

from functools import partial

from commission.axis.operation import Brake
from commission.axis.units import RPM
from commission.sizing.arrays import missing, or_nan, pick, said
from commission.sizing.check import Detail
from commission.sizing.criterion import (
    BAUER,
    FAIL,
    PASS,
    SEW,
    SIEMENS,
    UNKNOWN,
    WARN,
    Criterion,
    Findings,
)
from commission.sizing.motor import torque_cap
from commission.sizing.stops import Stops, emergency_cases, service_cases
from commission.sizing.train import Train

_HOIST_SAFETY = 2.0
_SCATTER = 0.15
_HARSHEST = 2.5
_STRONGER = "Choose a stronger brake."
_LARGER = "Choose a larger brake, or brake electrically."


def findings(train: Train) -> Findings:
    brake = train.axis.brake
    yield from _holding(train, brake)
    if brake is None:
        return
    stops = Stops(train, brake, emergency_cases(train))
    yield from _stopping(brake, stops, travels=not train.job.load.rotary)
    if train.geared:
        yield from _on_the_gearbox(train, brake, stops)
    if cases := service_cases(train):
        in_service = brake.use == "service" or (brake.use is None and train.axis.on_line)
        if in_service or brake.accuracy:
            yield from _in_service(train, brake, Stops(train, brake, cases), in_service)


def _holding(train: Train, brake: Brake | None) -> Findings:
    job = train.job
    hoist = job.test_load is not None
    weight = max(abs(job.load.weight.at(kg)) for kg in (0.0, job.full_load)) + job.load.wind
    if not (hoist or (weight if brake else _runs_away(train))):
        return
    share = 1 / (train.count * train.gearbox.ratio)
    safety = _HOIST_SAFETY if hoist else 1.0
    yield Criterion(
        "brake.hold",
        "Brake holding torque",
        demand=safety * weight * share,
        limit=or_nan(brake.torque if brake else None),
        unit="Nm",
        formula="safety × torque of weight and wind ≤ brake torque; with no losses, empty too",
        inputs={"safety": (safety, ""), "torque": (weight * share, "Nm")},
        origin=f"{SIEMENS}, 13.2",
        advice=_STRONGER,
        needs="Give the [brake] and its torque. A self-locking gear is no substitute.",
        thin=False,
    )
    tested = abs(job.load.weight.at(job.test_load or 0.0))
    if hoist and brake and tested > safety * weight:
        # A load that the motor cannot raise never hangs on the brake.
        lifted = tested * share / (job.load.efficiency * train.efficiency) <= torque_cap(
            train.motor
        )
        yield Criterion(
            "brake.test_load",
            "Brake at the test load",
            rating=True,
            demand=tested * share,
            limit=brake.torque,
            unit="Nm",
            formula="torque of the test load ≤ brake torque, with no losses",
            inputs={"test load": (job.test_load, "kg")},
            origin="Commission",
            advice="The brake cannot hold the test load. Choose a stronger one before the test.",
            beyond=pick(lifted, FAIL, WARN),
            thin=False,
        )


def _runs_away(train: Train) -> bool:
    """Whether the load, on a slope and with the motor off, starts to move by its own weight."""
    job, load = train.job, train.job.load
    let_go = any(not section.powered for section in job.sections)
    pulls = any(abs(load.weight.at(kg)) > load.friction.at(kg) for kg in (0.0, job.full_load))
    return let_go and pulls and load.reverse_efficiency > 0


def _stopping(brake: Brake, stops: Stops, *, travels: bool) -> Findings:
    """From full speed, as in an emergency."""
    change, energy = stops.speed_change.max(axis=0), stops.energy.max(axis=0)
    top_speed = stops.top_speed.max(axis=0) / RPM
    if brake.delay is not None:
        yield Detail("brake_speed_rpm", "Speed at which the brake grips", top_speed, "rpm")
    yield Detail("brake_time_s", "Braking time from full speed", stops.time.max(axis=0), "s")
    yield Detail("brake_energy_j", "Its energy in one brake", energy, "J")
    if travels:
        yield Detail("brake_distance_m", "Its distance", stops.distance.max(axis=0), "m")
    # A pulling load gains speed while the brake closes, so with no delay nothing can pass.
    unsure = brake.delay is None and bool((stops.load_torque < 0).any())
    stop = partial(
        Criterion,
        inputs={
            "J": (stops.inertia.max(axis=0), "kg m²"),
            "ML": (stops.load_torque.min(axis=0), "Nm"),
            "n": (top_speed, "rpm"),
            "delay": (brake.delay, "s"),
            "speed change": (change / RPM, "rpm"),
        },
        origin=f"{SIEMENS}, 13",
        advice=_STRONGER,
        needs="Give the brake's delay, and the motor's inertia.",
        within=UNKNOWN if unsure else PASS,
    )
    if brake.stop_time:
        needed = stops.torque_to_stop_in(brake.stop_time).max(axis=0)
        formula = "J ω / t − ML ≤ brake torque, with ω after the delay"
        yield stop("brake.time", "Brake torque for the time", needed, brake.torque, "Nm", formula)
    if brake.stop_distance:
        even = (2 * brake.stop_distance / (stops.speed * stops.lever)).min(axis=0)
        yield Detail("brake_distance_time_s", "Time of an even stop in stop_distance", even, "s")
        yield stop(
            "brake.distance",
            "Brake torque for the distance",
            demand=stops.torque_to_stop_within(brake.stop_distance).max(axis=0),
            limit=brake.torque,
            unit="Nm",
            formula="J ω² / (2 × the angle left after the delay) − ML ≤ brake torque",
            within=UNKNOWN if brake.delay is None else PASS,
        )
    if brake.deceleration:
        most = stops.torque_to_stop_in(stops.speed * stops.lever / brake.deceleration).min(axis=0)
        yield Detail("brake_deceleration_torque_nm", "Torque for that deceleration", most, "Nm")
        yield stop(
            "brake.deceleration",
            "Deceleration by the brake",
            demand=(stops.deceleration * stops.lever).max(axis=0),
            limit=brake.deceleration,
            unit="m/s²",
            formula="(brake torque + ML) / J, at the load ≤ the highest deceleration",
            advice="Set the brake to less torque, or add a flywheel.",
            within=PASS,
            beyond=WARN,
        )
    if brake.max_speed:
        formula = "n + the gain while the brake closes ≤ the brake's highest speed"
        limit, advice = (
            brake.max_speed / RPM,
            "Switch the brake on the DC side, so it closes sooner.",
        )
        yield stop("brake.speed", "Brake speed", top_speed, limit, "rpm", formula, advice=advice)
    if brake.max_energy:
        formula = "J ω² / 2 × MB / (MB + ML) ≤ the energy for one stop"
        title = "Brake energy in one stop"
        yield stop("brake.energy", title, energy, brake.max_energy, "J", formula, advice=_LARGER)


def _on_the_gearbox(train: Train, brake: Brake, stops: Stops) -> Findings:
    gearbox, rated = train.gearbox, train.motor.rated_torque
    yield Criterion(
        "gearbox.brake_ratio",
        "Brake torque over motor torque",
        demand=brake.torque / rated,
        limit=_HARSHEST,
        unit="",
        formula="brake torque / MN ≤ 2.5, up to which the service factor covers it",
        origin=f"{SIEMENS}, 2.1",
        advice="Ask the gearbox's maker, or set the brake to less torque.",
        applies=gearbox.where(lambda g: g.method == "siemens"),
        beyond=WARN,
    )
    yield Criterion(
        "brake.motor_torque",
        "Brake torque by Bauer's rule",
        demand=rated * (_HOIST_SAFETY if train.job.test_load is not None else 1.0),
        limit=brake.torque,
        unit="Nm",
        formula="MN, or 2 MN on a hoist ≤ brake torque",
        origin=BAUER,
        advice=_STRONGER,
        applies=gearbox.where(lambda g: g.method == "bauer"),
        beyond=WARN,
    )
    yield Criterion(
        "gearbox.brake_torque",
        "Brake torque at the output",
        demand=brake.torque * gearbox.ratio,
        limit=gearbox.rated_torque,
        unit="Nm",
        formula="brake torque × i ≤ Mamax",
        inputs={"brake torque": (brake.torque, "Nm"), "i": (gearbox.ratio, "")},
        origin=f"{SEW}, 4.5",
        advice="Set the brake to less torque, or keep it for emergencies.",
        needs="Give the gearbox's rated_torque.",
        applies=gearbox.where(lambda g: g.method == "sew"),
        beyond=WARN,
    )
    yield Criterion(
        "gearbox.emergency_stop",
        "Gearbox torque in an emergency stop",
        demand=stops.output_torque.max(axis=0),
        limit=gearbox.emergency_torque,
        unit="Nm",
        formula="(brake torque − what the rotor takes) × i / η ≤ the emergency-stop torque",
        inputs={"brake torque": (brake.torque, "Nm"), "i": (gearbox.ratio, "")},
        origin=f"{SEW}, 4.2",
        advice="Set the brake to less torque, or choose a larger gearbox.",
        needs="Give the motor's inertia.",
        applies=~missing(gearbox.emergency_torque),
    )


def _in_service(train: Train, brake: Brake, stops: Stops, wears: bool) -> Findings:
    """The stops of the cycle itself."""
    if not train.job.load.rotary:
        distance = stops.distance.max(axis=0)
        yield Detail("stop_braking_time_s", "Braking time in service", stops.time.max(axis=0), "s")
        yield Detail("stop_distance_m", "Stopping distance in service", distance, "m")
        yield Detail("stop_accuracy_m", "Its scatter, either way", _SCATTER * distance, "m")
        yield Criterion(
            "brake.accuracy",
            "Stopping accuracy",
            demand=1000 * _SCATTER * distance,
            limit=1000 * or_nan(brake.accuracy),
            unit="mm",
            formula="0.15 × v (delay + braking time / 2) ≤ the accuracy wanted",
            inputs={"distance": (1000 * distance, "mm"), "delay": (brake.delay, "s")},
            origin=f"{SIEMENS}, 4.6 and 11",
            advice="Stop from a lower creep_speed, or with a faster brake.",
            needs="Give the brake's delay, and the motor's inertia.",
            applies=brake.accuracy is not None,
            within=UNKNOWN if brake.delay is None else PASS,
        )
    if not wears:
        return
    power = stops.energy.sum(axis=0) / train.job.cycle_time
    inputs = {"stops": (train.job.starts_per_hour, "1/h"), "W": (stops.energy.max(axis=0), "J")}
    yield Criterion(
        "brake.heat",
        "Brake energy an hour",
        demand=3600 * power,
        limit=or_nan(brake.max_energy_per_hour),
        unit="J",
        formula="Σ W of an hour's stops ≤ what the brake can shed",
        inputs=inputs,
        origin=f"{SIEMENS}, 13.2.2",
        advice=_LARGER,
        needs=said(missing(power), "Give the motor's inertia.")
        or "Give the brake's max_energy_per_hour.",
    )
    adjust, replace = (
        or_nan(energy) / (3600 * power)
        for energy in (brake.energy_to_adjust, brake.energy_to_replace)
    )
    yield Detail("brake_adjustment_h", "Hours until the air gap needs adjusting", adjust, "h")
    yield Detail("brake_life_h", "Hours until the lining needs replacing", replace, "h")
    if brake.service_life:
        yield Criterion(
            "brake.life",
            "Brake life",
            demand=brake.service_life / 3600,
            limit=replace,
            unit="h",
            formula="the life wanted ≤ energy until replacement / (W × stops an hour)",
            inputs=inputs,
            origin=f"{SIEMENS}, 13.2.2",
            advice=_LARGER,
            needs="Give the brake's energy_to_replace.",
            beyond=WARN,
        )
