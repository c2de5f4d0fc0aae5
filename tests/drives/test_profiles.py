import json
import tomllib

import pytest

from commission.cli.main import main
from commission.drives.link_options import read_options
from commission.drives.profiles import find_profile, load_profile, shipped
from commission.errors import InputError
from tests.benches import EXAMPLES

PLAIN = (EXAMPLES / "links" / "plain-converter.toml").read_text(encoding="utf-8")
NEVER_WRITTEN = {
    "siemens-g120": {970, 2000, 1240, 1280},
    "sew-movidrive-b": {8594, 8595, 8606},
    "sew-moviaxis": {9573, 9574, 9579, 9580, 9583, 9576},
    "lenze-9300": {2, 11, 40, 43, 86, 135},
    "lenze-ecs": {2, 11, 40, 43, 86, 135},
}


@pytest.mark.parametrize("name", shipped())
def test_a_shipped_profile_cites_its_sources_and_writes_nothing_dangerous(name):
    profile = load_profile(shipped()[name])
    assert {point.source for _, point in profile.keyed()} == set(profile.sources)
    written = {point.parameter for point in (*profile.settings.values(), *profile.commands)}
    assert not written & NEVER_WRITTEN[name]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("word_order", "wordorder", 'modbus.wordorder: unknown key; did you mean "word_order"'),
        ('"high-first"', '"big"', 'modbus.word_order: "big" is not known'),
        ("write_function = 6", "write_function = 5", "modbus.write_function: "),
        ('type = "u32"', 'type = "uint32"', 'signals.current_a.type: "uint32" is not known'),
        ("scale = 0.001", "scale = 0", "signals.current_a.scale: "),
        ("scale = 0.001", "scale = nan", "signals.current_a.scale: "),
        ("scale = 0.001", "scale = 1e-320", "signals.current_a.scale: "),
        ("scale = 0.001", "scale = true", "signals.current_a.scale: "),
        ("register = 100,", "register = true,", "settings.ramp_up.register: "),
        ("dc_link_v =", "dc_volts =", "signals.dc_volts: "),
        (
            "current_a = { register = 2,",
            "voltage_v = { register = 2,",
            "signals.current_a: missing",
        ),
        ("register = 2,", "register = 2, slow = true,", "signals.current_a: every sample"),
        ("address_base = 0", "address_base = 1", "readings.status: register 0 does not fit"),
        ("register = 100,", "register = 1,", "settings.ramp_up: register 1 is process data"),
        ("register = 101,", "register = 100,", "settings.ramp_down: settings.ramp_up is at the"),
        ("register = 201", "register = 102", "save: settings.maximum_speed is at the same place"),
        ("register = 105,", 'register = 105, type = "u32",', "settings.quick_stop: 32 bits need"),
        ("register = 102,", 'register = 102, table = "input",', "maximum_speed: an input register"),
        ("register = 102,", "parameter = 102,", "maximum_speed: a parameter needs modbus.channel"),
        ('unit = "A", step = 0.1', 'unit = "A", step = 0.01', "current_limit: step must be"),
        ('unit = "A"', 'unit = "mA"', "settings.current_limit: unit must be A or %"),
        ('"axis.rated_torque"', '"maximum_speed"', "torque_limit.reference: maximum_speed must"),
        ('"axis.rated_torque"', '"torque_nm"', 'torque_limit.reference: "torque_nm" is not known'),
        ('reading = "status"', 'reading = "state"', 'pulses_off: "state" is not known'),
        ("pulses_off =", "# pulses_off =", "pulses_off: missing"),
        ("register = 201\nvalue = 1", "register = 201", "save.value: missing"),
        ('confidence = "documented"', 'confidence = "sure"', "defaults.confidence: "),
        ("process_data =", "blocks = [[0, 9]]\nprocess_data =", "modbus.blocks: 0 to 9 takes in"),
        ("process_data =", "blocks = [[5, 99999999999]]\nprocess_data =", "modbus.blocks: 5 to"),
    ],
)
def test_a_bad_profile_is_refused_naming_the_key(tmp_path, old, new, message):
    assert old in PLAIN
    path = tmp_path / "mine.toml"
    path.write_text(PLAIN.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError) as raised:
        load_profile(path)
    (problem,) = raised.value.problems
    assert problem.startswith(f"{path}: ")
    assert message in problem


GATEWAY = "[gateway.inputs]\nC0051 = 0\nC0054 = 2\n"
NODES = "[nodes]\nspeed_rpm = 'i=1'\ncurrent_a = 'i=2'\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ulr = 'x'", 'connection.ulr: unknown key; did you mean "url"'),
        ("[gateway.inputs]\nC0051 = 0", "connection.gateway.inputs.current_a: missing"),
        (GATEWAY + "C0012 = 3", "inputs.C0012: overlaps inputs.C0054"),
        (GATEWAY + "C012 = 4", 'did you mean "C0012"'),
        (GATEWAY + "speed_rpm = 4", "is the same as C0051"),
        (GATEWAY + "C0012 = 'four'", "connection.gateway.inputs.C0012.register: "),
        (GATEWAY + "[gateway.outputs]\nC0012 = 0", "map it as an input too"),
        (GATEWAY + "C0011 = 4\n[gateway.outputs]\nC0011 = 0", "only the profile's settings"),
        (NODES + "C0011 = 'Speed'", "connection.nodes.C0011: 'Speed' names no OPC UA node"),
        (NODES + "C0011 = { node = 'i=3', write = 'i=4' }", "only the profile's settings"),
        (NODES + "voltage_v = { node = 'i=3', reference = 'p2000' }", "reference: not in the"),
        (NODES + "voltage_v = { node = 'i=3', reference = 0 }", "reference: must be a number"),
        ("pulses_on = { bit = 1 }", "connection.pulses_on: give its register or its node"),
    ],
)
def test_a_bad_connection_is_refused_naming_the_key(text, message):
    with pytest.raises(InputError) as raised:
        read_options(load_profile(shipped()["lenze-9300"]), tomllib.loads(text), "axis.toml")
    (problem,) = raised.value.problems
    assert message in problem


def test_the_g120s_status_word_cannot_be_named_because_it_feeds_the_watchdog():
    with pytest.raises(InputError, match="feeds the drive's watchdog"):
        read_options(
            load_profile(shipped()["siemens-g120"]), {"pulses_on": {"register": 40110}}, ""
        )


def test_the_command_tells_how_sure_each_entry_is(capsys):
    assert main(["profiles", "--json"]) == 0
    profiles = {each["name"]: each for each in json.loads(capsys.readouterr().out)["profiles"]}
    assert {name for name, each in profiles.items() if each["addresses"] == "recalled"} == {
        "sew-moviaxis",
        "lenze-ecs",
    }
    (ramp,) = (entry for entry in profiles["lenze-9300"]["entries"] if entry["key"][-5:] == "C0012")
    assert (ramp["written"], ramp["confidence"]) == (True, "documented")
    assert "EDB9300UER" in ramp["source"]


def test_the_command_checks_a_users_file(tmp_path, capsys):
    path = tmp_path / "mine.toml"
    path.write_text(PLAIN, encoding="utf-16")
    assert main(["profiles", str(path)]) == 0
    assert "input register 2" in capsys.readouterr().out
    assert main(["profiles", str(tmp_path / "none.toml")]) == 2


def test_a_path_written_on_windows_is_found_anywhere(tmp_path):
    assert find_profile("sub\\own.toml", tmp_path) == tmp_path / "sub" / "own.toml"
