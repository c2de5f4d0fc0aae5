import pytest

from commission.fieldbus.modbus.lines import Lines
from commission.fieldbus.url import parse_url
from tests.fieldbus.modbus.device import Device


@pytest.fixture
async def unit_at(tmp_path):
    async with Lines(tmp_path / "locks") as lines:
        yield lambda url, **options: lines.unit(parse_url(url), **options)


@pytest.fixture(params=["modbus+tcp", "modbus+rtu+tcp"])
async def device(request):
    async with Device(request.param) as device:
        yield device


@pytest.fixture
async def rtu_device():
    async with Device("modbus+rtu+tcp") as device:
        yield device
