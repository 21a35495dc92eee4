"""How smooth the viewer is: `python -m tests.benchmarks.viewer [NETWORK.hpw]`, by default on the airports.

Times are the CPU time of the page's main thread, from Chromium's own counters, so other work on the machine
hardly changes them.
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import hpwcore as hpw
from hpwcore.pictures import view
from tests.support.browser import Visit, launch

FRAMES = 60
PAN = """async frames => {
    for (let frame = 0; frame < frames; frame++) {
        const key = frame % 2 ? "ArrowLeft" : "ArrowRight";
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
        await new Promise(requestAnimationFrame);
    }
}"""


def measure(page):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    for level in range(3):
        page.wait_for_selector("#map[aria-busy=false]")
        before = busy()
        page.evaluate(PAN, FRAMES)
        panned = busy()
        page.wait_for_selector("#map[aria-busy=false]")
        frame, redraw = (panned - before) / FRAMES, busy() - panned
        print(f"zoom x{1.6 ** (4 * level):<3.0f} {frame:5.1f} ms a frame while panning, {redraw:5.0f} ms to redraw")
        for _ in range(4):
            page.keyboard.press("+")


def main():
    network = hpw.load(sys.argv[1]) if len(sys.argv) > 1 else hpw.build(hpw.read("sample:airports"))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "net.html")
        view(network, path, route=(0, network.n_points - 1))
        print(f"{network.n_points:,} points, {network.n_edges:,} edges, a page of {path.stat().st_size / 1e6:.1f} MB")
        browser = launch(playwright) or sys.exit("There is no Chromium on the PATH. Set HPW_CHROMIUM.")
        measure(Visit.of(browser, path, viewport={"width": 1440, "height": 900}).page)


if __name__ == "__main__":
    main()
