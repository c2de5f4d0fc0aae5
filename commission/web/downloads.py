"""Files that a browser is to save."""

import re
from collections.abc import AsyncIterator

from fastapi import Response
from fastapi.responses import StreamingResponse

_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(content: bytes, name: str) -> Response:
    return Response(content, headers=_headers(name))


async def streamed(pieces: AsyncIterator[str], name: str) -> Response:
    # Taken before the answer begins, so that a failure can still be told.
    first = await anext(pieces)

    async def whole() -> AsyncIterator[str]:
        yield first
        async for piece in pieces:
            yield piece

    return StreamingResponse(whole(), headers=_headers(name))


def _headers(name: str) -> dict[str, str]:
    safe = re.sub(r"[^A-Za-z0-9._-]", "-", name)
    return {
        "Content-Type": _MEDIA_TYPES.get(safe.rpartition(".")[2], "application/octet-stream"),
        "Content-Disposition": f'attachment; filename="{safe}"',
    }
