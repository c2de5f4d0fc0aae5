"""`commission simulate`: one simulated drive, with a switch that locks it out."""

import argparse
import asyncio
import contextlib
import math
import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from commission.cli import options, simulation, terminal
from commission.cli.simulation import Rig
from commission.cli.simulation.example import example_for, write_axis
from commission.importers.axis_file import parse_axis
from commission.service.designs import load_design

_LOOK_EVERY = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    factor = options.number_between(0.1, 10)
    parser.add_argument(
        "profile", metavar="PROFILE", type=str.lower, help=", ".join(simulation.FAMILIES)
    )
    parser.add_argument("--port", type=options.port, default=5020, help="on loopback (5020)")
    parser.add_argument("--link", choices=simulation.LINKS, default="tcp", help="(tcp)")
    parser.add_argument("--axis", type=Path, help="the machine to simulate (the gantry example)")
    parser.add_argument(
        "--heavier", type=factor, default=1.0, metavar="FACTOR", help="on its masses"
    )
    parser.add_argument(
        "--drag", type=factor, default=1.0, metavar="FACTOR", help="on its friction"
    )
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter as on the keypad, such as p1120=2.2",
    )
    parser.add_argument("--locked-out", action="store_true", help="begin at rest with pulses off")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    example = None if args.axis else example_for(args.profile)
    rig = simulation.rig_for(
        parse_axis(example, "the example") if example else load_design(args.axis),
        args.profile,
        heavier=args.heavier,
        drag=args.drag,
        parameters=dict(args.set),
        locked_out=args.locked_out,
    )
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_simulate(rig, args, example))
    return 0


async def _simulate(rig: Rig, args: argparse.Namespace, example: str | None) -> None:
    async with simulation.serving(rig, args.link, args.port) as url:
        _on_switch(lambda: rig.release() if rig.plc.locked_out else rig.plc.lock_out())
        axis = write_axis(example, args.profile, url) if example else args.axis
        _announce(args.profile, rig.drive.model, url, axis, as_json=args.json)
        told = None
        while True:
            if (state := _state(rig)) != told:
                terminal.note(told := state)
            await asyncio.sleep(_LOOK_EVERY)


def _announce(profile: str, model: str, url: str, axis: Path, *, as_json: bool) -> None:
    if as_json:
        terminal.print_json({"profile": profile, "model": model, "url": url, "axis": str(axis)})
    else:
        terminal.say(f"Simulated {profile} ({model}) at {url}")
        terminal.say(f"Its axis file: {axis}")
        terminal.say("Enter locks it out and releases it. Ctrl+C ends it.")
    sys.stdout.flush()


def _state(rig: Rig) -> str:
    if rig.inverter.trip:
        return f"Tripped: {rig.inverter.trip}. Releasing it resets the fault."
    if not rig.plc.locked_out:
        return "Running its cycle."
    return "Locked out: at rest, pulses off." if rig.at_rest else "Stopping."


def _on_switch(toggle: Callable[[], None]) -> None:
    """Each line on standard input throws the switch, and so does SIGUSR1."""
    loop = asyncio.get_running_loop()
    if sys.platform != "win32":
        loop.add_signal_handler(signal.SIGUSR1, toggle)
        # Without this, reading the terminal would suspend a job in the background.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)

    def read_lines() -> None:
        # Unbuffered, because a thread that holds sys.stdin's lock aborts Python at exit.
        with contextlib.suppress(OSError, RuntimeError):
            while typed := os.read(0, 1024):
                for _ in range(typed.count(b"\n")):
                    loop.call_soon_threadsafe(toggle)

    if sys.stdin is not None:
        threading.Thread(target=read_lines, daemon=True).start()


def _setting(text: str) -> tuple[str, float]:
    name, _, number = text.partition("=")
    with contextlib.suppress(ValueError):
        if math.isfinite(value := float(number.replace(",", "."))):
            return name, value
    raise argparse.ArgumentTypeError(f"{text!r} is not a name and a number, such as p1120=2.2")
