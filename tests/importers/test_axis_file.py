import pytest

from commission.errors import InputError
from commission.importers.axis_file import load_axis, parse_axis
from commission.importers.validation import InvalidFile
from tests.axes import EXAMPLES, edited, problems, sized

SPINDLE = (EXAMPLES / "spindle.toml").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad(tmp_path, encoding):
    path = tmp_path / "axis.toml"
    path.write_bytes(SPINDLE.replace("\n", "\r\n").encode(encoding))
    assert load_axis(path) == load_axis(EXAMPLES / "spindle.toml")


def test_all_faults_are_told_at_once_each_with_its_key():
    text = edited(
        "hoist",
        machine={"payload": "-1 t", "efficiency": 90, "drum_diameter": None, "drum_diamter": "1 m"},
        cycle=[
            {"speed": "0.3 m/s", "accelerate": "2 s", "distance": "0.1 m", "decelerate": "2 s"},
            {"speed": "0.3 kg", "accelerate": "2 s", "run": "1 s", "decelerate": "2 s"},
        ],
        motor={"rated_speed": "1,450 rpm"},
        converter={"model": "EVS9352"},
    )
    with pytest.raises(InvalidFile) as caught:
        parse_axis(text, "hoist.toml")
    expected = {
        "machine.payload": "is negative",
        "machine.efficiency": 'such as 0.9 or "90 %"',
        "machine.drum_diamter": 'did you mean "drum_diameter"?',
        "cycle[1].distance": "the ramps alone cover 6 times",
        "cycle[2].speed": "is a mass",
        "motor.rated_speed": "ambiguous",
        "converter.model": 'did you mean "EVS93',
    }
    faults = dict(caught.value.faults)
    assert faults.keys() == expected.keys()
    assert all(words in faults[key] for key, words in expected.items())
    assert all(line.startswith("hoist.toml: ") for line in caught.value.problems)


@pytest.mark.parametrize(
    ("example", "changes", "told"),
    [
        ("hoist", {"format": 2}, "format: written for a newer"),
        ("hoist", {"motor": None}, "motor: missing"),
        ("hoist", {"machine": {"kind": "hoists"}}, 'machine.kind: "hoists" is not known; did you'),
        ("hoist", {"machine": {"test_load": "1 t"}}, "machine.test_load: this is less"),
        ("hoist", {"motor": {"no_load_current": "40 A"}}, "motor.no_load_current: must be less"),
        ("hoist", {"converter": {"family": "PM250"}}, 'converter.model: "6SL3224-0BE31-8AA0" is'),
        ("hoist", {"converter": {"supply": "MXP80A-010"}}, "converter.supply: "),
        ("hoist", {"gearbox": {"size": "K88"}}, 'gearbox.size: "K88" has no shaft constants'),
        ("hoist", {"gearbox": {"application": "mixer"}}, 'gearbox.application: "mixer" is not'),
        ("hoist", {"start": {"method": "direct"}, "resistor": None}, "converter: a motor on the"),
        ("gantry", {"machine": {"rolling_lever_arm": "ice"}}, 'machine.rolling_lever_arm: "ice"'),
        ("gantry", {"machine": {"wheels": None}}, "machine.wheels: missing; adhesion needs it"),
        ("fan-converter", {"cycle": {"speed": "1500 rpm"}}, "cycle[1].speed: machine.curve covers"),
        ("turntable", {"motor": {"model": "Nonesuch"}}, 'motor.model: "Nonesuch" is not in'),
    ],
)
def test_one_fault(example, changes, told):
    (problem,) = problems(example, **changes)
    assert problem.startswith(told)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("mass = 25 t", "line 1: .* Put a quantity in quotes"),
        ("efficiency = 0,9", "decimal point"),
        ("a = 1\na = 2", "appears twice"),
        ("a = " + "[" * 5000, "nested deeper than the limit"),
        ("#" * 1_000_001, "larger than the limit"),
    ],
    ids=range(5),
)
def test_text_that_is_no_toml(text, told):
    with pytest.raises(InputError, match=told):
        parse_axis(text, "axis.toml")


def test_a_listed_part_can_be_overridden_and_an_unlisted_one_labelled():
    motor = sized("turntable", motor={"model": "iec-4p-0.37kw", "rated_current": "2 A"}).parts.motor
    assert (motor.rated_power, motor.no_load_current) == pytest.approx((370, 1.388), rel=1e-3)
    assert sized("hoist", motor={"model": "Old Bess"}).parts.motor.model == "Old Bess"


@pytest.mark.parametrize("folder", ["axes", None])
def test_text_cannot_name_a_file_outside_its_folder(tmp_path, folder):
    (tmp_path / "axes").mkdir()
    (tmp_path / "gears.csv").write_text("model,ratio\nG1,10\n")
    text = edited("hoist", catalogues=["../gears.csv"])
    with pytest.raises(InputError, match=r"catalogues\[1\]: .*(outside the folder|is saved)"):
        parse_axis(text, "axis.toml", folder and tmp_path / folder)
    (tmp_path / "axes" / "axis.toml").write_text(text, "utf-8")
    assert load_axis(tmp_path / "axes" / "axis.toml").catalogues == ("../gears.csv",)
