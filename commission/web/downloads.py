"""Files that a browser is to save."""

import re

from fastapi import Response

_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(content: bytes, name: str) -> Response:
    safe = re.sub(r"[^A-Za-z0-9._-]", "-", name)
    media_type = _MEDIA_TYPES.get(safe.rpartition(".")[2], "application/octet-stream")
    headers = {"Content-Disposition": f'attachment; filename="{safe}"'}
    return Response(content, media_type=media_type, headers=headers)
