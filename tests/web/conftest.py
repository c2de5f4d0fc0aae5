import pytest

from tests.web.serving import serving


@pytest.fixture
async def served(tmp_path):
    """A service on loopback, watching a G120 gantry that is locked out."""
    async with serving(tmp_path) as service:
        yield service
