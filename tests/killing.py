"""Kills the service while it samples, raises alarms and writes, and counts what it has lost."""

import asyncio
import contextlib
import itertools
import math
import random
import time
from dataclasses import dataclass, field

import httpx

from commission.service.access import Access
from commission.service.site import open_site
from commission.store import alarms, journal
from commission.store.credentials import Role
from commission.store.history import reading
from commission.store.history.file import HistoryFile
from simulators import Trip
from tests.benches import EXAMPLES, bench
from tests.watching import service_process, until


@dataclass
class Tally:
    seconds_lost: list = field(default_factory=list)
    alarms: dict = field(default_factory=dict)
    """Each that was shown, and whether its acknowledgement was confirmed."""
    values_written: int = 0
    cut_off: int = 0
    missing: list = field(default_factory=list)


async def kill_repeatedly(folder, times, seed=1):
    chance, tally, data = random.Random(seed), Tally(), folder / "data"
    data.mkdir(exist_ok=True)
    text = (EXAMPLES / "gantry.toml").read_text("utf-8")
    async with (
        open_site(data) as site,
        bench(folder, "siemens-g120") as written,
        bench(folder, "sew-movidrive-b", example=text.replace("Gantry", "Tripped")) as tripped,
    ):
        tripped.rig.inverter.fail(Trip.OVERVOLTAGE)
        token = (await Access(site.database).add("a test", Role.COMMISSIONER))[1]
        for number in range(times):
            # Under another file name, its fault is a new alarm.
            tripped.path = tripped.path.rename(folder / f"tripped-{number}.toml")
            async with (
                service_process(written.path, tripped.path, COMMISSION_DATA=str(data)) as process,
                httpx.AsyncClient(
                    base_url=f"{process.url}/api/v1",
                    headers={"Authorization": f"Bearer {token}"},
                    trust_env=False,
                    timeout=60,
                ) as client,
            ):
                jobs = asyncio.gather(_write(client, written), _acknowledge(client, tally))
                await asyncio.sleep(chance.uniform(2, 5))
                # A write is over so soon that chance alone may never cut one off.
                if number % 5 == 4:
                    await _next_value(written.rig.log.writes)
                killed = time.time()
                process.kill()
                await asyncio.gather(jobs, process.wait())
            await _count(site, written, tally, killed)
    return tally


async def _write(client, axis):
    path = f"/axes/{axis.path.stem}"
    with contextlib.suppress(httpx.TransportError):
        for seconds in itertools.cycle((3, 4, 5)):
            for wish in ({"set": [f"p1120={seconds}"]}, {"kind": "undo"}):
                plan = (await client.get(f"{path}/plan", params=wish)).json()
                order = {**wish, "plan_id": plan.get("id", ""), "locked_out": True}
                await client.post(f"{path}/writes", json=order)


async def _next_value(writes):
    before = len(writes)
    await until(lambda: len(writes) > before, seconds=60, every=0)


async def _acknowledge(client, tally):
    with contextlib.suppress(httpx.TransportError):
        while True:
            for alarm in (a for s in (await client.get("/axes")).json() for a in s["alarms"]):
                tally.alarms.setdefault(alarm["id"], False)
                answer = await client.post(f"/alarms/{alarm['id']}/acknowledge")
                tally.alarms[alarm["id"]] |= answer.is_success
            await asyncio.sleep(0.05)


async def _count(site, written, tally, killed):
    history = HistoryFile(site.folder)
    samples = await history.read(reading.samples, "Tripped long travel", killed - 10, math.inf)
    await history.close()
    tally.seconds_lost.append(max(0.0, killed - samples[-1, 0]) if len(samples) else math.inf)
    for alarm_id, acknowledged in tally.alarms.items():
        kept = await site.database.run(alarms.find, alarm_id)
        if kept is None or (acknowledged and not kept.acknowledged_by):
            tally.missing.append(f"alarm {alarm_id}")
    # The drive's own log says what was written. The journal must hold as many of each value.
    steps = await site.database.run(
        lambda db: db.execute("SELECT parameter, new FROM write_steps").fetchall()
    )
    journalled = [(parameter, round(new, 2)) for parameter, new in steps]
    done = [(write.parameter, round(write.new, 2)) for write in written.rig.log.writes]
    tally.missing += [
        f"write {one}" for one in set(done) if done.count(one) > journalled.count(one)
    ]
    tally.values_written = len(done)
    tally.cut_off += bool(await site.database.run(journal.unfinished))
