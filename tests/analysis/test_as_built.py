from commission.analysis.as_built import longer_ramps_needed
from commission.sizing.allowances import shortest_ramps
from commission.sizing.design import Change, resize
from tests.axes import check, sized


def test_an_overload_that_the_design_warned_of_asks_for_no_longer_ramp():
    design = sized("demo/lift", gearbox={"rated_torque": "2080 Nm"})
    assert check(design, "gearbox.service_factor").verdict == "warn"
    assert shortest_ramps(design).start_time > design.settings.start_time
    assert longer_ramps_needed(design, design) is None


def test_a_new_overload_asks_for_longer_ramps():
    design = sized("spindle")
    ramps = longer_ramps_needed(design, resize(design, Change(inertia=3 * design.shaft.inertia)))
    assert ramps.start_time > design.settings.start_time
