import pytest

from commission.errors import InputError
from commission.service.site import open_site
from commission.writeback.path import WriteRefused
from tests.benches import bench

MOVIDRIVE, MOVIAXIS = "sew-movidrive-b", "sew-moviaxis"


def new_values(plan):
    return {change.parameter: change.new for change in plan.changes}


async def test_four_ramps_span_3000_rpm_and_lie_on_the_drives_steps(tmp_path):
    async with bench(tmp_path, MOVIDRIVE) as axis:
        axis.rig.drive.refuses_off_grid = True
        result = await axis.apply()
    assert result.succeeded
    # 2 s to 1348 rpm is 4.45 s to 3000 rpm, and the step there is 0.1 s.
    assert [new_values(result.plan)[f"P13{ramp}"] for ramp in range(4)] == [4.5] * 4


async def test_the_limits_are_percent_of_the_units_current(tmp_path):
    gentle_stops = {"P136": 20, "P137": 20, "P700": 11, "P303": 20, "P304": 20}
    async with bench(tmp_path, MOVIDRIVE, parameters=gentle_stops) as axis:
        assert (await axis.apply()).succeeded
        wanted, tuning = axis.setup().design.settings, axis.rig.drive.tuning
    assert wanted.current_limit <= tuning.current_limit < 1.02 * wanted.current_limit
    assert wanted.torque_limit <= tuning.torque_limit[0] < 1.02 * wanted.torque_limit


async def test_the_torque_limit_is_left_alone_in_vfc(tmp_path):
    async with bench(tmp_path, MOVIDRIVE) as axis:
        plan = await axis.plan()
    assert "P304" in plan.skipped
    assert "P304" not in new_values(plan)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"ramp_set": 2}, "Ramp set 2"),
        ({"parameter_set": 2}, "Parameter set 2"),
        ({"P803": 1}, "parameter lock"),
    ],
)
async def test_settings_that_would_have_no_effect_are_not_written(tmp_path, parameters, words):
    async with bench(tmp_path, MOVIDRIVE, parameters=parameters) as axis:
        with pytest.raises(WriteRefused, match=words):
            await axis.apply()
        assert not axis.rig.log.writes


async def test_a_ramp_sent_as_process_data_is_noticed(tmp_path):
    async with bench(tmp_path, MOVIDRIVE, parameters={"P872": 8}) as axis:
        plan = await axis.plan()
    assert any("process data" in warning for warning in plan.warnings)
    assert "P130" not in new_values(plan)


async def test_the_drive_tells_its_own_range(tmp_path):
    async with bench(tmp_path, MOVIDRIVE) as axis:
        assert (await axis.plan()).snapshot.ranges["P303"] == (0, 150)


async def test_the_units_state_is_no_fault(tmp_path):
    async with bench(tmp_path, MOVIDRIVE) as axis:
        assert axis.rig.drive.status_word >> 8
        assert (await axis.read()).sample["fault"] == 0


async def test_a_moviaxis_gets_accelerations_and_keeps_its_system_limits(tmp_path):
    async with bench(tmp_path, MOVIAXIS) as axis:
        await axis.confirm()
        result = await axis.apply(save=True)
        written = {write.parameter for write in axis.rig.log.writes}
        with pytest.raises(InputError, match="not a setting"):
            await axis.plan(adjust={"9576.1": 100})
    assert new_values(result.plan)["9571.1"] == pytest.approx(1348.4 / 2, abs=0.05)
    assert written == {"9571.1", "9572.1", "9716.1", "9716.10", "9740.4"}


async def test_an_acceleration_above_the_system_limit_is_refused(tmp_path):
    async with bench(tmp_path, MOVIAXIS, parameters={"9573.1": 500, "9571.1": 400}) as axis:
        await axis.confirm()
        with pytest.raises(WriteRefused, match="takes 0 to 500"):
            await axis.apply()


@pytest.mark.parametrize(("emergency_stop", "lowered"), [(500, True), (20_000, False)])
async def test_the_torque_limit_leaves_room_for_the_emergency_stop(
    tmp_path, emergency_stop, lowered
):
    parameters = {"9576.1": emergency_stop, "9740.4": 199}
    async with bench(tmp_path, MOVIAXIS, parameters=parameters) as axis:
        assert ("9740.4" in new_values(await axis.plan())) is lowered


async def test_a_named_status_bit_shows_an_enabled_axis_without_current(tmp_path):
    async with bench(tmp_path, MOVIAXIS) as axis:
        assert any("judged from a current of 0" in text for text in (await axis.plan()).warnings)
        axis.edit("[connection]", "[connection]\npulses_on = { register = 4, bit = 1 }")
        await axis.confirm()
        plan = await axis.plan()
        assert not plan.refusals
        assert not any("judged" in text for text in plan.warnings)
        axis.rig.inverter.pulses = True
        axis.rig.drive.memory.live["8326.0"] = lambda: 0
        assert [refusal.guard for refusal in (await axis.plan()).refusals] == ["standstill"]
        assert not axis.rig.log.process_data


async def test_a_later_process_data_word_is_read_from_the_first(tmp_path):
    async with bench(tmp_path, MOVIAXIS, locked_out=False) as axis, open_site() as site:
        axis.edit("[connection]", "[connection]\npulses_on = { register = 5 }")
        axis.rig.advance(20)
        assert await site.drive(axis.setup()).read("pulses_on") == 1348
