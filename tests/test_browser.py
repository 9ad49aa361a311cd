"""The explorers and the site in headless Chromium, on the loopback address only."""

import os
import shutil
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT

CHROMIUM = (
    shutil.which("chromium")
    or shutil.which("chromium-browser")
    or shutil.which("google-chrome")
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
IN_CI = bool(os.environ.get("CI"))

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not IN_CI, reason="Chromium is not on PATH"
)


@pytest.fixture
def page():
    def only_local(route):
        address = urlsplit(route.request.url)
        return (
            route.continue_()
            if address.scheme == "file" or address.hostname == "127.0.0.1"
            else route.abort()
        )

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        tab = browser.new_page(viewport={"width": 1200, "height": 1400})
        tab.route("**/*", only_local)
        yield tab
        browser.close()


@pytest.fixture
def served_explorers(tmp_path):
    cells = [
        "import hieranalysis as ha",
        "ha.explore(ha.higarrote(ha.load_dataset('blood_glucose')))",
        "ha.explore(ha.lars(ha.load_dataset('fractional_2_9_5'), step=1))",
    ]
    nbformat.write(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))),
        tmp_path / "explore.ipynb",
    )
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "voila",
        "explore.ipynb",
        "--no-browser",
        "--Voila.ip=127.0.0.1",
        f"--port={port}",
    ]
    with (
        (tmp_path / "voila.log").open("w") as log,
        subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log) as server,
    ):
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                assert server.poll() is None, (tmp_path / "voila.log").read_text()
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()


def test_sliders_change_the_model(page, served_explorers):
    expect.set_options(timeout=60_000)
    assert page.goto(served_explorers, timeout=90_000).ok
    garrote, lars = (page.locator(".hieranalysis").nth(i) for i in range(2))
    expect(garrote).to_contain_text("B^2:H^2")
    expect(lars).to_contain_text("Model: 2 terms")
    picture = page.locator("img.widget-image").first
    before = picture.get_attribute("src")

    handle = page.locator(".noUi-handle").first
    handle.hover()
    page.mouse.down()
    page.mouse.move(0, handle.bounding_box()["y"], steps=5)
    page.mouse.up()
    expect(garrote).not_to_contain_text("B^2:H^2")
    expect(garrote).to_contain_text("B:H^2")
    expect(picture).not_to_have_attribute("src", before)

    readout = page.locator(".widget-readout").nth(1)
    readout.fill("4")
    readout.press("Enter")
    expect(lars).to_contain_text("Entered at this step: D:E")
    page.get_by_role("button", name="strong").nth(1).click()
    expect(lars).to_contain_text("Entered at this step: G:J")


needs_site = pytest.mark.skipif(
    not (ROOT / "_site" / "site_libs" / "katex").is_dir(),
    reason="run `make docs` first, with npm on PATH",
)


@needs_site
def test_every_formula_on_the_site_renders(page):
    formulas = 0
    for path in sorted((ROOT / "_site").rglob("*.html")):
        if count := path.read_text(encoding="utf-8").count('class="math '):
            page.goto(path.as_uri())
            expect(page.locator(".math .katex")).to_have_count(count)
            assert not page.locator(".katex-error").count(), path
            formulas += count
    assert formulas > 100


CUT_OFF = """() => [...document.querySelectorAll(
    "main :is(pre, .sourceCode, table, .math.display, .cell-output-display), "
    + "main .cell-output-display div")]
  .filter(e => e.clientWidth && e.scrollWidth > e.clientWidth + 2)
  .map(e => e.innerText.slice(0, 60))"""
OVERPRINTED = """() => [...document.querySelectorAll(".katex-html > .tag")]
  .filter(tag => tag.getBoundingClientRect().left
    < tag.previousElementSibling.getBoundingClientRect().right - 1)
  .map(tag => tag.innerText)"""


@needs_site
def test_nothing_is_cut_off_on_a_laptop_or_overprinted_on_a_phone(page):
    faults = {}
    for path in sorted((ROOT / "_site").rglob("*.html")):
        page.set_viewport_size({"width": 1300, "height": 900})
        page.goto(path.as_uri())
        page.evaluate(
            "document.querySelectorAll('details').forEach(d => d.open = true)"
        )
        found = page.evaluate(CUT_OFF)
        page.set_viewport_size({"width": 390, "height": 800})
        if found := found + page.evaluate(OVERPRINTED):
            faults[path.name] = found
    assert not faults
