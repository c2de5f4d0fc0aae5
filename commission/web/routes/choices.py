"""What an axis can be made of: templates, the keys of its file, parts and profiles."""

import asyncio
from functools import cache
from typing import Any, Literal

from fastapi import APIRouter
from pydantic import Field

from commission.drives.profiles import load_profile, shipped
from commission.service.schema import axis_schema
from commission.service.selection import choice_json, choose
from commission.service.templates import templates
from commission.service.views import View
from commission.web.context import TheService
from commission.web.routes.files import Drafted

router = APIRouter(tags=["design"])
_schema = cache(axis_schema)


class TemplateView(View):
    id: str
    title: str
    kind: str
    example: bool
    text: str


class ProfileView(View):
    name: str
    title: str
    caveats: tuple[str, ...]


class Search(Drafted):
    keep: set[Literal["motor", "gearbox", "converter", "resistor"]] = Field(
        default_factory=set, description="The parts that stay as they are written."
    )


@router.get("/templates")
def all_templates() -> list[TemplateView]:
    """A file to start from for each kind of machine, then the examples."""
    return [TemplateView(**template._asdict()) for template in templates()]


@router.get("/axis-schema")
def schema() -> dict[str, Any]:
    """As `commission schema`."""
    return _schema()


@router.get("/profiles")
def profiles() -> list[ProfileView]:
    loaded = {name: load_profile(path) for name, path in shipped().items()}
    return [ProfileView(name=n, title=p.title, caveats=p.caveats) for n, p in loaded.items()]


@router.post("/selections")
async def select(body: Search, service: TheService) -> dict[str, Any]:
    """As `commission select --json`. Saves nothing."""
    draft = body.draft(service)
    return await asyncio.to_thread(lambda: choice_json(choose(draft.axis_file(), body.keep)))
