"""Merges the registers that are wanted into few reads."""

from collections.abc import Iterable
from typing import NamedTuple

LONGEST_READ = 125


class Span(NamedTuple):
    """Consecutive registers from a PDU address."""

    address: int
    length: int


def merge(
    spans: Iterable[tuple[int, int]],
    readable: Iterable[tuple[int, int]] = (),
    longest: int = LONGEST_READ,
) -> list[Span]:
    """The fewest reads of at most `longest` registers that hold each span whole.

    Both arguments are (address, length) pairs. A read takes in registers that nobody asked for
    only where they are `readable`, since a device refuses a read that crosses a gap in its map.
    """
    wanted = sorted(set(spans))
    safe = {
        register
        for address, length in (*wanted, *readable)
        for register in range(address, address + length)
    }
    reads: list[Span] = []
    while wanted:
        start, length = wanted[0]
        limit = start + length
        while limit in safe and limit - start < longest:
            limit += 1
        end = max(address + length for address, length in wanted if address + length <= limit)
        reads.append(Span(start, end - start))
        wanted = [(address, length) for address, length in wanted if address + length > end]
    return reads
