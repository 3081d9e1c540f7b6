"""Real servers on free loopback ports, and a real browser."""

import os
import shutil
import threading
import time

import httpx
import pytest

from runcard.ingest.options import ReadOptions
from runcard.web.folder import Folder
from runcard.web.review import Review
from runcard.web.server import HOST, Server, listen
from runcard.web.worker import Worker

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


class Site:
    """A running server, and a client of it."""

    def __init__(self, folder, workers):
        self.folder, self._workers = folder, workers
        self._start(0)
        self.http = httpx.Client(base_url=self.url, trust_env=False, timeout=60)

    def _start(self, port):
        self.review = Review(Folder(self.folder), ReadOptions(), *self._workers)
        listener = listen(port)
        self.port = listener.getsockname()[1]
        self.url = f"http://{HOST}:{self.port}"
        self._server = Server(self.review)
        self._thread = threading.Thread(target=self._server.run, args=([listener],))
        self._thread.start()
        while not self._server.started and self._thread.is_alive():
            time.sleep(0.01)

    def stop(self):
        self._server.should_exit = True
        self._thread.join()

    def restart(self):
        self.stop()
        self._start(self.port)

    def get(self, path, **parameters):
        return self.http.get(f"/api/{path}", params=parameters)

    def post(self, path, version=None, **fields):
        return self.http.post(f"/api/{path}", json=fields, headers={"If-Match": version} if version else {})

    def add(self, data, name="larkfield.pdf", headers=None, **parameters):
        return self.http.post("/api/documents", params={"name": name, **parameters}, content=data, headers=headers)

    @property
    def profile(self):
        return self.folder / "profile.toml"


@pytest.fixture(scope="session")
def workers():
    """Shared, because starting them takes longer than most tests."""
    pair = Worker(), Worker()
    yield pair
    for worker in pair:
        worker.close()


@pytest.fixture
def site(tmp_path, workers):
    running = Site(tmp_path / "review", workers)
    yield running
    running.http.close()
    running.stop()


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not program:
        give_up = pytest.fail if os.environ.get("RUNCARD_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH.")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def open_tab(browser, site):
    """Opens the page on a laptop's screen. A script error or a request to another server fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    faults = []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda sent: site.url in sent.url or faults.append(sent.url))

    def opened():
        page = context.new_page()
        page.goto(site.url)
        return page

    yield opened
    context.close()
    assert faults == []
