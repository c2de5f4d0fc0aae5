import pytest

from commission.fieldbus.opcua.sessions import Sessions
from commission.fieldbus.url import parse_url


@pytest.fixture
def trust_folder(tmp_path):
    return tmp_path / "trust"


@pytest.fixture
async def session_at(trust_folder):
    async with Sessions() as sessions:
        yield lambda url: sessions.session(parse_url(url), trust_folder)
