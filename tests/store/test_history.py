import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from commission.monitor.alarms import Moment
from commission.monitor.historian import Historian
from commission.service.history import history_csv, history_of
from commission.store.database import StorageError
from commission.store.history import reading, writing
from commission.store.history.file import HistoryFile, prepare
from commission.store.history.retention import Retention, prune
from commission.store.history.rows import COLUMNS

MIDNIGHT = 1_800_057_600.0


@pytest.fixture
def db(tmp_path):
    with closing(sqlite3.connect(tmp_path / "history.db")) as connection:
        prepare(connection)
        yield connection


def noisy(begin, seconds, rate=10.0):
    time = begin + np.arange(round(seconds * rate)) / rate
    samples = np.full((len(time), COLUMNS), np.nan)
    samples[:, 0] = time
    samples[:, 1:3] = np.random.default_rng(1).normal([1000, 20], [300, 5], (len(time), 2)).round(2)
    return samples


def keep(db, samples, axis="crane", retention=None):
    """As the service does, but a minute at a time."""
    for row in writing.fresh_rows(axis, samples):
        writing.append(db, [row])
        writing.pack(db, row.begins)
        if retention:
            prune(db, retention)


def test_samples_come_back_as_they_were_packed_or_not(db):
    samples = noisy(MIDNIGHT + 17.03, 200)
    keep(db, samples)
    keep(db, noisy(MIDNIGHT + 190, 20), "another")
    assert db.execute("SELECT count(*) FROM fresh").fetchone()[0] == 2
    found = reading.samples(db, "crane", MIDNIGHT, MIDNIGHT + 300)
    np.testing.assert_allclose(found[:, 0], samples[:, 0], rtol=0, atol=1e-5)
    np.testing.assert_allclose(found[:, 1:], samples[:, 1:], rtol=1e-6)
    assert len(reading.samples(db, "crane", MIDNIGHT + 70, MIDNIGHT + 80)) == 100


@pytest.mark.parametrize("level", reading.LEVELS)
def test_a_peak_of_one_sample_survives_at_every_level(db, level):
    samples = noisy(MIDNIGHT + 3000, 1000)
    samples[4321, 2], samples[77, 2], samples[100:300, 2] = 250, -3, np.nan
    keep(db, samples)
    _, found = reading.summaries(db, "crane", level, MIDNIGHT, MIDNIGHT + 7200, 7200)
    known = samples[np.isfinite(samples[:, 2]), 2]
    expected = [len(known), known.sum(), (known**2).sum(), -3, 250]
    assert found[0, :, 1] == pytest.approx(expected, rel=1e-5)


def test_a_gap_is_drawn_as_a_gap(db):
    keep(db, np.concatenate([noisy(MIDNIGHT, 120), noisy(MIDNIGHT + 300, 60)]))
    drawn = history_of(db, "crane", MIDNIGHT, MIDNIGHT + 360, 6)
    assert set(drawn.signals) == {"speed_rpm", "current_a"}
    band = drawn.signals["current_a"]
    assert [mean is None for mean in band.mean] == [False, False, True, True, True, False]
    assert band.min[0] < band.mean[0] < band.rms[0] < band.max[0]


def test_old_samples_give_way_to_their_minutes(db):
    keep(db, noisy(MIDNIGHT, 3600, 1), retention=Retention(sample_days=10 / 1440))
    assert len(reading.samples(db, "crane", MIDNIGHT, MIDNIGHT + 3600)) == pytest.approx(
        720, abs=60
    )
    old = history_of(db, "crane", MIDNIGHT, MIDNIGHT + 3600, 500)
    assert (old.step_s, None in old.signals["speed_rpm"].max) == (60, False)
    assert history_of(db, "crane", MIDNIGHT + 3300, MIDNIGHT + 3600, 100).step_s == 3


@pytest.mark.parametrize("step", [-3e8, 3e8])
def test_a_stepped_clock_deletes_nothing(db, step):
    keep(db, noisy(MIDNIGHT, 600), retention=Retention())
    keep(db, noisy(MIDNIGHT + step, 600), retention=Retention())
    for begin in (MIDNIGHT, MIDNIGHT + step):
        assert len(reading.samples(db, "crane", begin, begin + 600)) == 6000


def test_the_file_keeps_to_its_limit_and_shrinks_to_a_lower_one(db):
    def size():
        return 4096 * db.execute("PRAGMA page_count").fetchone()[0]

    keep(db, noisy(MIDNIGHT, 10 * 3600), retention=Retention(megabytes=1.5))
    assert 1e6 < size() < 1.5e6
    prune(db, Retention(megabytes=0.7))
    assert size() < 0.7e6
    hours = history_of(db, "crane", MIDNIGHT, MIDNIGHT + 10 * 3600, 10)
    assert None not in hours.signals["current_a"].max
    assert len(reading.samples(db, "crane", MIDNIGHT + 35_400, MIDNIGHT + 36_000)) == 6000


def test_a_capture_outlasts_its_samples(db):
    keep(db, noisy(MIDNIGHT, 200))
    for _ in range(2):
        writing.capture(db, "an alarm", "crane", MIDNIGHT + 30, MIDNIGHT + 120)
    keep(db, noisy(MIDNIGHT + 600, 600, 1), retention=Retention(sample_days=1 / 1440))
    assert not len(reading.samples(db, "crane", MIDNIGHT, MIDNIGHT + 200))
    np.testing.assert_allclose(
        reading.captured(db, "an alarm"), noisy(MIDNIGHT, 200)[300:1200], 1e-6
    )


@pytest.mark.parametrize(("level", "rows"), [(None, 4000), ("minute", 7), ("hour", 2)])
async def test_an_export_holds_each_row_once(db, tmp_path, level, rows):
    with db:
        keep(db, noisy(MIDNIGHT - 100, 400))
    file = HistoryFile(tmp_path)
    pieces = [piece async for piece in history_csv(file, "crane", 0, 2 * MIDNIGHT, level)]
    await file.close()
    heading, *lines = "".join(pieces).splitlines()
    assert len({line.split(",")[0] for line in lines}) == len(lines) == rows
    assert {line.count(",") for line in lines} == {heading.count(",")}
    assert "nan" not in lines[0]


async def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    file = HistoryFile(tmp_path)
    file.path.write_bytes(b"not a database" * 100)
    with pytest.raises(StorageError, match=r"history\.db: .* move it away"):
        await file.write(writing.append, [])
    assert file.path.read_bytes() == b"not a database" * 100
    file.path.unlink()
    await file.write(writing.append, [])
    await file.close()


async def test_the_last_of_the_disk_is_left_to_the_journal(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=10_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    file = HistoryFile(tmp_path)
    with pytest.raises(StorageError, match="nearly full"):
        await file.write(writing.append, [])
    await file.close()


async def test_a_lower_limit_frees_a_disk_that_the_history_has_filled(db, tmp_path, monkeypatch):
    with db:
        keep(db, noisy(MIDNIGHT, 5 * 3600))
    usage = shutil.disk_usage(tmp_path)._replace(free=10_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    historian = Historian(tmp_path, Retention(megabytes=0.4))
    await historian.write(Moment(0, MIDNIGHT))
    await historian.file.close()
    assert "nearly full" in historian.problem
    assert 4096 * db.execute("PRAGMA page_count").fetchone()[0] < 0.4e6


async def test_a_newer_history_asks_for_an_upgrade_and_is_left_alone(db, tmp_path):
    file = HistoryFile(tmp_path)
    await file.write(writing.append, [])
    db.execute("PRAGMA user_version = 99")
    for access in (file.write, file.write, file.read):
        with pytest.raises(StorageError, match=r"newer Commission.* Upgrade Commission\.$"):
            await access(writing.append, [writing.Fresh("crane", 0, b"")])
    await file.close()
    assert db.execute("SELECT * FROM fresh").fetchall() == []
