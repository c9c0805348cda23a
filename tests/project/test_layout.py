"""Imports point one way."""

import ast

import networkx
import pytest

from tests.locations import PACKAGES, ROOT

ORDER = (
    "ejrm.support ejrm.model ejrm.definitions ejrm.engines ejrm.certificates ejrm.formats ejrm.explore ejrm.questions "
    "ejrm.render ejrm counterexamples proofs ejrm.editor ejrm.cli ejrm.__main__"
)
LEVELS = {name: level for level, name in enumerate(ORDER.split())}
SOURCES = sorted(path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py"))


def level(module):
    parts = module.split(".")
    return LEVELS.get(".".join(parts[:2]), LEVELS.get(parts[0], -1))


def imports(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield node.module


@pytest.mark.parametrize("package", PACKAGES)
def test_imports(package):
    for path in (path for path in SOURCES if path.parts[0] == package):
        tree = ast.parse((ROOT / path).read_text("utf-8"))
        everything = set(imports(ast.walk(tree)))
        if path.as_posix() == "ejrm/model/instance.py":
            everything.remove("ejrm")  # For Jupyter's picture, and only once it is asked for.
        if path.parts[1] == "definitions":
            assert not any(name.startswith("ejrm.support") for name in everything), path
        assert max(map(level, everything), default=-1) <= level(".".join(path.with_suffix("").parts)), path
        roots = {module.partition(".")[0] for module in everything}
        assert not roots & {"abcvoting", "pabutools", "preflibtools", "scipy", "tests"}, path
        assert package == "proofs" or "z3" not in roots or path.parts[1] == "engines", path
        at_start = {module.partition(".")[0] for module in imports(tree.body)}
        assert package != "ejrm" or not at_start & {"proofs", "counterexamples"}, path


def test_no_modules_import_each_other_in_a_circle():
    names = {".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in SOURCES}
    graph = networkx.DiGraph(
        (name, used)
        for name, path in names.items()
        for used in imports(ast.parse((ROOT / path).read_text("utf-8")).body)
        if used in names and not f"{name}.".startswith(f"{used}.")
    )
    assert not list(networkx.simple_cycles(graph))
