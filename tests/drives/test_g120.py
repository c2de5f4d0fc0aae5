import pytest

from commission.writeback.path import WriteRefused
from tests.benches import bench

G120 = "siemens-g120"


async def test_the_active_data_set_is_the_one_written(tmp_path):
    async with bench(tmp_path, G120, parameters={"r0051": 1}) as axis:
        await axis.apply()
        assert {write.element for write in axis.rig.log.writes} == {1}
        axis.rig.release()
        assert axis.rig.run_move().start_time_s == pytest.approx(2, rel=0.03)


async def test_v_f_control_has_no_torque_or_power_limits(tmp_path):
    async with bench(tmp_path, G120, parameters={"p1300": 0}) as axis:
        plan = await axis.plan()
    assert any("V/f" in warning for warning in plan.warnings)
    assert not {change.parameter for change in plan.changes} & {"p1520", "p1521", "p1530", "p1531"}


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"p1240": 1}, ["p1240"]),
        ({"p1300": 0, "p1280": 1, "p1240": 1}, ["p1280"]),
        ({"p1240": 0, "p1280": 1}, []),
    ],
)
async def test_a_dc_link_controller_is_warned_about_and_left_on(tmp_path, parameters, named):
    async with bench(tmp_path, G120, parameters=parameters) as axis:
        result = await axis.apply()
        assert {name: axis.rig.drive.get(name) for name in parameters} == parameters
    warned = [text[-7:-2] for text in result.plan.warnings if "DC-link controller" in text]
    assert (result.succeeded, warned) == (True, named)


@pytest.mark.parametrize(
    ("firmware", "expected"),
    [(4_700_000, {"current_a": 250.5, "torque_nm": -900}), (4_320_000, {})],
)
async def test_a_clipped_register_is_never_a_value(tmp_path, firmware, expected):
    async with bench(tmp_path, G120, parameters={"r0018": firmware}) as axis:
        axis.rig.drive.memory.live |= {"r0027": lambda: 250.5, "r0031": lambda: -900}
        values = (await axis.sample()).values
    assert {name: values[name] for name in ("current_a", "torque_nm") if name in values} == expected


async def test_old_firmware_is_read_and_not_written(tmp_path):
    async with bench(tmp_path, G120, parameters={"r0018": 4_320_000}) as axis:
        reading = await axis.read()
        assert (reading.settings["p1121"], reading.settings["p1082"]) == (10, None)
        with pytest.raises(WriteRefused, match="no parameter tunnel"):
            await axis.apply()
        assert not axis.rig.log.writes
        assert not axis.rig.log.process_data


async def test_a_sample_takes_one_short_request(tmp_path):
    async with bench(tmp_path, G120) as axis:
        await axis.sample()
        assert [request.pdu.hex(" ") for request in axis.rig.log.requests] == ["03 01 54 00 06"]


async def test_a_missing_sensor_is_no_temperature(tmp_path):
    async with bench(tmp_path, G120) as axis:
        axis.rig.drive.memory.live["r0037"] = lambda: -200
        assert (await axis.read()).sample["converter_temperature_c"] is None
