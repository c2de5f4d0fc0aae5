"""A damaged file ends in a result or a message, never in a traceback."""

import contextlib
import io
import json
import math
import tomllib
import zipfile
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.analysis.recording import Recording
from commission.axis import units
from commission.axis.fields import read_quantity
from commission.drives.profiles import load_profile, shipped
from commission.importers.archive import MANIFEST, Packer, Unpacker
from commission.importers.catalogue import load_catalogue
from commission.importers.recording import Upload, read_recording
from commission.service.designs import design_json, parse_design
from commission.service.setup import load_setup
from commission.service.site import open_site
from commission.store.backup import back_up, recover
from tests.axes import EXAMPLES, NAMES, as_toml, tables_of
from tests.docs.manual import examples
from tests.fuzz.mangling import chances, refusals_counted, with_odd_bytes, with_odd_values


@pytest.fixture
def outcomes():
    """Damage that is always refused, or never, would try too little."""
    counts = Counter()
    yield counts
    assert set(counts) == {"taken", "refused"}


def toml_of(tables):
    return as_toml(tables).replace("NaN", "nan").replace("Infinity", "inf")


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@given(st.text("0159٣².,'e+-− _", max_size=12), st.sampled_from(["", "kg", " t", "°F", "%", "/"]))
def test_quantities(number, unit):
    with contextlib.suppress(ValueError):
        assert math.isfinite(read_quantity(number + unit, units.MASS)[0])


def test_axis_files(outcomes):
    originals = [tables_of(name) for name in NAMES]
    for chance in chances(250):
        text = toml_of(with_odd_values(chance.choice(originals), chance))
        with refusals_counted(outcomes, text):
            json.dumps(design_json(parse_design(text, "axis.toml")), allow_nan=False)


def test_connections(tmp_path, outcomes):
    pages = ("docs/opcua.md", "docs/converters/lenze-9300.md", "docs/converters/sew-moviaxis.md")
    originals = [tomllib.loads("".join(examples(page, "toml"))) for page in pages]
    path = tmp_path / "axis.toml"
    for chance in chances(40):
        connection = with_odd_values(chance.choice(originals), chance)
        path.write_text(toml_of(tables_of("gantry") | connection), encoding="utf-8")
        with refusals_counted(outcomes, connection):
            load_setup(path)


def test_profiles(tmp_path, outcomes):
    files = [*shipped().values(), EXAMPLES / "links" / "plain-converter.toml"]
    originals = [tomllib.loads(file.read_text(encoding="utf-8")) for file in files]
    path = tmp_path / "mine.toml"
    for chance in chances(120):
        path.write_text(toml_of(with_odd_values(chance.choice(originals), chance)), "utf-8")
        with refusals_counted(outcomes, path):
            load_profile(path)


def test_catalogues(tmp_path, outcomes):
    files = [*EXAMPLES.parent.glob("catalogues/*.csv")]
    files += shipped()["siemens-g120"].parent.glob("ratings/*.csv")
    heads = [b"\n".join(file.read_bytes().split(b"\n")[:6]) for file in sorted(files)]
    path = tmp_path / "stock.csv"
    for chance in chances(200):
        path.write_bytes(data := with_odd_bytes(chance.choice(heads), chance))
        with refusals_counted(outcomes, data):
            load_catalogue(path)


@pytest.mark.parametrize("stamp", ["{}.5", "2026-03-01T10:00:0{}.5Z", "01.03.2026 10:00:0{}"])
def test_recordings(stamp, outcomes):
    rows = [f"{stamp.format(second)};{200 * second};4.{second}\n" for second in range(8)]
    good = "".join(["Time;Speed [rpm];Current [A]\n", *rows]).encode()
    for chance in chances(80):
        data = with_odd_bytes(good, chance)
        with refusals_counted(outcomes, data):
            assert (np.diff(read_recording(Upload("log.csv", data)).recording.time) > 0).all()


def test_the_manifest_of_an_exported_axis(outcomes):
    packer, time = Packer({}), np.arange(4.0)
    about = {"label": "", "who": "", "time": "2026-03-01T10:00:00Z", "notes": ["x"]}
    packer.add_run(Recording(time=time, speed=time, current=time), **about)
    members = members_of(packer.finish())
    for chance in chances(150):
        manifest = json.dumps(with_odd_values(json.loads(members[MANIFEST]), chance))
        with refusals_counted(outcomes, manifest):
            unpacker = Unpacker(zipped(members | {MANIFEST: manifest}), "axis.zip")
            for number in range(len(unpacker.runs)):
                unpacker.recording(number + 1)


async def test_backups(tmp_path, data_folder, outcomes):
    async with open_site():
        pass
    back_up(data_folder, path := tmp_path / "backup.zip")
    good = path.read_bytes()
    database = members_of(good)["commission.db"]
    for number, chance in enumerate(chances(40)):
        if number % 2:
            path.write_bytes(good[:-200] + with_odd_bytes(good[-200:], chance))
        else:
            at = chance.randrange(4096)
            damaged = database[:at] + chance.randbytes(1) + database[at + 1 :]
            path.write_bytes(zipped({"commission.db": damaged}))
        (folder := tmp_path / f"elsewhere-{number}").mkdir()
        with refusals_counted(outcomes, number):
            recover(folder, path)
