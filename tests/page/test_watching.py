import re

from playwright.async_api import expect

from commission.cli.demo_plant import PLANT, demo_plant
from tests.page.harness import IN_THE_BROWSER, served

pytestmark = IN_THE_BROWSER

OVERHEATING = [built for built in PLANT if built.id == "spinner"]


async def test_a_part_heading_for_its_limit_is_seen_and_acknowledged(open_tablet):
    async with demo_plant(OVERHEATING) as demo, served(demo) as service:
        tablet = await open_tablet(service, color_scheme="dark")
        await tablet.sees("The resistor is heading for its thermal limit")
        await tablet.inspect()
        await tablet.tap(tablet.text("Spin dryer"))
        await tablet.tap("Watch")

        gauge = tablet.page.locator(".gauge", has_text="Resistor")
        await expect(gauge).to_contain_text(re.compile("Limit in|At its limit"))
        alarm = tablet.page.locator(".alarm", has_text="resistor").first
        await tablet.tap(alarm.get_by_role("button", name="Acknowledge"))
        await tablet.sees("acknowledged by")
        await tablet.tap(alarm.get_by_role("button", name="Curves"))
        await tablet.page.get_by_role("img", name="Around the alarm").wait_for()
        await tablet.inspect()

        _, history = await tablet.download("History as CSV")
        assert b"resistor_pct" in history.splitlines()[0]
        assert tablet.errors == []
        await tablet.page.close()
