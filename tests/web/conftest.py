import pytest

from commission.report import press
from tests.web.serving import serving


@pytest.fixture
async def served(tmp_path):
    """A service on loopback, watching a G120 gantry that is locked out."""
    async with serving(tmp_path) as service:
        yield service


@pytest.fixture
def without_printing(monkeypatch):
    """For tests that ask every route: printing takes seconds, and has tests of its own."""
    monkeypatch.setattr(press, "_in_a_process", lambda _: b"%PDF")
