import asyncio

import pytest
from playwright.async_api import expect

from commission.cli.demo_plant import PLANT, demo_plant
from commission.store.credentials import Role
from tests.page.harness import IN_THE_BROWSER, fixture, served
from tests.watching import until

pytestmark = IN_THE_BROWSER

WRITE = "/axes/trolley/write"
PLANNED = ["p1082", "p1120", "p1121"]
HOLD_AND_MORE_MS = 2000


def written(rig):
    return sorted(write.parameter for write in rig.log.writes)


def sent(rig):
    return sorted(name for request in rig.log.requests for name in request.writes)


async def confirm(tablet):
    await tablet.lock_out()
    await tablet.hold()


@fixture
async def tablet(tablet):
    await tablet.go(WRITE)
    await tablet.sees("Hold to write 3 settings")
    return tablet


async def test_a_stray_touch_writes_nothing(tablet, rig):
    button = tablet.page.locator("button.hold")
    await expect(button).to_be_disabled()
    await tablet.lock_out()

    await tablet.tap(button)
    await button.evaluate("(button) => button.click()")
    await tablet.page.wait_for_timeout(HOLD_AND_MORE_MS)
    x, y = await tablet.holding_place()
    sliding_off = (("touchStart", (x, y)), ("touchMove", (x, y - 150)))
    await asyncio.gather(*(tablet.fingers(*touch) for touch in sliding_off))
    await tablet.page.wait_for_timeout(HOLD_AND_MORE_MS)
    await tablet.fingers("touchEnd")

    await tablet.sees("Keep holding")
    assert sent(rig) == []


async def test_a_hold_ends_when_its_button_leaves_the_screen(tablet):
    held = await tablet.page.evaluate(
        """async (patience) => {
            const { render } = await import("/static/core/dom.js");
            const { Scope } = await import("/static/core/work.js");
            const { HoldButton } = await import("/static/parts/hold.js");
            const held = [];
            for (const name of ["stays", "leaves"]) {
                const place = document.body.appendChild(document.createElement("div"));
                render(place, new HoldButton(new Scope()).view(name, name, () => held.push(name)));
                place.firstChild.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
                if (name === "leaves") render(place);
            }
            await new Promise((done) => setTimeout(done, patience));
            return held;
        }""",
        HOLD_AND_MORE_MS,
    )

    assert held == ["stays"]


async def test_a_write_is_read_back_saved_undone_and_listed(tablet, rig):
    await confirm(tablet)
    await tablet.sees("Until they are saved")
    await expect(tablet.page.get_by_role("cell", name="New", exact=True)).to_have_count(3)
    assert (rig.drive.get("p1120"), rig.drive.saved("p1120")) == (pytest.approx(1.577), 10)
    await tablet.inspect()

    await tablet.tap("Save…")
    await tablet.sees("p0971")
    await confirm(tablet)
    await tablet.sees("Done and saved")
    assert rig.drive.saved("p1120") == pytest.approx(1.577)

    await tablet.tap("Back to the plan")
    await tablet.sees("The drive already holds these settings.")
    await tablet.tap("Undo")
    await tablet.sees("Plan to undo")
    await confirm(tablet)
    await tablet.sees("Undone")
    assert rig.drive.get("p1120") == 10

    await tablet.tap("Watch")
    await tablet.sees("Undo by")
    assert tablet.errors == []


async def test_a_reload_during_a_write_shows_its_outcome(tablet, rig):
    rig.faults.channel_delay = 0.1
    await confirm(tablet)
    await until(lambda: rig.log.writes, every=0.02)
    await tablet.page.reload()

    await tablet.sees("Until they are saved")
    await expect(tablet.page.get_by_role("cell", name="New", exact=True)).to_have_count(3)
    assert sent(rig) == PLANNED


async def test_a_link_that_drops_during_a_write_shows_its_outcome_later(tablet, wifi, rig, axis):
    wifi.on_request = lambda data: b"locked_out" in data and wifi.up.clear()
    await confirm(tablet)
    await tablet.sees("The outcome is not known yet")
    await until(lambda: axis.desk.status and not axis.desk.status.running, every=0.02)
    wifi.on_request = lambda _: None
    # On a reset connection the browser itself sends the request again.
    wifi.reset()
    wifi.up.set()

    await tablet.sees("Until they are saved")
    assert sent(rig) == PLANNED


async def test_an_order_that_never_arrived_is_not_sent_again(tablet, rig):
    await tablet.page.route("**/writes", lambda route: route.abort(), times=1)
    await confirm(tablet)
    await tablet.sees("The service knows nothing of this write")
    await tablet.page.reload()
    await tablet.sees("The service knows nothing of this write")

    await tablet.tap("Back to the plan")
    await expect(tablet.page.locator("button.hold")).to_be_disabled()
    assert sent(rig) == []


async def test_a_failed_write_says_what_the_drive_holds(tablet, rig):
    rig.faults.on_write("p1121", "refuse")
    await confirm(tablet)

    await tablet.sees("The write did not succeed")
    await expect(tablet.page.get_by_role("cell", name="Old", exact=True)).to_have_count(3)
    assert rig.drive.get("p1120") == 10
    await tablet.inspect()


async def test_a_yes_to_a_plan_that_is_out_of_date_is_refused(tablet, rig):
    async def at_the_keypad(route):
        rig.drive.set("p1120", 7)
        await route.continue_()

    await tablet.page.route("**/writes", at_the_keypad)
    await confirm(tablet)

    await tablet.sees("has changed since the plan was made")
    assert sent(rig) == []


async def test_settings_are_left_out_or_adjusted_within_the_guards(tablet, rig):
    await tablet.tap("Adjust")
    await tablet.tap(tablet.field("Write p1082"))
    await tablet.field("p1120 instead").fill("0,01")
    await tablet.inspect()
    await tablet.page.reload()
    await tablet.tap("Plan with these")
    await tablet.sees("guard refuses")

    await tablet.tap("Adjust")
    await tablet.field("p1120 instead").fill("3,5")
    await tablet.tap("Plan with these")
    await confirm(tablet)
    await tablet.sees("Until they are saved")
    assert (written(rig), rig.drive.get("p1120")) == (["p1120", "p1121"], 3.5)


async def test_a_snapshot_is_taken_and_restored(tablet, rig):
    await tablet.tap("Snapshots")
    await tablet.field("Label").fill("As found")
    await tablet.tap("Take a snapshot")
    await tablet.control("Compare with As found").wait_for()
    rig.drive.set("p1120", 7)
    await tablet.tap("Compare with As found")
    await confirm(tablet)

    await tablet.sees("Restored")
    assert rig.drive.get("p1120") == 10


async def test_a_viewer_sees_the_plan_and_cannot_confirm_it(service, open_tablet):
    viewer = await open_tablet(service, role=Role.VIEWER)
    await viewer.go(WRITE)

    await viewer.sees("Only a commissioner can write.")
    await expect(viewer.page.get_by_label("locked out")).to_be_disabled()
    await expect(viewer.page.locator("button.hold")).to_be_disabled()
    assert viewer.errors == []


async def test_recalled_addresses_are_first_held_against_the_keypad(open_tablet):
    recalled = [built for built in PLANT if built.id == "feed"]
    async with demo_plant(recalled) as demo, served(demo) as service:
        demo.rigs["feed"].drive.set("C0012", 5)
        tablet = await open_tablet(service)
        await tablet.go("/axes/feed/write")
        await expect(tablet.control("Record that they match")).to_be_disabled()
        await expect(tablet.page.locator("button.hold")).to_have_count(0)
        await tablet.inspect()

        await tablet.tap(tablet.page.get_by_label("Every value matches"))
        await tablet.tap("Record that they match")
        await confirm(tablet)
        await tablet.sees("Until they are saved")
        assert demo.rigs["feed"].drive.get("C0012") < 2
        await tablet.page.close()
