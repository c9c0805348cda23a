import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import ejrm
from ejrm import Bundle
from tests.generators import random_instance
from tests.helpers import AWKWARD, FIGURE_1, NAMES, WHOLE_CAKE

SHOWN = [*NAMES[:4], "\\x1b[31m", NAMES[5]]
LARGE = random_instance(1, agents=3000, goods=80, density=0.2, alpha=20, cells=300, intervals=2)


def labels(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_picture_marks_allocation_and_group():
    allocation = Bundle(cake=WHOLE_CAKE)
    texts = labels(ejrm.draw(FIGURE_1, allocation, ejrm.check(FIGURE_1, allocation)))
    assert {"ann", "g1", "size 9/10", "t = 1", "The marked group violates EJR-M."} <= set(texts)


def test_a_report_stands_for_its_first_violation():
    report = ejrm.check_rule(FIGURE_1, "mes", ["ejr-1", "ejr-m"])
    assert ejrm.draw(FIGURE_1, verdict=report) == ejrm.draw(
        FIGURE_1, report.allocation, report.verdicts["ejr-m"]
    )


def test_jupyter_shows_the_picture():
    assert FIGURE_1._repr_svg_() == ejrm.draw(FIGURE_1)


def test_a_large_instance_is_summarised():
    svg = ejrm.draw(LARGE, Bundle(), ejrm.check(LARGE, Bundle()))
    assert "all 3,000 agents" in labels(svg)
    assert int(ElementTree.fromstring(svg).get("height")) < 600
    assert len(svg) < 100_000


def test_names_are_text_in_svg():
    assert set(SHOWN) <= set(labels(ejrm.draw(AWKWARD)))


@pytest.mark.parametrize("arguments", ["check", "degree --t 1", "solve --rule greedy-ejr-m --explain"])
def test_names_are_text_on_the_terminal(command, arguments):
    ejrm.save(AWKWARD, "a.yaml")
    output = command(*arguments.split(), "a.yaml").stdout
    assert all(name in " ".join(output.split()) for name in SHOWN[:3])
    assert "\x1b" not in output


def test_names_are_text_in_html(command, folder):
    ejrm.save(AWKWARD, "a&b.yaml")
    command("check", "a&b.yaml", "--html", "a.html")
    page = (folder / "a.html").read_text("utf-8")
    assert all(text in page for text in ("&lt;script&gt;", "a_b &amp; 50%", "a&amp;b.yaml"))
    assert "<script" not in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("instance", [AWKWARD, LARGE], ids=["awkward", "large"])
def test_tikz_compiles(command, folder, instance):
    ejrm.save(instance, "a.json")
    assert command("draw", "a.json", "--allocation", "", "-o", "a.tex").returncode == 0
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(latex, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-1000:]


def test_names_are_text_in_latex():
    text = ejrm.draw(AWKWARD, format="tex")
    assert all(
        part in text for part in (r"a\_b \& 50\%", r"\textless{}script", r"\textbackslash{}input\{x\}")
    )
