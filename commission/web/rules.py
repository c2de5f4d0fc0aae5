"""Who may use which route, and how much they may send. A new route is closed by default."""

import re
from enum import StrEnum

API = "/api/v1"
SIGN_IN = f"{API}/sign-in"
LARGEST_BODY = 1_200_000
LARGEST_SIGN_IN = 2000
LARGEST_UPLOAD = 100_000_000
LONGEST_URL = 8000

_PAGE = re.compile(r"/|/favicon\.ico|/static/.*")
_UPLOAD = re.compile(rf"{API}/(axes/[^/]+/)?uploads(/.*)?")
_SECRET = re.compile(rf"{API}/credentials(/.*)?")


class Needs(StrEnum):
    NOTHING = "nothing"
    VIEWER_OFF_LOOPBACK = "viewer-off-loopback"
    VIEWER = "viewer"
    COMMISSIONER = "commissioner"


def needs(method: str, path: str) -> Needs:
    if method in ("GET", "HEAD"):
        if is_page(path) or path == "/healthz":
            return Needs.NOTHING
        return Needs.COMMISSIONER if _SECRET.fullmatch(path) else Needs.VIEWER_OFF_LOOPBACK
    if method == "POST" and path == SIGN_IN:
        return Needs.NOTHING
    if method == "POST" and path == f"{API}/sign-out":
        return Needs.VIEWER
    return Needs.COMMISSIONER


def is_page(path: str) -> bool:
    """The page's own files hold nothing of the plant, and are needed to sign in."""
    return _PAGE.fullmatch(path) is not None


def largest_body(path: str) -> int:
    if path == SIGN_IN:
        return LARGEST_SIGN_IN
    return LARGEST_UPLOAD if _UPLOAD.fullmatch(path) else LARGEST_BODY
