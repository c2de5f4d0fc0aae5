import io
import json
import random
import zipfile
from importlib import resources

import numpy as np
import pytest

from commission.analysis.recording import Recording, Smoothing
from commission.errors import CommissionError, InputError, Refused
from commission.importers import archive
from commission.importers.recording import Upload
from commission.importers.toml_edit import edited
from commission.service import exchange
from commission.service.designs import load_design
from commission.service.exchange import export_axis, import_axis
from commission.service.runs import Runs
from commission.service.setup import load_setup
from commission.service.site import open_site

EXAMPLES = resources.files("commission") / "examples"
RECORDING = Recording(
    time=np.array([0.0, 0.1, 0.25]),
    speed=np.array([0.0, np.nan, 1 / 3]),
    current=np.array([1.0, 2.0, 3.0]),
    torque=np.array([-1.0, 0.0, 1.0]),
    smoothing=Smoothing(0.1, 0.3, 0.0),
    current_limit=5.6,
    torque_limits=(13.0, 8.0),
)


@pytest.fixture
def axis(tmp_path):
    """It names a profile of the user's own, which lies outside its folder."""
    profile = (EXAMPLES / "links" / "plain-converter.toml").read_bytes()
    (tmp_path / "Mein Gerät.toml").write_bytes(profile)
    text = (EXAMPLES / "spindle.toml").read_text("utf-8")
    path = tmp_path / "project" / "screw.toml"
    path.parent.mkdir()
    path.write_text(text.replace('"siemens-g120"', '"../Mein Gerät.toml"'), "utf-8")
    return path


@pytest.fixture
async def exported(axis):
    async with open_site() as site:
        for label in ("first", "=second"):
            await Runs(site.database, load_design(axis)).keep(RECORDING, label, "Ærø", ("a note",))
        return (await export_axis(site, axis)).content


@pytest.fixture
async def elsewhere(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    async with open_site(tmp_path / "elsewhere") as site:
        yield site


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return {name: file.read(name) for name in file.namelist()}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as file:
        for name, data in members.items():
            if data is not None:
                file.writestr(name, data)
    return content.getvalue()


def manifest_with(**keys):
    return lambda m: {"manifest.json": json.dumps(json.loads(m["manifest.json"]) | keys)}


def axis_with(old, new):
    return lambda m: {"axis.toml": m["axis.toml"].replace(old.encode(), new.encode())}


async def assert_nothing_kept(site):
    assert not list(site.folder.glob("axes/*"))
    assert await site.database.run(lambda db: db.execute("SELECT * FROM runs").fetchall()) == []


async def test_another_installation_gets_the_axis_its_profile_and_its_runs(
    axis, exported, elsewhere
):
    assert sorted(members_of(exported)) == [
        *("axis.toml", "files/1-mein-gerat.toml", "manifest.json", "runs/1.f64", "runs/2.f64")
    ]
    arrived = await import_axis(elsewhere, Upload("screw.zip", exported), ())
    ours, theirs = load_setup(axis), load_setup(arrived.path)
    assert theirs.design.figures == ours.design.figures
    assert theirs.target.profile == ours.target.profile
    assert "# of the thread" in arrived.path.read_text("utf-8")
    runs = Runs(elsewhere.database, theirs.design)
    listed = await runs.all()
    assert [(run.label, run.who, run.notes) for run in listed] == [
        (label, "Ærø", ("a note",)) for label in ("=second", "first")
    ]
    np.testing.assert_equal(vars(await runs.recording(listed[0])), vars(RECORDING))


@pytest.fixture
def on_a_shared_supply(tmp_path):
    """Both axes name one list of axes, and take their motor from a catalogue in another folder."""
    (tmp_path / "motors.csv").write_text(
        "model,kind,rated_speed [rpm],rated_torque [Nm],rated_current [A]\nM1,synchronous,3000,9,5"
    )
    text = (EXAMPLES / "demo" / "turntable.toml").read_text("utf-8")
    edits = [
        (["catalogues"], ["../motors.csv"]),
        (["motor"], {"model": "M1"}),
        (["converter", "shares_with"], ["a.toml", "b.toml"]),
    ]
    (tmp_path / "cell").mkdir()
    for name in "ba":
        path = tmp_path / "cell" / f"{name}.toml"
        path.write_text(edited(text, [*edits, (["name"], name)], ""), "utf-8")
    return path


async def test_catalogues_and_the_axes_on_its_supply_go_along(on_a_shared_supply, elsewhere):
    content = (await export_axis(elsewhere, on_a_shared_supply)).content
    arrived = await import_axis(elsewhere, Upload("a.zip", content), ())
    ours, theirs = (
        [(check.id, check.demand, check.limit) for check in load_design(path).checks]
        for path in (on_a_shared_supply, arrived.path)
    )
    assert theirs == ours
    assert [path.name for path in elsewhere.folder.glob("axes/*.toml")] == ["a.toml"]


async def test_an_axis_on_the_supply_cannot_name_a_file_outside(on_a_shared_supply, elsewhere):
    members = members_of((await export_axis(elsewhere, on_a_shared_supply)).content)
    outside = members["files/2-b.toml"].replace(b"1-motors.csv", b"../../../motors.csv")
    with pytest.raises(InputError, match="not exported with it"):
        await import_axis(elsewhere, Upload("x", zipped(members | {"files/2-b.toml": outside})), ())
    await assert_nothing_kept(elsewhere)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (manifest_with(version=2, novelty=True), "newer Commission .*Upgrade"),
        (manifest_with(version="1"), "states no version"),
        (manifest_with(format="other"), "neither an exported axis"),
        (manifest_with(runs=[{"label": 1}]), r"manifest.json: runs\[1\]"),
        (lambda _: {"manifest.json": "[" * 100_000}, "not JSON"),
        (lambda _: {"manifest.json": None}, "neither an exported axis"),
        (lambda _: {"runs/2.f64": None}, "runs/2.f64 is missing"),
        (lambda m: {"runs/2.f64": m["runs/2.f64"][:-8]}, "does not hold the samples"),
        (lambda _: {"runs/2.f64": bytes(1_000_000)}, "larger than 96 bytes"),
        (lambda _: {"runs/2.f64": np.arange(12.0)[::-1].tobytes()}, "times do not rise"),
        (lambda _: {"files/1-mein-gerat.toml": "title = 1"}, "title"),
        (lambda _: {str(n): "" for n in range(310)}, "limit of 300 files"),
        (lambda _: {str(n): "" for n in range(3000)}, "limit of 300 files"),
        (axis_with("files/1-", "files/../../../1-"), "not exported with it"),
        (axis_with("files/1-", "/1-"), "not exported with it"),
        (axis_with("100 kg", "100 m"), "^screw.zip: machine.payload"),
    ],
)
async def test_a_bad_file_is_refused_and_leaves_nothing(exported, elsewhere, change, told):
    members = members_of(exported)
    with pytest.raises(InputError, match=told):
        await import_axis(elsewhere, Upload("screw.zip", zipped(members | change(members))), ())
    await assert_nothing_kept(elsewhere)


async def test_members_that_the_format_does_not_name_are_never_written(
    exported, elsewhere, tmp_path
):
    content = zipped(members_of(exported) | {"../../stray": "x", "files/2-stray": "x"})
    await import_axis(elsewhere, Upload("screw.zip", content), ())
    assert not list(tmp_path.rglob("*stray"))


async def test_damage_anywhere_is_refused_or_harmless(exported, elsewhere):
    chance, refused = random.Random(1), 0
    for _ in range(150):
        damaged = bytearray(exported)
        damaged[chance.randrange(len(damaged))] ^= 1 << chance.randrange(8)
        with pytest.raises(InputError) as failure:
            await import_axis(elsewhere, Upload("x", bytes(damaged)), {"Inclined ball screw"})
        refused += "already" not in str(failure.value)
    assert refused > 100
    await assert_nothing_kept(elsewhere)


async def test_sizes_are_limited_on_the_way_in_and_out(axis, exported, elsewhere, monkeypatch):
    with pytest.raises(InputError, match="another method"):
        await import_axis(
            elsewhere, Upload("x", zipped(members_of(exported), zipfile.ZIP_BZIP2)), ()
        )
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        await import_axis(elsewhere, Upload("x", exported), ())
    with pytest.raises(InputError, match="Remove some"):
        await export_axis(elsewhere, axis)


async def test_a_full_disk_at_the_last_step_takes_the_runs_back(exported, elsewhere, monkeypatch):
    def full(*_):
        raise Refused("The disk is full.")

    monkeypatch.setattr(exchange, "create_file", full)
    with pytest.raises(CommissionError, match="full"):
        await import_axis(elsewhere, Upload("x", exported), ())
    await assert_nothing_kept(elsewhere)


async def test_an_axis_that_comes_back_does_not_double_its_runs(axis, exported):
    async with open_site() as site:
        await import_axis(site, Upload("x", exported), ())
        assert len(await Runs(site.database, load_design(axis)).all()) == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("modbus+tcp://127.0.0.1:5020?unit=1", "opc.tcp://me:secret@127.0.0.1:4840"),
        ("../Mein Gerät.toml", "../data/commission.db"),
    ],
)
async def test_a_password_or_a_file_that_is_no_profile_is_not_exported(axis, old, new):
    axis.write_text(axis.read_text("utf-8").replace(old, new), "utf-8")
    async with open_site() as site:
        with pytest.raises(InputError, match=r"holds a password|commission\.db"):
            await export_axis(site, axis)


def as_by_finder(members):
    forks = {f"__MACOSX/Süd 2/{name}".replace("/manif", "/._manif"): "x" for name in members}
    forks |= {f"__MACOSX/Süd 2/runs/._{number}.f64": "x" for number in range(archive.MOST_MEMBERS)}
    folders = {"Süd 2/": "", "Süd 2/runs/": "", "Süd 2/.DS_Store": "x"}
    return folders | forks | {f"Süd 2/{name}": data for name, data in members.items()}


def as_by_powershell(members):
    return {f"screw/{name}".replace("/", "\\"): data for name, data in members.items()}


def as_by_notepad(members):
    texts = ("axis.toml", "manifest.json")
    return members | {n: b"\xef\xbb\xbf" + members[n].replace(b"\n", b"\r\n") for n in texts}


@pytest.mark.parametrize("repacked", [as_by_finder, as_by_powershell, as_by_notepad])
async def test_an_export_may_be_unpacked_and_zipped_again(axis, exported, elsewhere, repacked):
    arrived = await import_axis(elsewhere, Upload("x", zipped(repacked(members_of(exported)))), ())
    assert arrived.runs == 2
    assert load_setup(arrived.path).target.profile == load_setup(axis).target.profile


async def test_two_exports_in_one_zip_are_refused(exported, elsewhere):
    both = {f"{top}/{name}": data for top in "ab" for name, data in members_of(exported).items()}
    with pytest.raises(InputError, match=r"^x: holds several exported axes"):
        await import_axis(elsewhere, Upload("x", zipped(both)), ())


async def test_a_profile_named_as_on_windows_is_exported(axis, elsewhere):
    axis.write_text(axis.read_text("utf-8").replace("../Mein", "..\\\\Mein"), "utf-8")
    async with open_site() as site:
        exported = await export_axis(site, axis)
    arrived = await import_axis(elsewhere, Upload("x", exported.content), ())
    assert load_setup(arrived.path).target.profile == load_setup(axis).target.profile
