"""The manual's Python runs, and its TOML loads."""

import ast
import asyncio
import tomllib

import pytest

from commission.analysis.expected import _TOLERANCES
from commission.drives.link_options import read_options
from commission.drives.profiles import load_profile, shipped
from commission.importers.axis_file import load_axis_file, parse_axis
from commission.service.designs import parse_design
from commission.service.setup import load_setup
from tests.axes import as_toml, edited, tables_of
from tests.benches import bench
from tests.docs.manual import PAGES, examples

_TRIED = {
    "python": {"docs/api.md": 2, "docs/simulators.md": 1},
    "toml": {
        "docs/axis-file.md": 1,
        "docs/catalogues.md": 1,
        "docs/checking.md": 1,
        "docs/converters/lenze-9300.md": 1,
        "docs/converters/sew-moviaxis.md": 1,
        "docs/opcua.md": 2,
        "docs/own-profile.md": 3,
    },
}


@pytest.mark.parametrize("language", _TRIED)
def test_no_example_goes_untried(language):
    found = {page: len(examples(page, language)) for page in PAGES}
    assert {page: count for page, count in found.items() if count} == _TRIED[language]


async def test_the_python_api(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("builtins.input", lambda _: "yes")
    sizing, writing = examples("docs/api.md", "python")
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.path.rename("gantry.toml")
        exec(sizing, {})
        assert capsys.readouterr().out.split()[0] in ("pass", "warn")
        await asyncio.to_thread(exec, writing, {})
    assert "p1120 10" in capsys.readouterr().out
    assert axis.rig.drive.get("p1120") < 10


async def test_the_simulator_in_a_test(capsys):
    (code,) = examples("docs/simulators.md", "python")
    await eval(compile(code, "simulators.md", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT), {})
    assert float(capsys.readouterr().out) > 0


def test_the_smallest_axis_file():
    (text,) = examples("docs/axis-file.md", "toml")
    assert parse_design(text, "axis.toml").verdict != "fail"


def test_the_tolerances_shown_are_the_defaults():
    (text,) = examples("docs/checking.md", "toml")
    shown = parse_axis(edited("gantry", **tomllib.loads(text)), "axis.toml").tolerances
    assert shown.model_dump() == _TOLERANCES


def test_catalogues_of_ones_own(tmp_path):
    (names,) = examples("docs/catalogues.md", "toml")
    (table,) = examples("docs/catalogues.md", "csv")
    (tmp_path / "axes").mkdir()
    for name in tomllib.loads(names)["catalogues"]:
        (tmp_path / "axes" / name).write_text(table, encoding="utf-8")
    path = tmp_path / "axes" / "axis.toml"
    path.write_text(names + edited("gantry"), encoding="utf-8")
    assert any(row.family == "stock" for row in load_axis_file(path).catalogue.motors)


@pytest.mark.parametrize(
    ("page", "key"),
    [
        ("docs/opcua.md", "job"),
        ("docs/converters/lenze-9300.md", "gateway"),
        ("docs/converters/sew-moviaxis.md", "pulses_on"),
    ],
)
def test_a_connection(page, key):
    connection = tomllib.loads("".join(examples(page, "toml")))["connection"]
    profile = load_profile(shipped()[connection["profile"]])
    assert getattr(read_options(profile, connection, page), key)


def test_a_profile_of_ones_own(tmp_path):
    watch, naming, write = examples("docs/own-profile.md", "toml")
    top, _, tables = write.partition("\n\n")
    axis, profile = tmp_path / "axis.toml", tmp_path / "plain-converter.toml"
    axis.write_text(as_toml(tables_of("gantry") | tomllib.loads(naming)), encoding="utf-8")
    profile.write_text(watch, encoding="utf-8")
    assert not load_setup(axis).target.profile.settings
    profile.write_text(f"{top}\n{watch}\n{tables}", encoding="utf-8")
    assert len(load_setup(axis).target.profile.settings) == 4
