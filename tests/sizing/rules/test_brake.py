import pytest

from tests.axes import check, detail, near, sized


@pytest.mark.parametrize(
    ("brake", "verdict"),
    [({"torque": "204 Nm"}, "pass"), ({"torque": "200 Nm"}, "fail"), (None, "unknown")],
)
def test_a_hoists_brake_holds_twice_the_load(brake, verdict):
    assert check(sized("hoist", brake=brake), "brake.hold").verdict == verdict


def test_the_brake_must_hold_the_bare_counterweight():
    design = sized("hoist", machine={"counterweight": "8 t"})
    assert check(design, "brake.hold").demand == near(2 * 8000 * 9.81 * 0.15 / 72.4)


@pytest.mark.parametrize("example", ["brake-torque", "brake-hoist"])
def test_the_torque_for_a_distance_stops_in_that_distance(example):
    needed = check(sized(example, brake={"stop_distance": "1 m"}), "brake.distance").demand
    assert detail(sized(example, brake={"torque": f"{needed} Nm"}), "brake_distance_m") == near(1)


def test_a_brake_that_cannot_stop_the_load_fails():
    energy = check(sized("brake-hoist", brake={"torque": "80 Nm"}), "brake.energy")
    assert (energy.demand, energy.verdict) == (None, "fail")


def test_a_slow_brake_lets_a_hoist_run_away():
    assert check(sized("brake-hoist", brake={"delay": "0.5 s"}), "brake.speed").verdict == "fail"
    assert check(sized("brake-hoist", brake={"delay": None}), "brake.speed").verdict == "unknown"


def test_heat_and_life_in_service():
    design = sized("brake-traction", brake={"service_life": "20000 h"})
    assert check(design, "brake.heat").demand == near(307.6 * 350)
    assert check(design, "brake.life").verdict == "warn"


def test_stopping_from_full_speed_misses_the_accuracy():
    assert check(sized("turntable"), "brake.accuracy").verdict == "pass"
    design = sized("turntable", cycle={"creep_speed": None})
    assert check(design, "brake.accuracy").verdict == "fail"


@pytest.mark.parametrize(
    ("test_load", "brake", "verdict"),
    [("16 t", "260 Nm", "pass"), ("16 t", "210 Nm", "fail"), ("25 t", "260 Nm", "warn")],
)
def test_a_test_load_fails_the_brake_only_if_it_can_be_lifted(test_load, brake, verdict):
    design = sized("hoist", machine={"test_load": test_load}, brake={"torque": brake})
    assert check(design, "brake.test_load").verdict == verdict
    assert (design.verdict == "fail") == (verdict == "fail")


@pytest.mark.parametrize(
    ("incline", "hold", "verdicts"),
    [("1°", False, ["unknown"]), ("1°", True, []), ("0.1°", False, [])],
)
def test_a_load_that_rolls_away_in_a_pause_needs_a_brake(incline, hold, verdicts):
    design = sized("gantry", machine={"incline": incline}, cycle={"hold": hold}, brake=None)
    assert [one.verdict for one in design.checks if one.id == "brake.hold"] == verdicts
