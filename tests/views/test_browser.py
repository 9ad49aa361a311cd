"""The explorers and the site in headless Chromium, on the loopback address only."""

import os
import re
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
    "--disable-gpu",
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
        is_local = urlsplit(route.request.url).hostname == "127.0.0.1"
        return route.continue_() if is_local else route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        tab = browser.new_page(viewport={"width": 1200, "height": 1400})
        tab.route(re.compile("^(?!file:)"), only_local)
        yield tab
        browser.close()


# A Box-Behnken design with each of two metals. The true yield is 80.5 + 5a + 3d.
PROFILER = """
import itertools, numpy as np, pandas as pd
edges = [x for x in itertools.product([-1, 0, 1], repeat=3) if x.count(0) in (1, 3)]
a, b, c, d = np.array([(*x, metal) for x in edges for metal in (-1, 1)]).T
noise = np.random.default_rng(0).normal(0, 0.01, (2, 26))
runs = pd.DataFrame({"Temp": 170 + 10 * a, "Time": 30 + 5 * b, "Dose": 10.0 ** (1 + c)})
runs["Metal"] = np.where(d > 0, "Pd", "Ni")
runs["Yield"] = 80.5 + 5 * a + 3 * d + noise[0]
runs["Cost"] = 20.5 + 4 * c - 2 * b**2 + noise[1]
ha.explore(ha.analyze_each(runs, ["Yield", "Cost"], logarithmic=["Dose"]))
"""


@pytest.fixture
def served_explorers(tmp_path):
    cells = [
        "import hieranalysis as ha",
        "ha.explore(ha.higarrote(ha.load_dataset('blood_glucose')))",
        "ha.explore(ha.lars(ha.load_dataset('fractional_2_9_5'), step=1))",
        PROFILER,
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

    move_the_profiler(page)


def move_the_profiler(page):
    caption = page.locator(".hieranalysis").nth(2)
    yields, costs = (caption.locator("tr").nth(i).locator("td").nth(1) for i in (1, 2))
    picture = page.locator("img.widget-image").nth(2)
    expect(yields).to_contain_text("77.")
    before = picture.get_attribute("src")

    handle = page.locator(".noUi-handle").nth(2)
    handle.hover()
    page.mouse.down()
    page.mouse.move(1199, handle.bounding_box()["y"], steps=5)
    page.mouse.up()
    expect(yields).to_contain_text("82.")
    expect(picture).not_to_have_attribute("src", before)
    page.locator(".widget-dropdown select").select_option(label="Pd")
    expect(yields).to_contain_text("88.")
    expect(caption).not_to_contain_text("Extrapolation")

    for place, value in [(3, "35"), (4, "100")]:
        readout = page.locator(".widget-readout").nth(place)
        readout.fill(value)
        readout.press("Enter")
    expect(costs).to_contain_text("22.")
    expect(caption).to_contain_text("no run of Yield, Cost lies near")


needs_site = pytest.mark.skipif(
    not (ROOT / "_site" / "site_libs" / "katex").is_dir(),
    reason="run `make docs` first, with npm on PATH",
)


SAMPLED = 6  # all the pages take minutes, so `make test` loads one in six
# Prose and printed output wrap, and the linter keeps Python to a width that fits.
MAY_BE_WIDE = re.compile(r'class="math |<table|<pre class="sourceCode (?!python)')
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
def test_pages_show_whole_with_their_formulas(page):
    """Nothing is cut off on a laptop, or overprinted on a phone. Loading is the slow
    part, so each page is loaded once."""
    faults, formulas = [], 0
    pages = sorted((ROOT / "_site").rglob("*.html"))
    for path in pages if os.environ.get("ALL_PAGES") else pages[::SAMPLED]:
        html = path.read_text(encoding="utf-8")
        if not MAY_BE_WIDE.search(html):
            continue
        page.set_viewport_size({"width": 1300, "height": 900})
        page.goto(path.as_uri())
        if count := html.count('class="math '):
            expect(page.locator(".math .katex")).to_have_count(count)
            assert not page.locator(".katex-error").count(), path
            formulas += count
        page.evaluate(
            "document.querySelectorAll('details').forEach(d => d.open = true)"
        )
        found = page.evaluate(CUT_OFF)
        if r"\tag{" in html:
            page.set_viewport_size({"width": 390, "height": 800})
            found += page.evaluate(OVERPRINTED)
        faults += [f"{path.name}: {text!r}" for text in found]
    assert not faults, "\n".join(faults)
    assert formulas > 20
