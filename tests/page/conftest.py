import asyncio

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from commission.cli.demo_plant import FACTORY_RAMPS, demo_plant
from commission.store.credentials import Role
from tests.page.harness import (
    AXE,
    CHROMIUM,
    CHROMIUM_FLAGS,
    LANDSCAPE,
    PATIENCE_MS,
    Tablet,
    WiFi,
    fixture,
    served,
)

expect.set_options(timeout=PATIENCE_MS)


@fixture(autouse=True)
async def no_task_leaks(browser):
    """As for all tests, but on the loop that a module's tests share with their browser."""
    before = asyncio.all_tasks()
    yield
    await asyncio.sleep(0)
    left = asyncio.all_tasks() - before - {asyncio.current_task()}
    assert {task for task in left if "playwright" not in repr(task)} == set()


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    if not (CHROMIUM and AXE.exists()):
        pytest.skip("needs chromium and axe-core, which `make test` installs")
    async with async_playwright() as playwright:
        chromium = await playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        yield chromium
        await chromium.close()


@fixture
async def service(browser):
    """The demo's trolley, which still has its factory ramps."""
    async with demo_plant([FACTORY_RAMPS]) as demo, served(demo) as running:
        yield running


@pytest.fixture
def rig(service):
    return service.demo.rigs[FACTORY_RAMPS.id]


@pytest.fixture
def axis(service):
    return service.demo.plant.axis(FACTORY_RAMPS.id)


@fixture
async def wifi(service):
    async with WiFi(service.listener.port) as link:
        yield link


@fixture
async def open_tablet(browser):
    """Opens a sign-in link on a new tablet. No script of the page may throw."""
    tablets = []

    async def opened(service, size=LANDSCAPE, *, role=Role.COMMISSIONER, port=None, **options):
        context = await browser.new_context(viewport=size, has_touch=True, **options)
        page = await context.new_page()
        address = f"http://127.0.0.1:{port or service.listener.port}"
        tablet = Tablet(page, await context.new_cdp_session(page), address)
        tablets.append(tablet)
        await tablet.go(f"code={await service.code(role)}" if role else "/")
        await page.locator("main").wait_for()
        return tablet

    yield opened
    for tablet in tablets:
        if not tablet.page.is_closed():
            print(await tablet.page.inner_text("body"))  # Shown if the test has failed.
        await tablet.page.context.close()
    assert [crash for tablet in tablets for crash in tablet.crashes] == []


@fixture
async def tablet(service, wifi, open_tablet):
    return await open_tablet(service, port=wifi.port)
