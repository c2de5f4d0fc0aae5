"""Turns pydantic's errors into messages that name the file, the key and the remedy."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import UnionType
from typing import Annotated, Any, NamedTuple, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from commission.errors import InputError

MOST_PROBLEMS = 50
_MOST_WORDED = 10 * MOST_PROBLEMS
_LONGEST_MESSAGE = 600
_PLAIN_WORDS = {
    "model_type": "must be a table",
    "model_attributes_type": "must be a table",
    "dict_type": "must be a table",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "string_type": "must be text in quotes",
    "string_too_short": "is empty; write something",
    "bool_type": "must be true or false, without quotes",
}

Model = TypeVar("Model", bound=BaseModel)


class KeyFault(NamedTuple):
    key: str
    """As the user would write it, such as `cycle[2].speed`. Entries count from 1."""
    message: str


class InvalidFile(InputError):
    """Carries its faults as data too, so that a form can show each at its field."""

    def __init__(self, source: str, found: Sequence[KeyFault]) -> None:
        lines = [f"{source}: {key + ': ' if key else ''}{message}" for key, message in found]
        super().__init__(*capped(lines))
        self.faults = tuple(found[:MOST_PROBLEMS])


def validate(
    model: type[Model], data: object, source: str, context: Mapping[str, Any] | None = None
) -> Model:
    """The model, or an InputError with every fault."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        raise InvalidFile(source, _newer_format(error) or faults(error, model)) from error


def _newer_format(error: ValidationError) -> list[KeyFault]:
    """Its other faults are then only keys that this version has not heard of."""
    text = "written for a newer Commission (format {}), and left as it is. Upgrade Commission."
    return [
        KeyFault("format", text.format(line["input"]))
        for line in error.errors()
        if line["loc"] == ("format",) and line["type"] != "extra_forbidden"
        if type(line["input"]) is int and 1 < line["input"] < 1000
    ]


def faults(error: ValidationError, model: type[BaseModel]) -> list[KeyFault]:
    found: list[tuple[str, str, bool]] = []
    meant: set[str] = set()
    for number, line in enumerate(error.errors(include_url=False)):
        if number > _MOST_WORDED:
            # These are only counted, and guessing at each would take many seconds.
            found.append((str(line["loc"]), line["type"], False))
            continue
        key, siblings = _locate(model, line["loc"])
        if line["type"] == "extra_forbidden":
            name = str(line["loc"][-1])
            if guess := closest(name, siblings):
                meant.add(key.removesuffix(name) + guess)
            text = f"unknown key; {did_you_mean(name, siblings)}"
        else:
            if line["type"].startswith("union_tag"):
                key += "." + line["ctx"]["discriminator"].strip("'")
            text = _sentence(line)
        if len(text) > _LONGEST_MESSAGE:
            text = f"{text[:100]}…{text[-200:]}"
        found.append(
            (key[:100], text if text[-1] in ".?" else f"{text}.", line["type"] == "missing")
        )
    # A misspelt key is one fault, not an unknown and a missing one.
    return list(dict.fromkeys(KeyFault(k, t) for k, t, gone in found if not (gone and k in meant)))


def capped(problems: list[str]) -> list[str]:
    if len(problems) <= MOST_PROBLEMS:
        return problems
    return [*problems[:MOST_PROBLEMS], f"... and {len(problems) - MOST_PROBLEMS} more."]


def closest(word: str, known: Iterable[str], cutoff: float = 0.65) -> str | None:
    by_fold = {name.lower(): name for name in known}
    word = word.lower()[:100]
    similar = difflib.get_close_matches(word, by_fold, n=1, cutoff=cutoff)
    similar = similar or [name for name in by_fold if word in name.split("_")]
    return by_fold[similar[0]] if similar else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    names = list(known)
    if guess := closest(word, names):
        return f'did you mean "{guess}"?'
    return f"choose from {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}."


def _sentence(line: ErrorDetails) -> str:
    kind, context = line["type"], line.get("ctx", {})
    if "error" in context:
        return str(context["error"])
    if kind in ("missing", "union_tag_not_found"):
        return "missing; add it"
    if kind in ("literal_error", "enum", "union_tag_invalid"):
        written = str(context.get("tag", line["input"]))
        choices = context.get("expected_tags") or context["expected"].replace("' or '", "', '")
        known = [choice.strip("'") for choice in choices.split(", ")]
        return f'"{written}" is not known; {did_you_mean(written, known)}'
    return _PLAIN_WORDS.get(kind) or line["msg"].replace("Input should", "must")


def _locate(model: type[BaseModel], place: Sequence[str | int]) -> tuple[str, list[str]]:
    """The key as the user would write it, and the keys of the table that holds it."""
    key = ""
    siblings: list[str] = []
    types: list[Any] = [model]
    for step in place:
        tables = [t for t in types if isinstance(t, type) and issubclass(t, BaseModel)]
        if len(types) > 1 and (tagged := [t for t in tables if _has_tag(t, step)]):
            types = tagged  # Pydantic names the member of a union, which is no key in the file.
            continue
        key += f"[{step + 1}]" if isinstance(step, int) else f".{step}"
        keys = {f.alias or name: f for table in tables for name, f in table.model_fields.items()}
        siblings = list(keys)
        if isinstance(step, str) and step in keys:
            types = list(_members(keys[step].annotation))
        else:
            items = [get_args(t) for t in types if get_args(t)]
            types = [m for args in items for arg in args if arg is not str for m in _members(arg)]
    return key.removeprefix("."), siblings


def _has_tag(table: type[BaseModel], tag: str | int) -> bool:
    fields = table.model_fields.values()
    return tag == table.__name__ or any(tag in get_args(field.annotation) for field in fields)


def _members(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _members(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    elif annotation not in (type(None), Ellipsis):
        yield annotation
