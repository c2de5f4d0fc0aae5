"""What must hold for any axis."""

import json
import math
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.errors import InputError
from commission.service.designs import design_json, pictures_json
from commission.sizing.check import BEST_TO_WORST
from commission.sizing.criterion import Criterion
from tests.axes import NAMES, check, detail, sized, tables_of

POUND, FOOT = 0.45359237, 0.3048
times = st.floats(0.2, 10)
speeds = st.floats(0.05, 1.2)
masses = st.floats(100, 30_000)
NO_FRICTION = dict.fromkeys(
    ("journal_diameter", "bearing_friction", "rolling_lever_arm", "flange_friction")
)


@st.composite
def moves(draw):
    speed, start, stop = draw(speeds), draw(times), draw(times)
    move = {
        "speed": f"{speed * draw(st.sampled_from([1, -1]))!r} m/s",
        "accelerate": f"{start!r} s",
        "run": f"{draw(st.floats(0.1, 60))!r} s",
        "decelerate": f"{stop!r} s",
        "pause": f"{draw(st.integers(0, 60))} s",
        "hold": draw(st.booleans()),
    }
    if draw(st.booleans()):
        move["rounding"] = f"{min(start, stop) * draw(st.floats(0.01, 0.5))!r} s"
    if draw(st.booleans()):
        move |= {"creep_speed": f"{speed / 10!r} m/s", "creep": "1.5 s"}
    return move


cycles = st.lists(moves(), min_size=1, max_size=4)


def value(move, key):
    return float(move.get(key, "0").split()[0])


def distance(move):
    ramps = (value(move, "accelerate") + value(move, "decelerate")) / 2
    crept = math.copysign(value(move, "creep_speed") * value(move, "creep"), value(move, "speed"))
    return value(move, "speed") * (ramps + value(move, "run")) + crept


def net_work(design):
    return detail(design, "motoring_energy_j") - detail(design, "braking_energy_j")


def outcome(design):
    numbers = [n for one in design.checks for n in (one.demand, one.limit)]
    numbers += [*astuple(design.figures), design.settings.torque_limit]
    return [-1.0 if number is None else number for number in numbers]


@given(cycles, masses, st.integers(0, 200), st.integers(-10, 10))
def test_without_losses_the_motors_work_is_that_of_friction_and_height(cycle, kg, drag, degrees):
    machine = {"payload": f"{kg!r} kg", "resistance": f"{drag} N/t", "incline": f"{degrees}°"}
    design = sized(
        "gantry",
        machine=machine | NO_FRICTION | {"efficiency": 1},
        gearbox={"efficiency": 1},
        cycle=cycle,
    )
    mass, slope = 25_000 + kg, math.radians(degrees)
    friction = mass * drag / 1000 * math.cos(slope) * sum(abs(distance(m)) for m in cycle)
    height = mass * 9.81 * math.sin(slope) * sum(map(distance, cycle))
    assert net_work(design) == pytest.approx(friction + height, rel=1e-9, abs=1e-6)


@given(cycles, masses, st.floats(0.5, 0.99))
def test_with_losses_the_rest_of_the_work_is_what_the_transmission_loses(cycle, kg, efficiency):
    """The load's own power is integrated here on a fine grid, from the speed alone."""
    machine = {"payload": f"{kg!r} kg", "efficiency": efficiency, "inertia": 0}
    design = sized("hoist", machine=machine, cycle=cycle)
    step = design.figures.cycle_time / 50_000
    speed = design.trace(step).speed * design.travel_per_radian
    force = (kg - 5000) * 9.81 + (kg + 5000) * np.diff(speed) / step
    power = force * (speed[1:] + speed[:-1]) / 2
    through = efficiency * 0.94
    lost = np.where(power > 0, power * (1 / through - 1), -power * (1 - through)).sum() * step
    height = (kg - 5000) * 9.81 * sum(map(distance, cycle))
    turnover = np.abs(power).sum() * step
    assert net_work(design) == pytest.approx(height + lost, abs=5e-3 * turnover)


@given(masses, speeds, st.floats(0.2, 1), st.floats(15, 50))
def test_units_do_not_change_a_result(kg, speed, diameter, metres):
    metric = sized(
        "hoist",
        machine={"payload": f"{kg / 1000!r} t", "drum_diameter": f"{diameter * 1000!r} mm"},
        cycle={"speed": f"{speed * 60!r} m/min", "distance": f"{metres!r} m"},
    )
    imperial = sized(
        "hoist",
        machine={
            "payload": f"{kg / POUND!r} lb",
            "drum_diameter": f"{diameter / 0.0254!r} in",
            "inertia": f"{16 / POUND / FOOT**2!r} lb·ft²",
        },
        cycle={
            "speed": f"{speed / FOOT * 60!r} ft/min",
            "distance": f"{metres / FOOT!r} ft",
            "accelerate": "2000 ms",
        },
        motor={
            "rated_torque": f"{121 / (POUND * 9.80665 * FOOT)!r} lbf ft",
            "rated_speed": f"{1460 * math.pi / 30!r} rad/s",
        },
    )
    assert outcome(imperial) == pytest.approx(outcome(metric), rel=1e-9)


@given(cycles, st.floats(0.01, 0.99), st.sampled_from(["hoist", "gantry", "spindle"]))
def test_splitting_a_run_changes_nothing(cycle, share, example):
    first, run = cycle[0], value(cycle[0], "run")
    head = {key: first[key] for key in ("speed", "accelerate", "rounding") if key in first}
    head |= {"run": f"{run * share!r} s", "continuous": True}
    tail = first | {"accelerate": None, "run": f"{run * (1 - share)!r} s"}
    whole, split = (sized(example, cycle=c) for c in (cycle, [head, tail, *cycle[1:]]))
    assert outcome(split) == pytest.approx(outcome(whole), rel=1e-6)


@given(speeds, times, st.floats(0.05, 0.95))
def test_splitting_a_ramp_changes_nothing(speed, time, share):
    speed *= 0.8
    move = {"speed": f"{speed!r} m/s", "run": "5 s", "decelerate": "2 s", "pause": "9 s"}
    lower = {"speed": f"{speed * share!r} m/s", "accelerate": f"{time * share!r} s", "run": 0}
    upper = move | {"accelerate": f"{time * (1 - share)!r} s"}
    whole = sized("gantry", cycle=[move | {"accelerate": f"{time!r} s"}])
    split = sized("gantry", cycle=[lower | {"continuous": True}, upper])
    assert astuple(split.figures) == pytest.approx(astuple(whole.figures), rel=1e-9)
    assert split.settings.start_time == pytest.approx(whole.settings.start_time)


@given(cycles)
def test_writing_the_cycle_twice_changes_only_its_time(cycle):
    once, twice = (astuple(sized("hoist", cycle=c).figures) for c in (cycle, cycle * 2))
    assert twice == pytest.approx((2 * once[0], *once[1:]), rel=1e-9)


@given(cycles, masses, st.floats(1, 3), st.sampled_from(["hoist", "gantry"]))
def test_more_load_never_improves_a_thermal_margin(cycle, kg, factor, example):
    machine = {"counterweight": None} if example == "hoist" else {}
    light, heavy = (
        sized(example, machine=machine | {"payload": f"{payload!r} kg"}, cycle=cycle)
        for payload in (kg, kg * factor)
    )
    for name in ("motor.thermal", "converter.rms", "gearbox.torque"):
        assert check(heavy, name).margin <= check(light, name).margin + 1e-12


@given(cycles)
def test_the_trace_agrees_with_the_figures(cycle):
    design = sized("hoist", cycle=cycle, gearbox={"ratio": 25})
    trace, figures = design.trace(design.figures.cycle_time / 100_000), design.figures
    assert np.sqrt(np.mean(trace.torque**2)) == pytest.approx(figures.torque_rms, rel=5e-3)
    assert np.sqrt(np.mean(trace.current**2)) == pytest.approx(figures.current_rms, rel=5e-3)
    assert np.abs(trace.torque).max() <= figures.torque_peak * (1 + 1e-9)


numbers = st.sampled_from([math.nan, math.inf, -1.0, 0.0, 0.96, 0.98, 1.0, 1.01])


@given(numbers, numbers, st.integers(2, 3), st.integers(0, 2), st.booleans())
def test_one_candidate_is_graded_as_many_are(demand, limit, beyond, within, thin):
    one = Criterion("", "", demand, limit, "", "", "", "", beyond=beyond, within=within, thin=thin)
    assert one.check().verdict == BEST_TO_WORST[one.grades()]


def quantities(tables, path=()):
    for key, item in tables.items() if isinstance(tables, dict) else enumerate(tables):
        if isinstance(item, dict | list):
            yield from quantities(item, (*path, key))
        else:
            yield (*path, key), item


@pytest.mark.parametrize("name", NAMES)
def test_an_extreme_or_missing_value_gives_a_result_or_a_message(name):
    for (table, *inner, key), written in (q for q in quantities(tables_of(name)) if len(q[0]) > 1):
        unit = written.partition(" ")[2] if isinstance(written, str) else None
        extremes = [0, 1e5] if unit is None else [f"{n} {unit}" for n in (0, 1e-9, 1e9)]
        for extreme in [] if isinstance(key, int) else [None, *extremes]:
            changed = holder = tables_of(name)[table]
            for step in inner:
                holder = holder[step]
            holder[key] = extreme
            try:
                design = sized(name, **{table: changed})
            except InputError:
                continue
            json.dumps([design_json(design), pictures_json(design, 20)], allow_nan=False)
