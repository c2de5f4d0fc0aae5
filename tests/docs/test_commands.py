"""Every command line that the manual shows is one that the parser takes."""

import functools
import re

import pytest

from commission.cli.main import COMMANDS, _parser
from tests.docs.manual import PAGES, prose_of, text_of, words_of

_STAND_INS = {"N": "1", "NUMBER": "1", "HZ": "10", "KIND": "hoist"}


def complaint(line, capsys):
    line = re.sub(r"[][…]| or [^]]+", "", line)
    words = [_STAND_INS.get(word, word) for word in words_of(line)]
    try:
        _parser(words).parse_args(words)
    except SystemExit as leaving:
        return capsys.readouterr().err.splitlines()[-1] if leaving.code else ""
    return ""


@pytest.mark.parametrize("page", [*PAGES, "docs/commission.service"])
def test_whole_lines(page, capsys):
    lines = re.findall(r"(?m)^(?:\$ | {4}|ExecStart=\S*/)?(commission [a-z].*)", text_of(page))
    found = {line: complaint(line.removesuffix("$OPTIONS"), capsys) for line in lines}
    assert not any(found.values()), found


@pytest.mark.parametrize("page", PAGES)
def test_mentions_which_may_leave_arguments_out(page, capsys):
    lines = re.findall(r"`(commission\s(?!COMMAND)[^`]+)`", prose_of(page))
    found = [complaint(line, capsys) for line in lines]
    assert [text for text in found if text and "arguments are required" not in text] == []


def test_the_table_of_commands(capsys):
    cells = re.findall(r"(?m)^\| (`[a-z].*?) \|", prose_of("docs/commands.md"))
    usages = re.findall(r"`([^`]+)`", " ".join(cells))
    assert {usage.split()[0] for usage in usages} == set(COMMANDS)
    found = {usage: complaint(f"commission {usage}", capsys) for usage in usages if " " in usage}
    assert not any(found.values()), found


@pytest.mark.parametrize("page", [page for page in PAGES if page != "docs/benchmarks.md"])
def test_options_that_are_named_alone(page):
    assert set(re.findall(r"`(--[a-z-]+)", prose_of(page))) <= all_options()


@functools.cache
def all_options():
    parsers, options = [_parser([name, "--version"]) for name in COMMANDS], set()
    for parser in parsers:
        for action in parser._actions:
            options.update(action.option_strings)
            if isinstance(action.choices, dict):
                parsers += action.choices.values()
    return options
