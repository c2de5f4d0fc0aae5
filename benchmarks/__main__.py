"""Runs every benchmark, or those that are named, one after the other."""

import subprocess
import sys
import time

BENCHMARKS = (
    "sizing",
    "check",
    "coverage",
    "line",
    "polling",
    "plant",
    "duty",
    "history",
    "kills",
    "page",
    "soak",
)


def main() -> int:
    chosen = sys.argv[1:] or BENCHMARKS
    if unknown := set(chosen) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}; choose from {', '.join(BENCHMARKS)}.")
    failed = []
    for name in chosen:
        print(f"\n== {name} ==", flush=True)
        began = time.monotonic()
        # Each in a process of its own, so that none inherits another's memory.
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
            failed.append(name)
        print(f"({time.monotonic() - began:.0f} s)", flush=True)
    if failed:
        print(f"\nDid not run to the end: {', '.join(failed)}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
