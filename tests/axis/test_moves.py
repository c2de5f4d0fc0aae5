import numpy as np
import pytest

from tests.axes import detail, near, problems, sized

RATES = {"acceleration": "0.5 m/s²", "deceleration": "0.5 m/s²"}
TIMES = {"accelerate": "2 s", "decelerate": "2 s"}


def travelled(design):
    step = design.figures.cycle_time / 100_000
    return design.trace(step).speed.sum() * step * design.travel_per_radian


@pytest.mark.parametrize(
    ("move", "speed", "time"),
    [
        (TIMES | {"speed": "1 m/s", "distance": "10 m"}, 1, 12),
        (TIMES | {"speed": "1 m/s", "duration": "12 s"}, 1, 12),
        (TIMES | {"distance": "1.6 m"}, 0.8, 4),
        (TIMES | {"distance": "10 m", "duration": "12 s"}, 1, 12),
        (RATES | {"speed": "1 m/s", "distance": "10 m"}, 1, 12),
        (RATES | {"speed": "1 m/s", "distance": "0.5 m"}, 0.5, 2),
        (RATES | {"distance": "10 m", "duration": "12 s"}, 1, 12),
    ],
)
def test_speed_and_time_follow_from_what_is_given(move, speed, time):
    design = sized("gantry", cycle=[move])
    assert (detail(design, "load_speed_m_s"), design.figures.cycle_time) == near((speed, time))


def test_a_negative_distance_goes_back():
    assert travelled(sized("gantry", cycle=[TIMES | {"distance": "-1.6 m"}])) == near(-1.6)


def test_creep_and_rounding_keep_the_distance():
    extras = {"creep_speed": "0.1 m/s", "creep": "3 s", "rounding": "0.5 s"}
    design = sized("gantry", cycle=[TIMES | {"speed": "1 m/s", "distance": "10 m"} | extras])
    assert travelled(design) == near(10)
    assert design.figures.cycle_time == near(2 + 7.7 + 2 + 3)


def test_an_s_curve_in_the_same_time_needs_more_acceleration():
    straight, rounded = sized("gantry"), sized("gantry", cycle={"rounding": "0.5 s"})
    steady = straight.figures.torque_steady
    assert rounded.figures.torque_peak - steady == near(
        (straight.figures.torque_peak - steady) * 2 / 1.5
    )
    assert np.abs(np.diff(rounded.trace(0.001).torque[:1900])).max() < 1


def test_a_move_may_have_its_own_payload():
    moves = [TIMES | {"speed": "1 m/s", "run": "5 s", "payload": kg} for kg in ("25 t", "0 t")]
    trace = sized("gantry", cycle=moves).trace(0.5)
    assert trace.torque[18 + 8] == near(trace.torque[8] / 2)


def test_holding_takes_the_bare_weight_and_heats_the_motor():
    design = sized("hoist", cycle={"hold": True})
    assert design.trace(1.0).torque[50] == near(5000 * 9.81 * 0.15 / 72.4)
    assert design.figures.torque_rms > 100 > sized("hoist").figures.torque_rms
    assert sized("hoist").trace(1.0).current[50] == 0


def test_continuous_duty_keeps_its_start_out_of_the_rms_value():
    move = TIMES | {"speed": "1 m/s", "continuous": True}
    figures = sized("gantry", cycle=[move]).figures
    assert (figures.torque_rms, figures.torque_peak, figures.start_time) == near((6.031, 58.96, 2))


@pytest.mark.parametrize(
    ("cycle", "told"),
    [
        ([TIMES | {"speed": "1 m/s", "distance": "1 m"}], "cycle[1].distance: the ramps alone"),
        ([TIMES | {"speed": "1 m/s", "duration": "3 s"}], "cycle[1].duration: the ramps take 4 s"),
        ([RATES | {"distance": "8 m", "duration": "3 s"}], "cycle[1].duration: these ramps need 8"),
        ([TIMES | {"speed": "1 m/s"}], "cycle[1].run: missing"),
        ([TIMES | {"run": "1 s"}], "cycle[1].speed: missing"),
        ([TIMES | {"speed": "1 m/s", "run": 0, "rounding": "2 s"}], "cycle[1].rounding: may be"),
        ([TIMES | {"speed": "1 m/s", "run": 0, "creep_speed": "2 m/s"}], "cycle[1].creep_speed"),
        ([{"speed": "1 m/s", "continuous": True}], "cycle[1].accelerate: missing"),
        ([{"speed": "1 m/s", "accelerate": "1 s", "continuous": True}], "cycle[1].decelerate"),
        (
            [TIMES | {"speed": "1 m/s", "continuous": True}, TIMES | {"speed": "-1 m/s", "run": 0}],
            "cycle[2].speed: the move before is continuous",
        ),
    ],
)
def test_impossible_moves(cycle, told):
    (problem,) = problems("gantry", cycle=cycle)
    assert problem.startswith(told)
