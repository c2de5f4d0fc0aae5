import asyncio
import contextlib

import pytest
from asyncua import Client, ua
from asyncua.crypto import cert_gen, security_policies
from cryptography.x509.oid import ExtendedKeyUsageOID

from simulators import Lenze9300, Movidrive, examples, opcua


class Plc:
    def __init__(self, client):
        self.client = client

    def node(self, name):
        return self.client.get_node(f"ns=3;s={name}")

    async def read(self, name):
        return await self.node(name).read_value()

    async def write(self, name, value, kind):
        bare = ua.DataValue(ua.Variant(value, ua.VariantType[kind]), StatusCode=None)
        await self.node(name).write_attribute(ua.AttributeIds.Value, bare)

    async def until(self, name, value):
        while await self.read(name) != value:  # noqa: ASYNC110
            await asyncio.sleep(0.005)

    async def job(self, number, value=None, outcome="Done"):
        slot = '"SinaPara"."Parameter"[0]'
        await self.write('"SinaPara"."ParaNo"', 1, "Int16")
        await self.write('"SinaPara"."ReadWrite"', value is not None, "Boolean")
        await self.write(f'{slot}."Number"', number, "Int16")
        await self.write(f'{slot}."Value"', value or 0.0, "Float")
        await self.write('"SinaPara"."Start"', True, "Boolean")
        await self.until(f'"SinaPara"."{outcome}"', True)
        await self.write('"SinaPara"."Start"', False, "Boolean")
        await self.until(f'"SinaPara"."{outcome}"', False)
        return await self.read(f'{slot}."Value"'), await self.read(f'{slot}."ErrorNo"')


@contextlib.asynccontextmanager
async def connected(rig):
    async with opcua.serve(rig) as server, Client(server.url, timeout=30) as client:
        yield server, Plc(client)


async def test_signals_and_strict_writes():
    rig = examples.hoist(time_scale=0)
    rig.run_move()
    rig.advance(53.15 + 20)
    async with connected(rig) as (server, plc):
        assert await plc.client.get_namespace_index(opcua.NAMESPACE) == 3
        speed = await plc.client.nodes.objects.get_child(["3:PLC", "3:Drive", "3:Speed"])
        assert await speed.read_value() == pytest.approx(-1382.7, abs=0.1)
        assert await plc.read('"Telegram"."NIST_A"') == 0x10000 - round(1382.74 / 1500 * 0x4000)

        with pytest.raises(ua.uaerrors.BadTypeMismatch):
            await plc.write('"Set"."p1120"', 3.0, "Double")
        with pytest.raises(ua.uaerrors.BadWriteNotSupported):
            await plc.node('"Set"."p1120"').write_value(3.0, ua.VariantType.Float)
        with pytest.raises(ua.uaerrors.BadNotWritable):
            await plc.write('"Actual"."p1120"', 3.0, "Float")

        await plc.write('"Set"."p1082"', 2000.0, "Float")
        await plc.write('"Set"."p1120"', 3.0, "Float")
        await plc.until('"Actual"."p1120"', 3)
        assert [await plc.read(f'"{block}"."p1082"') for block in ("Set", "Actual")] == [2000, 1500]

        server.plc.reaches_drive = False
        with pytest.raises(ua.uaerrors.BadNoCommunication):
            await speed.read_value()


@pytest.mark.parametrize(
    ("family", "number", "name"), [(Movidrive, 8470, "P130"), (Lenze9300, 12, "C0012")]
)
async def test_jobs_reach_the_drive_and_meet_its_faults(family, number, name):
    rig = examples.gantry(family=family, locked_out=True)
    async with connected(rig) as (_, plc):
        await plc.job(number, 4.5)
        assert await plc.job(number, 1e6, "Error") == (1e6, 0x02)
        rig.faults.on_write(name, "refuse")
        assert await plc.job(number, 5.0, "Error") == (5, 0x11)
        rig.faults.on_write(name, "drop_write")
        await plc.job(number, 5.0)
        assert await plc.job(number) == (4.5, 0)
    assert [(write.parameter, write.new) for write in rig.log.writes] == [(name, 4.5)]


async def test_a_subscription_sees_the_keypad_and_a_disconnect_comes_after_the_write():
    rig = examples.gantry()
    seen = asyncio.Queue()

    class Handler:
        def datachange_notification(self, node, value, data):
            seen.put_nowait(value)

    async with opcua.serve(rig) as server:
        client = Client(server.url, timeout=30)
        await client.connect()
        plc = Plc(client)
        subscription = await client.create_subscription(10, Handler())
        await subscription.subscribe_data_change(plc.node('"Actual"."p1120"'))
        assert await seen.get() == 10
        rig.drive.set("p1120", 4)
        assert await seen.get() == 4
        rig.faults.at(1, "disconnect")
        with pytest.raises((ConnectionError, ua.UaError)):
            await plc.write('"Set"."p1121"', 3.0, "Float")
        with contextlib.suppress(ConnectionError, ua.UaError):
            await client.disconnect()
        async with Client(server.url, timeout=30) as again:
            await Plc(again).until('"Actual"."p1121"', 3)


async def test_a_secure_server_wants_encryption_and_the_password(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.der"
    await cert_gen.setup_self_signed_certificate(
        key, certificate, "urn:test", "localhost", [ExtendedKeyUsageOID.CLIENT_AUTH], {}
    )

    async def read(url, password, *, encrypted=True):
        client = Client(url, timeout=30)
        client.set_user("anna")
        client.set_password(password)
        if encrypted:
            await client.set_security(
                security_policies.SecurityPolicyBasic256Sha256, certificate, key
            )
        async with client:
            return await Plc(client).read('"Actual"."p1120"')

    async with opcua.serve(examples.gantry(), secure=True, users={"anna": "right"}) as server:
        assert await read(server.url, "right") == 10
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await read(server.url, "wrong")
        with pytest.raises(ua.UaError):
            await read(server.url, "right", encrypted=False)
