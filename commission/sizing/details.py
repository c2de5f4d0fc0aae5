"""The steps of a hand calculation, for those who compare a design with one."""

from collections.abc import Iterator

import numpy as np

from commission.axis.units import RPM
from commission.sizing.arrays import or_nan
from commission.sizing.check import Detail
from commission.sizing.duty import duty_type
from commission.sizing.train import CONVERTER_EFFICIENCY, Train


def details_of(train: Train) -> Iterator[Detail]:
    yield from train.job.load.details
    yield from _machine(train)
    yield from _energy(train)


def _machine(train: Train) -> Iterator[Detail]:
    job, span = train.job, train.job.designed
    direction, load = job.direction[span], job.load
    static, output = job.static_torque[span], job.torque[span] / train.count
    at_motor = train.at_motor(job.torque)[span]
    steady = train.at_motor(job.static_torque)[span] * direction
    dynamic = np.abs(at_motor).max() - train.steady_torque
    driven = float(max(0.0, -steady.min()))
    driven_power = max(0.0, -(steady * np.abs(train.speed[span])).min()) * train.count
    to_link = np.nan_to_num(train.motor.efficiency, nan=1.0) * CONVERTER_EFFICIENCY
    rows = {
        "duty_type": ("Duty type, S1 to S10", duty_type(job), ""),
        "duty_pct": ("Share of the cycle in motion", 100 * job.moving_time / job.cycle_time, "%"),
        "starts_per_hour": ("Starts", job.starts_per_hour, "1/h"),
        "output_speed_rpm": ("Output speed", job.top_speed / RPM, "rpm"),
        "output_inertia_kgm2": ("Load inertia at the output", job.inertia, "kg m²"),
        "load_inertia_kgm2": ("Load at the motors", train.load_inertia * train.count, "kg m²"),
        "steady_power_w": ("Steady power at the output", (static * job.speed[span]).max(), "W"),
        "output_steady_torque_nm": ("Steady output torque", train.steady_output_torque, "Nm"),
        "output_peak_torque_nm": ("Peak output torque", np.abs(output).max(), "Nm"),
        "output_braking_torque_nm": (
            "Output torque in braking", min(0.0, (output * direction).min()), "Nm"
        ),
        "load_peak_torque_nm": ("Peak motor torque, rotor apart", np.abs(at_motor).max(), "Nm"),
        "load_dynamic_torque_nm": ("Of which for acceleration", dynamic, "Nm"),
        "load_braking_torque_nm": (
            "Braking torque, rotor apart", min(0.0, (at_motor * direction).min()), "Nm"
        ),
        "braking_torque_nm": (
            "In braking, with its rotor", min(0.0, (train.torque[span] * direction).min()), "Nm"
        ),
    }  # fmt: skip
    if not load.rotary:
        rows["load_speed_m_s"] = ("Top speed of the load", job.top_speed * load.lever, "m/s")
    if driven:
        rows["lowering_torque_nm"] = ("Steady torque while driven", driven, "Nm")
        rows["lowering_power_w"] = ("Its power at the shafts", driven_power, "W")
        rows["lowering_resistor_power_w"] = ("At the resistor", driven_power * to_link, "W")
    if train.geared:
        rows["gearbox_efficiency"] = ("Gearbox efficiency", train.efficiency, "")
        reverse = ("In reverse (0 or less self-locks)", train.reverse_efficiency, "")
        rows["gearbox_reverse_efficiency"] = reverse
    return (Detail(key, *row) for key, row in rows.items())


def _energy(train: Train) -> Iterator[Detail]:
    job, site, motor = train.job, train.axis.site, train.motor
    given = job.mean(np.maximum(train.power, 0.0)) * job.cycle_time
    taken = job.mean(train.braking_power) * job.cycle_time
    yield Detail("motoring_energy_j", "Work of the motors in a cycle", given, "J")
    yield Detail("braking_energy_j", "Work of their braking", taken, "J")
    hours = or_nan(site.hours_per_day) * or_nan(site.days_per_year)
    if hours > 0:
        drawn = given / motor.efficiency / job.cycle_time * hours / 1000
        yield Detail("energy_kwh_a_year", "Energy a year, at rated efficiency", drawn, "kWh")
    if motor.replaces_efficiency > 0:
        old, new = (
            train.count * motor.rated_power * (1 / efficiency - 1)
            for efficiency in (motor.replaces_efficiency, motor.efficiency)
        )
        saved = (old - new) * hours / 1000
        yield Detail("loss_reduction_pct", "Less loss at rated power", 100 * (1 - new / old), "%")
        yield Detail("energy_saved_kwh_a_year", "Energy that this saves a year", saved, "kWh")
