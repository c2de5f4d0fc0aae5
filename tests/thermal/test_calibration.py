from dataclasses import replace

import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.axis.units import RPM
from commission.errors import InputError
from commission.service.designs import parse_design
from commission.thermal.calibration import calibrate, winding_temperature
from commission.thermal.model import Model
from commission.thermal.motor import motor_heat
from simulators import examples

# The data set names no ratings. These only scale the fitted constants.
TRACTION = """
format = 1
name = "Test bench"
machine = { kind = "rotary", inertia = "0.1 kg m^2" }
cycle = [{ speed = "4000 rpm", accelerate = "5 s", run = "50 s", decelerate = "5 s" }]

[motor]
kind = "synchronous"
cooling = "forced"
rated_power = "52 kW"
rated_speed = "4000 rpm"
rated_current = "160 A"
"""


def calibrated(design, recording, ambient=None):
    found = calibrate(Model(design).motor, recording, ambient)
    axis = design.axis.model_copy(update={"thermal": found.table})
    return found, motor_heat(replace(design, axis=axis), ambient)


def part(recording, rows):
    columns = vars(recording).items()
    return replace(recording, **{k: v[rows] for k, v in columns if isinstance(v, np.ndarray)})


# Started anew under load, the model has to guess how the heat is spread inside the motor.
@pytest.mark.parametrize(("restarted", "rms", "worst"), [(False, 3, 8), (True, 3.5, 8.5)])
def test_fitted_to_half_of_a_measured_run_it_predicts_the_other_half(shared, restarted, rms, worst):
    file = shared / "traces/measured/paderborn_pmsm_profile60_rebuilt.csv"
    table = np.genfromtxt(file, delimiter=",", names=True)
    recording = Recording(
        table["time_s"],
        table["motor_speed"] * RPM,
        np.hypot(table["i_d"], table["i_q"]) / np.sqrt(2),
        winding_temperature=table["stator_winding"],
        ambient_temperature=table["coolant"],
    )
    _, motor = calibrated(parse_design(TRACTION, "bench"), part(recording, slice(3000)))
    run = part(recording, slice(3000, None)) if restarted else recording
    time, modelled, measured = winding_temperature(motor, run)
    error = (modelled - measured)[time >= 1500]
    print(f"{np.sqrt(np.mean(error**2)):.2f} K rms, {np.abs(error).max():.2f} K at worst")
    assert len(error) >= 2999
    assert np.sqrt(np.mean(error**2)) < rms
    assert np.abs(error).max() < worst


def test_it_learns_the_simulators_heating(hoist):
    rig, rows = examples.hoist(ramps=(2, 2)), []
    for second in range(7200):
        if second == 5400:
            rig.plc.lock_out()
        rig.advance(1)
        sample = rig.record(1, 1)[0]
        rows.append((*sample[:3], round(rig.inverter.heat.winding_temperature)))
    time, rpm, current, winding = np.array(rows).T
    recording = Recording(time, rpm * RPM, current, winding_temperature=winding)
    found, _ = calibrated(hoist, recording)
    _, assumed, measured = winding_temperature(replace(Model(hoist).motor, ambient=20), recording)
    assert found.rms_error < 0.6 < 5 < np.sqrt(np.mean((assumed - measured) ** 2))
    assert found.table.rated_rise == pytest.approx(80, rel=0.15)
    assert "start cold" in found.notes[0]


def test_a_heat_run_at_one_load_keeps_the_usual_shares(gantry, steady):
    recording = steady(7200, 44, rate=0.1)
    warming = 20 + 70 * (1 - np.exp(-recording.time / 1500))
    found, _ = calibrated(gantry, replace(recording, winding_temperature=warming), 20.0)
    assert found.table.rated_rise == pytest.approx(70, rel=0.03)
    assert found.table.motor_time_constant == pytest.approx(1500, rel=0.1)
    assert 0.15 < found.table.speed_share < 0.45


@pytest.mark.parametrize(
    ("seconds", "winding", "cause"),
    [
        (3600, None, "no winding temperature"),
        (100, lambda time: 20 + time, "Record for longer"),
        (3600, lambda time: 20 + 0 * time, "less than 5 K"),
        (3600, lambda time: 90 - time / 100, "does not follow the load"),
    ],
)
def test_a_recording_that_cannot_calibrate_is_refused(gantry, steady, seconds, winding, cause):
    recording = steady(seconds, 44, rate=0.2)
    recording = replace(recording, winding_temperature=winding and winding(recording.time))
    with pytest.raises(InputError, match=cause):
        calibrated(gantry, recording)
