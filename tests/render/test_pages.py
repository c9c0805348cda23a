import re

import pytest

import ejrm
from counterexamples import figure_1
from ejrm.render.charts import degree_plot
from ejrm.render.dependencies import COLOURS
from ejrm.render.scene import DARK
from ejrm.render.svg import to_svg
from proofs.page import report_page
from proofs.results import Run
from tests.formats.test_costs import TOWN
from tests.helpers import AWKWARD, CHROMIUM, OFFLINE
from tests.proofs.made_up import paper_run
from tests.render.contrast import not_light_on_dark


def test_every_colour_of_a_drawing_has_a_dark_one():
    drawings = to_svg(degree_plot({})) + ejrm.draw(figure_1().instance)
    used = {*re.findall(r'="#(\w{6})"', drawings), *(colour for pair in COLOURS.values() for colour in pair)}
    assert used <= set(DARK)
    assert "prefers-color-scheme" not in drawings


@pytest.mark.parametrize(
    ("name", "text"),
    [("town.pb", TOWN), ("a.yaml", "alpha: 1\ngoods: [a]\nagents: [{goods: [a]}]\n")],
    ids=["city", "instance"],
)
def test_a_page_names_its_file_without_the_folder(command, folder, name, text):
    (folder / "private").mkdir()
    (folder / "private" / name).write_text(text, "utf-8")
    command("check", folder / "private" / name, "--rule", "mes", "--html", "page.html")
    page = (folder / "page.html").read_text("utf-8")
    assert f"ejrm check: {name}<" in page
    assert "private" not in page


def test_a_page_of_claims_names_its_file_without_the_folder():
    run = Run(**vars(paper_run()) | {"source": "private/mine.py"})
    assert "<h1>The claims in mine.py</h1>" in report_page(run)


@pytest.mark.browser
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_pages_and_their_drawings_are_readable_in_the_dark_scheme(command, folder):
    playwright = pytest.importorskip("playwright.sync_api")
    ejrm.save(AWKWARD, "a.yaml")
    (folder / "town.pb").write_text(TOWN, "utf-8")
    command("check", "a.yaml", "--html", "check.html")
    command("check", "town.pb", "--html", "town.html")
    (folder / "paper.html").write_text(report_page(paper_run()), "utf-8")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page()
        for name in ("check.html", "town.html", "paper.html"):
            page.goto((folder / name).as_uri())
            page.emulate_media(color_scheme="dark", media="screen")
            assert not_light_on_dark(page) == []
            page.emulate_media(media="print")
            assert not_light_on_dark(page)
