"""Seeded damage to good input. FUZZ_ROUNDS=50 in the environment tries fifty times as much."""

import contextlib
import copy
import math
import os
import random

from commission.errors import CommissionError

ODD_VALUES = (
    *(0, -1, 1, 2, 0.5, 65535, 65536, 2**63, 10**400, 1e-300, 1e300, math.inf, math.nan, True),
    *("", " ", "0", "x", "\0", "²", "٣", "1e999", "nan", "100 %", "a/../b", "x" * 300, "[red]{0}"),
    *([], [[]], [0], [[0, 0]], ["x"], [{}], {}, {"x": 1}),
)
_ODD_NUMBERS = ("0", "-1", "1e-12", "1e-6", "0.001", "1e6", "1e12", "1e999")
_ODD_BYTES = (b"\0", b"\xff", b'"', b",", b";", b"\t", b"\n", b"\r", b"-", b"e9", b"[", b"9" * 30)


def chances(count):
    return map(random.Random, range(count * int(os.environ.get("FUZZ_ROUNDS", "1"))))


@contextlib.contextmanager
def refusals_counted(outcomes, given):
    """Anything but a result or one of the product's own errors fails the test."""
    try:
        yield
    except CommissionError:
        outcomes["refused"] += 1
    except Exception as error:
        error.add_note(f"Given: {given!r:.3000}")
        raise
    else:
        outcomes["taken"] += 1


def with_odd_values(tree, chance):
    """A copy of nested tables and lists, with one to three values removed or replaced."""
    tree = copy.deepcopy(tree)
    for _ in range(chance.choice([1, 1, 2, 3])):
        if not (places := list(_places(tree))):
            break
        holder, key = chance.choice(places)
        old, how = holder[key], chance.random()
        if how < 0.15:
            del holder[key]
        elif how < 0.25:
            other, other_key = chance.choice(places)
            holder[key] = copy.deepcopy(other[other_key])
        elif how < 0.8 and isinstance(old, str) and old[:1].isdigit():
            holder[key] = f"{chance.choice(_ODD_NUMBERS)} {old.partition(' ')[2]}"
        else:
            holder[key] = copy.deepcopy(chance.choice(ODD_VALUES))
    return tree


def with_odd_bytes(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, how = chance.randrange(len(data) + 1), chance.random()
        if how < 0.4:
            data[at : at + 1] = chance.randbytes(1)
        elif how < 0.8:
            data[at : at + chance.randrange(3)] = chance.choice(_ODD_BYTES)
        else:
            del data[at : at + chance.choice([1, 8, len(data)])]
    return bytes(data)


def _places(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from _places(tree[key])
