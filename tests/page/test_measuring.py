import re

import pytest
from playwright.async_api import expect

from commission.cli.simulation import rig_for
from tests.page.harness import IN_THE_BROWSER, fixture

pytestmark = IN_THE_BROWSER

MEASURE = "/axes/trolley/measure"


def logged(axis, heading, **how):
    """Three cycles, as a logger would save them."""
    samples = rig_for(axis.design, **how).record(55)
    rows = (f"{s.time_s:.2f};{s.speed_rpm:.1f};{s.current_a:.2f}" for s in samples)
    return "\n".join([heading, *rows]).replace(".", ",").encode()


async def pick(tablet, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    await tablet.page.get_by_label("Upload").set_input_files(file)


async def upload(tablet, name, content):
    await pick(tablet, name, content)
    await tablet.tap("Use this recording")
    await tablet.page.get_by_role("heading", name=re.compile(rf"Run \d+, {name}")).wait_for()


async def seconds_shown(tablet):
    await tablet.drawn()
    label = await tablet.page.locator("canvas").get_attribute("aria-label")
    return tuple(map(float, re.search(r"from (\S+) to (\S+) s", label).groups()))


@fixture
async def tablet(tablet):
    await tablet.go(MEASURE)
    return tablet


async def test_a_file_is_uploaded_with_its_columns_picked(tablet, axis):
    await pick(tablet, "scope.csv", logged(axis, "t [s];CH1;CH2"))
    await tablet.tap("Use this recording")
    await tablet.sees("in the field “speed column”")
    await tablet.inspect()

    await tablet.field("Speed column").select_option(label="2: CH1")
    await tablet.field("Speed unit").fill("rpm")
    await tablet.field("Current column").select_option(label="3: CH2")
    await tablet.tap("Use this recording")
    await tablet.tap("See why")
    await tablet.sees("Write the designed ramps under Write.")
    start = tablet.page.get_by_role("row", name="Start time")
    await expect(start).to_have_text(re.compile(r"1\.50\s*(5\.9|6\.0)\d\s*± 0\.\d+\s*s\s*Fail"))
    await tablet.sees("Margins that it leaves")
    await tablet.inspect()


async def test_a_file_that_is_no_recording_is_refused_by_name(tablet):
    await pick(tablet, "photo.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256)))

    await tablet.page.get_by_role("alert").filter(has_text="photo.png").wait_for()
    await expect(tablet.control("Use this recording")).to_be_disabled()


async def test_two_runs_are_compared_panned_and_zoomed_by_touch(tablet, axis):
    heading = "time_s;speed_rpm;current_a"
    await upload(tablet, "before.csv", logged(axis, heading))
    await upload(tablet, "after.csv", logged(axis, heading, tuned=True))
    whole = await seconds_shown(tablet)
    box = await tablet.page.locator("canvas").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 100

    await tablet.fingers("touchStart", (x - 50, y), (x + 50, y))
    for spread in (80, 120, 160, 200):
        await tablet.fingers("touchMove", (x - spread, y), (x + spread, y))
    await tablet.fingers("touchEnd")
    start, end = await seconds_shown(tablet)
    assert end - start == pytest.approx(whole[1] / 4, rel=0.05)

    await tablet.fingers("touchStart", (x, y))
    for moved in (40, 120, 200):
        await tablet.fingers("touchMove", (x - moved, y))
    await tablet.page.wait_for_timeout(300)  # A fling would swallow the next tap.
    await tablet.fingers("touchEnd")
    later = await seconds_shown(tablet)
    assert later[0] - start == pytest.approx((end - start) * 200 / (box["width"] - 72), rel=0.1)
    assert later[1] - later[0] == pytest.approx(end - start, abs=0.2)

    await tablet.tap("Show all")
    await expect(tablet.control("Show all")).to_be_hidden()
    assert await seconds_shown(tablet) == whole

    await tablet.field("Beside").select_option("1")
    times = tablet.page.get_by_role("row", name="Start time")
    await expect(times).to_have_text(re.compile(r"1\.50\s*1\.[45]\d\s*(5\.9|6\.0)\d"))
    await tablet.inspect()
    assert tablet.errors == []
