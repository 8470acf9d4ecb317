"""Fixtures for pages in headless Chromium, cut off from everything but files and loopback."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.conftest import unavailable

LAPTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


# Playwright keeps an event loop running, which must be gone before another module's tests.
@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if path is None:
        unavailable("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(chromium):
    """A function that opens a URL. The test fails on a script error or an outside request."""
    faults, contexts = [], []

    def block(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(url, device=LAPTOP):
        contexts.append(chromium.new_context(**device))
        page = contexts[-1].new_page()
        page.route(lambda wanted: not wanted.startswith(("file:", "http://127.0.0.1:")), block)
        page.on("pageerror", lambda error: faults.append(error.stack or error.message))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]
