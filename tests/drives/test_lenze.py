import pytest

from commission.writeback.path import WriteRefused
from simulators.drives.parameters import Reason, Refusal
from tests.benches import FAN, bench


async def test_ramps_refer_to_c0011_which_is_never_written(tmp_path):
    async with bench(tmp_path, "lenze-9300", parameters={"C0011": 2000}) as axis:
        assert (await axis.apply(save=True)).succeeded
        assert axis.rig.drive.get("C0012") == pytest.approx(2 * 2000 / 1348.4, abs=0.002)
        assert {write.parameter for write in axis.rig.log.writes} <= {
            *("C0012", "C0013", "C0022", "C0003")
        }


async def test_another_ramp_pair_is_noticed(tmp_path):
    async with bench(tmp_path, "lenze-9300", parameters={"C0130": 1}) as axis:
        with pytest.raises(WriteRefused, match="Another ramp pair"):
            await axis.apply()


async def test_a_drive_of_another_size_is_refused(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        axis.rig.swap_unit("EVS9331")
        with pytest.raises(WriteRefused, match="is a type 9331"):
            await axis.apply()


@pytest.mark.parametrize(("pause", "derated"), [(1, False), (30, True)])
async def test_an_ecs_is_derated_only_if_the_cycle_allows_it(tmp_path, pause, derated):
    axis_file, parameters = FAN.format(ramp=1.2, pause=pause), {"C0022": 10}
    async with bench(
        tmp_path, "lenze-ecs", example=axis_file, model="ECSxA032", parameters=parameters
    ) as axis:
        assert axis.setup().design.settings.current_limit > 1.5 * 12.7
        await axis.confirm()
        result = await axis.apply()
        assert result.succeeded
        assert (axis.rig.drive.get("C0022") > 1.5 * 12.7 + 1e-6) is derated
        assert any("8.89 A continuously" in text for text in result.plan.warnings) is derated
        axis.rig.release()
        axis.rig.advance(300)
        assert axis.rig.inverter.trip is None


async def test_a_mapped_gateway_is_read_back_from_the_drive_and_not_from_its_copy(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("commission.writeback.transaction.SETTLE_PAUSES", (0,))
    async with bench(tmp_path, "lenze-9300", "mapped") as axis:
        axis.rig.faults.on_write("C0012", "refuse")
        result = await axis.apply()
        assert not result.succeeded
        assert result.holds["C0012"] == axis.rig.drive.get("C0012") == 0
        assert 3 not in {request.function for request in axis.rig.log.requests}


async def test_a_mapped_gateway_is_sampled_in_one_request(tmp_path):
    async with bench(tmp_path, "lenze-9300", "mapped") as axis:
        await axis.sample()
        assert len(axis.rig.log.requests) == 1


async def test_what_a_map_cannot_do_is_said_before_writing(tmp_path):
    async with bench(tmp_path, "lenze-9300", "mapped") as axis:
        with pytest.raises(WriteRefused, match="no way to save"):
            await axis.apply(save=True)
        axis.edit(", C0130 = 16", "")
        assert any("does not carry C0130" in text for text in (await axis.plan()).warnings)
        axis.edit("C0013 = 2, ", "")
        with pytest.raises(WriteRefused, match="C0013 can be read but not written"):
            await axis.apply()
        assert not axis.rig.log.writes


async def test_c0022_stops_at_150_percent_though_the_rating_table_rounds_that_up(tmp_path):
    small_fan = FAN.format(ramp=1.05, pause=60).replace('"14 A"', '"3.9 A"')
    options = {"example": small_fan, "model": "EVS9323", "parameters": {"C0022": 3}}
    async with bench(tmp_path, "lenze-9300", **options) as axis:
        assert axis.setup().design.settings.current_limit == pytest.approx(5.9)
        assert (await axis.apply()).succeeded
        assert axis.rig.drive.get("C0022") == 5.85


@pytest.mark.parametrize("family", ["lenze-9300", "lenze-ecs"])
@pytest.mark.parametrize(("why_not_running", "at_rest"), [(121, True), (0, False), (151, False)])
async def test_without_a_status_word_c0183_tells_of_the_inhibit(
    tmp_path, family, why_not_running, at_rest
):
    async with bench(tmp_path, family) as axis:
        axis.rig.drive.memory.live |= {"C0150": _missing, "C0183": lambda: why_not_running}
        guards = [refusal.guard for refusal in (await axis.plan()).refusals]
    assert ("standstill" not in guards) is at_rest


def _missing():
    raise Refusal(Reason.MISSING)
