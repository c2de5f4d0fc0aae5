import itertools

from hypothesis import given
from hypothesis import strategies as st

from commission.fieldbus.modbus.blocks import merge


def test_neighbours_merge_and_a_gap_parts_them():
    assert merge([(341, 1), (340, 1), (344, 2)]) == [(340, 2), (344, 2)]


def test_a_read_may_cross_registers_that_are_known_to_be_readable():
    assert merge([(340, 1), (344, 1), (399, 1)], readable=[(339, 10)]) == [(340, 5), (399, 1)]


def test_a_value_of_two_registers_is_never_split():
    assert merge([(0, 2), (2, 2), (4, 2)], longest=5) == [(0, 4), (4, 2)]


def registers(spans):
    return {register for address, length in spans for register in range(address, address + length)}


def holds_each(reads, spans):
    return all(any(registers([span]) <= registers([read]) for read in reads) for span in spans)


spans = st.lists(st.tuples(st.integers(0, 14), st.integers(1, 3)), max_size=4)


@given(spans, spans, st.integers(3, 8))
def test_no_fewer_reads_would_do(wanted, readable, longest):
    safe = registers(wanted + readable)
    allowed = [
        (address, length)
        for address in {address for address, _ in wanted}
        for length in range(1, longest + 1)
        if registers([(address, length)]) <= safe
    ]
    reads = merge(wanted, readable, longest)
    assert holds_each(reads, wanted)
    assert set(reads) <= set(allowed)
    if reads:
        fewer = itertools.combinations(allowed, len(reads) - 1)
        assert not any(holds_each(choice, wanted) for choice in fewer)
