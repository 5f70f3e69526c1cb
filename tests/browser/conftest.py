import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.server import Server
from tests.browser.visitor import Visitor

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Chromium takes this name for the loopback interface. To a page it is an insecure origin, like a room's network address.
ROOM_HOST = "planner.test"
FLAGS.append(f"--host-resolver-rules=MAP {ROOM_HOST} 127.0.0.1")


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("browser tests need Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Makes visitors, each with a browser of their own. None may meet a console error or reach another host."""
    visitors = []

    def arrive(url=server.url, **settings):
        visitors.append(Visitor(browser, url, **settings))
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture
def insecure_url(server):
    return f"http://{ROOM_HOST}:{server.port}"


@pytest.fixture
def user(visit):
    return visit()
