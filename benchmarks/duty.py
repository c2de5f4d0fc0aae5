"""A day of designed duty on a simulated G120, watched over Modbus on a clock that jumps."""

import argparse
import asyncio
import tempfile
from pathlib import Path

from tests.benches import bench
from tests.watching import all_alarms, quickly, watching


async def watch(folder: Path, example: str, hours: float, rate: float) -> None:
    running = {"tuned": True, "locked_out": False, "time_scale": 1, "noise": 0.005}
    async with (
        bench(folder, "siemens-g120", example=example, **running) as axis,
        watching(axis.path, folder=folder, rate=rate) as plant,
    ):
        await asyncio.sleep(3600 * hours)
        heat, simulated = plant.axis(axis.path.stem).require_heat(), axis.rig.inverter.heat
        for part, share in heat.utilisation.items():
            print(f"{example}, {part}: {share:.0%}; the simulator's {getattr(simulated, part):.0%}")
        alarms = [alarm.text for alarm in await all_alarms(plant)]
        print(f"{example}: {axis.rig.truth.cycle_count} cycles, alarms: {alarms or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "example", nargs="?", default="hoist", choices=["gantry", "hoist", "spindle"]
    )
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--rate", type=float, default=10)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        quickly(lambda _: watch(Path(folder), args.example, args.hours, args.rate))


if __name__ == "__main__":
    main()
