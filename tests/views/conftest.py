"""A page in headless Chromium, which can reach the loopback address only."""

import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = (
    shutil.which("chromium")
    or shutil.which("chromium-browser")
    or shutil.which("google-chrome")
)
FLAGS = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
IN_CI = bool(os.environ.get("CI"))


@pytest.fixture
def page():
    if not CHROMIUM and not IN_CI:
        pytest.skip("Chromium is not on PATH")

    def only_local(route):
        is_local = urlsplit(route.request.url).hostname == "127.0.0.1"
        return route.continue_() if is_local else route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        tab = browser.new_page(viewport={"width": 1200, "height": 1400})
        tab.route(re.compile("^(?!file:)"), only_local)
        yield tab
        browser.close()
