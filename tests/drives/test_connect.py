"""What a drive gives beside speed and current, and what is said when it is not the right one."""

import pytest

from commission.errors import InputError
from commission.fieldbus.errors import LinkError
from commission.service.site import open_site
from simulators import Trip
from tests.benches import bench


@pytest.mark.parametrize(
    ("family", "link", "fault"),
    [
        ("siemens-g120", "tcp", "F30005"),
        ("siemens-g120", "opcua", "F30005"),
        ("sew-movidrive-b", "tcp", "manual"),
        ("lenze-9300", "tcp", "OC5"),
        ("lenze-ecs", "tcp", "manual"),
    ],
)
async def test_a_sample_carries_the_drives_heat_and_fault(tmp_path, family, link, fault):
    async with bench(tmp_path, family, link) as axis:
        inverter = axis.rig.inverter
        inverter.heat.motor, inverter.trip = 0.8, Trip.OVERLOAD
        values = (await axis.sample(slow=True)).values
        # The simulated 9300 is an early one, without C0066.
        motor = None if family == "lenze-9300" else pytest.approx(80)
        assert values.get("motor_utilisation_pct") == motor
        assert values["converter_utilisation_pct"] == 0
        heat_sink = inverter.heat.heat_sink_temperature
        assert values["converter_temperature_c"] == pytest.approx(heat_sink, abs=0.5)
        assert values["fault"] == axis.rig.drive.fault_number != 0
        assert fault in axis.setup().target.profile.fault_in_words(values["fault"])


@pytest.mark.parametrize(
    ("simulated", "old", "new", "step", "words"),
    [
        ("siemens-g120", "unit=1", "unit=2", "unit", "unit id"),
        ("lenze-9300", "node=1", "node=2", "unit", "node number"),
        ("siemens-g120", '"siemens-g120"', '"sew-movidrive-b"', "function", "profile"),
        ("sew-movidrive-b", '"sew-movidrive-b"', '"siemens-g120"', "address", "profile"),
        ("sew-moviaxis", '"sew-moviaxis"', '"sew-movidrive-b"', "identity", "SEW.*UFR41B"),
    ],
)
async def test_a_failure_names_its_step(tmp_path, simulated, old, new, step, words):
    async with bench(tmp_path, simulated) as axis:
        axis.edit(old, new)
        with pytest.raises(LinkError, match=f"at the {step} step.*{words}") as raised:
            await axis.read()
        assert raised.value.exit_status == 3
        assert not axis.rig.log.writes
        assert not axis.rig.log.process_data


async def test_a_lenze_is_node_1_unless_the_url_says_otherwise(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        named = (await axis.read()).drive
        axis.edit("&node=1", "")
        assert (await axis.read()).drive == named


async def test_a_node_on_a_drive_without_canopen_is_bad_input(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis, open_site() as site:
        axis.edit("unit=1", "unit=1&node=2")
        with pytest.raises(InputError, match="CANopen"):
            site.drive(axis.setup())


async def test_nodes_are_asked_for_only_of_a_plc_that_answers(tmp_path):
    async with bench(tmp_path, "siemens-g120", "opcua", connection="") as axis:
        with pytest.raises(InputError, match=r"connection\.nodes"):
            await axis.read()
    with pytest.raises(LinkError, match="connection step"):
        await axis.read()
