"""Asks again when one reply is lost, because a plan rests on dozens of them."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from commission.drives.errors import NoAnswer, ParameterRefused
from commission.fieldbus.errors import ExceptionReply, LinkError

Result = TypeVar("Result")

PAUSES: tuple[float, ...] = (0.05, 0.3)
_BUSY = (0x05, 0x06)
_GATEWAY_GAVE_UP = 0x0B


class Patience:
    """For reads only. A drive that has never answered gets none, so a wrong URL fails quickly."""

    def __init__(self) -> None:
        self._has_answered = False

    async def ask(self, read: Callable[[], Awaitable[Result]]) -> Result:
        for pause in PAUSES:
            try:
                return await self._once(read)
            except (LinkError, NoAnswer) as error:
                if not self._may_pass(error):
                    raise
            await asyncio.sleep(pause)
        return await self._once(read)

    async def _once(self, read: Callable[[], Awaitable[Result]]) -> Result:
        try:
            result = await read()
        except ParameterRefused:
            self._has_answered = True
            raise
        self._has_answered = True
        return result

    def _may_pass(self, error: LinkError | NoAnswer) -> bool:
        if isinstance(error, ExceptionReply):
            return error.code in _BUSY or (self._has_answered and error.code == _GATEWAY_GAVE_UP)
        return self._has_answered
