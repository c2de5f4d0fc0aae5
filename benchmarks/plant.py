"""`commission serve` on 200 drives at 10 Hz, beside a bare pymodbus loop and collectd."""

import argparse
import asyncio
import contextlib
import multiprocessing
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from pymodbus.client import AsyncModbusTcpClient

from benchmarks import many_drives
from benchmarks.many_drives import COUNT, FIRST
from commission.store.history import reading

RATE = 10
_ROW = "| {} | {:.2%} | {:.2f} | {:.1%} | {:.0f} MB |"
_COLLECTD_VALUES = {"speed": FIRST, "current": FIRST + 4, "torque": FIRST + 5}


class Result(NamedTuple):
    taken: float
    """The share of the samples that were due."""
    requests: float
    """For each sample."""
    cpu: float
    """Cores."""
    megabytes: float


def measure(pid: int, drives: int, counts: Any, seconds: float) -> Result:
    process, most = psutil.Process(pid), 0
    began, before, used = time.monotonic(), list(counts), sum(process.cpu_times()[:2])
    while time.monotonic() - began < seconds:
        time.sleep(1)
        most = max(most, process.memory_info().rss)
    took, (samples, requests) = time.monotonic() - began, (counts[n] - before[n] for n in (0, 1))
    cpu = (sum(process.cpu_times()[:2]) - used) / took
    return Result(samples / (took * RATE * drives), requests / samples, cpu, most / 1e6)


@contextlib.contextmanager
def running(command: list[Any], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def commission(folder: Path, ports: list[int], counts: Any, args: argparse.Namespace) -> Result:
    axes = many_drives.write_axes(folder / "axes", ports)
    command = [sys.executable, "-m", "commission", "serve", axes, "--port", "0"]
    with running(command, env=os.environ | {"COMMISSION_DATA": str(folder / "data")}) as service:
        assert service.stdout is not None
        service.stdout.readline()
        time.sleep(args.warm_up)
        begin, result, end = (
            time.time(),
            measure(service.pid, len(ports), counts, args.seconds),
            time.time(),
        )
        time.sleep(3)
    # Only what has reached the history, with the models' result beside it, counts as taken.
    with contextlib.closing(sqlite3.connect(folder / "data" / "history.db")) as db:
        kept = (reading.samples(db, f"Gantry {n}", begin, end) for n in range(len(ports)))
        whole = sum(int((samples[:, 2] + samples[:, 4] >= 0).sum()) for samples in kept)
    with contextlib.closing(sqlite3.connect(folder / "data" / "commission.db")) as db:
        for kind, count, text in db.execute("SELECT kind, count(*), text FROM alarms GROUP BY 1"):
            print(f"{count} alarms of {kind}: {text}", file=sys.stderr)
    return result._replace(taken=whole / ((end - begin) * RATE * len(ports)))


def _bare_loop(ports: list[int]) -> None:
    async def poll(port: int) -> None:
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            # In groups of 40, as the service does it, which saves both of them wakings.
            due = time.monotonic() // 1 + ports.index(port) // 40 * 40 / len(ports) / RATE
            while True:
                due += max(1, (time.monotonic() - due) * RATE // 1) / RATE
                await asyncio.sleep(due - time.monotonic())
                await client.read_holding_registers(FIRST, count=COUNT)

    async def poll_all() -> None:
        await asyncio.gather(*map(poll, ports))

    asyncio.run(poll_all())


def pymodbus(_: Path, ports: list[int], counts: Any, args: argparse.Namespace) -> Result:
    process = multiprocessing.Process(target=_bare_loop, args=(ports,), daemon=True)
    process.start()
    try:
        time.sleep(3)
        return measure(process.pid or 0, len(ports), counts, args.seconds / 4)
    finally:
        process.kill()
        process.join()


def collectd(
    folder: Path, ports: list[int], counts: Any, args: argparse.Namespace
) -> Result | None:
    """It asks for each value on its own, and here keeps none of them."""
    program = shutil.which("collectd", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if program is None:
        return None
    lines = ['Hostname "bench"', "FQDNLookup false", f'BaseDir "{folder}"', "LoadPlugin modbus"]
    lines.append("<Plugin modbus>")
    for name, address in _COLLECTD_VALUES.items():
        lines += [f'<Data "{name}">', f"RegisterBase {address}", "RegisterType Int16"]
        lines += ['Type "gauge"', f'Instance "{name}"', "</Data>"]
    for port in ports:
        lines += [f'<Host "drive{port}">', 'Address "127.0.0.1"', f'Port "{port}"']
        lines += [f"Interval {1 / RATE}", "<Slave 1>"]
        lines += [*(f'Collect "{name}"' for name in _COLLECTD_VALUES), "</Slave>", "</Host>"]
    (folder / "collectd.conf").write_text("\n".join([*lines, "</Plugin>", ""]))
    with running(
        [program, "-f", "-C", folder / "collectd.conf"], stderr=subprocess.DEVNULL
    ) as peer:
        time.sleep(3)
        return measure(peer.pid, len(ports), counts, args.seconds / 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=120, help="a quarter of it for each peer")
    parser.add_argument("--warm-up", type=float, default=240, help="s for whole cycles to pass")
    parser.add_argument("--alone", action="store_true", help="without the peers")
    args = parser.parse_args()
    print("| Client | Samples taken | Requests a sample | CPU, of one core | Memory |")
    print("|---|---|---|---|---|")
    with (
        many_drives.serving(args.drives) as (ports, counts),
        tempfile.TemporaryDirectory() as folder,
    ):
        for client in [commission] if args.alone else [pymodbus, commission, pymodbus, collectd]:
            if found := client(Path(folder), ports, counts, args):
                print(_ROW.format(client.__name__, *found), flush=True)
    print(f"Load average: {psutil.getloadavg()[1]:.1f}")


if __name__ == "__main__":
    main()
