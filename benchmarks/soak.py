"""The demo plant for half an hour, with links that drop and drives that restart.

Every sample that the service takes, and every one that a live stream sends, is held against
what its simulator showed at that time.
"""

import argparse
import asyncio
import contextlib
import gc
import json
import logging
import math
import random
import sys
import threading
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from unittest import mock

import httpx
import psutil

from commission.cli.demo_plant import Demo, demo_plant
from commission.web.listening import Listening, listen
from commission.web.server import running
from simulators import Rig
from simulators.control.readings import Readings

SIGNALS = ("speed_rpm", "current_a", "torque_nm")
_OFF_BY, _REMEMBERED, _ROWS, _CALM = 1.0, 60.0, 6, 45.0
_DAMAGE = ("lose_reply", "delay_reply", "duplicate", "corrupt", "truncate", "disconnect", "refuse")


class Witness:
    """Remembers each reading that a simulator gave out, noise included."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._shown: dict[tuple[Readings, str], deque[tuple[float, float]]] = defaultdict(deque)

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        with mock.patch.multiple(Readings, **{name: self._noting(name) for name in SIGNALS}):
            yield

    def judge(self, source: str, rig: Rig, rows: Iterable[Iterable[float | None]]) -> None:
        for when, *values in rows:
            assert when is not None
            self.counts[source] += 1
            measured = [
                (name, value, step)
                for name, value, step in zip(SIGNALS, values, rig.drive.RESOLUTION, strict=False)
                if value is not None and math.isfinite(value)
            ]
            self.counts["gaps"] += not measured
            for name, value, step in measured:
                if not self._was_shown(rig, name, when, value, step + 0.001):
                    self.counts["wrong"] += 1
                    late = time.monotonic() - when
                    family = type(rig.drive).__name__
                    print(f"{source}: {family} {name}={value}, {late:.1f} s ago", file=sys.stderr)

    def _was_shown(self, rig: Rig, name: str, when: float, value: float, step: float) -> bool:
        shown = self._shown[rig.drive.readings, name]
        return any(abs(t - when) <= _OFF_BY and abs(x - value) <= step for t, x in reversed(shown))

    def _noting(self, name: str) -> Callable[[Readings], float]:
        read = getattr(Readings, name)

        def noted(readings: Readings) -> float:
            shown, now = self._shown[readings, name], time.monotonic()
            shown.append((now, read(readings)))
            while shown[0][0] < now - _REMEMBERED:
                shown.popleft()
            return shown[-1][1]

        return noted


async def misbehave(rig: Rig, chance: random.Random, until: float, counts: Counter[str]) -> None:
    while time.monotonic() + (pause := chance.uniform(5, 40)) < until:
        await asyncio.sleep(pause)
        kind = chance.choice(["dropped links", "mute drives", "noisy spells", "restarts"])
        counts[kind] += 1
        if kind == "noisy spells":
            rig.faults.randomly(dict.fromkeys(_DAMAGE, 0.03), seed=chance.randrange(2**32))
        else:
            rig.faults.always("lose_request" if kind == "mute drives" else "disconnect")
        await asyncio.sleep(chance.uniform(1, 12))
        if kind == "restarts":
            rig.power_cycle()
        rig.faults.clear()


async def judge_taken(demo: Demo, name: str, witness: Witness) -> None:
    recent, seen = demo.plant.axis(name).require_watcher().recent, 0
    while True:
        await asyncio.sleep(1)
        rows, seen = recent.rows(seen).tolist(), recent.count
        witness.judge("taken", demo.rigs[name], rows)
        # The simulator's own records would pass for a leak while they fill.
        demo.rigs[name].log.requests.clear()
        demo.rigs[name].truth.moves.clear()


async def stream(client: httpx.AsyncClient, heard: Callable[[Any], None], **query: str) -> None:
    headers = {"accept": "text/event-stream"}
    async with client.stream("GET", "/api/v1/live", params=query, headers=headers) as reply:
        async for line in reply.raise_for_status().aiter_lines():
            if line.startswith("data:"):
                heard(json.loads(line.removeprefix("data:")))
    raise RuntimeError("the stream ended")


async def tablet(client: httpx.AsyncClient, demo: Demo, witness: Witness) -> None:
    """Looks at one axis after another, and leaves each stream without a goodbye."""

    def heard(event: Any) -> None:
        if samples := event["samples"]:
            columns = [samples[key] for key in ("time_s", *SIGNALS) if samples[key] is not None]
            witness.judge("streamed", demo.rigs[event["axes"][0]["id"]], zip(*columns, strict=True))

    while True:
        for name in demo.rigs:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(10):
                    await stream(client, heard, axis=name)


async def least_held(seconds: float) -> list[float]:
    """Links come and go, so it is the least of each figure that shows a leak."""
    process, until, seen = psutil.Process(), time.monotonic() + seconds, []
    handles = process.num_handles if sys.platform == "win32" else process.num_fds
    while time.monotonic() < until:
        await asyncio.sleep(1)
        tasks, megabytes = len(asyncio.all_tasks()), process.memory_info().rss / 1e6
        seen.append((tasks, handles(), threading.active_count(), megabytes))
    gc.collect()
    # Listing the objects to count them would itself take megabytes each time.
    return [*map(min, zip(*seen, strict=True)), sys.getallocatedblocks()]


async def soak(seconds: float, seed: int, witness: Witness) -> bool:
    faults: Counter[str] = Counter()
    began = time.monotonic()
    with listen(Listening(port=0)) as listener:
        async with (
            demo_plant() as demo,
            running(demo.plant, listener),
            httpx.AsyncClient(base_url=listener.url, timeout=60, trust_env=False) as client,
            asyncio.TaskGroup() as group,
        ):
            jobs = [stream(client, lambda _: None), tablet(client, demo, witness)]
            for name, rig in demo.rigs.items():
                chance = random.Random(f"{seed} {name}")
                jobs.append(misbehave(rig, chance, began + seconds - _CALM, faults))
                jobs.append(judge_taken(demo, name, witness))
            tasks = [group.create_task(job) for job in jobs]
            print("| Minutes | Tasks | Descriptors | Threads | Memory, MB | Python's blocks |")
            print("|---|---|---|---|---|---|")
            for row in range(1, _ROWS + 1):
                held = " | ".join(f"{figure:.0f}" for figure in await least_held(seconds / _ROWS))
                print(f"| to {row * seconds / _ROWS / 60:.0f} | {held} |", flush=True)
            now = time.monotonic()
            links = Counter(axis.require_watcher().link(now) for axis in demo.plant.axes.values())
            for task in tasks:
                task.cancel()
    left = len(asyncio.all_tasks()) - 1
    print(f"Faults: {dict(faults)}\nSamples: {dict(witness.counts)}")
    print(f"Wrong values: {witness.counts['wrong']}\nLinks at the end: {dict(links)}")
    print(f"Tasks left after closing: {left}\nLoad average: {psutil.getloadavg()[2]:.1f}")
    return not (witness.counts["wrong"] or left) and set(links) == {"good"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s %(message)s")
    witness = Witness()
    with witness.listening():
        return 0 if asyncio.run(soak(60 * args.minutes, args.seed, witness)) else 1


if __name__ == "__main__":
    sys.exit(main())
