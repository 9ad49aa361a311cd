"""Each page of the rendered site, in a browser with the network blocked."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from tests.support import ROOT

pytestmark = pytest.mark.site
SITE = ROOT / "_site"
CUT_OFF = """() => [...document.querySelectorAll(
    "main :is(pre, .sourceCode, table, .math.display, .cell-output-display), "
    + "main .cell-output-display div")]
  .filter(e => e.clientWidth && e.scrollWidth > e.clientWidth + 2)
  .map(e => e.innerText.slice(0, 60))"""
OVERPRINTED = """() => [...document.querySelectorAll(".katex-html > .tag")]
  .filter(tag => tag.getBoundingClientRect().left
    < tag.previousElementSibling.getBoundingClientRect().right - 1)
  .map(tag => tag.innerText)"""
UNLOADED = "[...document.images].filter(image => !image.naturalWidth).map(i => i.alt)"
TOO_WIDE = "document.documentElement.scrollWidth > innerWidth + 2"


@pytest.fixture(scope="module")
def address():
    # The site is served from a folder, as it would be on most hosts.
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/_site/"
        server.shutdown()


def stuck_controls(explorer):
    """The controls that leave the picture as it was, from their first to their last."""
    picture = explorer.locator(".picture")
    for label in explorer.locator("label").all():
        control, seen = label.locator("input, select"), set()
        for key in ("Home", "End"):
            control.press(key)
            seen.add(picture.inner_html())
        if len(seen) < 2:
            yield f"stuck: {label.inner_text()}"


def test_every_page_shows_whole_and_its_sliders_move(page, address):
    """Nothing is cut off on a laptop, or overprinted on a phone."""
    faults, formulas, explorers = [], 0, 0
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    for path in sorted(SITE.rglob("*.html")):
        page.set_viewport_size({"width": 1400, "height": 900})
        page.goto(address + path.relative_to(SITE).as_posix())
        count = page.locator("main .math").count()
        expect(
            page.locator("main .math > .katex, main .math > .katex-display")
        ).to_have_count(count)
        formulas += count
        page.add_style_tag(content=".callout-collapse { display: block !important }")
        found = page.locator(".katex-error").all_inner_texts()
        found += page.evaluate(CUT_OFF) + page.evaluate(UNLOADED)
        for explorer in page.locator(".explorer").all():
            found += stuck_controls(explorer)
            explorers += 1
        page.set_viewport_size({"width": 390, "height": 800})
        found += page.evaluate(OVERPRINTED) + ["too wide"] * page.evaluate(TOO_WIDE)
        faults += [f"{path.relative_to(SITE)}: {text!r}" for text in found]
    assert not faults, "\n".join(faults)
    assert formulas > 100 and explorers >= 3


def test_the_search_finds_a_method(page, address):
    page.goto(address + "index.html")
    page.locator("#quarto-search input").first.press_sequentially("garrote")
    expect(page.locator(".aa-Panel a[href*='higarrote']").first).to_be_visible()
