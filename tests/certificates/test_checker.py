"""The checker as a program: what it prints, what it refuses to read, and its limits."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ejrm.certificates import checker
from ejrm.certificates.checker import InvalidError, LimitError, verify
from tests.certificates.truth import SAMPLE, accepts, changed, is_true, places
from tests.helpers import FIGURE_1, NAMES

VERSION_1 = json.loads(SAMPLE.read_text("utf-8"))
CAKE = {"goods": [], "cake": [["0", "9/10"]]}


def figure_1(allocation, verdicts, evidence, **claims):
    given = {"allocation": allocation, "verdicts": verdicts, "evidence": evidence}
    return {"version": 1, "instance": FIGURE_1.to_dict(), **given, **claims}


def test_a_witness_a_tree_and_a_run():
    evidence = {"ejr-m": {"group": [0], "t": "1", "bundle": {"0": "1"}}, "ejr-1": [0, None, 1, None, None]}
    run = {"rule": "mes", "steps": [[2, "9/10"]]}
    lines = verify(figure_1(CAKE, {"ejr-m": "violated", "ejr-1": "holds"}, evidence, run=run))
    assert lines[2:] == [
        "The allocation violates EJR-M (Definition 3.3).",
        "The allocation satisfies EJR-1 (Definition 3.1).",
        "The allocation is an outcome of Generalized MES, under some tie-breaking."
        " Cake is compared by its length in each cell.",
    ]


def test_counting_does_not_close_a_case_with_a_violation():
    with pytest.raises(InvalidError, match="counting does not rule out"):
        verify(figure_1(CAKE, {"ejr-m": "holds"}, {"ejr-m": [0, None, 1, None, None]}))


def test_the_sample_of_version_1_is_valid_and_true():
    assert verify(VERSION_1) == [
        "The instance has 6 agents, 2 goods with sizes, cake of length 9/10, and alpha = 2.",
        'The allocation is {"goods": ["a"], "cake": [["0", "9/10"]]}, and fits alpha.',
        "The allocation satisfies EJR-M (Definition 3.3).",
        "The allocation satisfies PJR-M.",
        "The allocation satisfies EJR+.",
        "The allocation violates cake EJR.",
        "The allocation satisfies the core.",
        "The allocation satisfies FJR.",
        "The allocation satisfies Pareto optimality.",
        "The allocation satisfies priceability.",
        "For t = 1, the lowest average satisfaction of a t-cohesive group (Definition 4.1) is 9/10.",
        "The allocation contains an outcome of Generalized MES with the budget 1/3 for each agent, under some "
        "tie-breaking. Cake is compared by its length in each cell. The completion is not covered.",
        "No allocation satisfies cake EJR and EJR+ and FJR.",
    ]
    assert is_true(VERSION_1)


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text("utf-8"), feature_version=(3, 10))))
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not {node.id for node in nodes if isinstance(node, ast.Name)} & {
        "__import__",
        "eval",
        "exec",
        "float",
    }


def sample_with(*path_and_value):
    return json.dumps(changed(VERSION_1, path_and_value[:-1], path_and_value[-1])).encode()


FILES = {
    "sample": (SAMPLE.read_bytes(), 0),
    "UTF-16": (json.dumps(VERSION_1).encode("utf-16"), 0),
    "false verdict": (sample_with("verdicts", "core", "violated"), 1),
    "float": (sample_with("instance", "alpha", 2.0), 1),
    "not a number": (sample_with("instance", "alpha", float("nan")), 1),
    "exponent": (sample_with("instance", "alpha", "1e999999999"), 1),
    "zero denominator": (sample_with("instance", "alpha", "1/00"), 1),
    "other digits": (sample_with("instance", "alpha", "\u0662"), 1),
    "long text": (sample_with("instance", "alpha", "9" * 5000), 1),
    "long integer": (b'{"version": ' + b"9" * 10**5 + b"}", 1),
    "control characters": (sample_with("\x1b[2J\nValid.\ud800", 1), 1),
    "later version": (sample_with("version", 2), 2),
    "true as version": (sample_with("version", True), 2),
    "repeated key": (b'{"version": 1,' + SAMPLE.read_bytes()[1:], 2),
    "cut short": (SAMPLE.read_bytes()[:-9], 2),
    "deep": (b"[" * 10**6, 2),
    "empty": (b"", 2),
    "binary": (bytes(range(255, 0, -1)), 2),
    "instance": (json.dumps(FIGURE_1.to_dict()).encode(), 2),
}
PYTHONS = [sys.executable, *sorted(Path.home().glob(".pyenv/versions/3.1[0-9].*/bin/python"))]


def is_one_plain_line(text):
    return text.endswith(".\n") and text.isascii() and text[:-1].isprintable()


@pytest.mark.parametrize("name", FILES)
def test_a_file_gets_its_exit_code(tmp_path, capsys, name):
    content, code = FILES[name]
    (path := tmp_path / "a.json").write_bytes(content)
    assert checker.main([str(path)]) == code
    assert is_one_plain_line("".join(capsys.readouterr())) == (code != 0)


@pytest.mark.parametrize("python", PYTHONS, ids=lambda python: Path(python).parts[-3])
@pytest.mark.parametrize("name", ["sample", "control characters", "long integer", "deep"])
def test_it_runs_alone(tmp_path, python, name):
    content, code = FILES[name]
    (tmp_path / "a.json").write_bytes(content)
    (tmp_path / "alone.py").write_bytes(Path(checker.__file__).read_bytes())
    command = [python, "-I", "-S", "alone.py", "a.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == code
    assert is_one_plain_line(done.stdout + done.stderr) == (code != 0)


@pytest.mark.parametrize("arguments", [[], ["a", "b"], ["."], ["absent\n\x1b"], ["a\0"]])
def test_without_a_readable_file(folder, capsys, arguments):
    assert checker.main(arguments) == 2
    assert is_one_plain_line(capsys.readouterr().err)


def test_no_value_in_any_place_breaks_it():
    for path, old in list(places(VERSION_1))[1::3]:
        # Only the claim that is changed needs checking.
        names = [path[1]] if path[0] == "evidence" and path[1:] else []
        document = {key: part for key, part in VERSION_1.items() if key != "impossible" or key == path[0]}
        if path[:1] != ("verdicts",):
            document |= {
                key: {name: VERSION_1[key][name] for name in names} for key in ("verdicts", "evidence")
            }
        for value in (None, True, 0.5, "", [], [[]], {}, {"": {}}):
            forgery = changed(document, path, value)
            assert not accepts(verify, forgery) or type(value) is type(old) or path[-1] == "allocation", path


WORDS = sorted(
    {key for path, _ in places(VERSION_1) for key in path if isinstance(key, str)} | {"cover", "pay"}
)
LEAVES = st.none() | st.booleans() | st.integers(-1, 3) | st.floats() | st.text() | st.sampled_from(WORDS)
VALUES = st.recursive(LEAVES, lambda part: st.lists(part) | st.dictionaries(st.sampled_from(WORDS), part))


@given(st.sampled_from([path for path, _ in places(VERSION_1) if path]), VALUES, st.slices(3000))
def test_random_damage_gets_an_exit_code_and_plain_text(tmp_path, capsys, path, value, cut):
    cut_out = bytearray(SAMPLE.read_bytes())
    del cut_out[cut]
    for content in (sample_with(*path, value), cut_out):
        (tmp_path / "a.json").write_bytes(content)
        code = checker.main([str(tmp_path / "a.json")])
        assert is_one_plain_line("".join(capsys.readouterr())) == (code in (1, 2))


def plain(instance, allocation=None, **claims):
    return {
        "version": 1,
        "instance": instance,
        "allocation": allocation or {},
        "verdicts": {},
        "evidence": {},
    } | claims


def holding(instance, evidence, allocation=None):
    return plain(instance, allocation, verdicts=dict.fromkeys(evidence, "holds"), evidence=evidence)


def test_names_and_long_numbers_are_printed_safely():
    names, long = [*NAMES, "\nValid.\u202e\x7f\ud800"], "9" * checker.MOST_DIGITS
    instance = {"alpha": long, "goods": names, "agents": [{"count": long}] * 11}
    lines = verify(holding(instance, {"ejr-m": [None]}, {"goods": names}))
    assert all(is_one_plain_line(line + "\n") for line in lines)
    assert f"has {11 * int(long)} agents" in lines[0]


def unrelated(i):
    return f"1/{10**300 + i}"


def nested(k):
    """About k^2 / 2 approvals from k intervals."""
    return {"alpha": 1, "goods": [], "cake": k, "agents": [{"cake": [[0, i + 1]]} for i in range(k)]}


def one_ballot(k, **more):
    goods = [str(a) for a in range(k)]
    return {"alpha": 1, "goods": goods, "agents": [{"goods": goods}]} | more


def costly_certificates():
    """Small files that would take long or much memory to check."""
    wide, lines = one_ballot(2000), range(2000)
    yield "sizes", holding(one_ballot(99, sizes={str(a): unrelated(a) for a in range(99)}), {"ejr": [None]})
    yield "multipliers", holding(one_ballot(1), {"core": [{"sum": [["fits", unrelated(i)] for i in lines]}]})
    yield "payments", holding(wide, {"priceable": {"b": "1"} | {f"p0,{a}": unrelated(a) for a in lines}})
    yield "covers", holding(wide, {"core": [{"sum": [[["cover", 0, []], "1"]] * 2000}]})
    yield "deep tree", holding(one_ballot(20_000), {"ejr": list(range(20_000))})
    yield "approvals", holding(nested(2100), {"ejr": [None]})
    yield "variables", holding(nested(1500), {"priceable": {}})
    yield "axioms", holding(nested(1000), {f"ejr-beta:{beta + 2000}": [None] for beta in lines})
    split = {"split": ["pareto", {"group": [0], "bundle": {}}]}
    yield "splits", plain(nested(200), impossible={"axioms": ["pareto"], "tree": [split] * 2000})
    goods = [str(a) for a in range(300)]
    agents = [{"goods": goods, "count": 10**300}, *({"goods": [g], "count": 10**300 - int(g)} for g in goods)]
    run = {"rule": "phragmen", "steps": [[a, "1"] for a in range(300)]}
    yield "prices", plain({"alpha": 300, "goods": goods, "agents": agents}, run=run)


@pytest.mark.parametrize("document", [pytest.param(d, id=name) for name, d in costly_certificates()])
def test_work_out_of_proportion_is_refused(monkeypatch, document):
    monkeypatch.setattr(checker, "FREE_STEPS", 10**5)
    monkeypatch.setattr(checker, "STEPS_PER_BYTE", 10)
    monkeypatch.setattr(checker, "MOST_APPROVALS", 2 * 10**6)
    with pytest.raises(LimitError):
        verify(document)
    assert checker.STEPS_LEFT.get() is None


def test_a_city_is_within_the_limits():
    goods = [str(a) for a in range(150)]
    agents = [
        {"goods": [goods[i % 50], goods[50 + i // 50 % 50], goods[100 + i // 2500]]} for i in range(90_000)
    ]
    instance = {"alpha": 50, "goods": goods, "agents": agents}
    lines = verify(holding(instance, {"ejr+": list(range(50, 150))}, {"goods": goods[:50]}))
    assert lines[0].startswith("The instance has 90000 agents")
