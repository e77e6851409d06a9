import os

import pytest

from tests.browser.driver import Dashboard, chromium, find_chromium, serve


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep the browser tests in one process, where they share a server and a browser."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail("Chromium is not on the PATH, and CI must run the browser tests.")
        pytest.skip("Chromium is not on the PATH.")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture(scope="package")
def context(browser):
    with browser.new_context() as shared:
        yield shared


@pytest.fixture
def dashboard(context, server):
    """A fresh tab, which fails its test if it has asked any other host for anything."""
    tab = Dashboard(context, server.url)
    yield tab
    tab.close()
    assert tab.other_hosts() == []
