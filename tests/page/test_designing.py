import tomllib

from playwright.async_api import expect

from commission.service.templates import templates
from tests.page.harness import IN_THE_BROWSER, PORTRAIT, fixture

pytestmark = IN_THE_BROWSER

DESIGN = "/axes/trolley/design"


def saved(axis):
    return tomllib.loads(axis.path.read_text("utf-8"))


async def save(tablet):
    await tablet.tap("Save")
    await expect(tablet.page.locator(".savebar")).to_be_hidden()


@fixture
async def tablet(tablet):
    await tablet.go(DESIGN)
    return tablet


async def test_results_follow_typing_and_saving_keeps_the_comments(tablet, axis):
    before = axis.path.read_text("utf-8").replace('payload = "5 t"', 'payload = "5 t"  # a coil')
    axis.path.write_text(before)
    await tablet.page.reload()
    payload = tablet.field("Payload")

    await payload.fill("")
    await payload.press_sequentially("5 m")
    await expect(payload).to_have_accessible_description(
        '"5 m" is a length; write a mass such as "250 kg".'
    )
    await expect(tablet.control("Save")).to_be_disabled()
    await tablet.inspect()

    await payload.fill("80000 lb")
    await tablet.sees("checks failed")
    await expect(payload).to_be_focused()
    await payload.fill("4,5 t")
    await expect(tablet.text("checks failed")).to_be_hidden()
    await save(tablet)

    assert axis.path.read_text("utf-8") == before.replace('"5 t"', '"4,5 t"')
    assert tablet.errors == []


async def test_what_was_typed_outlives_a_dropped_link_a_reload_and_a_slip(tablet, axis):
    await tablet.field("Mass").wait_for()
    await tablet.page.context.set_offline(True)
    await tablet.field("Mass").fill("1.6 t")
    await tablet.tap("Save")
    await tablet.sees("The service did not answer")
    await tablet.page.context.set_offline(False)
    await tablet.page.reload()
    await expect(tablet.field("Mass")).to_have_value("1.6 t")

    await tablet.tap("Discard")
    await expect(tablet.field("Mass")).to_have_value("1.5 t")
    await tablet.tap("Bring them back")
    await save(tablet)
    assert saved(axis)["machine"]["mass"] == "1.6 t"


async def test_two_people_do_not_overwrite_each_other(tablet, service, axis, open_tablet):
    other = await open_tablet(service, PORTRAIT, color_scheme="dark")
    await other.go(DESIGN)
    await other.field("Mass").fill("1.6 t")
    await tablet.field("Payload").fill("4 t")
    await save(tablet)

    await other.sees("machine.payload: 4 t, was 5 t")
    await expect(other.control("Save")).to_be_disabled()
    await other.inspect()
    await other.tap("Put my changes on top")
    await save(other)

    assert (saved(axis)["machine"]["mass"], saved(axis)["machine"]["payload"]) == ("1.6 t", "4 t")
    await expect(tablet.field("Mass")).to_have_value("1.6 t")


async def test_moves_parts_and_further_keys_are_added_and_removed(tablet, axis):
    await tablet.tap("Add a move")
    await tablet.page.get_by_role("group", name="Move 2").get_by_label("Speed").fill("-30 m/min")
    await tablet.tap("Remove move 1")
    await tablet.page.locator("#machine-more").select_option("incline")
    await tablet.field("Incline").fill("0.5°")
    await tablet.tap("Add brake")
    await tablet.field("Torque").fill("40 Nm")
    await tablet.tap("Parts")
    for part in ("Motor", "Gearbox"):
        await tablet.tap(tablet.page.get_by_role("checkbox", name=part))
    offered = tablet.page.get_by_role("listitem").filter(has=tablet.page.get_by_text("Take these"))
    model = await offered.first.locator("b").first.inner_text()
    await tablet.tap("Take these")
    await save(tablet)

    file = saved(axis)
    assert [move["speed"] for move in file["cycle"]] == ["-30 m/min"]
    assert (file["machine"]["incline"], file["brake"]) == ("0.5°", {"torque": "40 Nm"})
    assert (file["converter"]["model"], file["motor"]["rated_power"]) == (model, "4 kW")
    assert tablet.errors == []


async def test_a_file_that_is_not_toml_is_mended_as_text(tablet, service, axis):
    sound = axis.path.read_text("utf-8")
    axis.path.write_text(sound.replace("[machine]", "[machine"))
    await service.demo.plant.refresh()
    await tablet.page.reload()
    await tablet.sees("line 5")
    await tablet.inspect()

    await tablet.field("The axis file as text").fill(sound)
    await tablet.tap("Form")
    await tablet.field("Mass").fill("1.6 t")
    await save(tablet)
    assert axis.path.read_text("utf-8") == sound.replace('"1.5 t"', '"1.6 t"')


async def test_every_key_of_every_example_has_a_field(tablet, axis):
    await tablet.field("Mass").wait_for()
    for example in (template for template in templates() if template.example):
        await tablet.tap("Text")
        await tablet.field("The axis file as text").fill(example.text)
        await tablet.tap("Form")
        await expect(tablet.page.locator("#name")).to_have_value(example.title)

        shown = await tablet.page.locator("main input[type=text], main select").evaluate_all(
            "(fields) => fields.map((field) => field.id)"
        )
        tables = tomllib.loads(example.text)
        written = {f"machine.{k}" for k, v in tables["machine"].items() if isinstance(v, str)}
        assert written <= set(shown), example.id
        assert await tablet.page.locator(".sketch").count() == 1, example.id
        assert await tablet.page.locator(".note[data-fault]").count() == 0, example.id
