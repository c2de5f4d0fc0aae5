import shutil

from commission.monitor.alarms import SERVICE
from commission.service import plant as plants
from tests.benches import EXAMPLES
from tests.watching import quickly, until, watching


def test_an_axis_file_that_finds_no_room_raises_an_alarm_until_it_does(tmp_path, monkeypatch):
    monkeypatch.setattr(plants, "MOST_AXES", 2)
    folder = tmp_path / "axes"
    folder.mkdir()
    for name in ("gantry", "hoist", "spindle"):
        shutil.copy(EXAMPLES / f"{name}.toml", folder)

    async def story(_):
        async with watching(folder) as plant:
            await until(lambda: plant.board.active(SERVICE), 60)
            (alarm,) = plant.board.active(SERVICE)
            assert alarm.kind == "too_many_axes"
            assert "spindle.toml" in alarm.text
            (folder / "gantry.toml").unlink()
            await until(lambda: not plant.board.active(SERVICE), 60)
            assert list(plant.axes) == ["hoist", "spindle"]

    quickly(story)
