"""The manual's examples run, and its reference pages are complete."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer
import yaml

import counterexamples
import ejrm
import proofs
from ejrm.cli.app import app
from ejrm.model import limits
from proofs.paper import ERRATA
from tests.locations import DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.M | re.S)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text_of(name):
    return next((ROOT / "docs").rglob(name)).read_text("utf-8")


def fetched_public_files(block, folder):
    """An example on a real election runs only where the public data is."""
    names = set(re.findall(r"Poland_\w+\.pb", block))
    for name in names if DATA.is_dir() else ():
        shutil.copy(DATA / "pabulib" / name, folder)
    return DATA.is_dir() or not names


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment, code = {**os.environ, "PATH": path, "PYTHONPATH": str(ROOT), "COLUMNS": "100"}, 0
    for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
        line, _, expected = entry.partition("\n")
        shell = ["bash", "-c", f"exec 2>&1; (exit {code}); {line}"]
        done = subprocess.run(shell, env=environment, capture_output=True, text=True, check=False)
        code = done.returncode
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), f"$ {line}\n{done.stdout}"


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples need bash")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_examples(folder, page):
    names = {}
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (folder / title).write_text(body, "utf-8")
        elif language == "console":
            if fetched_public_files(body, folder):
                run_console(body)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed
            names = example.globs
        else:
            # Only commands that set up an environment are left unrun.
            assert language == "sh"
            targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
            assert set(re.findall(r"^make ([\w-]+)", body, re.M)) <= set(targets)
    for picture in re.findall(r"!\[.*?\]\((.+?\.svg)\)", page.read_text("utf-8")):
        assert (page.parent / picture).read_bytes() == (folder / Path(picture).name).read_bytes()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    for file, anchor in links:
        target = (page.parent / (file or page.name)).read_text("utf-8", errors="replace")
        headings = [heading.lower().replace(" ", "-") for heading in re.findall(r"^#+ (.*)", target, re.M)]
        assert not anchor or anchor in headings, (file, anchor)


def test_every_option_is_documented():
    commands = typer.main.get_command(app).commands.values()
    options = {
        name for c in commands for parameter in c.params for name in parameter.opts if name[:2] == "--"
    }
    assert options == set(re.findall(r"`(--[a-z-]+)", text_of("command.md")))


def test_every_public_name_is_documented():
    pages = text_of("api.md") + text_of("conjecture.md")
    assert {*ejrm.__all__, *counterexamples.__all__, *proofs.__all__} <= set(re.findall(r"`(\w+)", pages))


def test_every_claim_is_listed_with_its_evidence():
    listed = dict(re.findall(r"^\| `(.+?)` \|.*\| (.*) \|$", text_of("paper.md"), re.M))
    assert listed == {
        claim.id: ", ".join(["cited"] * bool(claim.source) + sorted({piece.kind for piece in claim.evidence}))
        for claim in proofs.paper_claims()
    }
    assert len(re.findall(r"^## Erratum", text_of("errata.md"), re.M)) == len(ERRATA)


def test_the_citation_is_for_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == ejrm.__version__


def test_the_stated_limits_are_the_real_ones():
    stated = re.findall(r"\| ([\d,]+)( MiB)? \|$", text_of("limits.md"), re.M)
    real = [value for name, value in vars(limits).items() if name.isupper()]
    assert [int(number.replace(",", "")) * (2**20 if unit else 1) for number, unit in stated] == real


@pytest.mark.parametrize(
    "index", [page for page in PAGES if page.name == "index.md"], ids=lambda page: page.parent.name
)
def test_every_page_is_linked_from_its_index(index):
    folder = index.parent
    pages = {*folder.glob("*.md"), *folder.glob("*.rst")} - {index}
    pages |= {page.parent / "index.md" for page in folder.glob("*/*.md")}
    listed = re.findall(r"^- \[.+?\]\((.+?)\)", index.read_text("utf-8"), re.M)
    assert pages <= {folder / name for name in listed}


def test_every_dependency_has_its_licence_stated():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    stated = (ROOT / "README.md").read_text("utf-8").partition("## Licences")[2]
    assert {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]} <= set(
        re.findall(r"[\w-]+", stated)
    )
