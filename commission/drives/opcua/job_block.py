"""A PLC block, such as SinaPara, that passes one parameter at a time between OPC UA and a drive."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractAsyncContextManager
from typing import TYPE_CHECKING

from commission.drives.channels import ds47_frames, movilink_codes, sdo_aborts
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.link_options import Job
from commission.drives.opcua.values import number
from commission.drives.points import Point
from commission.errors import CommissionError, Unreachable
from commission.fieldbus.opcua.readings import Reading

if TYPE_CHECKING:
    from commission.fieldbus.opcua.session import Session

PATIENCE = 5.0
_POLL_PAUSE = 0.01
_REFUSALS: Mapping[str, Callable[[int], CommissionError]] = {
    "ds47": ds47_frames.refusal,
    "movilink": movilink_codes.refusal,
    "cia309": sdo_aborts.refusal,
}
_FLAGS = ("start", "busy", "done", "error")


class JobBlock:
    """A job runs on the rising edge of `start`. `done` and `error` fall when `start` does.

    The block is set to writing last and to reading first. So a `start` that timed out and reaches
    the PLC late finds either its own job or a harmless read, never half of each.
    """

    def __init__(
        self,
        session: "Session",
        job: Job,
        qualified: Callable[[str], str],
        turn: AbstractAsyncContextManager[object],
    ) -> None:
        self._session = session
        self._job = job
        self._turn = turn
        self._fixed = {qualified(node): value for node, value in job.fixed.items()}
        self._nodes = {key: qualified(node) for key, node in job.nodes().items()}
        self._nodes |= {node: node for node in self._fixed}

    async def read(self, point: Point) -> float:
        result = await self._run(point, {})
        return round(self._number(result, "value") * self._scale(point), 9)

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        raw = value / self._scale(point)
        fields = {"value": round(raw) if self._job.raw and point.scale != 1 else raw}
        if self._job.save:
            fields["save"] = persist
        await self._run(point, fields | {"write": True})

    async def _run(self, point: Point, more: Mapping[str, float]) -> dict[str, Reading]:
        if point.parameter is None:
            raise ParameterMissing("it is a Modbus register, and the axis file gives no node")
        asked = {**self._fixed, "number": point.parameter, "index": point.index}
        wanted = {"write": False, **asked, **more}
        async with self._turn:
            state = await self._idle()
            for key, value in (asked | dict(more)).items():
                if state[key].value != value:
                    await self._set(key, value)
            # Another client may be using the block, or a write may have been dropped.
            self._require(await self._look(), {**wanted, "start": False}, "was not started")
            try:
                await self._set("start", True)
                result = await self._until(lambda now: bool(now["done"] or now["error"]), "finish")
            finally:
                with contextlib.suppress(Unreachable):
                    await self._rest(writing=bool(more))
        self._require(result, {**asked, "write": bool(more)}, "has an unknown outcome")
        if self._number(result, "error"):
            raise self._refusal(result)
        return result

    async def _idle(self) -> dict[str, Reading]:
        state = await self._look()
        if state["start"].value or state["write"].value:
            await self._rest(writing=bool(state["write"].value))
        elif not any(self._flags(state).values()):
            return state
        return await self._until(lambda now: not any(now.values()), "become ready")

    async def _rest(self, *, writing: bool) -> None:
        await self._set("start", False)
        if writing:
            await self._set("write", False)

    async def _until(
        self, reached: Callable[[Mapping[str, float]], bool], what: str
    ) -> dict[str, Reading]:
        deadline = time.monotonic() + PATIENCE
        while not reached(self._flags(state := await self._look())):
            if time.monotonic() > deadline:
                raise NoAnswer(
                    f"The PLC's job block did not {what} in {PATIENCE:g} s. Check that the PLC is "
                    "in RUN and calls the block, and that done and error fall when start does."
                )
            await asyncio.sleep(_POLL_PAUSE)
        return state

    async def _look(self) -> dict[str, Reading]:
        snapshot = await self._session.read(list(self._nodes.values()))
        return dict(zip(self._nodes, snapshot.readings, strict=True))

    async def _set(self, key: str, value: float) -> None:
        await self._session.write(self._nodes[key], value)

    def _require(self, state: Mapping[str, Reading], wanted: Mapping[str, float], so: str) -> None:
        for key, value in wanted.items():
            held = self._number(state, key)
            if abs(held - value) > (1e-6 * abs(value) if key == "value" else 0):
                raise NoAnswer(
                    f"'{self._nodes[key]}' holds {held:g} and not {value:g}, so the job {so}. "
                    "Check that nothing else uses this job block."
                )

    def _refusal(self, result: Mapping[str, Reading]) -> CommissionError:
        if "error_number" not in result:
            return ParameterRefused("the PLC's job block reports an error")
        return _REFUSALS[self._job.errors](round(self._number(result, "error_number")))

    def _flags(self, state: Mapping[str, Reading]) -> dict[str, float]:
        return {key: self._number(state, key) for key in _FLAGS if key in state}

    def _number(self, state: Mapping[str, Reading], key: str) -> float:
        return number(state[key], self._nodes[key])

    def _scale(self, point: Point) -> float:
        return point.scale if self._job.raw else 1.0
