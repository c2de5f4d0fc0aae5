"""One shape for every failure that the API tells of."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from commission.errors import CommissionError, InputError, Unreachable
from commission.monitor.alarms import UnknownAlarm
from commission.service.plant import UnknownAxis
from commission.service.views import View
from commission.writeback.path import WriteRefused
from commission.writeback.plan import Refusal

_MOST_PROBLEMS = 50
# A drive that is not there is a state of the plant, and no fault of the server: so not 5xx.
_STATUS = (
    (UnknownAxis, 404),
    (UnknownAlarm, 404),
    (InputError, 422),
    (Unreachable, 424),
    (CommissionError, 409),
)


class Failure(View):
    error: str
    problems: tuple[str, ...] = ()
    refusals: tuple[Refusal, ...] = ()


def handle_failures(app: FastAPI) -> None:
    async def handler(_: Request, error: Exception) -> Response:
        return failure_response(error)

    for kind in (CommissionError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, handler)


def failure_response(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _response(error.status_code, Failure(error=error.detail), dict(error.headers or {}))
    if isinstance(error, RequestValidationError):
        # The input is not repeated, since it may be a secret.
        faults = error.errors()[:_MOST_PROBLEMS]
        error = InputError(*(f"{'.'.join(map(str, f['loc']))}: {f['msg']}" for f in faults))
    problems = error.problems if isinstance(error, InputError) else ()
    failure = Failure(
        error=_encodable(str(error)),
        problems=tuple(map(_encodable, problems)),
        refusals=error.refusals if isinstance(error, WriteRefused) else (),
    )
    return _response(next(s for kind, s in _STATUS if isinstance(error, kind)), failure, {})


def _response(status: int, failure: Failure, headers: dict[str, str]) -> Response:
    return Response(failure.model_dump_json(), status, headers, "application/json")


def _encodable(text: str) -> str:
    """JSON can carry half of a surrogate pair in, and UTF-8 cannot carry it out."""
    return text.encode(errors="replace").decode()
