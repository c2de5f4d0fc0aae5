import pytest

from commission.fieldbus.opcua.readings import Reading
from commission.fieldbus.opcua.timeline import Change, Timeline

YEAR_1601 = -11_644_473_600.0


def change(node, value, stamp, **options):
    return Change(node, Reading(value, "good", "Good"), [stamp], **options)


def rows(snapshots):
    return [(round(s.time, 2), *(reading.value for reading in s.readings)) for s in snapshots]


@pytest.fixture
def timeline():
    """The server's clock reads 5000 when ours reads 100."""
    timeline = Timeline(2, interval=0.1, heartbeat=1.0)
    first = timeline.add([change(0, 0, 17.0), change(1, 7, 17.0)], 5000.0, 100.0)
    assert rows(first) == [(100.0, 0, 7)]
    return timeline


def test_source_timestamps_are_moved_to_our_clock_whatever_the_delay(timeline):
    changes = [change(0, 1, 5000.1), change(0, 2, 5000.2), change(1, 8, 5000.2001)]
    assert rows(timeline.add(changes, 5000.3, 100.9)) == [(100.1, 1, 7), (100.2, 2, 8)]


def test_a_value_is_held_until_it_changes(timeline):
    snapshots = timeline.add([change(0, 1, 5000.4)], 5000.4, 100.4)
    assert rows(snapshots) == [(100.1, 0, 7), (100.2, 0, 7), (100.3, 0, 7), (100.4, 1, 7)]


def test_nothing_is_held_across_a_silence(timeline):
    (snapshot,) = timeline.add([change(0, 1, 5004.0)], 5004.0, 104.0)
    assert snapshot.after_gap


@pytest.mark.parametrize("later", [0.3, 2.0])
def test_an_empty_message_after_a_stall_does_not_renew_old_values(timeline, later):
    timeline.add([], 5000.3, 100.3)
    assert timeline.add([], 5002.0, 102.0) == []
    (snapshot,) = timeline.add([], 5002.0 + later, 102.0 + later)
    assert (rows([snapshot]), snapshot.after_gap) == ([(round(101.9 + later, 2), 0, 7)], True)


def test_an_overflowed_queue_is_a_gap(timeline):
    (snapshot,) = timeline.add([change(0, 1, 5000.5, after_overflow=True)], 5000.5, 100.5)
    assert snapshot.after_gap


def test_time_goes_on_when_the_servers_clock_is_set_back(timeline):
    assert rows(timeline.add([change(0, 1, 1400.2)], 1400.2, 100.2)) == [(100.2, 1, 7)]


def test_messages_without_a_date_keep_the_spacing_of_their_values():
    timeline = Timeline(1, interval=0.1, heartbeat=1.0)
    timeline.add([change(0, 0, 5000.0)], YEAR_1601, 100.0)
    changes = [change(0, 1, 5000.1), change(0, 2, 5000.2)]
    assert rows(timeline.add(changes, YEAR_1601, 100.3)) == [(100.1, 1), (100.2, 2)]
    assert rows(timeline.add([], YEAR_1601, 100.5)) == [(100.4, 2)]
