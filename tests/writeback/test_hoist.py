"""With the written limits, the simulated hoist lifts, lowers and quick-stops."""

import dataclasses

import pytest

from tests.benches import FAMILIES, bench

SMALL_HOIST = """
format = 1
name = "Small hoist"

[machine]
kind = "hoist"
mass = "40 kg"
payload = "400 kg"
drum_diameter = "200 mm"
efficiency = 0.95

[[cycle]]
speed = "0.3 m/s"
accelerate = "1 s"
run = "3 s"
decelerate = "1 s"
pause = "10 s"

[[cycle]]
speed = "-0.3 m/s"
accelerate = "1 s"
run = "3 s"
decelerate = "1 s"
pause = "10 s"

[gearbox]
ratio = 48
efficiency = 0.94

[motor]
rated_power = "2.2 kW"
rated_speed = "1440 rpm"
rated_current = "4.8 A"
power_factor = 0.8
efficiency = 0.85
inertia = "0.02 kg m^2"
breakdown_ratio = 3.0

[brake]
torque = "30 Nm"

[converter]
model = "6SL3210-1PE21-4UL0"

[resistor]
continuous_power = "1 kW"
peak_power = "8 kW"
"""
TEST_LOAD, RPM = 500, 1375
# Each stops from 1375 rpm in about 0.3 s, which needs more torque than the designed ramps.
QUICK_STOPS = {
    "siemens-g120": {"p1135": 0.33},
    "sew-movidrive-b": {"P136": 0.65, "P137": 0.65},
    "sew-moviaxis": {"9576.1": 4600},
    "lenze-9300": {"C0105": 0.65, "C0011": 3000},
    "lenze-ecs": {"C0105": 0.65, "C0011": 3000},
    "plain": {"quick_stop": 0.33},
}
# The smallest that passes sizing cannot lift the test load on the ramp, which is only a warning.
LARGE_ENOUGH = {"sew-movidrive-b": {"model": "MDX61B0022"}, "plain": {"model": "PLAIN-10"}}


def quick_stop_time(rig):
    rig.release()
    rig.run_until(lambda: abs(rig.inverter.shaft.speed) > 0.99 * RPM * 0.10472, limit=60)
    rig.advance(0.5)
    began = rig.truth.time
    rig.plc.quick_stop()
    while abs(rig.inverter.shaft.speed) > 1:
        rig.advance(0.005)
        assert rig.truth.time < began + 5, "it does not stop"
    seconds = rig.truth.time - began
    rig.lock_out()
    return seconds


def quick_stop_times(rig, cycle):
    times = []
    for payload in (0, TEST_LOAD):
        for move in cycle:
            rig.plc.cycle = [dataclasses.replace(move, payload=payload, run=10)]
            times.append(quick_stop_time(rig))
    return times


@pytest.mark.parametrize("quick_stop", ["factory", "set"])
@pytest.mark.parametrize("family", FAMILIES)
async def test_it_lifts_lowers_and_quick_stops_empty_and_at_its_test_load(
    tmp_path, family, quick_stop
):
    parameters = QUICK_STOPS[family] if quick_stop == "set" else {}
    options = {"parameters": parameters, **LARGE_ENOUGH.get(family, {})}
    async with bench(tmp_path, family, example=SMALL_HOIST, **options) as axis:
        rig, cycle = axis.rig, axis.rig.plc.cycle
        before = quick_stop_times(rig, cycle)
        await axis.confirm()
        result = await axis.apply()
        assert result.succeeded, result.message

        for payload in (0, TEST_LOAD):
            rig.plc.cycle = [dataclasses.replace(move, payload=payload) for move in cycle]
            rig.release()
            for _ in cycle:
                move = rig.run_move()
                assert abs(move.motor_speed_rpm) == pytest.approx(RPM, rel=0.01)
                assert (move.start_time_s, move.stop_time_s) == pytest.approx((1, 1), rel=0.05)
                assert (move.start_limited, move.stop_limited) == (False, False)
            rig.lock_out()
        after = quick_stop_times(rig, cycle)
        assert rig.inverter.trip is None
        if quick_stop == "set":
            assert all(now <= was * 1.05 + 0.02 for now, was in zip(after, before, strict=True))


async def test_a_regenerative_limit_is_never_lowered_on_a_hoist(tmp_path):
    parameters = {"p1135": 5, "p1531": -9, "p1530": 9}
    async with bench(tmp_path, "siemens-g120", example=SMALL_HOIST, parameters=parameters) as axis:
        await axis.apply()
        assert axis.rig.drive.get("p1530") < 4
        assert axis.rig.drive.get("p1531") == -9
        plan = await axis.plan(adjust={"p1531": -5})
        assert "never lowered" in str(plan.refusals[0])
