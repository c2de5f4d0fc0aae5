"""A service on loopback, Wi-Fi that can be made to fail, and a tablet with a finger."""

import asyncio
import contextlib
import re
import shutil
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest
import pytest_asyncio
from playwright.async_api import TimeoutError as PlaywrightTimeout

from commission.cli.demo_plant import Demo
from commission.service.access import Access
from commission.store.credentials import Role
from commission.web.listening import Listener, Listening, listen
from commission.web.server import running

CHROMIUM = shutil.which("chromium")
CHROMIUM_FLAGS = ["--no-sandbox", "--disable-gpu", "--disable-background-networking"]
AXE = Path(__file__).parent / "node_modules" / "axe-core" / "axe.min.js"
LANDSCAPE, PORTRAIT = {"width": 1024, "height": 768}, {"width": 768, "height": 1024}
PATIENCE_MS = 90_000
# Starting Chromium costs more than most tests, so those of a module share one, and its loop.
IN_THE_BROWSER = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.timeout(600)]
fixture = partial(pytest_asyncio.fixture, loop_scope="module")

_NEXT_FRAME = "new Promise((drawn) => requestAnimationFrame(() => drawn()))"
_TOO_SMALL = """() => [...document.querySelectorAll("a, button, input, select, summary, textarea")]
    .map((control) => control.closest("label") ?? control)
    .filter((control) => control.checkVisibility())
    .filter((control) => Math.min(control.offsetWidth, control.offsetHeight) < 44)
    .map((control) => control.outerHTML)"""
_SIDEWAYS = """() => [document.documentElement, ...document.querySelectorAll("main *")]
    .filter((box) => box === document.documentElement
        || ["auto", "scroll"].includes(getComputedStyle(box).overflowX))
    .filter((box) => box.scrollWidth > box.clientWidth)
    .map((box) => box.tagName + "." + box.className)"""
_SERIOUS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])"""


@dataclass
class Served:
    demo: Demo
    listener: Listener

    async def code(self, role=Role.COMMISSIONER):
        return await Access(self.demo.plant.site.database).new_code(role)


@contextlib.asynccontextmanager
async def served(demo, *, switches=True, names=()):
    with listen(Listening("127.0.0.1", 0, names)) as listener:
        async with running(demo.plant, listener, demo.switches if switches else None):
            yield Served(demo, listener)


class WiFi:
    """Carries bytes to a port. While it is down they wait, and neither end is told."""

    def __init__(self, port):
        self.up = asyncio.Event()
        self.up.set()
        self.on_request = lambda data: None
        self._port = port
        self._tasks = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._accept, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.reset()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self._server.wait_closed()

    def reset(self):
        """Ends every connection, with whatever was waiting in it."""
        for task in self._tasks:
            task.cancel()

    def _accept(self, reader, writer):
        task = asyncio.create_task(self._join(reader, writer))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: writer.transport.abort())

    async def _join(self, reader, writer):
        with contextlib.suppress(OSError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
            try:
                await asyncio.gather(
                    self._carry(reader, far_writer, lambda data: self.on_request(data)),
                    self._carry(far_reader, writer, lambda data: None),
                    return_exceptions=True,
                )
            finally:
                far_writer.transport.abort()

    async def _carry(self, reader, writer, passed):
        with contextlib.closing(writer):
            while data := await reader.read(65536):
                await self.up.wait()
                writer.write(data)
                passed(data)


class Tablet:
    def __init__(self, page, touch, address):
        self.page, self.address = page, address
        self.taps = 0
        self.errors = []
        """Of the console, where a refused request is one too."""
        self.crashes = []
        self._touch = touch
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        page.on("pageerror", lambda error: self.crashes.append(error.stack))

    async def go(self, place):
        await self.page.goto(f"{self.address}/#{place}")

    def control(self, name):
        """A button or link by its name. A step's may go on with "needs attention"."""
        exact = re.compile(f"^{re.escape(name)}( needs attention)?$".replace("/", r"\/"))
        button, link = (self.page.get_by_role(role, name=exact) for role in ("button", "link"))
        return button.or_(link).first

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def text(self, words):
        return self.page.get_by_text(words).first

    async def sees(self, words):
        await self.text(words).wait_for()

    async def tap(self, target):
        self.taps += 1
        await (self.control(target) if isinstance(target, str) else target).tap()

    async def drawn(self):
        await self.page.evaluate(_NEXT_FRAME)

    async def fingers(self, kind, *points):
        touches = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
        await self._touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

    async def holding_place(self):
        button = self.page.locator("button.hold:visible:enabled")
        await button.evaluate("(button) => button.scrollIntoView({ block: 'center' })")
        box = await button.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    async def hold(self):
        """A hold ends when values go stale, as on a stalled machine. A person would press again."""
        self.taps += 1
        while True:
            await self.fingers("touchStart", await self.holding_place())
            await self.drawn()
            await self.page.locator("button.hold[data-held]").wait_for(state="detached")
            await self.fingers("touchEnd")
            if await self._was_held():
                return

    async def _was_held(self):
        try:
            await self.page.locator("button.hold:visible").wait_for(state="hidden", timeout=5000)
        except PlaywrightTimeout:
            return False
        return True

    async def lock_out(self):
        await self.tap(self.page.get_by_label("The axis is at rest and locked out"))

    async def download(self, name):
        async with self.page.expect_download() as coming:
            await self.tap(name)
        arrived = await coming.value
        return arrived.suggested_filename, (await arrived.path()).read_bytes()

    async def inspect(self):
        """What must hold of every screen."""
        await self.page.locator(".loading").first.wait_for(state="detached")
        if not await self.page.evaluate("'axe' in window"):
            await self.page.evaluate(AXE.read_text("utf-8"))
        for flaws in (_SIDEWAYS, _TOO_SMALL, _SERIOUS):
            found = await self.page.evaluate(flaws)
            assert found == [], found
