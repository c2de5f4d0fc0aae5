"""Failures that any command can meet."""

import os
import subprocess
import sys

import pytest

from tests.cli.running import commission

LONG = "x" * 300
CTRL_C_AT_IMPORT = """
import runpy, sys

class Interrupts:
    def find_spec(self, name, *_):
        if name == {module!r}:
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupts())
runpy.run_module("commission", run_name="__main__")
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has other limits")


@posix
@pytest.mark.parametrize(
    "words", [["size"], ["import"], ["check"], ["export", "a.toml", "--output"]]
)
async def test_a_path_that_cannot_be_looked_at_is_bad_input(tmp_path, words):
    ran = await commission(*words, tmp_path / f"{LONG}.zip", "--json")
    assert ran.status == 2
    assert LONG in ran.err
    assert "File name too long" in ran.json["error"]


async def test_a_wrong_option_gives_json_too():
    words = ("record", "a.toml", "--seconds", "5s", "--output", "a.csv")
    ran = await commission(*words, "--json")
    assert ran.status == 2
    assert ran.json["problems"] == [ran.json["error"]]
    assert "--seconds: '5s'" in ran.json["error"]
    assert ran.json["error"] in ran.err
    assert (await commission(*words)).out == ""


@pytest.mark.parametrize("module", ["rich", "numpy"])
def test_ctrl_c_while_the_command_loads(module):
    script = CTRL_C_AT_IMPORT.format(module=module)
    ran = subprocess.run(
        [sys.executable, "-c", script, "size", "a.toml"], capture_output=True, check=False
    )
    assert (ran.returncode, ran.stderr.strip()) == (130, b"Interrupted.")


@posix
@pytest.mark.parametrize("words", [["profiles"], ["profiles", "--json"]])
def test_standard_output_that_cannot_be_written(tmp_path, words):
    (path := tmp_path / "out").touch()
    with path.open("rb") as read_only:
        ran = subprocess.run(
            [sys.executable, "-m", "commission", *words],
            stdout=read_only,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": ""},
            check=False,
        )
    assert ran.returncode == 1
    (line,) = ran.stderr.splitlines()
    assert line.startswith(b"The command was cut off")


@posix
def test_new_leaves_no_half_file(tmp_path):
    script = (
        "import resource, runpy; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100));"
        "runpy.run_module('commission', run_name='__main__')"
    )
    path = tmp_path / "hoist.toml"
    words = [sys.executable, "-B", "-c", script, "new", "hoist", "--output", path]
    ran = subprocess.run(words, capture_output=True, check=False)
    assert (ran.returncode, path.exists()) == (2, False)
    assert b"hoist.toml: cannot be written" in ran.stderr
