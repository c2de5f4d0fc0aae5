"""The public surface, one promise to a line. Run it to add what is new to the snapshot."""

import argparse
import asyncio
import inspect
import os
import re
import tempfile
from pathlib import Path

import commission
from commission.cli import main as command_line
from commission.drives.link_options import LinkOptions
from commission.drives.profile import Profile
from commission.drives.profiles import shipped
from commission.service.others import AxisMessage, Presence
from commission.service.schema import axis_schema
from tests.cli.running import commission as run
from tests.web.serving import serving

SNAPSHOT = Path(__file__).with_name("surface.txt")


async def promises(folder):
    found = {*_python(), *_commands(), *(f"profile {name}" for name in shipped())}
    schemas = {
        "axis": axis_schema(),
        "connection": LinkOptions.model_json_schema(),
        "profile": Profile.model_json_schema(),
    }
    for name, schema in schemas.items():
        found |= {f"key {name} {key}" for key in _keys(schema, schema)}
    for topic, message in (("status", Presence), ("axes", AxisMessage)):
        schema = message.model_json_schema()
        found |= {f"mqtt {topic} {key}" for key in _keys(schema, schema)}
    # Overloaded, so that `check` has all its keys to give.
    async with serving(folder, heavier=1.6) as served:
        found |= set(_metrics((await served.viewer.get(f"{served.url}/metrics")).text))
        found |= set(_routes((await served.viewer.get(f"{served.url}/openapi.json")).json()))
        found |= {promise async for promise in _json_keys(served.bench, folder)}
    return found


def _python():
    for name in commission.__all__:
        yield f"python {name}"
        public = getattr(commission, name)
        members = vars(public).items() if inspect.isclass(public) else [("", public)]
        for member, value in members:
            title = f"{name}.{member}".rstrip(".")
            if member.startswith("_"):
                continue
            yield f"python {title}"
            parameters = inspect.signature(value).parameters if callable(value) else {}
            for place, parameter in enumerate(parameters.values()):
                position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
                yield f"python {title}({parameter.name}) {position}"
                if parameter.default is parameter.empty:
                    yield f"required python {title}({parameter.name})"


def _commands():
    for name in command_line.COMMANDS:
        yield from _options(name, _subcommands(command_line._parser([name]))[name])


def _subcommands(parser):
    groups = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return {name: sub for group in groups for name, sub in group.choices.items()}


def _options(command, parser):
    yield f"command {command}"
    for action in parser._actions:
        for spelling in set(action.option_strings or [action.metavar]) - {"-h", "--help"}:
            yield f"command {command} {spelling}"
            if action.required and action.nargs != "*":
                yield f"required command {command} {spelling}"
    for name, sub in _subcommands(parser).items():
        yield from _options(f"{command} {name}", sub)


def _routes(document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"route {method.upper()} {path}"
            yield route
            yield from (f"{route} ?{p['name']}" for p in operation.get("parameters", ()))
            answers = [a for status, a in operation["responses"].items() if status[0] == "2"]
            for way, bodies in (("takes", [operation.get("requestBody", {})]), ("gives", answers)):
                for content in (c for body in bodies for c in body.get("content", {}).values()):
                    yield from (f"{route} {way} {k}" for k in _keys(content["schema"], document))


def _metrics(text):
    for name, kind in re.findall(r"^# TYPE (commission_\w+) (\w+)", text, re.MULTILINE):
        yield f"metric {name} {kind}"


def _keys(schema, root, prefix="", seen=()):
    if not isinstance(schema, dict):
        return
    if (reference := schema.get("$ref")) and reference not in seen:
        target = root
        for step in reference.split("/")[1:]:
            target = target[step]
        yield from _keys(target, root, prefix, (*seen, reference))
    for name, member in schema.get("properties", {}).items():
        yield prefix + name
        yield from _keys(member, root, f"{prefix}{name}.", seen)
    inner = [schema.get("items"), schema.get("additionalProperties")]
    for member in inner + [m for k in ("anyOf", "oneOf", "allOf") for m in schema.get(k, ())]:
        yield from _keys(member, root, prefix, seen)


async def _json_keys(bench, folder):
    bench.rig.release()
    rows = [",".join(map(str, sample)) for sample in bench.rig.record(170)]
    bench.rig.lock_out()
    recording = folder / "run.csv"
    recording.write_text("\n".join(["time_s,speed_rpm,current_a,torque_nm", *rows]))
    for command, *more in (
        ["size"],
        ["select"],
        ["read"],
        ["record", "--seconds", "0.1", "--output", folder / "short.csv"],
        ["check", recording],
        ["thermal", recording],
        ["plan"],
        ["apply", "--yes"],
        ["undo", "--yes"],
        ["confirm"],
        ["snapshot"],
        ["audit"],
    ):
        printed = (await run(command, bench.path, *more, "--json")).json
        for key in _keys_in(printed):
            yield f"json {command} {key}"


def _keys_in(value, prefix=""):
    if isinstance(value, list):
        for member in value:
            yield from _keys_in(member, prefix)
    elif isinstance(value, dict):
        for name, member in value.items():
            yield prefix + name
            # Their keys are a drive's parameters, or a method's steps.
            if name not in (
                "skipped",
                "holds",
                "units",
                "details",
                "edits",
                "settings",
            ) or isinstance(member, list):
                yield from _keys_in(member, f"{prefix}{name}.")


def released():
    return set(SNAPSHOT.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["COMMISSION_DATA"] = str(Path(scratch) / "data")
        now = asyncio.run(promises(Path(scratch)))
    before = released() if SNAPSHOT.exists() else set()
    # Nothing is ever taken out, and nothing old becomes required.
    added = {line for line in now if line.removeprefix("required ") not in before}
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(before | added)), encoding="utf-8")
