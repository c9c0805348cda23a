import pytest

import ejrm
from proofs.page import report_page
from tests.formats.test_costs import TOWN
from tests.helpers import AWKWARD, CHROMIUM, OFFLINE
from tests.proofs.made_up import paper_run

pytestmark = pytest.mark.browser
playwright = pytest.importorskip("playwright.sync_api")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_pages_are_self_contained_and_fit_desktop_and_phone(command, folder):
    ejrm.save(AWKWARD, "a.yaml")
    command("check", "a.yaml", "--html", "check.html")
    (folder / "paper.html").write_text(report_page(paper_run()), "utf-8")
    (folder / "town.pb").write_text(TOWN.replace("Van", "<script>" + "long" * 60))
    command("check", "town.pb", "--html", "town.html")
    expected = {
        "town.html": [
            "<script>long",
            "in a violation",
            "1 of 3 voters (33.3%) got nothing",
            "up to 1,000 EUR",
        ],
        "check.html": ["<script>", "a_b & 50%", "[bold]", "The marked group violates EJR-M."],
        "paper.html": ["Table 1, recomputed", "measured on a construction", "Dependencies", "erratum-3"],
    }
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        for name, phrases in expected.items():
            for width in (1280, 375):
                page, requests = browser.new_page(viewport={"width": width, "height": 800}), []
                page.on("request", lambda request, requests=requests: requests.append(request.url))
                page.goto((folder / name).as_uri())
                assert requests == [(folder / name).as_uri()]
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                assert page.locator("script").count() == 0
                assert all(phrase in page.inner_text("body") for phrase in phrases)
                targets = page.eval_on_selector_all("a", "links => links.map(a => a.getAttribute('href'))")
                ids = page.eval_on_selector_all("[id]", "nodes => nodes.map(node => node.id)")
                assert all(ids.count(target[1:]) == 1 for target in targets)
