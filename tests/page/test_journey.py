"""The whole job, by touch, against simulated drives that run in real time."""

from urllib.parse import urlsplit

import pytest

from commission.cli import simulation
from commission.cli.demo_plant import demo_plant
from tests.page.harness import IN_THE_BROWSER, LANDSCAPE, PORTRAIT, served

pytestmark = IN_THE_BROWSER

SHORT_CYCLE = {
    "Speed": "30 m/min",
    "Accelerate": "2 s",
    "Run": "2 s",
    "Decelerate": "2 s",
    "Pause": "2 s",
}


@pytest.mark.parametrize(("size", "theme"), [(LANDSCAPE, "light"), (PORTRAIT, "dark")])
async def test_an_axis_is_commissioned_from_nothing(open_tablet, size, theme):
    async with demo_plant([]) as demo, served(demo, switches=False) as service:
        tablet = await open_tablet(service, size, role=None, color_scheme=theme)
        await sign_in(tablet, await service.code())
        await design(tablet)
        rig = simulation.rig_for(demo.plant.axis("bay-2-gantry").design)
        async with simulation.serving(rig) as url:
            await connect(tablet, urlsplit(url).port)
            await capture(tablet, "Fail: it does not run as designed")
            await write(tablet, rig)
            await capture(tablet, "Pass: it runs as designed")
            await tablet.tap("Report")
            await tablet.inspect()
            name, report = await tablet.download("Download the report")
            await tablet.tap("Watch")
            await tablet.sees("Apply by A. Fitter")
            await tablet.inspect()
            assert tablet.errors == []
            await tablet.page.close()

    assert name.endswith(".pdf")
    assert report.startswith(b"%PDF")
    assert list(rig.log.process_data) == []


async def sign_in(tablet, code):
    await tablet.inspect()
    await tablet.tap("Settings and sign-in")
    await tablet.field("Code").fill(code.lower())
    await tablet.field("Your name").fill("A. Fitter")
    await tablet.inspect()
    await tablet.tap("Sign in")


async def design(tablet):
    await tablet.tap("New axis")
    travel = tablet.page.get_by_role("button", name="Travel")
    await travel.wait_for()
    await tablet.inspect()
    await tablet.tap(travel)
    await tablet.field("Name of the axis").fill("Bay 2 gantry")
    await tablet.tap("Create the axis")
    await tablet.field("Payload").fill("10 t")
    await tablet.page.locator(r"#gearbox\.rated_torque").fill("2400 Nm")
    for label, value in SHORT_CYCLE.items():
        await tablet.field(label).fill(value)
    for result in ("Curves", "Figures", "Margins"):
        await tablet.tap(result)
        await tablet.inspect()
    await tablet.tap("Save")
    await tablet.page.locator(".savebar").wait_for(state="hidden")


async def connect(tablet, port):
    await tablet.tap("Connect")
    await tablet.field("Profile").select_option("siemens-g120")
    await tablet.field("Host").fill("127.0.0.1")
    await tablet.field("Port").fill(str(port))
    await tablet.tap("Test the link")
    await tablet.sees(f"at modbus+tcp://127.0.0.1:{port}")
    await tablet.inspect()
    await tablet.tap("Save")
    await tablet.sees("Connected")
    await tablet.tap("Measure")


async def capture(tablet, verdict):
    await tablet.tap("Capture")
    await tablet.inspect()
    await tablet.tap("Show the run")
    await tablet.page.get_by_role("heading", name="Run ").wait_for()
    await tablet.sees(verdict)
    await tablet.inspect()


async def write(tablet, rig):
    await tablet.tap("See why")
    await tablet.sees("Margins that it leaves")
    await tablet.inspect()
    await tablet.tap("Plan the settings")
    await tablet.sees("Drive that answered")
    await tablet.inspect()
    rig.lock_out()
    await tablet.lock_out()
    await tablet.hold()
    await tablet.sees("Until they are saved")
    await tablet.inspect()
    rig.release()
    await tablet.tap("Measure the next run")


async def test_the_demo_axis_is_fixed_saved_and_reported_in_twelve_taps(open_tablet):
    async with demo_plant() as demo, served(demo) as service:
        tablet = await open_tablet(service)
        await tablet.tap(tablet.text("Crane trolley"))
        await tablet.tap("See why")
        await tablet.tap("Plan the settings")
        await tablet.lock_out()
        await tablet.hold()
        await tablet.tap("Measure the next run")
        await tablet.sees("Pass: it runs as designed")
        await tablet.tap("Save the settings")
        await tablet.lock_out()
        await tablet.hold()
        await tablet.sees("Done and saved")
        await tablet.tap("Report")
        _, report = await tablet.download("Download the report")
        assert tablet.errors == []
        await tablet.page.close()

    assert report.startswith(b"%PDF")
    assert demo.rigs["trolley"].drive.saved("p1120") < 2
    assert tablet.taps <= 12
