"""Puts the routes, the page and the gate together."""

from importlib import resources
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from commission.web import rules
from commission.web.context import Service
from commission.web.failures import Failure, handle_failures
from commission.web.gate import Gate
from commission.web.routes import (
    access,
    axes,
    choices,
    demo,
    exchange,
    files,
    live,
    monitoring,
    operations,
    reports,
    runs,
    settings,
    uploads,
    writes,
)

_ROUTERS = (
    access.router,
    axes.router,
    choices.router,
    exchange.router,
    files.router,
    live.router,
    monitoring.router,
    reports.router,
    runs.router,
    settings.router,
    uploads.router,
    writes.router,
)
_STATIC = Path(str(resources.files("commission.web"))) / "static"
# Windows takes these from its registry, where .js is often text/plain.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class _PageFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        if media_type := _MEDIA_TYPES.get(Path(path).suffix):
            response.headers["Content-Type"] = f"{media_type}; charset=utf-8"
        return response


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Adds what the gate asks of each route."""
        if self.openapi_schema is None:
            document = super().openapi()
            bearer = {"type": "http", "scheme": "bearer"}
            document["components"]["securitySchemes"] = {"token": bearer}
            for path, methods in document["paths"].items():
                for method, operation in methods.items():
                    needs = operation["x-needs"] = rules.needs(method.upper(), path)
                    operation["security"] = _security(needs)
        return super().openapi()


def create_app(service: Service) -> FastAPI:
    app = _App(
        title="Commission",
        version=version("commission"),
        # The usual viewers load their scripts from the internet.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        responses={"4XX": {"model": Failure, "description": "Refused, with the cause."}},
    )
    app.state.service = service
    app.state.sign_in_limit = access.SignInLimit()
    handle_failures(app)
    app.add_middleware(Gate, service=service)
    for router in _ROUTERS:
        app.include_router(router, prefix=rules.API)
    if service.simulated_switches is not None:
        app.include_router(demo.router, prefix=rules.API)
    app.include_router(operations.router)
    app.add_api_route("/", _page, include_in_schema=False)
    app.mount("/static", GZipMiddleware(_PageFiles(directory=_STATIC), compresslevel=5))
    return app


async def _page() -> FileResponse:
    return FileResponse(_STATIC / "index.html", media_type="text/html")


def _security(needs: rules.Needs) -> list[dict[str, list[str]]]:
    if needs is rules.Needs.NOTHING:
        return []
    return [{"token": []}, {}] if needs is rules.Needs.VIEWER_OFF_LOOPBACK else [{"token": []}]
