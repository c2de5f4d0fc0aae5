"""A route that only the demo has. It reaches a simulated PLC, never a drive."""

from fastapi import APIRouter
from pydantic import BaseModel

from commission.errors import Refused
from commission.web.context import TheAxis, TheService

router = APIRouter(tags=["demo"])


class LockOut(BaseModel):
    locked: bool


@router.post("/axes/{axis_id}/simulated-lock-out", status_code=204)
async def lock_out(body: LockOut, axis: TheAxis, service: TheService) -> None:
    """Stands for the walk to the isolator."""
    switch = (service.simulated_switches or {}).get(axis.id)
    if switch is None:
        raise Refused("This axis is not one of the demo's. Lock it out at the machine.")
    switch(body.locked)
