"""The examples in the manual are ones that load."""

import re
import tomllib
from pathlib import Path

import pytest

from commission.drives.link_options import read_options
from commission.drives.profiles import load_profile, shipped

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return re.findall(r"```toml\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


@pytest.mark.parametrize(
    ("page", "key"),
    [
        ("opcua.md", "job"),
        ("converters/lenze-9300.md", "gateway"),
        ("converters/sew-moviaxis.md", "pulses_on"),
    ],
)
def test_a_connection(page, key):
    connection = tomllib.loads("".join(examples(page)))["connection"]
    profile = load_profile(shipped()[connection["profile"]])
    assert getattr(read_options(profile, connection, page), key)


def test_the_profile_of_the_walk_through(tmp_path):
    watch, _, write = examples("own-profile.md")
    top, _, tables = write.partition("\n\n")
    path = tmp_path / "mine.toml"
    path.write_text(watch, encoding="utf-8")
    assert not load_profile(path).settings
    path.write_text(f"{top}\n{watch}\n{tables}", encoding="utf-8")
    assert len(load_profile(path).settings) == 4
