import json
import shutil
import subprocess
from pathlib import Path

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.render import latex
from tests.helpers import AWKWARD, FIGURE_1, NAMES

ODD = ["*star", "[1cm]", "猫", "Ж" * 300, "W" * 900, "a,  b", "''--?`", *NAMES]
GOODS = [*ODD, *(f"good {number}" for number in range(900))]
LONG = Instance(
    alpha=f"{10**400 + 1}/{10**400}",
    goods=GOODS,
    agents=[Agent(GOODS, count=10**300), *(Agent([name], name=name) for name in GOODS[:150])],
    allocation=Bundle(["*star"]),
)


def text_of(path="out.tex"):
    return Path(path).read_text("ascii")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(
    "words",
    [
        "convert [a]_&.json out.tex",
        "convert long.json out.tex",
        "survey [a]_&.json *lost#.json --axiom all -o out.tex",
        "degree [a]_&.json -o out.tex",
        "degree long.json --t 1/2 -o out.tex",
    ],
)
def test_tables_compile_and_stay_on_the_page(command, words):
    ejrm.save(AWKWARD, "[a]_&.json")
    ejrm.save(LONG, "long.json")
    command(*words.split())
    run = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "out.tex"]
    done = subprocess.run(run, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-1000:]
    log = Path("out.log").read_text("latin-1")
    assert "Overfull" not in log
    assert "Missing character" not in log


def test_ballots_keep_all_that_the_instance_has(command):
    agents = [Agent(["a, b"], [(0, "1/3")], name="*x", count=10**30), Agent([], name="[y]")]
    sized = {"sizes": {"c": "3/2"}, "allocation": Bundle(["c"])}
    ejrm.save(Instance(alpha="7/3", goods=["a, b", "c"], cake=1, agents=agents, **sized), "a.json")
    text = command("convert", "a.json", "-", "--to", "tex").stdout.replace(r"\texttt", "")
    assert rf'{{}}*x & {10**30} & \{{{{"}}a, b{{"}}, [0, 1/3]\}} \\' in text
    assert r"{}[y] & 1 & \{\} \\" in text
    assert all(part in text for part in ("alpha = 7/3", "c (3/2)", "Cake: [0, 1]", r"Allocation: \{c\}"))


def test_no_alpha_is_invented(command):
    Path("a.csv").write_text("name,count,park,pool\nann,1,1,0\n")
    assert command("convert", "a.csv", "out.tex").returncode == 0
    assert "n = 1." in text_of()
    assert "alpha" not in text_of()


def test_a_degree_table_has_every_step(command):
    agents = [Agent(cake=[(0, f"{end}/31")]) for end in range(1, 32)]
    instance = Instance(alpha=1, cake=1, agents=agents, allocation=Bundle(cake=[(0, 1)]))
    ejrm.save(instance, "a.json")
    document = json.loads(command("degree", "a.json", "-o", "out.tex", "--json").stdout)
    assert document["written"] == "out.tex"
    assert len(document["steps"]) > 10
    assert all(f", {step['t']}] & {step['average']} &" in text_of() for step in document["steps"])


def test_a_survey_keeps_its_errors_and_its_quota(command):
    ejrm.save(Instance(alpha=1, goods=1, agents=[Agent(["g1"])], allocation=Bundle()), "a.json")
    command("survey", "a.json", "lost.json", "--axiom", "jr", "--quota", "droop", "-o", "out.tex")
    assert r"a.json & own & violated & 1 & 1 & 1 & 0 & 1 \\" in text_of()
    assert "error: lost.json (own): cannot be read" in text_of()
    assert "Droop" in text_of()


@pytest.mark.parametrize("words", ["convert 猫.json", "survey 猫.json -o", "degree 猫.json -o"])
def test_a_missing_glyph_gets_a_warning(command, words):
    ejrm.save(AWKWARD, "猫.json")
    warnings = json.loads(command(*words.split(), "out.tex", "--json").stdout)["warnings"]
    assert sum("[U+732B]" in warning for warning in warnings) == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("convert a.json out.tex", "out.tex: a LaTeX table has at most 1 rows"),
        ("survey a.json b.json -o out.tex", "out.tex: a LaTeX table has at most 1 rows"),
        ("degree a.json --rule mes -o out.csv", "as a .tex file"),
        ("convert family.yaml out.tex", "--param c=VALUE"),
        ("example figure-1 -o out.tex", "only ejrm convert"),
        ("inspect in.tex", "in.tex: LaTeX is written, but not read"),
        ("inspect a.json --format tex", "not read"),
    ],
)
def test_refusals(command, monkeypatch, words, cause):
    ejrm.save(FIGURE_1, "a.json")
    Path("family.yaml").write_text(
        "{version: 3, parameters: [c], given: [1 < c], alpha: 1, cake: c, agents: [{cake: [[0, 1]]}]}"
    )
    command("convert", "a.json", "in.tex")
    monkeypatch.setattr(latex, "MOST_ROWS", 1)
    done = command(*words.split())
    assert done.returncode == 2
    assert cause in done.stderr
    assert not list(Path().glob("out.*"))


@pytest.mark.parametrize(("head", "cause"), [(["a"], "characters"), (["W" * 10] * 200, "too wide")])
def test_a_table_beyond_tex_is_refused(head, cause):
    rows = [["x" * 2_000_001]] if len(head) == 1 else []
    with pytest.raises(ejrm.InputError, match=cause):
        latex.table_document(head, rows, [], [], "")
