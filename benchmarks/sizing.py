"""Time of one sizing, of `commission size` from cold, and of a search beside sizing one by one."""

import argparse
import itertools
import math
import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from commission.importers.axis_file import load_axis_file
from commission.service.designs import design_for
from commission.sizing.candidates import PARTS, Candidates, candidates_of
from commission.sizing.design import design_of
from commission.sizing.job import Job
from commission.sizing.parts import Parts
from commission.sizing.selection import Rank, rank, select

_EXAMPLES = Path(str(files("commission") / "examples"))
_WINNERS = 10


def median_times(work: Callable[[], object], runs: int) -> tuple[float, float]:
    """By the clock, and of CPU with that of child processes. They agree on an idle machine."""

    def now() -> tuple[float, float]:
        return time.perf_counter(), time.process_time() + sum(os.times()[2:4])

    clock, cpu = [], []
    for _ in range(runs):
        begin = now()
        work()
        end = now()
        clock.append(end[0] - begin[0])
        cpu.append(end[1] - begin[1])
    return statistics.median(clock), statistics.median(cpu)


def single_sizings() -> None:
    bare = median_times(lambda: python("-c", "import numpy, pydantic.main, rich.console"), 9)
    print("Importing numpy, pydantic and rich: {:.2f} s, {:.2f} s of CPU".format(*bare))
    for name in ("gantry", "hoist", "spindle"):
        path = _EXAMPLES / f"{name}.toml"
        file = load_axis_file(path)
        warm = median_times(lambda file=file: design_for(file), 1000)
        cold = median_times(lambda path=path: python("-m", "commission", "size", str(path)), 9)
        print(
            f"{name}: one sizing {1000 * warm[0]:.2f} ms, {1000 * warm[1]:.2f} ms of CPU; "
            f"the command from cold {cold[0]:.2f} s, {cold[1]:.2f} s of CPU"
        )


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def searches() -> dict[str, tuple[Job, Candidates]]:
    """One of built-in parts, and one where most of the work cannot be shared."""
    file = load_axis_file(_EXAMPLES / "gantry.toml")
    (listed,) = candidates_of(file.axis, file.catalogue, PARTS)
    gearboxes = [
        listed.gearboxes[0].model_copy(update={"ratio": 20 + step / 2, "rated_torque": torque})
        for step in range(60)
        for torque in (1200.0, 1600.0, 2000.0, 2500.0, 3200.0, 4000.0)
    ]
    many_gearboxes = Candidates(
        listed.motors, gearboxes, listed.converters[12:17], listed.resistors[4:6]
    )
    return {
        "catalogue": (Job(file.axis), replace(listed, resistors=listed.resistors[:10])),
        "many gearboxes": (Job(file.axis), many_gearboxes),
    }


def one_by_one(job: Job, candidates: Candidates) -> tuple[int, list[Parts]]:
    best: dict[tuple[int, ...], tuple[Rank, Parts]] = {}
    passing = 0
    for index in itertools.product(*map(range, candidates.shape)):
        design = design_of(job, candidates.parts(*index))
        if design.verdict != "fail":
            passing += 1
            ranked = rank(design)
            if index[:2] not in best or ranked < best[index[:2]][0]:
                best[index[:2]] = ranked, design.parts
    ordered = sorted(best.values(), key=lambda entry: entry[0])
    return passing, [parts for _, parts in ordered[:_WINNERS]]


def compare(name: str, job: Job, candidates: Candidates, baseline: bool) -> None:
    clock, took = median_times(lambda: select(job, [candidates], _WINNERS), 5)
    tracemalloc.start()
    found = select(job, [candidates], _WINNERS)
    allocated = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    shape = " × ".join(map(str, candidates.shape))
    print(
        f"{name}: {shape} = {math.prod(candidates.shape):,} combinations in {clock:.3f} s, "
        f"{took:.3f} s of CPU, "
        f"{allocated / 1e6:.0f} MB allocated, process peak {peak_memory()}"
    )
    if baseline:
        begin = time.process_time()
        passing, winners = one_by_one(job, candidates)
        slow = time.process_time() - begin
        same = passing == found.passing and winners == [d.parts for d in found.designs]
        print(
            f"  one by one {slow:.0f} s of CPU, {slow / took:.0f} times as long; {passing:,} pass; "
            f"the count and the {len(winners)} winners are {'the same' if same else 'DIFFERENT'}"
        )


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out sizing one by one")
    baseline = not parser.parse_args().quick
    single_sizings()
    for name, (job, candidates) in searches().items():
        compare(name, job, candidates, baseline)


if __name__ == "__main__":
    main()
