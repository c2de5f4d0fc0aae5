import math

import pytest

from tests.axes import check, detail, ids, near, sized


def steady(torque, rpm=1460, run="60 s", pause=None, motor=(), **changes):
    """The hoist's 121 Nm motor on a bare torque, with ramps that add nothing."""
    move = {"speed": f"{rpm} rpm", "torque": f"{torque} Nm", "run": run}
    move |= {"accelerate": "1 ms", "decelerate": "1 ms"}
    move |= {"pause": pause} if pause else {"continuous": True}
    nameplate = {"model": "Siemens-18.5kW", "inertia": 0, **dict(motor)}
    return sized("roller-table-torques", cycle=[move], motor=nameplate, converter=None, **changes)


def test_field_weakening_takes_torque_and_breakdown_goes_with_its_square():
    design = steady(50, rpm=2190)
    assert check(design, "motor.thermal").demand == near(75)
    assert check(design, "motor.breakdown").demand == near(112.5)
    assert check(design, "motor.field_weakening").verdict == "warn"
    assert design.figures.current_rms == near(35.5 * math.hypot(0.6 / 1.5, 0.8 * 75 / 121))


def test_the_87_hz_characteristic_keeps_the_torque_for_more_current():
    design = steady(121, rpm=2500, motor={"characteristic": "87Hz"})
    assert check(design, "motor.thermal").demand == near(121)
    assert design.figures.current_rms == near(35.5 * math.sqrt(3))


@pytest.mark.parametrize(("torque", "verdict"), [(70, "pass"), (90, "warn"), (110, "fail")])
def test_the_assumed_cooling_curve_fails_only_where_no_own_fan_would_do(torque, verdict):
    design = steady(torque, rpm=292)
    assert check(design, "motor.thermal").verdict == verdict
    assert any("self-cooling" in line for line in design.assumptions)
    assert check(steady(torque, 292, motor={"cooling": "forced"}), "motor.thermal").margin > 0


def test_own_curves_hold_only_as_far_as_they_go():
    curve = [["0 rpm", "60 Nm"], ["1000 rpm", "120 Nm"]]
    motor = {"thermal_curve": curve, "peak_curve": curve}
    inside, beyond = steady(95, 500, motor=motor), steady(50, 1200, motor=motor)
    thermal = check(inside, "motor.thermal")
    assert (thermal.limit, thermal.verdict) == (near(90), "fail")
    assert check(inside, "motor.peak_curve").demand == near(100 * 95 / 60)
    assert {check(beyond, f"motor.{n}").verdict for n in ("thermal", "peak_curve")} == {"unknown"}


@pytest.mark.parametrize(
    ("site", "motor", "factor"),
    [
        ({"ambient": "20 °C"}, {}, 1.07),
        ({"ambient": "50 °C", "altitude": "2000 m"}, {}, 0.86),
        ({"ambient": "47.5 °C", "altitude": "1250 m"}, {}, 0.925),
        ({"ambient": "60 °C", "altitude": "4000 m"}, {}, 0.63),
        ({}, {"utilisation": "b"}, 0.85),
        ({}, {"service_factor": 1.1}, 1.1),
        ({"ambient": "70 °C"}, {"derating": 0.6}, 0.6),
    ],
)
def test_derating(site, motor, factor):
    thermal = check(steady(50, site=site, motor=motor), "motor.thermal")
    assert (thermal.limit, thermal.verdict) == (near(121 * factor), "pass")


@pytest.mark.parametrize(
    "site", [{"ambient": "61 °C"}, {"altitude": "4001 m"}, {"ambient": "-21 C"}]
)
def test_beyond_the_derating_table_nothing_passes(site):
    thermal = check(steady(50, site=site), "motor.thermal")
    assert thermal.verdict == "unknown"
    assert "-20 to 60 °C and up to 4000 m" in thermal.advice
    assert check(steady(140, site=site), "motor.thermal").verdict == "fail"


@pytest.mark.parametrize(
    ("duty", "run", "pause", "overload"),
    [
        ("S1", "4 min", "6 min", 1),
        ("S2", "10 min", "3 h", 1.4),
        ("S2", "60 min", "3 h", 1.1),
        ("S3", "2 min", "3 min", 1.15),
        ("S3", "45 s", "255 s", 1.4),
        ("S6", "75 s", "225 s", 1.4),
    ],
)
def test_duty_factors(duty, run, pause, overload):
    rated = check(steady(130, run=run, pause=pause, motor={"duty": duty}), "motor.duty")
    assert (rated.demand, rated.limit) == near((130, 121 * overload))


def test_s3_is_not_known_for_a_long_cycle():
    design = steady(100, run="10 min", pause="10 min", motor={"duty": "S3"})
    assert check(design, "motor.duty").verdict == "unknown"


def test_a_long_pause_does_not_hide_a_long_overload():
    design = steady(160, run="30 min", pause="10 h")
    assert check(design, "motor.thermal").verdict == "pass"
    long = check(design, "motor.long_cycle")
    assert (long.demand, long.verdict) == (near(160 / 1.2), "fail")
    assert "motor.long_cycle" not in ids(sized("hoist"))


@pytest.mark.parametrize(
    ("example", "changes", "number"),
    [
        ("fan-converter", {}, 1),
        ("hoist", {"cycle": {"pause": "1 h"}}, 2),
        ("hoist", {}, 3),
        ("belt-conveyor", {}, 4),
        ("gantry", {}, 5),
        ("roller-table", {}, 7),
        ("cooling-pump", {}, 8),
    ],
)
def test_duty_types(example, changes, number):
    assert detail(sized(example, **changes), "duty_type") == number


@pytest.mark.parametrize(("run", "number"), [("2 min", 6), ("2 h", 10)])
def test_duty_types_with_a_changing_load(run, number):
    move = {"speed": "1450 rpm", "accelerate": "1 s", "decelerate": "1 s", "continuous": True}
    cycle = [move | {"run": run, "torque": torque} for torque in ("8 Nm", "1 Nm")]
    assert detail(sized("bauer-cycle", cycle=cycle), "duty_type") == number


@pytest.mark.parametrize(("start", "verdict"), [(2, "pass"), (1.2, "warn"), (0.9, "fail")])
def test_an_assumed_peak_torque_warns_before_it_fails(start, verdict):
    design = sized("gantry", cycle={"accelerate": f"{start} s"})
    assert check(design, "motor.peak").verdict == verdict


def test_a_torque_limit_that_would_drop_the_load_fails():
    design = sized("hoist", motor={"rated_torque": "55 Nm", "breakdown_ratio": None})
    assert design.settings.torque_limit < design.figures.torque_steady
    assert design.figures.torque_peak < 3 * 55
    assert check(design, "motor.peak").verdict == "fail"


def test_a_stated_speed_or_peak_torque_fails():
    design = sized("hoist", motor={"max_speed": "1300 rpm", "peak_torque": "130 Nm"})
    assert check(design, "motor.speed").verdict == check(design, "motor.peak").verdict == "fail"


def servo_at(torque, speed):
    move = {"speed": speed, "accelerate": "1 s", "run": "1 s", "decelerate": "1 s"}
    motor = {"kind": "synchronous", "rated_torque": "10 Nm", "rated_speed": "3000 rpm"}
    cycle = [move | {"pause": "20 s", "torque": torque}]
    return sized("bauer-cycle", cycle=cycle, motor=motor | {"peak_torque": None})


@pytest.mark.parametrize(("torque", "verdict"), [("9 Nm", "pass"), ("15 Nm", "unknown")])
def test_a_servo_with_no_peak_torque_passes_only_within_rated(torque, verdict):
    assert check(servo_at(torque, "1000 rpm"), "motor.peak").verdict == verdict


@pytest.mark.parametrize(("speed", "verdict"), [("4000 rpm", "warn"), ("5000 rpm", "fail")])
def test_a_servo_cannot_run_far_past_its_rated_speed(speed, verdict):
    assert check(servo_at("1 Nm", speed), "motor.speed").verdict == verdict


def test_a_missing_rotor_inertia_is_told():
    told = sized("hoist", motor={"inertia": None}).assumptions
    assert any("inertia is taken as 0" in line for line in told)
