"""Headless Chromium, for pages that are opened as files. Import both fixtures where you need them."""

import os
import shutil

import attrs
import pytest

_NAMES = "chromium", "chromium-browser", "google-chrome"
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
_PATIENCE_MS = 120_000


def launch(playwright):
    """The browser at $HPW_CHROMIUM, or on the PATH; None without one."""
    executable = os.environ.get("HPW_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    return executable and playwright.chromium.launch(executable_path=executable, args=_FLAGS)


@attrs.define
class Visit:
    """A page, with its console errors, uncaught exceptions and dialogs, and its requests for anything else."""

    page: object
    complaints: list = attrs.Factory(list)
    requests: list = attrs.Factory(list)

    @classmethod
    def of(cls, browser, path, **options):
        """Open a file in a context of its own, which takes playwright's options."""
        page = browser.new_page(offline=True, **{"viewport": {"width": 1000, "height": 600}, **options})
        page.set_default_timeout(_PATIENCE_MS)
        visit, address = cls(page), path.resolve().as_uri()
        page.on("console", lambda line: line.type == "error" and visit.complaints.append(line.text))
        page.on("pageerror", lambda error: visit.complaints.append(str(error)))
        page.on("dialog", lambda dialog: (visit.complaints.append(f"dialog: {dialog.message}"), dialog.dismiss()))
        page.on(
            "request", lambda request: request.url.partition("#")[0] != address and visit.requests.append(request.url)
        )
        page.goto(address)
        return visit


@pytest.fixture(scope="module")
def browser():
    """One browser for a module's tests. Playwright's event loop does not outlive it."""
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with api.sync_playwright() as playwright:
        chromium = launch(playwright)
        if not chromium:
            pytest.skip(f"no browser: put one of {', '.join(_NAMES)} on the PATH, or set HPW_CHROMIUM")
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """`open_page(path, **options)` gives a page. The test fails if that complains or requests anything."""
    visits = []

    def open_file(path, **options):
        visits.append(Visit.of(browser, path, **options))
        return visits[-1].page

    yield open_file
    for visit in visits:
        visit.page.close()
    assert [(visit.complaints, visit.requests) for visit in visits] == [([], [])] * len(visits)
