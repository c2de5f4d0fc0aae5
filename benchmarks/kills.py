"""What the service loses when it is killed at random while it samples, alarms and writes."""

import argparse
import asyncio
import statistics
import tempfile
from pathlib import Path

from tests.killing import kill_repeatedly


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=50)
    with tempfile.TemporaryDirectory() as folder:
        tally = asyncio.run(kill_repeatedly(Path(folder), parser.parse_args().times))
    lost = tally.seconds_lost
    print(f"Samples lost: median {statistics.median(lost):.2f} s, at most {max(lost):.2f} s")
    print(f"{len(tally.alarms)} alarms shown, {sum(tally.alarms.values())} acknowledged")
    print(f"{tally.values_written} values written; {tally.cut_off} kills left a write unfinished")
    print(f"Missing afterwards: {tally.missing or 'nothing'}")


if __name__ == "__main__":
    main()
