"""Whatever the manual points to is there."""

import re
from pathlib import Path

import pytest

from tests.docs.manual import PAGES, ROOT, prose_of, text_of

_SOURCE_PATH = re.compile(r"`([\w.-]+/[\w./-]*|[\w-]+\.py)`")
_NOT_IN_THE_SOURCE = re.compile(r"(axes/|files/|runs/|opcua/|[A-Z]).*|[^/]+/(s|h|t|min|m|kg)")
"""Places in the data folder and in exported files, topics, models, and units."""


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = (ROOT / page).parent / file if file else ROOT / page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors(page):
    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


@pytest.mark.parametrize("page", PAGES)
def test_source_paths_and_modules(page):
    named = [p for p in _SOURCE_PATH.findall(prose_of(page)) if not _NOT_IN_THE_SOURCE.fullmatch(p)]
    modules = re.findall(r"python -m ((?:benchmarks|tests)\.[\w.]*\w)", text_of(page))
    named += [module.replace(".", "/") + ".py" for module in modules]
    folders = (ROOT, ROOT / "commission", ROOT / "commission/web/static", ROOT / "tests")
    assert [path for path in named if not any((f / path).exists() for f in folders)] == []


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\((docs/[^)#]+\.md)", text_of("README.md")))
    assert set(map(Path, linked)) == set(map(Path, PAGES[1:]))
