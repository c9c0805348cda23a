"""Each option takes effect or is refused, and each warning reaches the JSON."""

import json
from functools import cache

import pytest
import typer
from openpyxl import Workbook

import ejrm
from ejrm.cli.app import app
from tests.helpers import FIGURE_1

REQUIRED = {
    "check": "f.yaml",
    "solve": "f.yaml --rule=pav",
    "degree": "f.yaml",
    "satisfy": "f.yaml",
    "replay": "f.yaml run.json --rule=mes",
    "convert": "f.yaml out.json",
    "draw": "f.yaml --output=out.svg",
    "survey": "f.yaml",
    "inspect": "f.yaml",
}
WITH_VALUES = [
    (name, option.opts[0], option.multiple)
    for name, command in typer.main.get_command(app).commands.items()
    for option in command.params
    if option.param_type_name == "option" and not option.is_flag
]


@pytest.fixture(autouse=True)
def files(folder):
    ejrm.save(FIGURE_1, "f.yaml")
    (folder / "run.json").write_text("[]")
    (folder / "twice.yaml").write_text(
        "{alpha: 1, goods: [a], agents: [{goods: [a, a]}], allocation: {goods: [a]}}"
    )
    (folder / "sized.yaml").write_text(
        "{alpha: 2, goods: [é, b], sizes: {é: 2}, agents: [{goods: [é]}]}", "utf-8"
    )


def refusal(done):
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    return done.stderr


def test_no_option_takes_two_values_or_an_empty_one(command, monkeypatch):
    # Building the commands takes far longer than refusing an option.
    monkeypatch.setattr(typer.main, "get_command", cache(typer.main.get_command))
    for name, flag, repeatable in WITH_VALUES:
        start = [name, *(word for word in REQUIRED.get(name, "").split() if not word.startswith(f"{flag}="))]
        if not repeatable:
            assert f"{flag} takes one value" in refusal(command(*start, flag, 1, flag, 2))
        if flag not in ("--allocation", "--columns", "--divisible", "--ignore"):
            done = command(*start, flag, "")
            assert (done.returncode, flag in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check f.yaml --rule mes --limit 1000", "--limit needs --all"),
        ("solve f.yaml --rule mes --limit 2", "--limit needs --all"),
        ("solve f.yaml --rule pav --explain", "--explain shows the steps"),
        ("solve f.yaml --rule mes --gap 1e-5", "--gap is for"),
        ("degree f.yaml --rule utilitarian --gap 1e-5", "--gap is for"),
        ("degree f.yaml --allocation g1 --tie-break listed", "--tie-break needs --rule"),
        ("survey f.yaml --rule own,mes --gap 1e-5", "--gap is for"),
        ("survey f.yaml --rule own --complete", "--complete needs --rule"),
        ("survey f.yaml --encoding nope", "unknown encoding"),
        ("solve f.yaml --rule mes --completion approvals --completion add1", "cannot follow"),
        ("solve f.yaml --rule pav --completion add1u", "for mes only"),
        ("survey f.yaml --rule pav --completion add1u", "is for mes"),
        ("survey f.yaml --rule mes --completion add1,add1-exhaustive", "cannot follow"),
        ("solve f.yaml --rule pva --explain", "unknown rule"),
        ("survey f.yaml --jobs 2 --scheduler nope://", "does not go with --scheduler"),
        ("search --rule mes --axiom ejr-1 --jobs 2 --scheduler nope://", "does not go with --scheduler"),
        ("search --satisfy ejr-m --axiom ejr-m", "goes without"),
        ("search --satisfy ejr-m --rule mes", "goes without"),
        ("reproduce --from mine.py --jobs 2", "run in one process"),
        ("example --param t=2", "--param needs the name"),
        ("example -o out.yaml", "--output needs the name"),
        ("example thm-4.7 --param =2", "as k=v"),
        ("draw f.yaml -o out.svg --axiom ejr-1", "--axiom needs an allocation"),
        ("draw f.yaml -o out.svg --quota droop", "--quota needs an allocation"),
        ("draw f.yaml -o out.svg --quota nope", "unknown quota"),
        ("check - --allocation -", "only once"),
        ("replay - - --rule mes", "only once"),
        ("solve f.yaml --rule mes --costs", "has no costs"),
        ("solve f.yaml --rule mes --divisible ,", "names no good"),
        ("solve f.yaml --rule mes --approve all", "--approve is for"),
        ("solve f.yaml --rule mes --weights run.json", "--weights is for"),
        ("inspect f.yaml --header 0", "--header is for"),
        ("convert f.yaml out.json --voter-column 1", "--voter-column is for"),
        ("survey f.yaml --header x", "--header: expected"),
        ("edit f.yaml --yes Y", "--yes is for"),
        ("edit --param c=1", "--param needs a file"),
        ("edit new.yaml --alpha 1", "--alpha needs a file"),
        ("solve f.yaml --rule mes --maybe no", "--maybe is for"),
    ],
)
def test_an_option_without_effect_is_refused(command, arguments, message):
    assert message in refusal(command(*arguments.split()))


@pytest.mark.parametrize(
    "arguments",
    [
        "solve f.yaml --rule mes --rule mes --json --json",
        "solve f.yaml --rule mes --all --explain --limit 1" + "0" * 400,
        "solve sized.yaml --rule mes --alpha 3 --costs",
        "survey f.yaml --rule mes,pav --gap 1e-5 --axiom ejr-1 --time-limit 1e308",
        "check f.yaml --allocation= --axiom ejr-beta:2 --time-limit inf",
    ],
)
def test_what_makes_sense_is_not_refused(command, arguments):
    assert command(*arguments.split()).returncode == 0


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("--completion add1", ["add1"]),
        ("--completion add1-exhaustive", ["add1-exhaustive"]),
        ("--completion add1 --complete", ["add1", "approvals"]),
        ("--complete --completion add1", ["add1", "approvals"]),
        ("--completion add1 --completion approvals", ["add1", "approvals"]),
        ("--completion add1u --complete", ["add1", "approvals"]),
        ("--completion approvals --complete", ["approvals"]),
        ("--completion add1,phragmen --complete", ["add1", "phragmen", "approvals"]),
    ],
)
def test_completions_apply_in_order(command, folder, flags, names):
    # Nobody approves b, so only completion by approvals adds it.
    instance = ejrm.Instance(alpha=2, goods=["a", "b"], agents=[ejrm.Agent(["a"])])
    ejrm.save(instance, "c.yaml")
    solved = json.loads(command("solve", "c.yaml", "--rule", "mes", *flags.split(), "--json").stdout)
    assert solved["allocation"]["goods"] == (["a", "b"] if "approvals" in names else ["a"])
    assert ("budget" in solved) == names[0].startswith("add1")
    rows = json.loads(command("survey", "c.yaml", "--rule", "mes,pav", *flags.split(), "--json").stdout)[
        "rows"
    ]
    assert [row["completion"] for row in rows] == [
        ",".join(names),
        "approvals" if "approvals" in names else None,
    ]


def test_a_list_of_axioms_may_have_parameters(command):
    done = command("check", "f.yaml", "--rule", "mes", "--axiom", "ejr-m, ejr-beta:0.5,ejr-1", "--json")
    assert list(json.loads(done.stdout)["verdicts"]) == ["ejr-m", "ejr-beta:1/2", "ejr-1"]


def test_an_encoding_must_serve_some_file(command, folder):
    book = Workbook()
    for row in (["name", "é", "b"], ["Ann", 1, 0], ["Bob", 1, 1]):
        book.active.append(row)
    book.save("b.xlsx")
    (folder / "a.txt").write_text("é", "cp1250")
    start = ("check", "b.xlsx", "--alpha", 1, "--encoding", "cp1250")
    assert "for text files only" in refusal(command(*start, "--rule", "mes"))
    assert command(*start, "--allocation", "a.txt").returncode == 0
    (folder / "marked.yaml").write_text((folder / "f.yaml").read_text(), "utf-8-sig")
    with pytest.warns(ejrm.InputWarning, match="byte order mark"):
        ejrm.load("marked.yaml", encoding="cp1250")


@pytest.mark.parametrize(
    "options",
    [{"weights": ""}, {"weights": 3}, {"costs": "no"}, {"encoding": ""}, {"format": 3}, {"divisible": " "}],
)
def test_load_refuses(options):
    with pytest.raises(ejrm.InputError, match=next(iter(options))):
        ejrm.load("sized.yaml", **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"satisfy": "ejr-1", "axiom": "ejr-m"}, "goes without"),
        ({"rule": "mes", "jobs": 2, "scheduler": "nope://"}, "does not go with"),
        ({"rule": "mes", "sized": "no"}, "True or False"),
        ({"rule": "mes", "seed": 10**5000}, "seed"),
        ({"axiom": lambda instance, allocation: True, "quota": "droop"}, "predicate"),
    ],
)
def test_search_refuses(options, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search(cases=1, **options)


@pytest.mark.parametrize("name", REQUIRED)
def test_json_has_the_warnings(command, name):
    arguments = [name, *REQUIRED[name].split()[1:], "--json"]
    arguments += ["--rule", "mes"] if name in ("check", "degree") else []
    assert json.loads(command(*arguments[:1], "f.yaml", *arguments[1:]).stdout)["warnings"] == []
    for limit in ([], ["--time-limit", 0] * (name != "survey")):
        (warning,) = json.loads(command(name, "twice.yaml", *arguments[1:], *limit).stdout)["warnings"]
        assert "more than once" in warning


@pytest.mark.parametrize(
    "arguments",
    [
        "check sized.yaml --allocation a.yaml",
        "degree sized.yaml --allocation a.yaml",
        "replay sized.yaml r.yaml --rule mes",
    ],
)
def test_json_has_the_warnings_of_a_second_file(command, folder, arguments):
    (folder / "a.yaml").write_text("goods: [é]", "cp1252")
    (folder / "r.yaml").write_text("- item: {goods: [é]}", "cp1252")
    (warning,) = json.loads(command(*arguments.split(), "--json").stdout)["warnings"]
    assert "not UTF-8" in warning


def test_a_survey_says_which_files_have_no_costs(command):
    rows = json.loads(command("survey", "f.yaml", "sized.yaml", "--rule", "mes", "--costs", "--json").stdout)[
        "rows"
    ]
    assert [(row["error"], len(row["warnings"])) for row in rows] == [(None, 1), (None, 0)]
