"""How often `check`'s uncertainty covers the simulator's truth, and which causes it names."""

import argparse
import itertools
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.machines import FAULTS, Case, case
from commission.analysis.compare import compare


@dataclass(frozen=True)
class Outcome:
    case: Case
    codes: tuple[str, ...]
    errors: dict[str, tuple[float, float]]
    """For each figure that was told: its error and its uncertainty."""


def outcome_of(machine: Case) -> Outcome:
    result = compare(machine.design, machine.recording)
    errors = {
        key: (abs(quantity.measured - machine.truth[key]), quantity.uncertainty or 0.0)
        for key, quantity in (*result.figures.items(), *result.as_built.items())
        if quantity.measured is not None
    }
    return Outcome(machine, tuple(finding.code for finding in result.findings), errors)


def through_a_gateway(machine: Case, renewal: float) -> Case:
    """Polled at 10 Hz, from a copy that is renewed every so many seconds."""
    true = machine.recording
    time = np.arange(true.time[0] + renewal, true.time[-1], 0.1)
    renewed = time // renewal * renewal
    nearest = np.rint(np.interp(renewed, true.time, np.arange(len(true.time)))).astype(int)
    polled = replace(
        true,
        time=time,
        speed=np.interp(renewed, true.time, true.speed),
        current=true.current[nearest],
        torque=None if true.torque is None else true.torque[nearest],
    )
    return replace(machine, recording=polled)


def outcomes(count: int, first_seed: int = 0) -> list[Outcome]:
    """Every other machine is healthy."""
    faults = itertools.cycle(f for fault in FAULTS for f in (None, fault))
    return [outcome_of(case(first_seed + n, next(faults))) for n in range(count)]


def coverage(pairs: Iterable[tuple[float, float]]) -> float:
    return statistics.fmean(error <= uncertainty for error, uncertainty in pairs)


def _print_figures(found: list[Outcome]) -> None:
    print(f"{'Figure':24}{'told':>6}{'covered':>9}{'median error':>14}{'median ±':>10}")
    for key in found[0].case.truth:
        told = [one for one in found if key in one.errors]
        sized = [(one.errors[key], abs(one.case.truth[key])) for one in told if one.case.truth[key]]
        error, width = (statistics.median(pair[i] / size for pair, size in sized) for i in (0, 1))
        covered = coverage(one.errors[key] for one in told)
        print(f"{key:24}{len(told):6}{covered:9.1%}{error:14.1%}{width:10.1%}")


def _print_traits(found: list[Outcome]) -> None:
    by_trait = defaultdict(list)
    for one in found:
        for trait in (*one.case.traits, "all"):
            by_trait[trait].append(one)
    print(f"\n{'Machines':24}{'count':>6}{'covered':>9}")
    for trait, group in sorted(by_trait.items()):
        covered = coverage(pair for one in group for pair in one.errors.values())
        print(f"{trait:24}{len(group):6}{covered:9.1%}")


def _print_causes(found: list[Outcome]) -> None:
    healthy = [one for one in found if one.case.fault is None]
    accused = sum(bool(one.codes) for one in healthy)
    print(f"\nHealthy machines with a cause: {accused} of {len(healthy)}")
    for fault, code in FAULTS.items():
        group = [one for one in found if one.case.fault == fault]
        print(
            f"{fault:16}{code:18}named in {sum(code in one.codes for one in group)} of {len(group)}"
        )


def _print_gateways(found: list[Outcome]) -> None:
    print(f"\n{'Renewed every':16}{'covered':>9}{'healthy with a cause':>22}{'faults named':>14}")
    for renewal in (0.13, 0.25, 0.5, 1.0):
        polled = [outcome_of(through_a_gateway(one.case, renewal)) for one in found]
        covered = coverage(pair for one in polled for pair in one.errors.values())
        accused = sum(bool(one.codes) for one in polled if one.case.fault is None)
        named = sum(FAULTS[one.case.fault] in one.codes for one in polled if one.case.fault)
        print(f"{f'{renewal} s':16}{covered:9.1%}{accused:22}{named:14}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machines", type=int, default=240)
    parser.add_argument("--first-seed", type=int, default=1000)
    args = parser.parse_args()
    found = outcomes(args.machines, args.first_seed)
    _print_figures(found)
    _print_traits(found)
    _print_causes(found)
    _print_gateways(found)


if __name__ == "__main__":
    main()
