"""Random old and new settings: what lies between them is never worse than both."""

import asyncio
import dataclasses
import functools
import math
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.drives.points import RAMPS
from commission.service.designs import parse_design
from commission.store.journal import Kind
from commission.store.snapshots import KeptSnapshot
from commission.writeback.memory import Memory
from commission.writeback.plan import Request
from commission.writeback.planning import make_plan
from tests.benches import FAMILIES, bench

FACTORS = st.sampled_from([0.05, 0.2, 0.5, 0.8, 1.0, 1.25, 2.0, 4.0])


@functools.cache
def factory(family):
    async def read(folder):
        async with bench(folder, family) as axis:
            plan = await axis.plan()
            return axis.path.read_text(), axis.setup().target.profile, plan.snapshot, plan.drive

    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(read(Path(folder)))


@functools.cache
def design_with(family, stretch):
    lines = factory(family)[0].splitlines()
    for number, line in enumerate(lines):
        key, _, value = line.partition(' = "')
        if key in ("accelerate", "decelerate"):
            lines[number] = f'{key} = "{float(value.split()[0]) * stretch} s"'
    return parse_design("\n".join(lines), "a test")


def slope(setting, values):
    """In rpm/s, worked out here and not by the product."""
    value = values[setting.name]
    if setting.unit == "rpm/s":
        return value
    span = setting.reference_rpm or values[setting.reference]
    return span / value if value else math.inf


def scattered(data, profile, values):
    return {
        name: round((values[name] or 1) * data.draw(FACTORS) / setting.step) * setting.step
        or (0 if setting.role in RAMPS else setting.step)
        for name, setting in profile.settings.items()
    }


def check_every_state_between(plan, profile, old):
    new = old | {change.parameter: change.new for change in plan.changes}
    state = dict(old)
    for change in plan.changes:
        assert change.parameter in profile.settings
        assert change.old == old[change.parameter] != change.new
        state[change.parameter] = change.new
        for name, setting in profile.settings.items():
            if setting.role in RAMPS:
                hardest = max(slope(setting, old), slope(setting, new))
                assert slope(setting, state) <= hardest * (1 + 1e-9), (name, change)
            else:
                assert abs(state[name]) >= min(abs(old[name]), abs(new[name]))
        if profile.settings[change.parameter].role in RAMPS:
            limits = (n for n, s in profile.settings.items() if s.role not in {*RAMPS, "max_speed"})
            assert all(abs(state[n]) == max(abs(old[n]), abs(new[n])) for n in limits)
    return new


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_between_any_two_sets_of_settings(family, data):
    _, profile, snapshot, drive = factory(family)
    old = {**snapshot.values, **scattered(data, profile, snapshot.values)}
    # High limits, or most plans would be refused for not holding the load.
    wanted = scattered(data, profile, snapshot.values)
    for name, setting in profile.settings.items():
        if setting.role not in {*RAMPS, "max_speed"}:
            wanted[name] = snapshot.values[name] * data.draw(st.sampled_from([2, 3]))
            old[name] *= data.draw(st.sampled_from([1, 4]))
    memory = Memory(to_restore=KeptSnapshot(1, "", "", "", profile.title, drive, wanted))
    held = dataclasses.replace(snapshot, values=old)
    plan = make_plan(design_with(family, 1), profile, held, memory, Request(Kind.RESTORE))
    new = check_every_state_between(plan, profile, old)
    if "load" not in [refusal.guard for refusal in plan.refusals]:
        for name in wanted.keys() - plan.skipped.keys():
            assert new[name] == pytest.approx(wanted[name], abs=5.001, rel=0.05)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data(), stretch=st.sampled_from([1, 1.5, 3]))
def test_from_any_settings_to_a_design(family, data, stretch):
    _, profile, snapshot, _ = factory(family)
    old = {**snapshot.values, **scattered(data, profile, snapshot.values)}
    design, held = design_with(family, stretch), dataclasses.replace(snapshot, values=old)
    plan = make_plan(design, profile, held, Memory(confirmed=True), Request())
    assert not [refusal for refusal in plan.refusals if refusal.guard != "range"]
    new = check_every_state_between(plan, profile, old)
    designed = design.settings.speed * 60 / math.tau / design.settings.start_time
    for setting in profile.settings.values():
        if setting.role == "ramp_up":
            assert 0.9 * designed <= slope(setting, new) <= designed * 1.01
        if setting.role == "quick_stop":
            # Its time is rounded up to the drive's step.
            assert slope(setting, new) <= slope(setting, old) * 1.01
            shorter = new | {setting.name: max(0, new[setting.name] - setting.step)}
            assert slope(setting, shorter) >= slope(setting, old) * 0.999
