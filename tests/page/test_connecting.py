import socket
import tomllib

from playwright.async_api import expect

from tests.page.harness import IN_THE_BROWSER, fixture

pytestmark = IN_THE_BROWSER

CONNECT = "/axes/trolley/connect"


@fixture
async def tablet(tablet):
    await tablet.go(CONNECT)
    return tablet


async def test_a_link_that_nothing_answers_on_says_what_to_check(tablet, axis):
    before = axis.path.read_text("utf-8")
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        port = str(unanswered.getsockname()[1])
        await tablet.field("Port").fill(port)
        await tablet.tap("Test the link")

        await tablet.page.get_by_role("alert").filter(has_text=port).wait_for()
    assert axis.path.read_text("utf-8") == before
    await tablet.inspect()


async def test_fields_and_url_follow_each_other_and_faults_stand_at_the_url(tablet, axis):
    url = tablet.field("The link as a URL")
    await url.fill("modbus+tcp://[::1]:5020?unit=3&line=own")
    await expect(tablet.field("Host")).to_have_value("[::1]")
    await tablet.field("Unit").fill("many")
    await expect(url).to_have_value("modbus+tcp://[::1]:5020?unit=many&line=own")
    await expect(url).to_have_attribute("aria-invalid", "true")

    await tablet.field("Kind of link").select_option("Modbus RTU")
    await tablet.field("Serial port").fill("/dev/ttyNoSuchPort")
    await tablet.field("Baud").fill("19200")
    await tablet.field("Parity").select_option("Even")
    await tablet.tap("Save")
    await tablet.sees("The drive does not answer")

    saved = tomllib.loads(axis.path.read_text("utf-8"))["connection"]["url"]
    assert saved == "modbus+rtu:///dev/ttyNoSuchPort?baud=19200&parity=E"
