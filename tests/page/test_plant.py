import json
import re

from playwright.async_api import expect

from tests.page.harness import IN_THE_BROWSER, PORTRAIT

pytestmark = IN_THE_BROWSER

MARKUP = '=1+1 <img src=x onerror="throw 1"><b>bold</b> ' + "W" * 120


def unconnected(axis, name):
    text = axis.path.read_text("utf-8").partition("[connection]")[0]
    return text.replace('"Crane trolley"', f"'{name}'")


async def test_two_hundred_axes_stand_worst_first_and_can_be_searched(service, axis, open_tablet):
    for number in range(197):
        axis.path.with_name(f"{number}.toml").write_text(unconnected(axis, f"Belt {number}"))
    weak = unconnected(axis, "Weak").replace('"4 kW"', '"0.5 kW"')
    axis.path.with_name("weak.toml").write_text(weak)
    axis.path.with_name("zz.toml").write_text("format = ")
    await service.demo.plant.refresh()
    tablet = await open_tablet(service, PORTRAIT, color_scheme="dark")
    names = tablet.page.locator(".plant strong")

    await expect(names).to_have_count(200)
    assert {"Weak", "zz.toml"} <= set((await names.all_text_contents())[:3])
    await tablet.field("Find an axis").fill("belt 19")
    await expect(names).to_have_text([f"Belt {n}" for n in (19, *range(190, 197))])
    await tablet.inspect()
    assert tablet.errors == []


async def test_another_services_axes_stand_worst_first_with_its_alarms(service, tablet):
    alarm = {"id": "1", "axis": "", "axis_name": "", "kind": "history_stopped", "count": 1}
    alarm |= {"severity": "critical", "text": "The disk is full.", "raised": 0, "cleared": None}
    alarm |= {"acknowledged": False, "acknowledged_by": None, "acknowledged_at": None}
    others = service.demo.plant.others
    others.connected = True
    others.take_status("hall", json.dumps({"online": True, "alarms": [alarm]}).encode())
    for name, design in (("Belt", "pass"), ("Winch", "fail")):
        told = {"id": name, "name": name, "time": 0, "link": "good", "verdict": "pass"}
        told |= {"design_verdict": design, "thermal": None, "margins": [], "alarms": []}
        others.take_axis("hall", name, json.dumps(told).encode())

    await tablet.sees("The disk is full.")
    rows = tablet.page.get_by_role("list", name="Axes at hall").get_by_role("listitem")
    await expect(rows).to_have_text([re.compile("Winch.*design fails"), re.compile("Belt")])
    await tablet.inspect()


async def test_a_name_with_markup_stays_text_on_every_screen(service, axis, open_tablet):
    axis.path.write_text(axis.path.read_text("utf-8").replace('"Crane trolley"', f"'{MARKUP}'"))
    await service.demo.plant.refresh()
    tablet = await open_tablet(service, PORTRAIT)
    await tablet.sees(MARKUP)
    await tablet.inspect()
    await tablet.tap(tablet.text(MARKUP))

    for step in ("Design", "Connect", "Measure", "Compare", "Write", "Watch", "Report"):
        await tablet.tap(step)
        await expect(tablet.page.locator("[aria-current=page]")).to_have_text(step)
        await expect(tablet.page.locator("h1")).to_have_text(MARKUP)
        await expect(tablet.page.locator("img[src=x]")).to_have_count(0)
    assert tablet.errors == []


async def test_theme_and_units_are_kept_and_parameters_are_not_converted(tablet):
    await tablet.tap("Settings and sign-in")
    await tablet.tap("Dark")
    await tablet.tap("US")
    await tablet.go("/axes/trolley/design")
    await tablet.page.reload()

    await expect(tablet.page.locator("html")).to_have_css("color-scheme", "dark")
    await tablet.sees(re.compile("of 738 lbf·ft"))  # The gearbox's 1000 Nm.
    await tablet.tap("Write")
    await expect(tablet.page.get_by_role("row", name="p1082")).to_contain_text("1500944rpm")


async def test_numbers_are_written_for_people(tablet):
    shown = await tablet.page.evaluate(
        """async () => {
            const { prefer } = await import("/static/core/preferences.js");
            const { duration, exact, fixed, quantity, scaleFor } =
                await import("/static/core/units.js");
            const both = (value, unit) => ["metric", "us"].map((units) => {
                prefer({ units });
                return quantity(value, unit);
            }).join(" = ");
            return [
                both(100, "Nm"), both(7457, "W"), both(40, "°C"), both(1, "kg m²"), both(25, "t"),
                both(0.3, "m/s"), both(null, "A"), both(99.96, "A"), both(-0.0123, "A"),
                scaleFor("°C").span(10), fixed(-0.04, 1), exact(0.1 + 0.2), duration(179),
            ].map((text) => String(text).replaceAll("\\u00a0", " "));
        }"""
    )

    assert shown == [
        "100 Nm = 73.8 lbf·ft",
        "7.46 kW = 10.0 hp",
        "40.0 °C = 104 °F",
        "1.00 kg m² = 23.7 lb·ft²",
        "25.0 t = 55116 lb",
        "0.300 m/s = 59.1 ft/min",
        "– = –",
        "100 A = 100 A",
        "−0.0123 A = −0.0123 A",
        "18",
        "0.0",
        "0.3",
        "2 min",
    ]
