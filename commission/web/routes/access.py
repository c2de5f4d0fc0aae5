"""Signing in and out, and the credentials of others."""

import time
from collections import deque

import segno
from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, Field

from commission.service.access import CODE_LIFE, LONGEST_NAME, SIGN_IN_LIFE
from commission.service.views import View
from commission.store.credentials import Credential, Role
from commission.web.context import MaybeSignedIn, SignedIn, TheService

MOST_FAILURES, WITHIN_SECONDS = 5, 60
_MOST_ADDRESSES = 10_000

router = APIRouter(tags=["access"])


class SignInLimit:
    """By address, so that one guesser does not lock the others out."""

    def __init__(self) -> None:
        self._tries: dict[str, deque[float]] = {}

    def count(self, address: str) -> None:
        """Counts a try before it is judged, or a burst would pass while the first is waiting."""
        now = time.monotonic()
        tries = self._tries.setdefault(address, deque(maxlen=MOST_FAILURES))
        if len(tries) == MOST_FAILURES and (wait := tries[0] + WITHIN_SECONDS - now) > 0:
            seconds = f"{wait + 0.5:.0f}"
            message = f"Too many failed sign-ins. Try again in {seconds} s."
            raise HTTPException(429, message, {"Retry-After": seconds})
        tries.append(now)
        if len(self._tries) > _MOST_ADDRESSES:
            del self._tries[next(iter(self._tries))]

    def forgive(self, address: str) -> None:
        if self._tries.get(address):
            self._tries[address].pop()


class SignIn(BaseModel):
    code: str = Field(max_length=100)
    name: str = Field("", max_length=LONGEST_NAME, description="Shown in the audit trail.")


class SignedInAs(View):
    credential: Credential
    token: str = Field(description="For `Authorization: Bearer`. A browser gets it as a cookie.")


class Session(View):
    credential: Credential | None
    read_only: bool
    demo: bool = Field(description="The drives are simulated.")


class Naming(BaseModel):
    name: str = Field(max_length=LONGEST_NAME)


class Invite(BaseModel):
    role: Role = Role.VIEWER


class Invitation(View):
    code: str
    link: str
    qr_code: str = Field(description="The link, as a data URI of a picture.")
    seconds_valid: int


@router.post("/sign-in")
async def sign_in(
    body: SignIn, request: Request, response: Response, service: TheService
) -> SignedInAs:
    address = request.client.host if request.client else "unknown"
    limit: SignInLimit = request.app.state.sign_in_limit
    limit.count(address)
    signed = await service.access.sign_in(body.code, body.name.strip() or f"browser at {address}")
    if signed is None:
        raise HTTPException(
            401, "The code is wrong, used or too old. `commission access code` makes another."
        )
    limit.forgive(address)
    credential, token = signed
    response.set_cookie(
        service.cookie,
        token,
        max_age=int(SIGN_IN_LIFE.total_seconds()),
        httponly=True,
        samesite="strict",
        secure=service.listener.tls,
    )
    return SignedInAs(credential=credential, token=token)


@router.post("/sign-out", status_code=204)
async def sign_out(credential: SignedIn, response: Response, service: TheService) -> None:
    await service.access.revoke(credential.id)
    response.delete_cookie(service.cookie)


@router.get("/session")
async def session(credential: MaybeSignedIn, service: TheService) -> Session:
    read_only, demo = service.plant.site.read_only, service.simulated_switches is not None
    return Session(credential=credential, read_only=read_only, demo=demo)


@router.put("/session")
async def rename(body: Naming, credential: SignedIn, service: TheService) -> Session:
    """The name under which this credential's later writes stand in the audit trail."""
    return await session(await service.access.rename(credential, body.name), service)


@router.post("/sign-in-codes")
async def invite(body: Invite, service: TheService) -> Invitation:
    code = await service.access.new_code(body.role)
    link = service.listener.sign_in_link(code)
    picture = segno.make(link).svg_data_uri(scale=8, light="#fff")
    return Invitation(code=code, link=link, qr_code=picture, seconds_valid=CODE_LIFE.seconds)


@router.get("/credentials")
async def credentials(service: TheService) -> list[Credential]:
    return await service.access.all()


@router.delete("/credentials/{number}", status_code=204)
async def revoke(number: int, service: TheService) -> None:
    await service.access.revoke(number)
