import io

import openpyxl

from commission.cli.demo_plant import demo_plant
from tests.page.harness import IN_THE_BROWSER, served
from tests.page.test_measuring import logged, upload

pytestmark = IN_THE_BROWSER


async def test_tables_download_and_another_installation_opens_the_axis(tablet, axis, open_tablet):
    await tablet.go("/axes/trolley/measure")
    await upload(tablet, "first.csv", logged(axis, "time_s;speed_rpm;current_a"))
    await tablet.tap("Report")
    _, workbook = await tablet.download("Designed and measured as xlsx")
    cells = [
        cell for row in openpyxl.load_workbook(io.BytesIO(workbook)).active.values for cell in row
    ]
    assert "Start time" in cells
    name, exported = await tablet.download("Export the axis")

    async with demo_plant([]) as demo, served(demo) as elsewhere:
        other = await open_tablet(elsewhere)
        await other.tap("New axis")
        file = {"name": name, "mimeType": "application/zip", "buffer": exported}
        await other.field("Upload").set_input_files(file)
        await other.tap("Measure")
        await other.field("Show").select_option("1")
        await other.sees("Fail: it does not run as designed")

        await other.tap("Design")
        await other.tap(other.text("Remove this axis"))
        await other.hold()
        await other.sees("No axes")
        await other.page.close()


async def test_a_faulty_axis_file_is_refused_with_every_fault(tablet, axis):
    faulty = (
        axis.path.read_text("utf-8").replace('"1.5 t"', '"1.5 m"').replace("ratio =", "raito =")
    )
    await tablet.tap("New axis")
    file = {"name": "mine.toml", "mimeType": "text/plain", "buffer": faulty.encode("utf-16")}
    await tablet.field("Upload").set_input_files(file)

    await tablet.sees("machine.mass")
    await tablet.sees("raito")
