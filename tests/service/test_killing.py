from tests.killing import kill_repeatedly


async def test_a_killed_service_loses_no_alarm_and_no_audit_record(tmp_path):
    """How many seconds of samples it loses depends on the machine, and is a benchmark's matter."""
    tally = await kill_repeatedly(tmp_path, 2)
    assert len(tally.seconds_lost) == 2
    assert tally.missing == []
