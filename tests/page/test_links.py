"""A link that drops, to the service or to the drive. The benchmark times what is seen here."""

import re

from playwright.async_api import expect

from tests.page.harness import IN_THE_BROWSER

pytestmark = IN_THE_BROWSER

NUMBER = re.compile(r"\d")


def speed(tablet):
    return tablet.page.locator("[data-signal=speed] b")


async def test_values_are_stale_while_the_service_is_silent(tablet, wifi):
    await expect(speed(tablet)).to_have_text(NUMBER)
    wifi.up.clear()
    await tablet.sees("Values are stale: no link to the service")
    await expect(speed(tablet)).to_have_css("text-decoration-line", "line-through")
    await tablet.inspect()

    wifi.reset()
    wifi.up.set()
    await expect(tablet.text("Values are stale")).to_be_hidden()
    await expect(speed(tablet)).to_have_css("text-decoration-line", "none")


async def test_a_screen_that_was_opened_with_no_link_fills_in_by_itself(tablet, wifi):
    await tablet.go("/axes/trolley/report")
    await tablet.sees("Commissioning report")
    await tablet.page.context.set_offline(True)
    wifi.reset()
    await tablet.go("/axes/trolley/write")
    await tablet.sees("Cannot show the plan")

    await tablet.page.context.set_offline(False)
    await tablet.sees("Drive that answered")


async def test_a_silent_drive_shows_no_number_and_comes_back(tablet, rig):
    await tablet.go("/axes/trolley/measure")
    await expect(speed(tablet)).to_have_text(NUMBER)
    rig.faults.always("lose_request")
    await tablet.sees("Values are stale: the drive does not answer")
    await expect(speed(tablet)).to_have_text("–")
    await tablet.tap("Back to the plant")
    await tablet.sees("No link")

    rig.faults.clear()
    await expect(speed(tablet)).to_have_text(NUMBER)
    assert tablet.errors == []


async def test_an_axis_that_is_gone_is_said_to_be(tablet, axis):
    await tablet.go("/axes/trolley/measure")
    await expect(speed(tablet)).to_have_text(NUMBER)
    axis.path.unlink()

    await tablet.sees("There is nothing at this address")
    await tablet.tap("Plant")
    await tablet.sees("No axes")


async def test_screens_that_did_not_arrive_are_fetched_when_the_link_is_back(tablet, wifi):
    await tablet.page.route("**/screens/report.js", lambda route: route.abort())
    await tablet.go("/axes/trolley/report")
    await tablet.page.reload()
    await tablet.sees("This screen did not arrive")
    await tablet.page.unroute("**/screens/report.js")
    wifi.up.clear()
    await tablet.sees("no link to the service")
    wifi.up.set()

    await tablet.sees("Commissioning report")
