"""The handbooks' worked examples, through `commission size --json`.

The values are the books' own, recomputed where a book slips; docs/methods.md lists those places.
"""

import json

import pytest

from commission.cli.main import main
from commission.service.designs import pictures_json
from tests.axes import EXAMPLES, edited, sized

BELT_AT_THE_BOOKS_TORQUE = {"machine": {"friction_force": "38.7 N"}}
ROLLER_AT_1480_RPM = {"cycle": {"speed": "1.15164 m/s"}}
LOAD_THAT_HELPS = {"machine": {"weight_torque": None, "friction_torque": "9.8 Nm"}}

# Each value is a figure, a detail, or `check id:demand`, `:limit` or `:name of an input`.
# fmt: off
CASES = {
    "5 gantry": ("gantry", {}, {
        "specific_resistance": "0.006", "resistance_n": "2943", "motor_speed_rpm": "1348",
        "torque_steady_nm": "6.03", "load_inertia_kgm2": "2.51", "wheel_force_n": "60086",
        "gearbox.service_factor:limit": "1.495", "gearbox.service_factor:demand": "1.40",
        "machine.slip:limit": "0.662", "torque_peak_nm": "58.96", "converter.peak:demand": "72.1",
        "braking_power_peak_w": "20010", "resistor_power_peak_w": "16870",
        "braking_power_mean_w": "334", "gearbox.shock_class:demand": "26"}),
    "6 hoist": ("hoist", {}, {
        "steady_power_w": "15823", "motor_speed_rpm": "1383", "torque_steady_nm": "116.25",
        "lowering_resistor_power_w": "11472", "resistor.chopper:limit": "23700",
        "gearbox.service_factor:limit": "1.60", "motor.breakdown:limit": "280",
        "torque_peak_nm": "131.2", "resistor_power_peak_w": "13240",
        "resistor_power_rms_w": "4580"}),
    "7 roller table": ("roller-table", {}, {
        "roller_mass_kg": "986", "output_inertia_kgm2": "521", "load_inertia_kgm2": "0.568",
        "motor_speed_rpm": "1606", "torque_peak_nm": "121.2"}),
    "7 roller table to 1480 rpm": ("roller-table", ROLLER_AT_1480_RPM, {
        "motor_speed_rpm": "1480", "torque_peak_nm": "111.7"}),
    "7 roller table by torques": ("roller-table-torques", {}, {
        "current_peak_a": "35.44", "current_rms_a": "15.4"}),
    "8 belt": ("belt-conveyor", {}, {
        "steady_power_w": "1464", "load_inertia_kgm2": "0.01214", "run_up_speed_m_s": "1.157",
        "torque_steady_nm": "9.50"}),
    "8 belt at 9.85 Nm": ("belt-conveyor", BELT_AT_THE_BOOKS_TORQUE, {
        "torque_steady_nm": "9.85", "run_up_time_s": "0.104", "start.frequency:limit": "993",
        "run_up_acceleration_m_s2": "11.2"}),
    "9 rollers": ("pallet-rollers", {}, {
        "resistance_n": "1020", "steady_power_w": "470", "torque_steady_nm": "3.10",
        "load_inertia_kgm2": "0.03256", "gearbox.shock_class:demand": "11.6",
        "run_up_time_s": "1.142", "run_up_acceleration_m_s2": "0.347",
        "gearbox.service_factor:limit": "2.10", "gearbox.service_factor:demand": "1.60"}),
    "10 chain": ("chassis-chain", {}, {
        "resistance_n": "6887", "steady_power_w": "3947", "torque_steady_nm": "27.18",
        "load_dynamic_torque_nm": "1.89", "gearbox.radial_force:demand": "17603",
        "gearbox.service_factor:limit": "1.61", "output_speed_rpm": "48.66",
        "load_peak_torque_nm": "29.07", "torque_peak_nm": "29.83"}),
    "11 turntable": ("turntable", {}, {
        "torque_steady_nm": "0.484", "load_inertia_kgm2": "0.01225", "motor_speed_rpm": "1365",
        "torque_peak_nm": "3.67", "start_time_s": "0.65", "gearbox.service_factor:limit": "1.68",
        "stop_braking_time_s": "0.0504", "stop_distance_m": "0.00217",
        "stop_accuracy_m": "0.00033"}),
    "11 turntable in 6 s": ("turntable", {"cycle": {"speed": None, "duration": "6 s"}}, {
        "load_speed_m_s": "0.449"}),
    "12 spindle": ("spindle", {}, {
        "motor_speed_rpm": "1320", "lowering_torque_nm": "0.18", "lowering_power_w": "25",
        "braking_torque_nm": "-2.68", "braking_power_peak_w": "371", "torque_steady_nm": "2.045",
        "torque_peak_nm": "4.59", "converter.peak:demand": "1.74"}),
    "13 brake torque": ("brake-torque", {}, {
        "load_inertia_kgm2": "0.1286", "brake.time:speed change": "-8.95",
        "brake.time:demand": "3.73", "brake_deceleration_torque_nm": "3.73",
        "brake_distance_time_s": "4.80"}),
    "13 hoist brake": ("brake-hoist", {}, {"brake_speed_rpm": "2463", "brake_energy_j": "10806"}),
    "13 traction brake": ("brake-traction", {}, {
        "load_inertia_kgm2": "0.0121", "brake_energy_j": "307.6", "brake_adjustment_h": "7896",
        "brake_life_h": "17650"}),
    "13 traction brake helped": ("brake-traction", LOAD_THAT_HELPS, {"brake_energy_j": "113"}),
    "14 fan": ("fan-converter", {}, {
        "load_inertia_kgm2": "26.58", "inertia_kgm2": "27.03", "run_up_torque_nm": "296.4",
        "run_up_current_a": "82.5", "run_up_time_s": "23.2"}),
    "SEW travel": ("storage-travel", {}, {
        "output_steady_torque_nm": "210.14", "output_peak_torque_nm": "2311.5",
        "output_speed_rpm": "171.67", "motor_speed_rpm": "2156", "load_peak_torque_nm": "191.7",
        "load_inertia_kgm2": "5.335", "motor.inertia_ratio:demand": "38.6",
        "gearbox.brake_torque:demand": "1884", "output_braking_torque_nm": "-1531.9",
        "load_braking_torque_nm": "-117.1"}),
    "Bauer cycle": ("bauer-cycle", {}, {"torque_rms_nm": "7.55", "mean_speed_rpm": "797.5"}),
    "Bauer energy": ("bauer-energy", {}, {
        "loss_reduction_pct": "36.24", "energy_saved_kwh_a_year": "187.37"}),
}
# fmt: on


@pytest.fixture
def size(tmp_path, capsys):
    def run(example, changes):
        path = EXAMPLES / f"{example}.toml"
        if changes:
            path = tmp_path / "axis.toml"
            path.write_text(edited(example, **changes), "utf-8")
        status = main(["size", str(path), "--json"])
        result = json.loads(capsys.readouterr().out)
        assert status == (result["verdict"] == "fail")
        return result

    return run


def values_of(result):
    values = result["figures"] | result["details"]
    for check in result["checks"]:
        inputs = {one["name"]: one["value"] for one in check["working"]["inputs"]}
        values |= {f"{check['id']}:{key}": value for key, value in (check | inputs).items()}
    return values


def as_printed(text):
    """Within 0.5 %, or to the last digit shown."""
    return pytest.approx(float(text), rel=0.005, abs=0.5 * 10 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize("name", CASES)
def test_the_values(size, name):
    example, changes, expected = CASES[name]
    result = size(example, changes)
    values = values_of(result)
    assert {key: values[key] for key in expected} == {k: as_printed(v) for k, v in expected.items()}
    assert result["verdict"] != "fail"


@pytest.mark.parametrize(
    ("example", "model"), [("gantry", "6SL3224-0BE33-0UA0"), ("hoist", "6SL3224-0BE31-8UA0")]
)
def test_the_books_converter_is_chosen(size, example, model):
    result = size(example, {"converter": {"model": None, "family": "PM240"}})
    assert result["parts"]["converter"]["model"] == model


def test_the_gantrys_shock_class_is_beyond_the_table(size):
    values = values_of(size("gantry", {"gearbox": {"shock_class": None}, "site": None}))
    assert values["gearbox.shock_class:limit"] == 10
    assert values["gearbox.shock_class:verdict"] == "warn"


def test_the_hoist_needs_four_of_the_books_resistors(size):
    assert size("hoist", {})["verdict"] == "pass"
    for series, parallel in [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3)]:
        network = {"resistor": {"series": series, "parallel": parallel}}
        assert values_of(size("hoist", network))["resistor.rms:verdict"] == "fail"


def test_the_spindle_passes_its_base_load_only_within_overload(size):
    values = values_of(size("spindle", {}))
    assert values["converter.rms:limit"] == 1.7 < values["converter.peak:demand"]
    assert values["converter.peak:verdict"] == values["converter.overload:verdict"] == "pass"


def test_the_roller_tables_three_currents():
    cycle = pictures_json(sized("roller-table-torques"), points=30)["cycle"]
    currents = [cycle["current_a"][index] for index in (1, 15, 29)]
    assert currents == [as_printed(text) for text in ("35.44", "11.86", "22.06")]


@pytest.mark.parametrize(
    ("frame", "length", "a", "b"), [("BK50", 120, 0.4083, 1.9417), ("BK60", 140, 0.3536, 1.8036)]
)
@pytest.mark.parametrize("place", [0.25, 0.75])
def test_bauers_misprints_permit_the_lesser_force(size, frame, length, a, b, place):
    output = {"radial_force": "1 kN", "distance": f"{place * length} mm"}
    gearbox = {"method": "bauer", "size": f"{frame}-.2", "radial_force": "10 kN", "output": output}
    result = size("hoist", {"gearbox": gearbox | {"max_radial_force": "50 kN"}})
    governing = b if place < 0.5 else a
    allowed = 10_000 * (0.5 + governing) / (place + governing)
    assert values_of(result)["gearbox.radial_force:limit"] == pytest.approx(allowed)
    assert any("misprinted" in line for line in result["assumptions"])


@pytest.mark.parametrize(("ratio", "verdict"), [(55, "pass"), (60, "fail")])
def test_lenzes_input_speed_is_an_upper_limit(size, ratio, verdict):
    values = values_of(size("mixer", {"gearbox": {"ratio": ratio}}))
    assert (values["gearbox.speed:limit"], values["gearbox.speed:verdict"]) == (4000, verdict)


@pytest.mark.parametrize("name", ["gantry", "hoist"])
def test_the_reference_axis_files_give_the_same_figures(size, shared, capsys, name):
    assert main(["size", str(shared / "axes" / f"{name}.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["figures"] == size(name, {})["figures"]
