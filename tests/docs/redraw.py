"""Makes the pictures of docs/pictures.md from its own examples: `python -m tests.docs.redraw [OL.cedge]`.

Without Oldenburg's edge list, the picture of its roads stays as it is.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from hpwcore.pictures.figure.palette import reduce_palette
from tests.support.browser import Visit, launch
from tests.support.examples import ROOT, blocks, run_page

PAGE = ROOT / "docs" / "pictures.md"


def screenshot(path):
    with sync_playwright() as playwright:
        browser = launch(playwright) or sys.exit("There is no Chromium on the PATH. Set HPW_CHROMIUM.")
        page = Visit.of(browser, path, viewport={"width": 1280, "height": 860}).page
        page.wait_for_selector("#map[aria-busy=false]")
        page.keyboard.press("r")
        page.wait_for_selector("#map[aria-busy=false]")
        return reduce_palette(page.screenshot(), 32)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        run_page(PAGE, Path(scratch))
        work = Path(scratch, "work")
        (work / "viewer.png").write_bytes(screenshot(work / "airports.html"))
        if len(sys.argv) > 1:
            shutil.copy(sys.argv[1], work / "OL.cedge")
            (roads,) = (block for block in blocks(PAGE.read_text(encoding="utf-8")) if block.language == "sh")
            subprocess.run(["sh", "-ec", roads.text], cwd=work, check=True)
        for picture in work.glob("*.png"):
            shutil.copy(picture, ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
