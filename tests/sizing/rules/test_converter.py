import math

import pytest

from commission.service.designs import load_design
from tests.axes import check, edited, ids, near, sized

AMPERE_MOTOR = {"rated_torque": "100 Nm", "rated_current": "100 A", "efficiency": 1}


def drawing(amps, seconds, pause, converter, **changes):
    """At 100 rad/s, on a motor that takes an ampere for each Nm. Negative brakes."""
    move = {"speed": "100 rad/s", "accelerate": "1e-6 s", "decelerate": "1e-6 s"}
    move |= {"run": f"{seconds} s", "pause": f"{pause} s", "torque": f"{amps} Nm"}
    converter = {"model": converter} if isinstance(converter, str) else converter
    return {"cycle": [move], "motor": AMPERE_MOTOR, "converter": converter} | changes


def design(*args, **changes):
    return sized("bauer-cycle", **drawing(*args, **changes))


def test_a_g120_carries_no_steady_overload():
    steady = check(design(39, 5, 100, "6SL3224-0BE31-8UA0"), "converter.steady")
    assert (steady.limit, steady.verdict) == (38, "fail")
    assert "converter.steady" not in ids(design(39, 5, 100, "MDX61B0150"))


@pytest.mark.parametrize(
    ("seconds", "pause", "spent"), [(50, 1000, 50), (70, 1000, 70), (20, 80, 60), (20, 270, 30)]
)
def test_overload_time_adds_up_over_the_converters_cycle(seconds, pause, spent):
    overload = check(design(48, seconds, pause, "MDX61B0150"), "converter.overload")
    assert (overload.demand, overload.limit) == near((spent, 60))


def test_a_9300_needs_its_recovery_and_has_no_overload_at_standstill():
    assert check(design(33, 180, 600, "EVS9327"), "converter.recovery").verdict == "fail"
    assert check(design(40, 1, 9, "EVS9327"), "converter.standstill").verdict == "fail"
    assert check(design(18, 1, 9, "EVS9325"), "converter.standstill").verdict == "pass"


def test_high_peaks_cost_an_ecs_its_continuous_current():
    assert check(design(29, 1, 9, "ECSxA064"), "converter.rms").limit == 20
    assert check(design(31, 1, 9, "ECSxA064"), "converter.rms").limit == near(14)


@pytest.mark.parametrize(
    ("converter", "site", "current"),
    [
        ({"model": "6SL3210-1PE24-5UL0", "pulse_frequency": "8 kHz"}, {}, 38 * 0.7),
        ({"model": "6SL3210-1PE24-5UL0"}, {"ambient": "50 °C"}, 38),
        ({"model": "EVS9327", "pulse_frequency": "16 kHz"}, {}, 20.8),
        ({"model": "EVS9327", "line_voltage": "480 V"}, {}, 30.4),
        ({"model": "EVS9327"}, {"ambient": "50 °C", "altitude": "2000 m"}, 32 * 0.75 * 0.95),
        ({"model": "EVS9325"}, {"ambient": "45 °C"}, 13 * 0.9),
        ({"model": "MXA80A-048", "pulse_frequency": "4 kHz"}, {}, 64),
        ({"model": "MDX61B0150", "derating": 0.5}, {"altitude": "3000 m"}, 16),
    ],
)
def test_derating(converter, site, current):
    rms = check(design(5, 1, 1, converter, site=site), "converter.rms")
    assert (rms.limit, rms.verdict) == (near(current), "pass")


@pytest.mark.parametrize(
    ("converter", "site", "told"),
    [
        ({"model": "6SL3224-0BE31-8UA0"}, {"altitude": "1500 m"}, "up to 1000 m"),
        ({"model": "6SL3210-1PE31-5UL0", "pulse_frequency": "10 kHz"}, {}, "up to 8 kHz"),
        ({"model": "EVS9327"}, {"ambient": "55 °C"}, "from 0 to 50 °C"),
        ({"model": "ECSxA064", "line_voltage": "480 V"}, {}, "from 380 to 400 V"),
    ],
)
def test_outside_a_table_the_range_is_named(converter, site, told):
    rms = check(design(5, 1, 1, converter, site=site), "converter.rms")
    assert rms.verdict == "unknown"
    assert told in rms.advice


def test_a_converter_outside_the_catalogue():
    own = {"model": "ACME-60", "rated_current": "60 A", "max_current": "90 A"}
    assert check(design(91, 1, 9, own), "converter.peak").verdict == "fail"
    assert design(50, 1, 9, own).parts.converter.model == "ACME-60"
    assert any("60 s in 600 s" in line for line in design(80, 1, 9, own).assumptions)


def test_a_group_drives_cables_add_up():
    cables = {"cable_length": "15 m", "max_cable_length": "50 m"}
    cable = check(sized("gantry", converter=cables), "converter.cable")
    assert (cable.demand, cable.verdict) == (60, "fail")


def test_a_pm250_feeds_back_no_more_than_its_rating_and_takes_no_reactor():
    fed = check(design(-60, 1, 9, "6SL3225-0BE25-5AA1"), "converter.regeneration")
    assert (fed.demand, fed.limit, fed.verdict) == (near(5880), 5500, "fail")
    reactor = sized("roller-table", converter={"line_reactor": True})
    assert check(reactor, "converter.line_reactor").verdict == "fail"


def test_axes_on_one_supply_add_up(tmp_path):
    shared = {"model": "MXA80A-100", "supply": "MXP80A-010", "shares_with": ["a.toml", "b.toml"]}
    for name, amps in (("a", 90), ("b", 50)):
        text = edited("bauer-cycle", **drawing(amps, 8, 2, shared))
        (tmp_path / f"{name}.toml").write_text(text, "utf-8")
    mean = check(load_design(tmp_path / "a.toml"), "supply.mean")
    assert (mean.demand, mean.verdict) == (near(14_000 * 0.8 / 0.98), "fail")
    assert check(design(50, 8, 2, "MXA80A-100"), "supply.mean").verdict == "unknown"


def test_braking_axes_share_the_resistor_too(tmp_path):
    shared = {"model": "ECSxA032", "supply": "ECSxE012", "shares_with": ["b.toml"]}
    for name, amps in (("a", -5), ("b", -9)):
        text = edited("bauer-cycle", **drawing(amps, 1, 9, shared))
        (tmp_path / f"{name}.toml").write_text(text, "utf-8")
    own = check(load_design(tmp_path / "a.toml"), "supply.resistor")
    assert (own.demand, own.limit, own.verdict) == (near(140 * 0.98), 120, "fail")


def test_a_network_of_resistors():
    bank = sized("hoist", resistor={"series": 3, "parallel": 2}).parts.resistor
    assert (bank.resistance, bank.continuous_power, bank.peak_power) == (40.5, 7200, 144_000)
    high, low = (sized("hoist", resistor={"series": s, "parallel": p}) for s, p in ((4, 1), (1, 4)))
    assert check(high, "resistor.chopper").verdict == "fail"
    assert check(low, "resistor.resistance").verdict == "fail"


@pytest.mark.parametrize(("seconds", "verdict"), [(20, "pass"), (30, "fail")])
def test_a_long_pulse_fails_however_rare(seconds, verdict):
    resistor = {"model": "6SE6400-4BD21-2DA0"}
    pulse = check(design(-120, seconds, 3600, "MDX61B1320", resistor=resistor), "resistor.pulse")
    assert (pulse.demand, pulse.verdict) == (near(11.76 * seconds / 24), verdict)


@pytest.mark.parametrize(
    ("seconds", "power"), [(30, 10_500), (60, 5900), (1, 26_600), (math.sqrt(1800), 7871)]
)
def test_sews_resistors_by_their_duty(seconds, power):
    braking = design(-50, seconds, 500, "MDX61B0370", resistor={"model": "BW018-035"})
    duty = check(braking, "resistor.duty")
    assert (duty.demand, duty.limit) == near((4900, power))


def test_braking_with_no_resistor_is_not_a_pass():
    assert sized("hoist", resistor=None).verdict == "unknown"


@pytest.mark.parametrize(
    ("seconds", "pause", "verdict"), [(10, 15, "pass"), (50, 100, "pass"), (80, 1000, "fail")]
)
def test_a_g120_wins_overload_time_back_in_its_pauses(seconds, pause, verdict):
    move = {"speed": "100 rad/s", "accelerate": f"{seconds} s", "decelerate": "1e-6 s"}
    move |= {"run": "0 s", "pause": f"{pause} s", "torque": ["55 Nm", "0 Nm", "0 Nm"]}
    overload = check(design(0, 0, 0, "6SL3224-0BE31-8UA0", cycle=[move]), "converter.overload")
    assert overload.demand == near(seconds * (55**2 - 38**2) / (57**2 - 38**2))
    assert overload.verdict == verdict


def test_a_movidrives_overload_cycle_is_called_an_assumption():
    overloaded = design(48, 70, 1000, "MDX61B0150")
    assert check(overloaded, "converter.overload").verdict == "warn"
    assert any("60 s in 300 s" in line for line in overloaded.assumptions)


@pytest.mark.parametrize(
    ("power", "verdict"), [("2.2 kW", "pass"), ("1 kW", "warn"), ("0.2 kW", "fail")]
)
def test_short_stops_do_not_fail_a_resistor_that_bears_their_mean(power, verdict):
    resistor = {"model": None, "continuous_power": power, "peak_power": "44 kW"}
    assert check(sized("gantry", resistor=resistor), "resistor.rms").verdict == verdict


def test_long_braking_fails_a_resistor_that_bears_only_its_mean():
    braking = design(-50, 100, 3600, "MDX61B0370", resistor={"continuous_power": "0.5 kW"})
    assert check(braking, "resistor.mean").verdict == "pass"
    assert check(braking, "resistor.rms").verdict == "fail"


def test_a_missing_resistor_does_not_fail_a_supply_that_was_only_chosen():
    own = check(design(-9, 5, 5, {"family": "ECS"}), "supply.resistor")
    assert (own.demand, own.verdict) == (near(441), "unknown")
    assert "[resistor]" in own.advice
