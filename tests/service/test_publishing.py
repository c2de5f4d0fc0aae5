"""Against a real Mosquitto."""

import contextlib
import gc
import json
import shutil
import subprocess
from urllib.parse import quote

import pytest
from paho.mqtt import publish, subscribe

from commission.cli.main import main
from commission.monitor.alarms import SERVICE, Delays
from commission.monitor.broker import parse_broker
from commission.service import publishing as module
from commission.service.publishing import publishing
from commission.web.certificates import own_certificate
from simulators import Trip
from tests.benches import bench
from tests.peers.mosquitto import Mosquitto
from tests.watching import service_process, until, watching


@pytest.fixture
def broker(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_BROKER", Delays(0.5, 0))
    monkeypatch.setattr(module, "_LOOK_EVERY", 0.05)
    with Mosquitto(tmp_path) as running:
        yield running


@contextlib.asynccontextmanager
async def service(folder, name, url, *places, listens=False):
    (folder / name).mkdir(exist_ok=True)
    async with (
        watching(*places, folder=folder / name) as plant,
        publishing(plant, parse_broker(url), name, subscribe=listens),
    ):
        yield plant


def axes_of(plant, name):
    return [axis for other in plant.others.shown() if other.service == name for axis in other.axes]


def send(broker, messages):
    retained = [(topic, payload, 1, True) for topic, payload in messages.items()]
    publish.multiple(retained, "127.0.0.1", broker.port)


async def test_margins_verdicts_and_alarms_are_retained_for_who_comes_later(tmp_path, broker):
    async with (
        bench(tmp_path, "siemens-g120") as axis,
        service(tmp_path, "hall", broker.url, axis.path),
        service(tmp_path, "office", broker.url, listens=True) as office,
    ):
        axis.rig.inverter.fail(Trip.OVERVOLTAGE)
        await until(lambda: any(seen.alarms for seen in axes_of(office, "hall")))
        topic = f"commission/hall/axes/{axis.path.stem}"
        message = subscribe.simple(topic, hostname="127.0.0.1", port=broker.port)
        told = json.loads(message.payload)
        assert (message.retain, told["link"], told["verdict"]) == (True, "good", None)
        assert told["design_verdict"] in ("pass", "warn", "unknown")
        assert [margin["part"] for margin in told["margins"]] == ["motor", "converter", "resistor"]
        assert told["alarms"][0]["kind"] == "drive_fault"
        assert (office.axes, [other.service for other in office.others.shown()]) == ({}, ["hall"])


async def test_a_service_that_is_killed_goes_offline_by_its_will(tmp_path, broker):
    async with (
        bench(tmp_path, "siemens-g120") as axis,
        service(tmp_path, "office", f"{broker.url}/works/east", listens=True) as office,
    ):
        async with service_process(
            axis.path, "--mqtt", f"{broker.url}/works/east", "--mqtt-name", "Halle Süd"
        ):
            await until(lambda: any(seen.thermal for seen in axes_of(office, "Halle Süd")))
        await until(lambda: not office.others.shown()[0].online)
        (seen,) = axes_of(office, "Halle Süd")
        assert (seen.link, seen.thermal) == ("stale", None)


async def test_an_absent_broker_is_shown_and_found_again(tmp_path, broker):
    broker.stop()
    async with (
        bench(tmp_path, "siemens-g120") as axis,
        service(tmp_path, "hall", broker.url, axis.path) as hall,
        service(tmp_path, "office", broker.url, listens=True) as office,
    ):
        for _ in range(2):
            (alarm,) = await until(lambda: hall.board.active(SERVICE))
            assert (alarm.kind, f"127.0.0.1:{broker.port}" in alarm.text) == ("broker_lost", True)
            assert hall.axis(axis.path.stem).watcher.good_samples
            assert not any(other.online for other in office.others.shown())
            broker.start()
            await until(lambda: any(seen.thermal for seen in axes_of(office, "hall")))
            await until(lambda: not hall.board.active(SERVICE))
            broker.stop()


async def test_two_services_of_one_name_are_told_so(tmp_path, broker):
    def told(plant):
        return any("--mqtt-name" in alarm.text for alarm in plant.board.active(SERVICE))

    (tmp_path / "twin").mkdir()
    async with (
        service(tmp_path, "hall", broker.url) as one,
        service(tmp_path / "twin", "hall", broker.url) as other,
    ):
        await until(lambda: told(one) and told(other))


async def test_no_message_reaches_a_drive_or_upsets_the_service(tmp_path, broker):
    async with (
        bench(tmp_path, "siemens-g120") as axis,
        service(tmp_path, "hall", broker.url, axis.path, listens=True) as hall,
    ):
        good = {"id": "a", "name": "<b>A", "time": 1, "link": "good", "verdict": None}
        good |= {"design_verdict": None, "thermal": None, "margins": [], "alarms": []}
        endless = {"part": "motor", "utilisation_pct": 1e999, "time_to_limit_s": 1, "estimated": 0}
        own = f"commission/hall/axes/{axis.path.stem}"
        bad = [b"\xff", "[" * 50_000, "null", json.dumps(good | {"thermal": endless})]
        bad += [json.dumps(good | {"more": "x" * 300_000}), json.dumps(good | {"link": "on fire"})]
        send(
            broker,
            {
                **{f"commission/yard/axes/{number}": text for number, text in enumerate(bad)},
                own: '{"apply": true, "p1120": 0}',
                f"{own}/writes": '{"locked_out": true}',
                "commission/hall/axes/left-over": json.dumps(good),
                "commission/junk/status": "online",
                "commission/yard/axes/a": json.dumps(good),
                "commission/yard/status": '{"online": true}',
            },
        )
        await until(lambda: axes_of(hall, "yard"))
        assert [(o.service, [a.name for a in o.axes]) for o in hall.others.shown()] == [
            ("yard", ["<b>A"])
        ]
        assert list(hall.axes) == [axis.path.stem]
        assert not axis.rig.log.writes
        assert not axis.rig.log.process_data


async def test_an_axis_that_is_gone_leaves_nothing_retained(tmp_path, broker):
    def retained():
        send(broker, {"last": "x"})
        topics = ["commission/hall/axes/+", "last"]
        return subscribe.simple(topics, hostname="127.0.0.1", port=broker.port).topic

    send(broker, {"commission/hall/axes/old": "{}"})
    assert retained() == "commission/hall/axes/old"
    async with service(tmp_path, "hall", broker.url):
        await until(lambda: retained() == "last")


async def test_a_wrong_password_is_named_and_never_shown(tmp_path, monkeypatch):
    if not shutil.which("mosquitto_passwd"):
        pytest.skip("run tests/peers/install.sh first")
    monkeypatch.setattr(module, "_BROKER", Delays(0.5, 0))
    users = tmp_path / "users"
    subprocess.run(["mosquitto_passwd", "-b", "-c", users, "hall", "right/one"], check=True)  # noqa: ASYNC221
    with Mosquitto(tmp_path, f"password_file {users}") as broker:
        async with service(tmp_path, "a", broker.url.replace("//", "//hall:sesame@")) as plant:
            (alarm,) = await until(lambda: plant.board.active(SERVICE))
            assert "password" in alarm.text
            assert "sesame" not in alarm.text
        async with service(tmp_path, "b", broker.url.replace("//", "//hall:right%2Fone@")) as plant:
            await until(lambda: plant.others.connected)


# paho leaves the socket of a failed handshake to the garbage collector.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
async def test_over_tls_the_broker_must_have_the_named_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_BROKER", Delays(0.5, 0))
    pem = own_certificate(tmp_path, ["127.0.0.1"]).file
    with Mosquitto(tmp_path, f"allow_anonymous true\ncertfile {pem}\nkeyfile {pem}") as broker:
        url = broker.url.replace("mqtt:", "mqtts:")
        async with service(tmp_path, "trusting", f"{url}?ca={quote(str(pem))}") as plant:
            await until(lambda: plant.others.connected)
        async with service(tmp_path, "wary", url) as plant:
            (alarm,) = await until(lambda: plant.board.active(SERVICE))
            assert not plant.others.connected
            assert alarm.kind == "broker_lost"
    gc.collect()


@pytest.mark.parametrize(
    "words",
    [
        ["--mqtt", "127.0.0.1"],
        ["--mqtt", "http://u:sesame@127.0.0.1"],
        ["--mqtt", "mqtt://u:sesame@127.0.0.1:99999"],
        ["--mqtt", "mqtt://127.0.0.1/a/+"],
        ["--mqtt", "mqtt://127.0.0.1/#"],
        ["--mqtt", "mqtt://127.0.0.1?qos=2"],
        ["--mqtt", "mqtts://127.0.0.1?ca=absent.pem"],
        ["--mqtt", "mqtt://127.0.0.1", "--mqtt-name", "a/b"],
        ["--subscribe"],
    ],
)
def test_a_bad_broker_option_is_refused(words, capsys):
    assert main(["serve", *words]) == 2
    said = capsys.readouterr().err
    assert "--mqtt" in said
    assert "sesame" not in said
