import math
from dataclasses import astuple, replace

import pytest

from commission.sizing.allowances import allowances_of, shortest_ramps
from commission.sizing.design import Change, resize
from commission.sizing.motor import motor_current
from commission.sizing.settings import quick_stop_demand
from tests.axes import check, near, sized, tables_of


def test_the_gantrys_settings():
    settings = sized("gantry").settings
    share, idle = 1.1 * 58.96 / 36, 11**2 * (1 - 0.84**2)
    assert (settings.start_time, settings.stop_time, settings.max_speed) == near((2, 2, 148.26))
    assert settings.torque_limit == near(4 * 1.1 * 58.96)
    assert settings.current_limit == near(4 * math.sqrt(idle + share**2 * (11**2 - idle)))
    assert (settings.motoring_power, settings.braking_power) == near((36_628, 1.1 * 20_014))
    assert not settings.keeps_braking_limit


def test_a_hoists_limits_lift_its_test_load():
    tested = sized("hoist", machine={"payload": "12.5 t"}).figures
    settings = sized("hoist").settings
    assert settings.torque_limit == near(1.1 * tested.torque_peak)
    assert settings.braking_power == near(1.1 * tested.braking_power_peak)
    assert settings.keeps_braking_limit


def test_a_hoist_with_a_heavy_counterweight_is_hardest_empty():
    design = sized("hoist", machine={"counterweight": "9 t"})
    empty = sized("hoist", machine={"counterweight": "9 t", "payload": 0}).figures.torque_peak
    assert design.settings.torque_needed == near(empty)
    assert check(design, "motor.breakdown").demand == near(empty)
    assert design.figures.torque_peak < empty / 3


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"motor": {"peak_torque": "150 Nm"}}, 150),
        ({"motor": {"breakdown_ratio": 2}}, 0.77 * 2 * 121),
        ({"motor": {"breakdown_ratio": None}, "machine": {"test_load": "15 t"}}, 2 * 121),
        ({"gearbox": {"peak_torque": "12 kNm"}}, 12_000 / 72.4 / 0.94),
    ],
)
def test_caps(changes, limit):
    settings = sized("hoist", **changes).settings
    assert settings.torque_limit == near(limit)
    assert settings.reasons["torque_limit"].startswith("Capped")
    assert "too low" in settings.notes[0]


def test_a_test_load_that_cannot_be_lifted_warns():
    design = sized("hoist", machine={"test_load": "17 t"})
    assert design.verdict == check(design, "motor.test_load").verdict == "warn"
    assert design.settings.current_limit == 57


def test_moves_that_differ_get_the_gentlest_ramp():
    up, down = tables_of("hoist")["cycle"]
    settings = sized("hoist", cycle=[up, down | {"accelerate": "3 s"}]).settings
    assert (settings.start_time, settings.stop_time) == near((3, 2))
    assert "starts differ" in settings.notes[0]


def test_without_a_rated_current_no_current_is_made_up():
    design = sized("hoist", motor={"rated_current": None})
    assert design.settings.current_limit is design.figures.current_rms is None
    assert check(design, "converter.peak").verdict == "unknown"


def test_a_quick_stop_on_the_designed_ramp_asks_what_the_worst_stop_does():
    design = sized("hoist")
    torque, current, power = quick_stop_demand(design, design.settings.speed / 2)
    assert power == near(design.settings.braking_power / 1.1)
    stopping_upwards = sized("hoist", machine={"payload": "12.5 t"}).trace(1.0).torque[28]
    assert torque == near(stopping_upwards)
    assert current == near(motor_current(design.parts.motor, torque))


@pytest.mark.parametrize("name", ["hoist", "gantry", "spindle", "fan-converter", "turntable"])
def test_resizing_by_nothing_changes_nothing(name):
    design = sized(name)
    assert astuple(resize(design, lambda s: s).figures) == near(astuple(design.figures), 1e-9)


def test_resizing_in_shaft_terms_is_a_heavier_cage():
    design, heavier = sized("hoist"), sized("hoist", machine={"mass": "800 kg"})
    inertia = heavier.shaft.inertia - design.shaft.inertia
    weight = heavier.shaft.weight_torque - design.shaft.weight_torque
    assert (design.moved_mass(inertia), design.lifted_mass(weight)) == near((800, 800))
    built = resize(design, Change(inertia, weight_torque=weight))
    assert astuple(built.figures) == near(astuple(heavier.figures))
    assert built.settings.torque_limit == near(heavier.settings.torque_limit)
    assert resize(design, Change(cycle_time=100)).figures.cycle_time == near(100)
    rotor = resize(design, lambda shaft: replace(shaft, rotor_inertia=0.2))
    assert rotor.figures.inertia == near(design.figures.inertia + 0.07)


def test_what_the_parts_allow_is_at_the_edge_of_a_check():
    allowed = {one.key: one for one in allowances_of(sized("spindle"))}
    files = {
        "start_time_s": lambda x: {"cycle": {"accelerate": f"{x} s"}},
        "stop_time_s": lambda x: {"cycle": {"decelerate": f"{x} s"}},
        "payload_kg": lambda x: {"machine": {"payload": f"{x} kg"}},
    }
    for key, changes in files.items():
        at_the_edge = check(sized("spindle", **changes(allowed[key].value)), allowed[key].check)
        assert 0 <= at_the_edge.margin < 0.005


def test_the_most_cycles_fill_the_resistor():
    *_, cycles = allowances_of(sized("hoist"))
    assert (cycles.check, cycles.value) == ("resistor.rms", near(22 * (4800 / 4575.7) ** 2, 0.003))


def test_an_overloaded_machine_gets_a_longer_ramp_or_none():
    assert shortest_ramps(sized("spindle", machine={"inertia": "0.02 kg m2"})).start_time > 0.22
    assert shortest_ramps(sized("spindle", machine={"payload": "2 t"})) == (None, None)
