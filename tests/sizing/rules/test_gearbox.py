import math

import pytest

from tests.axes import check, detail, ids, near, sized

WORM = {"kind": "worm", "efficiency": 0.7}


@pytest.mark.parametrize(
    ("shock", "hours", "pause", "factor"),
    [("I", 4, "1 h", 0.8), ("II", 8, "53 s", 1.2), ("III", 24, "1 s", 1.8), ("II", 9, "53 s", 1.4)],
)
def test_siemens_service_factors(shock, hours, pause, factor):
    design = sized(
        "hoist",
        gearbox={"shock_class": shock},
        site={"hours_per_day": hours},
        cycle={"pause": pause, "distance": "3 m"},
    )
    assert check(design, "gearbox.service_factor").demand == factor


@pytest.mark.parametrize(
    ("rated", "hours", "verdict"), [(11, 16, "fail"), (11, None, "warn"), (8, None, "fail")]
)
def test_an_assumed_working_day_does_not_fail_a_gearbox(rated, hours, verdict):
    design = sized("hoist", gearbox={"rated_torque": f"{rated} kNm"}, site={"hours_per_day": hours})
    assert check(design, "gearbox.service_factor").verdict == verdict


def test_a_worm_needs_its_own_factors():
    assert check(sized("hoist", gearbox=WORM), "gearbox.service_factor").verdict == "unknown"
    given = sized("hoist", gearbox=WORM | {"duty_factor": 0.8, "ambient_factor": 1.2})
    assert check(given, "gearbox.service_factor").demand == near(1.4 * 0.8 * 1.2)


@pytest.mark.parametrize(
    ("gearbox", "forward", "reverse"),
    [
        ({"efficiency": None, "stages": 3}, 0.94, 0.94),
        ({"efficiency": None, "stages": 3, "method": "sew"}, 0.96, 0.96),
        (WORM, 0.7, 2 - 1 / 0.7),
        (WORM | {"running_in": True, "worm_starts": 2}, 0.64, 2 - 1 / 0.64),
        (WORM | {"running_in": True, "kind": "spiroplan"}, 0.62, 2 - 1 / 0.62),
        (WORM | {"efficiency": 0.4}, 0.4, -0.5),
    ],
)
def test_efficiency_in_each_direction(gearbox, forward, reverse):
    shaft = sized("hoist", gearbox=gearbox).shaft
    assert shaft.motor_torque(100.0) == near(shaft.weight_torque / 0.93 / forward)
    assert shaft.motor_torque(-100.0) == near(shaft.weight_torque * 0.93 * reverse)


def test_bauer_judges_the_steady_torque():
    bauer = {"method": "bauer", "application": "Freight lifts"}
    design = sized("hoist", gearbox=bauer)
    assert (detail(design, "shock_class"), detail(design, "inertia_factor")) == near((2, 1.519))
    assert check(design, "gearbox.static_service_factor").verdict == "unknown"
    assert check(design, "brake.motor_torque").demand == 242
    factor = check(
        sized("hoist", gearbox=bauer | {"service_factor": 1.8}), "gearbox.static_service_factor"
    )
    assert (factor.limit, factor.verdict) == (near(14_000 / 7911), "fail")


def test_sews_mean_torques_are_weighted_by_revolutions():
    def mean(exponent):
        turns = {2311.5: 4, 210.14: 20, 1531.9: 4}
        return (sum(n * m**exponent for m, n in turns.items()) / 28) ** (1 / exponent)

    gearbox = {"breakpoint_speed": "40 rpm", "thermal_constants": [100, -0.5, 90_000]}
    design, speed = sized("storage-travel", gearbox=gearbox), 171.67 * 28 / 60
    cubic, thermal = (check(design, f"gearbox.{n}_torque") for n in ("cubic", "thermal"))
    assert check(design, "gearbox.effective_torque").demand == near(mean(8))
    assert (cubic.demand, cubic.limit) == near((mean(3), 2000 / (speed / 40) ** 0.3))
    assert (thermal.demand, thermal.limit) == near((mean(1.2), 100 - speed / 2 + 9e4 / speed**1.2))


def test_an_emergency_stop_passes_on_what_the_rotor_does_not_take():
    lever, through = 0.2225 / 12.56, 0.9 * 0.96
    inertia = 0.1382 + 17_000 * lever**2 * through
    deceleration = (150 + 850 * lever * through) / inertia
    stop = check(sized("storage-travel"), "gearbox.emergency_stop")
    assert (stop.demand, stop.limit) == near(((150 - 0.1382 * deceleration) * 12.56 / 0.96, 3400))


def test_lenzes_alternating_load_and_intensity():
    design = sized("mixer")
    peak = 180 + 12 * 70 * math.pi / 30 / 1.25
    assert check(design, "gearbox.alternating_load").demand == near(1.4 * peak)
    one_way = sized("mixer", gearbox={"alternating": False})
    assert check(one_way, "gearbox.alternating_load").demand == near(peak)
    continuous = design.parts.motor.rated_torque * 20 * 0.94
    assert check(design, "gearbox.load_class").demand == near(peak / continuous)
    assert check(design, "gearbox.load_capacity").limit == near(600 / continuous)
    assert detail(design, "load_class") == 3


def test_lenzes_speed_factors():
    move = {"accelerate": "4 s", "decelerate": "4 s", "run": "12 s", "pause": "30 s"}
    profile = check(sized("mixer", cycle=move), "gearbox.thermal_speed")
    factors = 0.925 * 0.8 * 1.11
    assert profile.demand == near(70 * 16 / 50 / factors)
    rated = sized("mixer", cycle=move, motor={"duty": "S3"})
    assert check(rated, "gearbox.thermal_speed").demand == near(70 * 0.4 / factors)
    hot = check(sized("mixer", site={"ambient": "41 °C"}), "gearbox.thermal_speed")
    assert hot.verdict == "unknown"
    assert "20 to 40 °C" in hot.advice
    assert "gearbox.mounting" in ids(sized("mixer", gearbox={"mounting": "d"}))


@pytest.mark.parametrize(
    ("method", "output", "factor"),
    [
        ("siemens", {"element": "sprocket", "teeth": 13}, 1.4),
        ("sew", {"element": "sprocket", "teeth": 13}, 1.25),
        ("bauer", {"element": "sprocket", "teeth": 17}, 1),
        ("lenze", {"element": "gear", "teeth": 30}, 1.12),
        ("sew", {"element": "V-belt"}, 1.75),
        ("siemens", {"element": "friction wheel"}, 4),
        ("siemens", {"element": "gear", "factor": 1.3}, 1.3),
    ],
)
def test_radial_force_by_each_vendors_factor(method, output, factor):
    design = sized("hoist", gearbox={"method": method, "output": output | {"diameter": "0.5 m"}})
    assert check(design, "gearbox.radial_force").demand == near(2 * 8291 * factor / 0.5)


@pytest.mark.parametrize(
    ("distance", "lasting", "brief"),
    [(60, 14_800, 26_900), (100, 14_800 * 252 / 292, 1.64e6 / 100), (121, None, None)],
)
def test_sews_off_centre_conversion(distance, lasting, brief):
    output = {"radial_force": "5 kN", "distance": f"{distance} mm"}
    design = sized("storage-travel", gearbox={"output": output})
    limits = [check(design, f"gearbox.{n}radial_force").limit for n in ("lasting_", "")]
    assert limits == ([None, None] if lasting is None else near([lasting, brief]))


def test_bauers_shaft_strength_and_reinforced_bearings():
    gearbox = {"method": "bauer", "size": "BK30-1", "radial_force": "10 kN"}
    gearbox["output"] = {"radial_force": "1 kN", "distance": "80 mm"}
    assert check(sized("hoist", gearbox=gearbox), "gearbox.radial_force").limit == near(5000)
    reinforced = sized("hoist", gearbox=gearbox | {"reinforced": True})
    assert check(reinforced, "gearbox.radial_force").limit == near(10_000 * 0.9125 / 1.4125)


@pytest.mark.parametrize(
    ("axial", "radial", "verdict"), [(4, 0, "pass"), (6, 0, "fail"), (4, 1, "unknown")]
)
def test_axial_force(axial, radial, verdict):
    output = {"axial_force": f"{axial} kN", "radial_force": f"{radial} kN"}
    design = sized("hoist", gearbox={"radial_force": "10 kN", "output": output})
    assert check(design, "gearbox.axial_force").verdict == verdict


@pytest.mark.parametrize(("rated", "verdict"), [("10500 Nm", "warn"), ("8300 Nm", "fail")])
def test_an_assumed_shock_class_fails_only_below_the_mildest(rated, verdict):
    gearbox = {"rated_torque": rated, "shock_class": None}
    design = sized("hoist", motor={"inertia": None}, gearbox=gearbox, site={"hours_per_day": 8})
    assert check(design, "gearbox.service_factor").verdict == verdict


@pytest.mark.parametrize(("peak", "verdict"), [("13000 Nm", "pass"), ("10000 Nm", "warn")])
def test_a_peak_torque_that_keeps_the_test_load_down_warns(peak, verdict):
    design = sized("hoist", gearbox={"peak_torque": peak})
    assert (check(design, "gearbox.test_load").verdict, design.verdict) == (verdict, verdict)
