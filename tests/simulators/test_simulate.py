"""The `simulate` command, and the rigs that it builds from axis files."""

import asyncio
import contextlib
import json
import math
import re
import signal
import socket
import sys
from importlib import resources
from types import SimpleNamespace
from urllib.parse import urlparse

import pytest

from commission.cli.main import main
from commission.cli.simulation import FAMILIES, rig_for
from commission.errors import InputError
from commission.importers.axis_file import load_axis, parse_axis
from commission.service.designs import load_design, parse_design
from simulators import examples

FLOW = 'flow="20000 m³/h"; pressure="2000 Pa"; impeller_efficiency=0.7'
BED = 'length="40 m"; loading="150 kg/m"; friction=0.02; friction_force="300 N"; incline="1°"'
CHAINS = 'chains=2; chain_mass="20 kg/m"; towed_mass="3 t"'
ROLLERS = 'roller_diameter="0.5 m"; rollers=20; roller_mass="300 kg"; wrap_efficiency=0.99'
RING = (
    'payload="1 t"; payload_radius="0.4 m"; bearing_diameter="0.8 m"; bearing_friction=0.02; '
    'radial_force="5 kN"'
)


def example(name, load=load_axis):
    return load(resources.files("commission") / "examples" / f"{name}.toml")


@pytest.mark.parametrize("name", ["gantry", "hoist"])
@pytest.mark.parametrize("load", [load_axis, load_design])
def test_an_axis_file_gives_the_machine_that_it_describes(name, load):
    built, known = rig_for(example(name, load)), getattr(examples, name)()
    assert built.shaft() == pytest.approx(known.shaft())
    assert built.drive.unit == known.drive.unit
    assert vars(built.run_cycle()) == pytest.approx(vars(known.run_cycle()), rel=1e-3)


@pytest.mark.parametrize(
    ("speed", "machine"),
    [
        ("1 m/s", 'kind="travel"; mass="9 t"; wheel_diameter="0.5 m"; resistance="220 N/t"'),
        ("-1 m/s", 'kind="travel"; mass="9 t"; wheel_diameter="0.5 m"; incline="3°"; ratio=0.9'),
        ("0.2 m/s", 'kind="hoist"; mass="1 t"; payload="2 t"; drum_diameter="0.4 m"; reeving=4'),
        ("5 mm/s", 'kind="spindle"; mass="50 t"; lead="10 mm"; friction=0.3; incline="10°"'),
        ("30 rpm", 'kind="rotary"; inertia="400 kg m^2"; friction_torque="900 Nm"'),
        ("-30 rpm", 'kind="rotary"; inertia="400 kg m^2"; weight_torque="900 Nm"'),
        ("30 rpm", 'kind="fan"; inertia="400 kg m^2"; rated_speed="40 rpm"; rated_power="15 kW"'),
        ("30 rpm", f'kind="pump"; inertia="400 kg m^2"; rated_speed="40 rpm"; {FLOW}'),
        ("1 m/s", f'kind="belt"; drum_diameter="0.5 m"; belt_mass="30 kg/m"; {BED}'),
        ("1 m/s", f'kind="chain_conveyor"; sprocket_diameter="0.5 m"; {CHAINS}; {BED}'),
        ("1 m/s", f'kind="roller_conveyor"; payload="9 t"; resistance="220 N/t"; {ROLLERS}'),
        ("30 rpm", f'kind="turntable"; table_diameter="1 m"; mass="4 t"; {RING}'),
    ],
)
def test_every_kind_runs_as_it_was_sized(speed, machine):
    gantry = (resources.files("commission") / "examples" / "gantry.toml").read_text("utf-8")
    keys = machine.replace("; ", "\n")
    text = re.sub(r"(?s)\[machine\].*?\n\n", f"[machine]\n{keys}\nefficiency=0.8\n\n", gantry)
    design = parse_design(text.replace("60 m/min", speed), "the test")
    cycle, figures = rig_for(design, tuned=True).run_cycle(), design.figures
    assert cycle.motor_speed_rpm == pytest.approx(figures.motor_speed * 60 / math.tau)
    assert cycle.current_rms_a == pytest.approx(figures.current_rms, rel=0.01)
    assert cycle.braking_power_mean_w == pytest.approx(
        figures.braking_power_mean, rel=0.02, abs=0.1
    )


def test_a_key_that_is_not_simulated_is_refused_rather_than_ignored():
    gantry = (resources.files("commission") / "examples" / "gantry.toml").read_text("utf-8")
    windy = parse_axis(gantry.replace("[machine]", '[machine]\nwind_area = "9 m²"'), "the test")
    with pytest.raises(InputError, match="wind_area cannot be simulated"):
        rig_for(windy)


def test_a_machine_can_differ_from_its_design():
    gantry = example("gantry")
    designed, heavy = rig_for(gantry).shaft(), rig_for(gantry, heavier=1.5).shaft()
    assert heavy.inertia - 0.096 == pytest.approx(1.5 * (designed.inertia - 0.096))
    dragging = rig_for(gantry, drag=2, extra_friction=5).shaft()
    assert dragging.friction == pytest.approx(2 * designed.friction + 5)


@pytest.mark.parametrize("profile", FAMILIES)
def test_a_tuned_drive_starts_in_the_designed_time(profile):
    cycle = rig_for(example("spindle"), profile, tuned=True).run_cycle()
    assert cycle.motor_speed_rpm == pytest.approx(1320)
    assert (cycle.start_time_s, cycle.stop_time_s) == pytest.approx((0.22, 0.22), rel=0.02)


@contextlib.asynccontextmanager
async def simulating(*words, stdin=asyncio.subprocess.DEVNULL):
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "commission", "simulate", *words, "--port", "0", "--json"),
        stdin=stdin,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
    )
    try:
        yield process, json.loads(await process.stdout.readuntil(b"\n}"))
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.terminate()
        await process.communicate()


async def test_a_line_on_standard_input_throws_the_switch(connect):
    async with simulating(
        "siemens-g120", "--set", "p1120=1,5", "--locked-out", stdin=asyncio.subprocess.PIPE
    ) as (process, told):
        await process.stderr.readuntil(b"Locked out")
        async with connect(SimpleNamespace(port=urlparse(told["url"]).port)) as client:
            assert await client.read(321) == [150]
            process.stdin.write(b"\n")
            while await client.read(340) == [0]:  # noqa: ASYNC110
                await asyncio.sleep(0.05)
            await process.stderr.readuntil(b"Running")
            process.stdin.write(b"\n")
            await process.stderr.readuntil(b"Locked out")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
async def test_signals_throw_the_switch_and_end_it_quietly():
    async with simulating("lenze-9300") as (process, _):
        await process.stderr.readuntil(b"Running")
        process.send_signal(signal.SIGUSR1)
        await process.stderr.readuntil(b"pulses off.\n")
        process.send_signal(signal.SIGINT)
        assert (await process.stderr.read(), await process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("profile", "link"), [*((profile, "tcp") for profile in FAMILIES), ("siemens-g120", "opcua")]
)
async def test_the_axis_file_that_it_writes_can_be_applied(capsys, profile, link):
    async with simulating(profile, "--link", link, "--locked-out") as (_, told):
        if profile in ("sew-moviaxis", "lenze-ecs"):
            assert await asyncio.to_thread(main, ["confirm", told["axis"], "--yes"]) == 0
            capsys.readouterr()
        assert await asyncio.to_thread(main, ["apply", told["axis"], "--yes", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["changes"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["siemens-g12"], "siemens-g120"),
        (["siemens-g120", "--set", "p9999=1"], "no parameter 'p9999'"),
        (["siemens-g120", "--set", "p2000=0"], "0 is too low for p2000"),
        (["siemens-g120", "--axis", "missing.toml"], "missing.toml"),
    ],
)
def test_bad_input(capsys, words, message):
    assert main(["simulate", *words]) == 2
    assert message in capsys.readouterr().err


def test_a_port_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["simulate", "plain", "--port", str(taken.getsockname()[1])]) == 2
    assert "choose another with --port" in capsys.readouterr().err
