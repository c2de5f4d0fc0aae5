import math

import pytest

from tests.axes import check, detail, near, sized, tables_of

INERTIA, TOP, TORQUE = 26.58 + 0.52, 1478 * math.pi / 30, 800
DRAG = 37_100 / (1470 * math.pi / 30) ** 3


def fan(method, motor=(), **start):
    return sized("fan-star-delta", start={"method": method} | start, motor=dict(motor))


def exact_time(torque, begin=0.0, end=TOP):
    final = math.sqrt(torque / DRAG)
    return INERTIA * final / torque * (math.atanh(end / final) - math.atanh(begin / final))


def test_direct_and_at_undervoltage():
    assert detail(fan("direct"), "run_up_time_s") == near(exact_time(TORQUE))
    low = fan("direct", voltage=0.9)
    assert detail(low, "run_up_time_s") == near(exact_time(0.81 * TORQUE))
    assert detail(low, "run_up_current_a") == near(0.9 * 6.8 * 80.2)


def test_star_delta():
    design, switch = fan("star delta"), 0.85 * TOP
    expected = exact_time(TORQUE / 3, end=switch) + exact_time(TORQUE, begin=switch)
    assert detail(design, "run_up_time_s") == near(expected)
    assert detail(design, "run_up_current_a") == near(6.8 * 80.2 / 3)


def test_a_motor_that_hangs_in_star_fails():
    design = fan("star delta", {"run_up_torque": "450 Nm"})
    assert check(design, "start.torque").verdict == check(design, "start.time").verdict == "fail"
    assert detail(design, "run_up_time_s") is None


@pytest.mark.parametrize(("limit", "friction"), [(None, 0), (380, 0), (None, 200)])
def test_a_soft_starter_agrees_with_stepping_through_time(limit, friction):
    start = {"method": "soft starter", "ramp": "10 s", "current_limit": limit and f"{limit} A"}
    design = sized("fan-star-delta", start=start, machine={"friction_torque": f"{friction} Nm"})
    most, time, speed = limit / (6.8 * 80.2) if limit else 1, 0.0, 0.0
    while speed < TOP:
        voltage = min(0.4 + 0.06 * time, most)
        speed += max(0, TORQUE * voltage**2 - friction - DRAG * speed**2) / INERTIA * 1e-3
        time += 1e-3
    assert detail(design, "run_up_time_s") == near(time, 0.005)


def test_a_run_up_curve_counts_only_if_it_reaches_rated_speed():
    flat = [["0 rpm", "600 Nm"], ["1500 rpm", "600 Nm"]]
    assert detail(fan("direct", {"run_up_curve": flat}), "run_up_time_s") == near(exact_time(600))
    short = [flat[0], ["1200 rpm", "600 Nm"]]
    assert check(fan("direct", {"run_up_curve": short}), "start.torque").verdict == "unknown"


@pytest.mark.parametrize(
    ("trip_class", "torque", "verdict"),
    [(20, 800, "pass"), ("10a", 800, "warn"), (10, 400, "fail")],
)
def test_trip_class(trip_class, torque, verdict):
    design = fan("direct", {"run_up_torque": f"{torque} Nm"}, trip_class=trip_class)
    relay = check(design, "start.trip_class")
    assert (relay.demand, relay.verdict) == (near(exact_time(torque) * (6.8 / 7.2) ** 2), verdict)


def test_starts_an_hour():
    allowed = check(sized("belt-conveyor"), "start.frequency").limit
    reversing = check(sized("belt-conveyor", start={"reversal_braking": True}), "start.frequency")
    assert (reversing.limit, reversing.verdict) == (near(allowed / 4), "fail")
    without_kp = sized("belt-conveyor", start={"load_factor": None})
    assert check(without_kp, "start.frequency").verdict == "unknown"


def test_too_harsh_a_start_and_a_wrong_ratio_fail():
    light = sized("pallet-rollers", machine={"payload": "2 t"})
    assert check(light, "start.acceleration").verdict == "fail"
    assert check(sized("belt-conveyor", gearbox={"ratio": 20}), "start.speed").verdict == "fail"


def test_a_converter_start_may_not_outlast_its_overload():
    assert check(sized("fan-converter"), "start.time").limit == 60
    heavy = sized("fan-converter", machine={"inertia": "60 kg m2"})
    assert check(heavy, "start.time").verdict == "fail"


def test_the_lightest_move_accelerates_hardest_and_the_heaviest_takes_longest():
    (move,) = tables_of("pallet-rollers")["cycle"]
    both = sized("pallet-rollers", cycle=[move, move | {"payload": "2 t"}])
    light = sized("pallet-rollers", machine={"payload": "2 t"})
    assert check(both, "start.acceleration").demand == near(
        detail(light, "run_up_acceleration_m_s2")
    )
    assert detail(both, "run_up_time_s") == near(1.142)
