"""`commission read`"""

import argparse
import asyncio

from commission.cli import options, plan_view, terminal
from commission.service import reading
from commission.service.setup import Setup, load_setup
from commission.service.site import open_site
from commission.service.views import Reading

_UNITS = {"rpm": "rpm", "a": "A", "nm": "Nm", "hz": "Hz", "v": "V", "c": "°C", "pct": "%"}


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    options.add_url(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    setup = load_setup(args.axis, args.url)
    found = asyncio.run(_read(setup))
    if args.json:
        terminal.print_json(found.model_dump(mode="json"))
    else:
        _show(found, setup)
    plan_view.flag_unfinished(found.unfinished)
    return 0


async def _read(setup: Setup) -> Reading:
    async with open_site(read_only=True) as site:
        return await reading.read(site, setup)


def _show(found: Reading, setup: Setup) -> None:
    terminal.heading(found.axis)
    terminal.say(f"Drive that answered: {found.drive}")
    rows = [_signal_row(name, value) for name, value in found.sample.items()]
    terminal.table("Sample", ("Signal", ">Value", "Unit"), rows)
    if fault := found.sample.get("fault"):
        terminal.say(f"Fault {fault:.0f}: {setup.target.profile.fault_in_words(fault)}.", "red")
    terminal.table(
        "Settings",
        ("Parameter", "Meaning", ">Value", "Unit"),
        [
            (s.name, s.role.replace("_", " "), plan_view.value(found.settings[s.name]), s.unit)
            for s in setup.target.profile.settings.values()
        ],
    )
    plan_view.show_skipped(found.skipped)
    drift = found.drift
    if drift is None:
        return
    if drift.differences:
        plan_view.show_differences("Drift", "Commissioned", drift.differences)
    terminal.say()
    terminal.say(
        drift.cause or "The drive is as it was commissioned.", "yellow" * bool(drift.cause)
    )
    if drift.unsaved and not drift.cause:
        terminal.say(f"Not known to be saved: {', '.join(drift.unsaved)}.")


def _signal_row(name: str, value: float | None) -> tuple[str, str, str]:
    words, _, suffix = name.rpartition("_")
    if suffix not in _UNITS:
        return name.replace("_", " "), plan_view.value(value), ""
    return words.replace("_", " "), terminal.number(value, 5), _UNITS[suffix]
