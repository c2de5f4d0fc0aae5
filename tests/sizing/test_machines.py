import math

import pytest

from tests.axes import check, detail, near, sized

STEEL_BAR = 7860 * math.pi / 4 * 0.1**2 * 2


@pytest.mark.parametrize(
    ("body", "inertia"),
    [
        ({"shape": "cylinder", "mass": "8 kg", "diameter": "1 m"}, 1),
        ({"shape": "cylinder", "mass": "8 kg", "diameter": "1 m", "inner_diameter": "0.5 m"}, 1.25),
        ({"shape": "ring", "mass": "8 kg", "diameter": "1 m"}, 2),
        ({"shape": "disc on edge", "mass": "8 kg", "diameter": "1 m"}, 0.5),
        ({"shape": "rod", "mass": "6 kg", "length": "2 m"}, 2),
        ({"shape": "rod", "mass": "6 kg", "length": "2 m", "offset": "1 m"}, 8),
        ({"shape": "block", "mass": "12 kg", "length": "2 m", "width": "1 m"}, 5),
        ({"shape": "point", "mass": "3 kg", "offset": "2 m", "count": 2}, 24),
        (
            {"shape": "cylinder", "material": "Steel", "diameter": "0.1 m", "length": "2 m"},
            STEEL_BAR * 0.05**2 / 2,
        ),
    ],
)
def test_inertia_from_shapes(body, inertia):
    design = sized("bauer-cycle", machine={"body": [body]})
    assert design.figures.inertia == near(inertia)


def test_friction_pairs_by_name():
    names = {
        "rolling_lever_arm": "Steel/steel",
        "bearing_friction": "roller bearing",
        "flange_friction": "roller bearing",
        "adhesion": "ductile iron on steel",
    }
    assert sized("gantry", machine=names).checks == sized("gantry").checks


def test_wind_opposes_the_cycle_and_pushes_the_worst_stop():
    calm, windy = sized("gantry"), sized("gantry", machine={"wind_area": "10 m²"})
    assert windy.figures.torque_steady == near(calm.figures.torque_steady * (2943 + 1500) / 2943)
    pushed = check(windy, "resistor.peak").demand - check(calm, "resistor.peak").demand
    assert pushed == near(1500 * 0.9 * 0.96 * 0.86 * 0.98)
    assert check(windy, "machine.slip").limit == near(0.6622 - 1500 / 50_000)


def test_an_incline_and_fewer_driven_wheels_make_it_slip():
    slope = math.atan(0.01)
    slip = check(sized("gantry", machine={"incline": "1 %", "driven_wheels": 2}), "machine.slip")
    grip = 0.15 * 60_086 * 2 / 50_000
    assert slip.limit == near((grip - 9.81 * 0.006) * math.cos(slope) - 9.81 * math.sin(slope))
    assert slip.verdict == "fail"


def test_a_load_that_tows_slips_on_its_chain():
    slip = check(sized("chassis-chain", machine={"adhesion": 0.09}), "machine.slip")
    assert (slip.limit, slip.verdict) == (near((0.09 * 2100 * 9.81 - 1500) / 5600), "fail")


def test_a_trapezoidal_thread_self_locks_and_is_driven_down():
    thread = {"efficiency": None, "thread_friction": "trapezoidal", "friction_force": None}
    design = sized("spindle", machine=thread)
    lead, friction = math.atan(10 / (40 * math.pi)), math.atan(0.3)
    force = 100 * 9.81 * math.sin(math.radians(40))
    assert detail(design, "thread_reverse_efficiency") < 0
    assert design.shaft.motor_torque(100.0) == near(force * 0.02 * math.tan(lead + friction))
    assert design.shaft.motor_torque(-100.0) == near(force * 0.02 * math.tan(lead - friction))


def test_guideway_friction_acts_on_the_normal_force():
    design = sized("spindle", machine={"friction": 0.1, "friction_force": None})
    assert design.at_load(design.shaft.friction_torque) == near(98.1 * math.cos(math.radians(40)))


def test_a_pump_follows_the_square_law():
    torque = 120 / 3600 * 250_000 / 0.75 / (1450 * math.pi / 30)
    trace = sized("cooling-pump").trace(600)
    assert (trace.torque[1], trace.torque[-1]) == near((torque, torque * (1000 / 1450) ** 2))


def test_a_process_force_adds_to_the_friction():
    design = sized("gantry", cycle={"force": "2943 N"})
    assert design.figures.torque_steady == near(2 * 6.031)


def test_each_motor_of_a_roller_table_is_sized_for_a_loaded_roller():
    one, six = sized("roller-table").figures, sized("roller-table", motor={"count": 6}).figures
    assert (six.torque_peak, six.current_peak) == near((one.torque_peak, 6 * one.current_peak))


def test_an_assumed_number_of_driven_wheels_only_warns():
    assert check(sized("gantry", motor={"count": 2}), "machine.slip").verdict == "warn"


def test_a_hoist_that_never_comes_back_is_told_so():
    assert any("one way only" in line for line in sized("brake-hoist").assumptions)
