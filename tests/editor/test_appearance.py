import threading

import pytest
from sympy import Rational

from counterexamples import thm_4_6
from ejrm.editor.degree_view import ticks
from ejrm.editor.draft import Draft, write_draft
from ejrm.editor.server import listening
from tests.helpers import CHROMIUM, OFFLINE
from tests.render.contrast import not_light_on_dark

_HIDDEN_VERDICTS = """() => [...document.querySelectorAll("[data-axiom]")].filter((chip) => {
  const { x, y, width, height } = chip.getBoundingClientRect();
  return [y + 2, y + height - 2].some((level) => !chip.contains(document.elementFromPoint(x + width / 2, level)));
}).map((chip) => chip.dataset.axiom)"""


@pytest.mark.parametrize(
    ("end", "labels"),
    [("2", "0 1/2 1 3/2 2"), ("6", "0 1 2 3 4 5 6"), ("61/10", "0 2 4 6"), ("1/40", "0 1/100 1/50")],
)
def test_ticks_are_round_and_lie_at_their_values(end, labels):
    assert ticks(Rational(end)) == [
        {"text": text, "place": float(Rational(text) / Rational(end))} for text in labels.split()
    ]


@pytest.mark.parametrize("power", [-400, -9, -1, 0, 3, 4, 9, 400])
def test_ticks_are_few_and_distinct_at_every_scale(power):
    for digits in (10, 15, 21, 31, 61, 99):
        labels = [tick["text"] for tick in ticks(digits * Rational(10) ** (power - 1))]
        assert 2 <= len(set(labels)) == len(labels) <= 7


@pytest.fixture(scope="module")
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver, listening(None, seconds=30, own=()) as (server, address):
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        page = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page(color_scheme="dark")
        page.goto(address)
        page.wait_for_selector("#add-good")
        page.fill("#yaml", write_draft(Draft.of(thm_4_6(2, "1/20").instance)))
        page.wait_for_selector(".row.agent >> nth=15")
        page.wait_for_selector(".chip.violated")
        page.wait_for_selector("#degree svg")
        yield page
        server.shutdown()


@pytest.mark.browser
@pytest.mark.parametrize(
    "size", [(1366, 768), (2560, 1440), (1024, 768), (768, 1024), (375, 667), (740, 360)], ids=str
)
def test_verdicts_stay_in_view_wherever_the_page_is_scrolled(page, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    for part in (0, 0.3, 0.7, 1):
        page.evaluate(f"scrollTo(0, {part} * document.body.scrollHeight)")
        page.evaluate(f"document.getElementById('verdicts').scrollTo(0, {part} * 1000)")
        assert page.evaluate(_HIDDEN_VERDICTS) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= size[0]


@pytest.mark.browser
def test_the_plot_labels_its_ticks(page):
    assert page.locator("#degree svg text").all_text_contents()[:5] == ["0", "1/2", "1", "3/2", "2"]


@pytest.mark.browser
def test_the_dark_scheme_is_readable(page):
    # The primary button alone is dark on light, and there is none without a file.
    assert not_light_on_dark(page) == []
