"""The axes of other services, as their messages tell of them. Nothing here reaches a drive."""

from typing import Annotated, TypeVar

from pydantic import Field, ValidationError

from commission.monitor.broker import LARGEST_MESSAGE
from commission.service.margins import AlarmView, Margin
from commission.service.views import View
from commission.service.watcher import Link
from commission.sizing.check import Verdict

MOST_SERVICES, MOST_AXES = 200, 5000
_MOST_BYTES = 20_000_000
_STALE: dict[str, object] = {"link": "stale", "thermal": None, "margins": []}
Name = Annotated[str, Field(max_length=300)]
Message = TypeVar("Message", bound=View)


class Presence(View):
    """A service's status message."""

    online: bool
    axes: list[Name] | None = Field(None, description="Their ids. The last will names none.")
    alarms: list[AlarmView] = Field([], max_length=50, description="The service's own.")


class AxisMessage(View):
    id: Name
    name: Name
    time: float = Field(allow_inf_nan=False, description="Unix seconds, by its own clock.")
    link: Link
    verdict: Verdict | None
    design_verdict: Verdict | None
    thermal: Margin | None = Field(description="The tightest of `margins`.")
    margins: list[Margin] = Field(max_length=10)
    alarms: list[AlarmView] = Field(max_length=50)


class OtherService(View):
    service: str
    online: bool
    alarms: list[AlarmView]
    axes: list[AxisMessage]


class Others:
    def __init__(self) -> None:
        self.connected = False
        self._presence: dict[str, Presence] = {}
        self._axes: dict[tuple[str, str], tuple[AxisMessage, int]] = {}
        self._bytes = 0

    def take_status(self, service: str, payload: bytes) -> None:
        if not payload:
            self._presence.pop(service, None)
            return
        room = service in self._presence or len(self._presence) < MOST_SERVICES
        if presence := _parsed(Presence, payload, room):
            if presence.axes is None and service in self._presence:
                presence = Presence(online=presence.online, axes=self._presence[service].axes)
            self._presence[service] = presence

    def take_axis(self, service: str, axis_id: str, payload: bytes) -> None:
        key = service, axis_id
        if key in self._axes:
            self._bytes -= self._axes.pop(key)[1]
        room = len(self._axes) < MOST_AXES and self._bytes + len(payload) <= _MOST_BYTES
        if payload and (message := _parsed(AxisMessage, payload, room)):
            self._axes[key] = message, len(payload)
            self._bytes += len(payload)

    def forget(self) -> None:
        """The broker is about to send all that it has retained."""
        self._presence, self._axes, self._bytes = {}, {}, 0

    def shown(self) -> list[OtherService]:
        """What a service said before it went offline is not shown as live."""
        found = {
            service: OtherService(
                service=service, online=told.online and self.connected, alarms=told.alarms, axes=[]
            )
            for service, told in sorted(self._presence.items())
        }
        listed = {name: told.axes and set(told.axes) for name, told in self._presence.items()}
        for (service, axis_id), (axis, _) in sorted(self._axes.items(), key=lambda item: item[0]):
            ids = listed.get(service)
            if service in found and (ids is None or axis_id in ids):
                online = found[service].online
                found[service].axes.append(axis if online else axis.model_copy(update=_STALE))
        return list(found.values())


def _parsed(kind: type[Message], payload: bytes, room: bool) -> Message | None:
    """None for a message that is too large, one too many, or not understood."""
    try:
        return (
            kind.model_validate_json(payload) if room and len(payload) <= LARGEST_MESSAGE else None
        )
    except ValidationError:
        return None
