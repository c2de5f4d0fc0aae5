"""The page in Chromium with its CPU throttled fourfold, beside the same with no throttle."""

import argparse
import asyncio
import contextlib
import os
import statistics
import time
from collections.abc import AsyncIterator
from pathlib import Path

import numpy as np
import psutil
from playwright.async_api import Browser, Page, Playwright, async_playwright

from benchmarks import many_drives
from commission.cli.demo_plant import Demo, demo_plant, scratch_folder
from commission.service.plant import watch
from commission.service.site import open_site
from tests.page.harness import CHROMIUM, CHROMIUM_FLAGS, LANDSCAPE, Served, WiFi, served

POOR_WIFI = {"offline": False, "latency": 60, "downloadThroughput": 2e6 / 8, "uploadThroughput": -1}
TABLETS = 10

# Each probe notes the wall clock in a task after the frame, which is when the frame was painted.
_PROBES = """
const afterPaint = (note) => setTimeout(() => note(Date.now() / 1000));
const when = (selector, pattern) => new Promise((resolve) => {
  const look = () => pattern.test(document.querySelector(selector)?.textContent ?? "")
    ? afterPaint(resolve) : requestAnimationFrame(look);
  look();
});
let waiting = [];
Object.assign(window, { when, arrived: [], painted: [], usable: when(".plant b", /\\d/) });
window.EventSource = class extends EventSource {
  constructor(url) {
    super(url);
    this.addEventListener("message", ({ data }) => {
      for (const time of url.includes("axis=") ? JSON.parse(data).samples?.time_s ?? [] : []) {
        arrived.push([time, Date.now() / 1000]);
        waiting.push(time);
      }
    });
  }
};
const { clearRect } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
  const drawn = waiting.splice(0);
  afterPaint((now) => painted.push(...drawn.map((time) => [time, now])));
  clearRect.apply(this, area);
};
"""


@contextlib.asynccontextmanager
async def tablet(
    browser: Browser, slower: int, network: dict[str, float] | None = None
) -> AsyncIterator[Page]:
    """With nothing in its cache."""
    async with await browser.new_context(viewport=LANDSCAPE, has_touch=True) as context:
        page = await context.new_page()
        await page.add_init_script(_PROBES)
        tools = await context.new_cdp_session(page)
        await tools.send("Emulation.setCPUThrottlingRate", {"rate": slower})
        if network:
            await tools.send("Network.enable")
            await tools.send("Network.emulateNetworkConditions", network)
        yield page


async def usable_after(
    browser: Browser, service: Served, slower: int, network: dict[str, float] | None = None
) -> str:
    """From opening the printed link to a live speed in the plant list."""
    seconds = []
    for _ in range(5):
        async with tablet(browser, slower, network) as page:
            await page.goto(service.listener.sign_in_link(await service.code()))
            seconds.append(
                await page.evaluate("async () => await usable - performance.timeOrigin / 1000")
            )
    return f"{statistics.median(seconds):.2f} s, at worst {max(seconds):.2f} s"


async def sample_ages(browser: Browser, service: Served, slower: int, seconds: float) -> list[str]:
    """From a sample's own time, to its arrival in the browser and to the chart with it."""
    async with tablet(browser, slower) as page:
        await page.goto(f"{service.listener.url}/#/axes/trolley/measure")
        await asyncio.sleep(3)
        await page.evaluate("arrived.length = painted.length = 0")
        await asyncio.sleep(seconds)
        noted = await page.evaluate("[arrived, painted]")
    ahead = time.time() - time.monotonic()
    ages = [1000 * (np.diff(pairs).ravel() - ahead) for pairs in noted]
    form = "{:.0f} ms, 99 % within {:.0f} ms"
    return [form.format(*np.percentile(age, [50, 99])) for age in ages]


async def stale_after(browser: Browser, service: Served, slower: int) -> list[str]:
    """From a link going silent to the plant list saying so: the service's, then a drive's."""
    faults, seconds = service.demo.rigs["trolley"].faults, ([], [])
    async with WiFi(service.listener.port) as wifi, tablet(browser, slower) as page:
        await page.goto(f"http://127.0.0.1:{wifi.port}/")
        failures = (
            (wifi.up.clear, wifi.up.set, "when('header', /stale/)"),
            (lambda: faults.always("lose_request"), faults.clear, "when('main', /No link/)"),
        )
        for turn in range(5):
            for taken, (fail, mend, seen) in zip(seconds, failures, strict=True):
                await page.evaluate("when('#page', /^(?!.*(stale|No link)).*rpm/)")
                await asyncio.sleep(1 + 0.13 * turn)
                fail()
                began = time.time()
                taken.append(await page.evaluate(seen) - began)
                mend()
    return [f"{statistics.median(taken):.2f} s, at worst {max(taken):.2f} s" for taken in seconds]


async def polling_rate(browser: Browser, service: Served, tablets: int, seconds: float) -> str:
    """Half of the tablets show the plant, and half a live chart."""
    axes = list(service.demo.plant.axes.values())
    async with contextlib.AsyncExitStack() as stack:
        for number in range(tablets):
            page = await stack.enter_async_context(tablet(browser, 1))
            place = f"axes/{axes[number // 2].id}/measure" if number % 2 else ""
            await page.goto(f"{service.listener.url}/#/{place}")
        await asyncio.sleep(3)
        began, before = time.monotonic(), sum(axis.watcher.recent.count for axis in axes)
        await asyncio.sleep(seconds)
        count = sum(axis.watcher.recent.count for axis in axes) - before
        return f"{count / len(axes) / (time.monotonic() - began):.2f} Hz"


@contextlib.asynccontextmanager
async def large_plant(ports: list[int]) -> AsyncIterator[Demo]:
    with scratch_folder() as folder:
        axes: Path = many_drives.write_axes(folder / "many", ports)
        async with open_site(folder) as site, watch(site, [axes]) as plant:
            yield Demo(plant, {})


async def humble_browser(playwright: Playwright) -> Browser:
    """At the lowest priority, since real tablets bring their own processors."""
    before = set(psutil.Process().children(recursive=True))
    browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
    for process in set(psutil.Process().children(recursive=True)) - before:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
    return browser


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


async def measure(seconds: float, ports: list[int]) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        others = await humble_browser(playwright)
        row("Median", "No throttle", "CPU four times slower")
        row("---", "---", "---")
        async with demo_plant() as demo, served(demo) as service:
            for title, network in (("Usable", None), ("Usable at 2 Mbit/s and 60 ms", POOR_WIFI)):
                row(title, *[await usable_after(browser, service, s, network) for s in (1, 4)])
            ages = [await sample_ages(browser, service, slower, seconds) for slower in (1, 4)]
            for cells in zip(("A sample arrives", "It is on screen"), *ages, strict=True):
                row(*cells)
            stale = [await stale_after(browser, service, slower) for slower in (1, 4)]
            for cells in zip(("Service marked stale", "Drive marked stale"), *stale, strict=True):
                row(*cells)
            rates = [[await polling_rate(others, service, n, seconds) for n in (0, TABLETS)]]
        async with large_plant(ports) as demo, served(demo) as service:
            times = [await usable_after(browser, service, slower) for slower in (1, 4)]
            row(f"Usable with {len(ports)} axes", *times)
            rates.append([await polling_rate(others, service, n, seconds) for n in (0, TABLETS)])
        await browser.close()
        await others.close()
    print()
    row("Polling rate", "No tablet", f"{TABLETS} tablets")
    row("---", "---", "---")
    for title, cells in zip(("The demo", f"{len(ports)} axes"), rates, strict=True):
        row(title, *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each rate and each age")
    parser.add_argument("--drives", type=int, default=200)
    args = parser.parse_args()
    if hasattr(os, "getloadavg"):
        print(f"Load at the start: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores\n")
    with many_drives.serving(args.drives) as (ports, _):
        asyncio.run(measure(args.seconds, ports))


if __name__ == "__main__":
    main()
