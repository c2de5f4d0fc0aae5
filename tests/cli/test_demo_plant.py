import asyncio

import pytest

from commission.analysis.compare import compare
from commission.cli import demo_plant as demo
from commission.drives.profiles import load_profile, shipped
from commission.monitor.recordings import smoothing_of
from commission.service.designs import parse_design
from commission.thermal.replay import replay
from tests.report.paper import recorded

STORIES = {
    demo.HEALTHY.id: [],
    demo.FACTORY_RAMPS.id: ["ramp_differs"],
    demo.HEAVIER.id: ["inertia_high"],
    demo.DRAGGING.id: ["friction_high"],
    demo.HOT.id: ["cycle_faster"],
}
each_axis = pytest.mark.parametrize("built", demo.PLANT, ids=lambda built: built.id)


def watched(built, seconds):
    design = parse_design(built.text, built.id)
    profile = load_profile(shipped()[design.axis.connection.profile])
    return design, recorded(built.rig(), seconds, smoothing_of(profile))


@each_axis
def test_each_axis_gets_the_findings_of_its_story_and_no_other(built):
    design, recording = watched(built, 60)
    comparison = compare(design, recording)
    assert [finding.code for finding in comparison.findings] == STORIES[built.id]
    assert comparison.verdict == ("pass" if built is demo.HEALTHY else "fail")
    assert design.figures.cycle_time <= 12.001
    assert design.verdict == "pass" or built is demo.FACTORY_RAMPS


@each_axis
def test_only_the_hot_axis_heads_for_a_limit_and_that_shows_within_a_minute(built):
    forecasts = replay(*watched(built, 50)).tracker.outlook.forecasts
    left = {part: f.time_to_limit for part, f in forecasts.items() if f.time_to_limit is not None}
    assert list(left) == (["resistor"] if built is demo.HOT else [])
    assert all(60 < seconds < 1200 for seconds in left.values())


@pytest.mark.parametrize(("heat", "rises"), [(1.0, True), (1.15, False)])
def test_the_hot_resistor_settles_above_its_limit_and_below_the_trip(heat, rises):
    rig = demo.HOT.rig()
    rig.run_move()
    rig.inverter.heat.resistor = heat
    for _ in range(5):
        rig.run_move()
    assert (rig.inverter.heat.resistor > heat) is rises
    assert rig.inverter.trip is None


async def test_one_drive_of_each_family_answers_and_one_of_them_over_opc_ua():
    async with demo.demo_plant() as running, asyncio.timeout(120):
        watchers = [axis.require_watcher() for axis in running.plant.axes.values()]
        while not all(watcher.identity for watcher in watchers):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    assert sorted(watcher.setup.target.profile_name for watcher in watchers) == sorted(shipped())
    assert sum(watcher.identity.address.startswith("opc.tcp:") for watcher in watchers) == 1
