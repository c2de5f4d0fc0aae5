import re

from playwright.async_api import expect

from commission.cli.demo_plant import FACTORY_RAMPS, demo_plant
from tests.page.harness import IN_THE_BROWSER, served

pytestmark = IN_THE_BROWSER


async def test_the_printed_link_shows_a_live_speed_with_no_tap(tablet):
    speed = tablet.page.get_by_role("link", name="Crane trolley").locator("[data-signal=speed]")
    await expect(speed).to_have_text(re.compile(r"\d+ rpm"))
    await expect(speed).not_to_have_text(await speed.inner_text())
    await expect(tablet.page.get_by_text("no safety function")).to_have_count(1)
    assert "code" not in tablet.page.url
    assert tablet.errors == []


async def test_a_used_link_says_so_and_still_shows_the_plant(service, open_tablet):
    tablet = await open_tablet(service, role=None)
    await tablet.go("code=AAAA-BBBB")

    await tablet.sees("The code is wrong, used or too old.")
    await tablet.sees("Crane trolley")


async def test_a_tablet_is_invited_named_and_revoked(browser, open_tablet):
    async with (
        demo_plant([FACTORY_RAMPS]) as demo,
        served(demo, names=("hall.example",)) as service,
    ):
        own = await open_tablet(service)
        await own.tap("Settings and sign-in")
        await own.field("Name").fill("A. Fitter")
        await own.tap("Change name")
        await own.sees("Commission · A. Fitter")
        await own.tap("Invite a viewer")
        link = await own.page.locator("code").inner_text()
        await own.inspect()

        guest = await open_tablet(service, role=None)
        await guest.field("Code").fill(link)
        await guest.field("Your name").fill("Night shift")
        await expect(guest.text("Crane trolley")).to_be_hidden()
        await guest.inspect()
        await guest.tap("Sign in")
        await guest.sees("Crane trolley")

        await own.tap("Revoke Night shift")
        await guest.field("Code").wait_for()
        await expect(guest.text("Crane trolley")).to_be_hidden()
