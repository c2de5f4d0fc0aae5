import math

import pytest

from commission.monitor.alarms import SAME_WITHIN, AlarmBoard, Cause, Delays, Moment
from commission.store import alarms
from commission.store.database import Database

LOST, WORSE = Cause("warning", "Lost."), Cause("critical", "Worse.")


class Panel:
    def __init__(self, database):
        self.database, self.board, self.second = database, AlarmBoard(database), 0

    async def hold(self, cause, seconds):
        for _ in range(int(seconds)):
            self.second += 1
            now = Moment(self.second, 1e9 + self.second)
            self.board.report("crane", "Crane", "link_lost", cause, Delays(5, 10), now)
            await self.board.save()
        return self.board.active("crane")

    async def history(self):
        return await self.board.latest(None, math.inf, 100)


@pytest.fixture
async def panel(tmp_path):
    async with Database(tmp_path) as database:
        yield Panel(database)


async def test_short_disturbances_raise_nothing(panel):
    for _ in range(20):
        await panel.hold(LOST, 4)
        await panel.hold(None, 1)
    assert await panel.history() == []


async def test_it_is_raised_and_cleared_after_its_delays(panel):
    assert len(await panel.hold(LOST, 6)) == 1
    assert len(await panel.hold(None, 10)) == 1
    assert await panel.hold(None, 1) == []
    (alarm,) = await panel.history()
    assert (alarm.raised - 1e9, alarm.cleared - 1e9) == (6, 17)


async def test_one_that_keeps_coming_is_counted_and_not_listed_again(panel):
    for _ in range(5):
        await panel.hold(LOST, 10)
        await panel.hold(None, 60)
    assert [alarm.count for alarm in await panel.history()] == [5]
    await panel.hold(None, SAME_WITHIN)
    await panel.hold(LOST, 10)
    assert [alarm.count for alarm in await panel.history()] == [1, 5]


async def test_an_acknowledgement_lasts_until_there_is_news(panel):
    (alarm,) = await panel.hold(LOST, 10)
    await panel.board.acknowledge(alarm.id, "first", 1.0)
    await panel.board.acknowledge(alarm.id, "second", 2.0)
    assert (await panel.hold(LOST, 10))[0].acknowledged_by == "first"
    (worse,) = await panel.hold(WORSE, 1)
    assert (worse.id, worse.severity, worse.acknowledged_by) == (alarm.id, "critical", None)
    assert await panel.hold(LOST, 3) == [worse]


async def test_another_fault_number_is_news(panel):
    await panel.hold(Cause("critical", "Fault 1.", 1), 10)
    assert [alarm.text for alarm in await panel.hold(Cause("critical", "Fault 2.", 2), 1)] == [
        "Fault 2."
    ]


async def test_a_past_alarm_can_be_acknowledged(panel):
    (alarm,) = await panel.hold(LOST, 10)
    await panel.hold(None, 2 * SAME_WITHIN)
    await panel.board.acknowledge(alarm.id, "later", 1.0)
    assert (await panel.history())[0].acknowledged_by == "later"
    assert panel.board.active("crane") == []


async def test_a_restart_keeps_the_alarm_and_its_acknowledgement(panel):
    (alarm,) = await panel.hold(LOST, 10)
    seen = await panel.board.acknowledge(alarm.id, "someone", 1.0)
    panel.board = AlarmBoard(panel.database)
    await panel.board.load(Moment(panel.second, 0.0))
    assert await panel.hold(LOST, 20) == [seen]
    assert await panel.hold(None, 20) == []
    assert len(await panel.history()) == 1


async def test_it_is_not_shown_before_it_is_on_the_disk(panel):
    panel.board.report("crane", "Crane", "drive_fault", WORSE, Delays(0, 0), Moment(0, 0))
    assert panel.board.active("crane") == []
    await panel.board.save()
    assert panel.board.active("crane") == await panel.database.run(alarms.open_since, 0) != []


async def test_on_a_disk_that_takes_nothing_it_is_shown_and_saved_later(panel):
    await panel.database.run(lambda db: db.execute("PRAGMA query_only = ON"))
    (alarm,) = await panel.hold(LOST, 10)
    assert panel.board.problem
    assert await panel.history() == [alarm]
    await panel.database.run(lambda db: db.execute("PRAGMA query_only = OFF"))
    await panel.board.save()
    assert (panel.board.problem, await panel.database.run(alarms.find, alarm.id)) == ("", alarm)


async def test_only_the_oldest_cleared_alarms_are_dropped(panel, monkeypatch):
    monkeypatch.setattr(alarms, "MOST_KEPT", 3)
    many = [alarms.Alarm(str(n), "a", "A", "k", "warning", "", n, n or None) for n in range(10)]
    await panel.database.run(alarms.keep, many)
    assert [alarm.id for alarm in await panel.history()] == ["9", "8", "7", "0"]
