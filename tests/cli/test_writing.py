import asyncio
import os

import pytest

from commission.service.site import open_site
from commission.writeback.path import Consent, WriteRefused
from commission.writeback.plan import Request
from tests.benches import bench
from tests.cli.running import commission, process


@pytest.fixture
async def gantry(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        yield axis


async def test_plan_shows_old_beside_new_and_writes_nothing(gantry):
    ran = await commission("plan", gantry.path, "--json")
    ramp = next(change for change in ran.json["changes"] if change["parameter"] == "p1120")
    assert (ran.status, ramp["old"], ramp["new"], ramp["unit"]) == (0, 10, 2.101, "s")
    shown = await commission("plan", gantry.path)
    assert "stopping distance" in shown.out
    assert gantry.server.url in shown.out
    assert "\x1b" not in shown.out
    assert not gantry.rig.log.writes


async def test_apply_save_undo_and_their_audit_trail(gantry):
    drive = gantry.rig.drive
    applied = await commission("apply", gantry.path, "--yes", "--json")
    assert (applied.status, applied.json["saved"], drive.saved("p1120")) == (0, False, 10)
    saved = await commission("apply", gantry.path, "--yes", "--save")
    assert "also saves what others have changed" in saved.out
    assert drive.saved("p1120") == pytest.approx(2.101)
    assert (await commission("undo", gantry.path, "--yes", "--save")).status == 0
    assert drive.get("p1120") == drive.saved("p1120") == 10

    writes = (await commission("audit", gantry.path, "--json")).json["writes"]
    assert [(w["kind"], w["saved"]) for w in writes] == [
        ("undo", True),
        ("apply", True),
        ("apply", False),
    ]
    assert {"parameter": "p1120", "unit": "s", "old": 10, "new": 2.101, "holds": 2.101} in writes[
        2
    ]["steps"]
    assert "p1120" in (await commission("audit", gantry.path)).out


async def test_without_a_terminal_apply_refuses(gantry):
    ran = await commission("apply", gantry.path, "--json")
    assert (ran.status, ran.json["refusals"][0]["guard"]) == (1, "consent")
    assert not gantry.rig.log.writes

    await gantry.apply()
    gantry.rig.drive.set("p1531", -90)
    assert (await commission("apply", gantry.path)).status == 1
    assert "p1531" in (await gantry.read()).drift.cause


async def test_a_reader_that_leaves_does_not_cut_a_write_off(gantry):
    gantry.rig.faults.on_write("p1520", "delay_reply")
    async with process("apply", gantry.path, "--yes") as child:
        await child.stdout.readuntil(b"written, reads")
        child._transport.get_pipe_transport(1).close()
        await child.wait()
    assert not (await gantry.plan()).changes
    assert not (await gantry.read()).unfinished


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("answer", "meanwhile", "told"),
    [("yes", "", b""), ("", "", b"consent"), ("y", "keypad", b"plan"), ("y", "file", b"plan")],
)
async def test_on_a_terminal_the_yes_is_to_the_very_plan_shown(gantry, answer, meanwhile, told):
    keyboard, terminal = os.openpty()
    try:
        async with process("apply", gantry.path, stdin=terminal) as child:
            await child.stderr.readuntil(b"[yes/No]")
            if meanwhile == "keypad":
                gantry.rig.drive.set("p1121", 8)
            if meanwhile == "file":
                gantry.edit('decelerate = "2 s"', 'decelerate = "3 s"')
            os.write(keyboard, f"{answer}\n".encode())
            _, err = await child.communicate()
    finally:
        os.close(keyboard)
        os.close(terminal)
    assert (child.returncode, bool(gantry.rig.log.writes)) == ((1, False) if told else (0, True))
    assert not told or b"by the " + told + b" guard" in err


async def test_a_process_that_is_killed_holds_the_drive_until_then_and_is_flagged_after(gantry):
    rig = gantry.rig
    rig.faults.on_write("p1120", "lose_reply")
    async with process("apply", gantry.path, "--yes") as child:
        while rig.drive.get("p1120") == 10:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        async with open_site() as site:
            subject, consent = site.subject(gantry.setup()), Consent("any", "another")
            with pytest.raises(WriteRefused, match="writer guard"):
                await site.writeback.write(subject, Request(), consent, lambda *_: None)
        child.kill()
    assert rig.drive.get("p1121") == 10

    assert "unfinished" in (await commission("read", gantry.path)).err
    assert (await commission("apply", gantry.path, "--yes")).status == 1
    assert (await commission("undo", gantry.path, "--yes")).status == 0
    assert (rig.drive.get("p1120"), rig.drive.get("p1082")) == (10, 1500)
    assert "unfinished" not in (await commission("read", gantry.path)).err


async def test_a_failed_write_says_what_the_drive_holds(gantry):
    gantry.rig.faults.on_write("p1121", "refuse")
    ran = await commission("apply", gantry.path, "--yes")
    assert ran.status == 1
    assert "What the drive holds now" in ran.out
    assert "holds its old values" in ran.err
    assert gantry.rig.drive.get("p1120") == 10


async def test_recalled_addresses_are_confirmed_once(tmp_path):
    async with bench(tmp_path, "lenze-ecs") as axis:
        assert (await commission("plan", axis.path)).status == 0
        assert "commission confirm" in (await commission("apply", axis.path, "--yes")).err
        shown = (await commission("confirm", axis.path, "--json")).json
        assert {"C0012", "C0011"} <= {value["parameter"] for value in shown["values"]}
        assert (await commission("apply", axis.path, "--yes")).status == 0


async def test_snapshots(gantry):
    assert "Snapshot 1" in (await commission("snapshot", gantry.path, "--label", "[red]x")).out
    await commission("apply", gantry.path, "--yes")
    assert "[red]x" in (await commission("snapshot", gantry.path, "--list")).out
    assert "p1120" in (await commission("snapshot", gantry.path, "--compare", 1)).out
    assert (await commission("restore", gantry.path, 1, "--yes")).status == 0
    assert gantry.rig.drive.get("p1120") == 10
    assert (await commission("restore", gantry.path, 9, "--yes")).status == 2


async def test_settings_from_the_machine_as_built(tmp_path):
    async with bench(tmp_path, "siemens-g120", heavier=0.7, tuned=True) as axis:
        axis.rig.drive.set("p1135", 20)
        axis.rig.release()
        rows = [",".join(map(str, sample)) for sample in axis.rig.record(130)]
        axis.rig.lock_out()
        recording = tmp_path / "run.csv"
        recording.write_text("\n".join(["time_s,speed_rpm,current_a,torque_nm", *rows]))
        limits = []
        for words in ([], ["--as-built", recording]):
            changes = (await commission("plan", axis.path, "--json", *words)).json["changes"]
            limits += [change["new"] for change in changes if change["parameter"] == "p1520"]
    assert limits[1] / limits[0] == pytest.approx(0.75, abs=0.1)
