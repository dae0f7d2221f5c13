import pytest

from tests.support.browser import BROWSER_VARIABLE, LAPTOP, browser_path, chromium
from tests.support.console import Console


@pytest.fixture(scope="module")
def browser():
    if browser_path() is None:
        pytest.skip(f"no Chromium is on the path; install one, or name it in {BROWSER_VARIABLE}")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    with browser.new_context(viewport=LAPTOP) as context:
        yield context.new_page()


@pytest.fixture
def console(page, service):
    """The console, open. The test fails if the browser logged an error that it did not expect."""
    opened = Console(page, service.url)
    yield opened
    assert opened.errors == []
