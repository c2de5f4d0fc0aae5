"""Time and memory of `commission check` on long recordings, beside `numpy.loadtxt`."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path

import numpy as np

from commission.cli.simulation import rig_for
from commission.service.designs import load_design

_ROWS_A_DAY = 864_000
_BASELINE = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"


def short_cycled_gantry(folder: Path) -> Path:
    """A move every 12 s, since the number of moves is what costs."""
    text = (files("commission") / "examples" / "gantry.toml").read_text("utf-8")
    text = text.replace('run = "26 s"', 'run = "4 s"').replace('pause = "30 s"', 'pause = "4 s"')
    (folder / "axis.toml").write_text(text, "utf-8")
    return folder / "axis.toml"


def write_recording(axis: Path, path: Path, rows: int) -> None:
    """One simulated cycle, sampled again and again with jitter and noise."""
    rig = rig_for(load_design(axis), tuned=True)
    period = rig.run_cycle().cycle_time_s
    times, speeds, currents, _ = np.array(rig.record(period, 100)).T
    random = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("time_s,speed_rpm,current_a\n")
        for first in range(0, rows, 20_000):
            count = min(20_000, rows - first)
            now = (first + np.arange(count) + random.uniform(-0.2, 0.2, count)) / 10
            speed, current = (np.interp(now, times, v, period=period) for v in (speeds, currents))
            speed += random.normal(0, 1, count) * (current > 1)
            current *= random.normal(1, 0.005, count)
            np.savetxt(file, np.column_stack((now, speed, current)), "%.3f,%.0f,%.2f")


def run(*command: str) -> tuple[float, float, bytes]:
    """Processor seconds, peak MB, and the output. Windows gives only the time on the clock."""
    # As installed, modules are compiled once and not at every start.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    began = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        if not hasattr(os, "wait4"):
            return time.perf_counter() - began, np.nan, output
        used = os.wait4(process.pid, 0)[2]
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return used.ru_utime + used.ru_stime, megabytes, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, nargs="+", default=[1, 2, 4, 7])
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    args = parser.parse_args()
    print(
        f"{'days':>5}{'rows':>11}{'loadtxt s':>11}{'check s':>9}{'ratio':>7}{'MB':>6}{'cycles':>8}"
    )
    with tempfile.TemporaryDirectory() as folder:
        axis, path = short_cycled_gantry(Path(folder)), Path(folder) / "recording.csv"
        check = (sys.executable, "-m", "commission", "check", str(axis), str(path), "--json")
        for days in args.days:
            rows = round(days * _ROWS_A_DAY)
            write_recording(axis, path, rows)
            baseline = (sys.executable, "-c", _BASELINE, str(path))
            pairs = [(run(*baseline), run(*check)) for _ in range(args.repeats)]
            (plain, _, _), (seconds, memory, output) = map(min, zip(*pairs, strict=True))
            cycles = json.loads(output)["duty"]["cycles"]
            print(
                f"{days:5g}{rows:11,}{plain:11.2f}{seconds:9.2f}{seconds / plain:7.1f}"
                f"{memory:6.0f}{cycles:8}"
            )


if __name__ == "__main__":
    main()
