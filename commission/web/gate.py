"""Every request passes here before any route sees it or its body is read."""

from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from commission.errors import CommissionError
from commission.store.credentials import Credential, Role
from commission.web import rules
from commission.web.context import Service
from commission.web.failures import failure_response
from commission.web.rules import Needs

_PROTECTIVE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Gate:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._service = service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, send = Request(scope), _protecting(send)
        limit = rules.largest_body(scope["path"])
        try:
            self._require_own_host(request)
            _require_own_site(request)
            _require_small(request, limit)
            request.state.credential = await admit(self._service, request)
        except (HTTPException, CommissionError) as refusal:
            await failure_response(refusal)(scope, receive, send)
        else:
            await self._app(scope, _limited(receive, limit), send)

    def _require_own_host(self, request: Request) -> None:
        """Another site's name that resolves to this computer would make its scripts ours."""
        try:
            host = urlsplit(f"//{request.headers.get('host', '')}")
        except ValueError:
            host = urlsplit("")
        listener, (arrived_at, _) = self._service.listener, request.scope["server"]
        plain = host.netloc == request.headers.get("host") and host.username is None
        if not (plain and (host.hostname in listener.names or host.hostname == arrived_at)):
            raise HTTPException(
                403, "The service does not answer to this host name. Start it with --name NAME."
            )


async def admit(service: Service, request: Request) -> Credential | None:
    """Who is asking. Raises if they may not."""
    needs = rules.needs(request.method, request.scope["path"])
    if needs is Needs.NOTHING:
        return None
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    token = bearer.strip() if scheme.lower() == "bearer" else request.cookies.get(service.cookie)
    credential = await service.access.holder(token) if token else None
    if credential is None:
        if needs is Needs.VIEWER_OFF_LOOPBACK and service.listener.on_loopback:
            return None
        raise HTTPException(
            401,
            "Sign in with the link that the service printed, or run `commission access code`.",
            {"WWW-Authenticate": "Bearer"},
        )
    if needs is Needs.COMMISSIONER and credential.role is not Role.COMMISSIONER:
        raise HTTPException(403, "A viewer may only look. Sign in as a commissioner.")
    return credential


def _require_own_site(request: Request) -> None:
    headers = request.headers
    if request.method == "GET" and rules.is_page(request.scope["path"]):
        return  # A link from elsewhere may open the page.
    origin, host = headers.get("origin"), headers["host"].lower()
    own_origin = origin is None or origin.lower() in (f"http://{host}", f"https://{host}")
    if not own_origin or headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "Requests from other sites are refused.")


def _require_small(request: Request, limit: int) -> None:
    if len(request.scope["path"]) + len(request.scope["query_string"]) > rules.LONGEST_URL:
        raise HTTPException(414, f"The URL is longer than {rules.LONGEST_URL} characters.")
    if int(request.headers.get("content-length", "0")) > limit:
        raise _too_large(limit)


def _limited(receive: Receive, limit: int) -> Receive:
    """A chunked body does not tell its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise _too_large(limit)
        return message

    return counting


def _too_large(limit: int) -> HTTPException:
    return HTTPException(413, f"The request is larger than the limit of {limit:,} bytes.")


def _protecting(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            for name, value in _PROTECTIVE_HEADERS.items():
                headers.setdefault(name, value)
        await send(message)

    return sending
