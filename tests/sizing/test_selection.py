import itertools
from dataclasses import replace

import pytest

from commission.errors import InputError
from commission.importers.axis_file import parse_axis_file
from commission.service.designs import design_json, parse_design
from commission.service.selection import choice_json, choose, edits_for
from commission.sizing import selection
from commission.sizing.candidates import PARTS, candidates_of
from commission.sizing.design import design_of
from commission.sizing.job import Job
from tests.axes import NAMES, as_toml, edited, sized


def file_of(example, **changes):
    return parse_axis_file(edited(example, **changes), "axis.toml")


@pytest.mark.parametrize("name", NAMES)
def test_a_search_judges_every_combination_as_sizing_it_alone_does(name):
    file = file_of(name)
    job, best = Job(file.axis), choose(file, most=1).selection.designs[0].parts
    (whole, *_) = (
        one
        for one in candidates_of(file.axis, file.catalogue, PARTS)
        if not one.converters or one.converters[0].family == best.converter.family
    )
    fewer = {}
    for (key, options), part in zip(vars(whole).items(), vars(best).values(), strict=True):
        place = options.index(part) if part in options else 0
        fewer[key] = options[max(0, place - 1) : place + 2]
    few = replace(whole, **fewer)
    alone = [design_of(job, few.parts(*i)) for i in itertools.product(*map(range, few.shape))]
    found = selection.select(job, [few], most=1)
    assert found.passing == sum(design.verdict != "fail" for design in alone) > 0
    assert found.combinations == len(alone)
    assert selection.rank(found.designs[0]) == min(map(selection.rank, alone))


@pytest.mark.parametrize("name", NAMES)
def test_the_edits_of_a_candidate_give_its_design(name):
    file = file_of(name)
    for design in choose(file, most=3).selection.designs:
        again = parse_design(as_toml(file.tables | edits_for(file, design)), "axis.toml")
        assert design_json(again) == design_json(design)


def test_searching_in_small_blocks_finds_the_same(monkeypatch):
    file = file_of("spindle")
    whole = choose(file).selection
    monkeypatch.setattr(selection, "_LARGEST_ARRAY", 20_000)
    blocks = choose(file).selection
    assert blocks.passing == whole.passing
    assert [d.parts for d in blocks.designs] == [d.parts for d in whole.designs]


def test_the_first_choice_for_the_hoist_overloads_nothing():
    first = choose(file_of("hoist")).selection.designs[0]
    assert first.verdict == "pass"
    assert (first.parts.motor.rated_power, first.parts.converter.base_current) == (18_500, 38)
    assert first.limiting_check.margin == min(c.margin for c in first.checks if c.limiting)


def test_a_check_with_no_limit_does_not_count_as_used_up():
    """The gantry's own motor has no breakdown ratio, and otherwise ties with the typical one."""
    file = file_of("gantry")
    assert choose(file).selection.designs[0].parts.motor is file.axis.motor


def test_kept_parts_stay():
    choice = choose(file_of("hoist"), keep=("motor", "gearbox", "resistor"))
    (only,) = choice.selection.designs
    assert choice.selection.combinations == 24
    assert only.figures == sized("hoist").figures


def test_when_nothing_passes_the_nearest_miss_says_what_to_change():
    result = choice_json(
        choose(parse_axis_file(edited("hoist", gearbox={"rated_torque": "5 kNm"}), "axis.toml"))
    )
    nearest = result["candidates"][0]
    assert (result["verdict"], result["passing"]) == ("fail", 0)
    assert nearest["limiting_check"]["id"].startswith("gearbox.")
    assert "larger gearbox" in nearest["limiting_check"]["advice"]
    payload = next(one for one in result["allowances"] if one["key"] == "payload_kg")
    assert payload["value"] is None or payload["value"] < payload["designed"]


def test_a_fault_elsewhere_does_not_inflate_the_chosen_converter():
    design = sized("hoist", brake={"torque": "10 Nm"}, converter={"model": None, "family": "PM240"})
    assert (design.verdict, design.parts.converter.base_current) == ("fail", 38)


@pytest.mark.parametrize(
    ("family", "model"),
    [
        ("PM240-2", "6SL3210-1PE27-5UL0"),
        ("PM250", "6SL3225-0BE33-0AA0"),
        ("movidrive b", "MDX61B0300"),
        (9300, "EVS9330"),  # The 9329 gives only 52 A at standstill.
    ],
)
def test_each_family_gives_its_smallest_that_fits(family, model):
    design = sized("gantry", converter={"model": None, "family": family})
    assert design.parts.converter.model == model


def test_a_motor_with_no_current_gets_a_converter_of_its_power():
    design = sized("chassis-chain", converter={"family": "PM240"})
    assert (design.parts.converter.rated_power, design.verdict) == (5500, "unknown")


def test_a_typical_figure_is_called_so():
    assert any("motor's ratings are typical" in line for line in sized("mixer").assumptions)


def test_too_large_a_search_is_refused():
    file = file_of("hoist", cycle=file_of("hoist").tables["cycle"] * 1000)
    with pytest.raises(InputError, match="limit of a search"):
        choose(file)


def test_a_smaller_converter_is_not_bought_with_deep_field_weakening():
    belt = {"kind": "belt", "length": "30 m", "loading": "40 kg/m", "incline": "12°"}
    move = {"speed": "1.2 m/s", "accelerate": "5 s", "decelerate": "5 s", "continuous": True}
    tables = {"format": 1, "name": "Gravel", "machine": belt | {"drum_diameter": "400 mm"}}
    tables |= {"cycle": [move], "gearbox": {"ratio": 25}, "motor": {"family": "IEC"}}
    tables |= {"converter": {"family": "MOVIAXIS"}}
    for design in choose(parse_axis_file(as_toml(tables), "axis.toml"), most=5).selection.designs:
        assert design.figures.motor_speed <= 1.4 * design.parts.motor.rated_speed
