"""Headless Chromium, for the tests of the pages and for looking at them."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

BROWSER_VARIABLE = "LATENT_CREDIT_TEST_BROWSER"
LAPTOP = {"width": 1280, "height": 800}
PHONE = {"width": 390, "height": 800}
_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def browser_path():
    """The browser that the environment names or that is on the path, or None."""
    return os.environ.get(BROWSER_VARIABLE) or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path(), args=_OFFLINE)
        try:
            yield browser
        finally:
            browser.close()
