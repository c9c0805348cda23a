"""Imports point one way."""

import ast

import pytest

from tests.locations import PACKAGES, ROOT

LEVELS = {
    "ejrm.model": 0,
    "ejrm.axioms": 1,
    "ejrm.rules": 1,
    "ejrm.formats": 1,
    "ejrm.explore": 2,
    "ejrm.render": 2,
    "ejrm": 3,
    "counterexamples": 4,
    "proofs": 5,
    "ejrm.cli": 6,
    "ejrm.__main__": 6,
}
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
        assert max(map(level, everything), default=-1) <= level(".".join(path.with_suffix("").parts)), path
        roots = {module.partition(".")[0] for module in everything}
        assert not roots & {"abcvoting", "pabutools", "preflibtools", "scipy", "tests"}, path
        assert package == "proofs" or "z3" not in roots, path
        at_start = {module.partition(".")[0] for module in imports(tree.body)}
        assert package != "ejrm" or not at_start & {"proofs", "counterexamples"}, path
