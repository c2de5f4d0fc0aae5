"""`commission profiles`"""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

from commission.cli import options, terminal
from commission.drives.points import Point
from commission.drives.profile import Profile
from commission.drives.profiles import find_profile, load_profile, shipped

_CONFIDENCE = {
    "documented": "seen in the vendor's text for this family",
    "related": "seen in the vendor's text for a related product",
    "third-party": "seen in others' code or text",
    "recalled": "not seen in any text",
}
_WRITES = {"documented": "at once", "recalled": "after `commission confirm`"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "profile", metavar="PROFILE", nargs="?", help="only this one, or a file of your own"
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    paths = (
        shipped() if args.profile is None else {args.profile: find_profile(args.profile, Path())}
    )
    profiles = [_described(name, load_profile(path)) for name, path in paths.items()]
    if args.json:
        terminal.print_json({"profiles": profiles})
        return 0
    for profile in profiles:
        _show(profile)
    terminal.table("Confidence", ("Mark", "Means"), _CONFIDENCE.items())
    if len(profiles) > 1:
        columns = ("Profile", "Converter", "Writes", *(f">{mark}" for mark in _CONFIDENCE))
        terminal.table("Profiles", columns, map(_summary, profiles))
    return 0


def _described(name: str, profile: Profile) -> dict[str, Any]:
    entries = [
        {
            "key": key,
            "parameter": point.title,
            "place": _place(point),
            "written": point.name in profile.settings or point in profile.commands,
            "confidence": point.confidence,
            "source": profile.sources.get(point.source, point.source),
        }
        for key, point in profile.keyed()
    ]
    return {
        "name": name,
        "title": profile.title,
        "families": list(profile.families),
        "addresses": profile.addresses,
        "caveats": list(profile.caveats),
        "entries": entries,
    }


def _place(point: Point) -> str:
    if point.address is not None:
        return f"{'input ' * (point.table == 'input')}register {point.address}"
    index = "[data set]" if point.per_data_set else f"[{point.index}]" * bool(point.index)
    return f"parameter {point.parameter}{index}"


def _show(profile: dict[str, Any]) -> None:
    sources = list(dict.fromkeys(entry["source"] for entry in profile["entries"]))
    rows = [
        (
            entry["key"],
            entry["parameter"],
            entry["place"],
            "written" if entry["written"] else "read",
            entry["confidence"],
            str(sources.index(entry["source"]) + 1),
        )
        for entry in profile["entries"]
    ]
    columns = ("Entry", "On the keypad", "Place", "Is", "Confidence", ">Source")
    terminal.table(f"{profile['name']}: {profile['title']}", columns, rows)
    terminal.say()
    for number, source in enumerate(sources, 1):
        terminal.say(f"{number}  {source}", "dim")
    for caveat in profile["caveats"]:
        terminal.say(f"- {caveat}")


def _summary(profile: dict[str, Any]) -> list[str]:
    marks = Counter(entry["confidence"] for entry in profile["entries"])
    counts = [str(marks[mark]) for mark in _CONFIDENCE]
    return [profile["name"], profile["title"], _WRITES[profile["addresses"]], *counts]
