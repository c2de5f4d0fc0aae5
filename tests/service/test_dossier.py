from dataclasses import replace

import pytest

from commission.report.pdf import render
from commission.service.dossier import gather, kept_measurement, read_source
from commission.service.parameters import why_not_written
from commission.service.runs import Runs
from commission.service.site import open_site
from commission.store.journal import Kind
from tests.benches import bench
from tests.report.paper import recorded, words


async def dossier_of(axis, run=None):
    source = read_source(axis.path)
    async with open_site(read_only=True) as site:
        measurement = await kept_measurement(Runs(site.database, source.design), run)
        return await gather(site, source, measurement, "a test")


async def ramp_up(axis):
    row = next(p for p in (await dossier_of(axis)).parameters if p.name == "p1120")
    return row.before, row.after, row.now, row.saved, row.drifted


async def test_parameters_follow_apply_power_cycle_save_and_undo(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        assert await ramp_up(axis) == (None, None, 10, None, False)
        assert not axis.rig.log.eeprom_writes
        await axis.apply(adjust={"p1120": 4})
        assert await ramp_up(axis) == (10, 4, 4, False, False)
        axis.rig.power_cycle()
        assert await ramp_up(axis) == (10, 4, 10, False, True)
        await axis.apply(adjust={"p1120": 5})
        await axis.apply(adjust={"p1120": 5}, save=True)
        assert await ramp_up(axis) == (10, 5, 5, True, False)
        await axis.apply(kind=Kind.UNDO)
        assert await ramp_up(axis) == (10, 10, 10, False, False)


async def test_a_write_that_was_put_back_changed_nothing(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.rig.faults.on_write("p1121", "refuse")
        assert not (await axis.apply()).succeeded
        dossier = await dossier_of(axis)
    assert len(dossier.history.writes) == 1
    assert not any(parameter.changed for parameter in dossier.parameters)


async def test_a_run_from_before_the_write_does_not_prove_it(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis, open_site() as site:
        runs, still = Runs(site.database, axis.setup().design), recorded(axis.rig, 2)
        before = await runs.keep(still, "before", "a test", time="2020-01-01T00:00:00+00:00")
        await axis.apply()
        await runs.keep(still, "after", "a test", time="2999-01-01T00:00:00+00:00")
        latest, old = await dossier_of(axis), await dossier_of(axis, before.id)
    assert (latest.measurement.run.label, latest.earlier.run.label) == ("after", "before")
    assert latest.missing == []
    assert old.earlier is None
    assert "does not prove the present settings" in old.missing[0]


async def test_the_journal_is_told_without_the_drive(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        await axis.apply(adjust={"p1120": 4})
    assert await ramp_up(axis) == (10, 4, None, False, False)
    assert "The drive was not read" in (await dossier_of(axis)).missing[-1]


@pytest.mark.parametrize(
    ("family", "left_out", "wanted"),
    [
        ("siemens-g120", [], "kW: the drive's quick stop has no ramp"),
        ("siemens-g120", [], "p1135: The design gives no quick stop"),
        ("sew-movidrive-b", [], "P304: The drive runs in VFC"),
        ("sew-moviaxis", ["9571.1"], "rpm/s was left out"),
        ("lenze-9300", [], "C0022: Not lowered to"),
    ],
)
async def test_the_journal_tells_why_a_setting_was_not_written(tmp_path, family, left_out, wanted):
    async with bench(tmp_path, family, example="spindle") as axis:
        await axis.confirm()
        await axis.apply(leave_out=frozenset(left_out))
        dossier = await dossier_of(axis)
    why = why_not_written(dossier.history, dossier.design, dossier.source.profile)
    assert why.keys() == {one.name for one in dossier.parameters if one.saved is None}
    assert wanted in words(render(replace(dossier, reading=None)))
