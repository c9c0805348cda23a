import ast

from tests.mutation.mutants import mutants_of, rewritten, sample

SOURCE = '''
def f(a: int | None, b):
    """Text."""
    a += 1
    return min(a, 1) < b and not b
'''


def mutated(source, mutant):
    return ast.unparse(rewritten(source, [(mutant.route, lambda _: mutant.replacement)]))


def test_each_operator_makes_its_mutants():
    assert {(m.function, m.before, m.after, m.occurrence) for m in mutants_of("f.py", SOURCE)} == {
        ("f", "a += 1", "a -= 1", 1),
        ("f", "a += 1", "pass", 1),
        *(("f", "1", after, occurrence) for after in "02" for occurrence in (1, 2)),
        ("f", "min", "max", 1),
        ("f", "not b", "b", 1),
        ("f", "min(a, 1) < b", "min(a, 1) <= b", 1),
        ("f", "min(a, 1) < b", "min(a, 1) >= b", 1),
        ("f", "min(a, 1) < b and (not b)", "min(a, 1) < b or not b", 1),
        ("f", "min(a, 1) < b and (not b)", "min(a, 1) < b", 1),
        ("f", "min(a, 1) < b and (not b)", "not b", 1),
    }


def test_each_mutant_changes_one_line_in_its_own_way():
    original = ast.unparse(ast.parse(SOURCE)).splitlines()
    sources = [mutated(SOURCE, mutant) for mutant in mutants_of("f.py", SOURCE)]
    assert len(set(sources)) == len(sources)
    assert {
        sum(a != b for a, b in zip(original, source.splitlines(), strict=True)) for source in sources
    } == {1}


def test_a_sample_depends_on_the_seed_and_not_on_line_numbers_or_order():
    mutants, moved = list(mutants_of("f.py", SOURCE)), list(mutants_of("f.py", "import os\n" + SOURCE))
    assert sample(mutants, 0, 5) == sample(moved[::-1], 0, 5) == sample(mutants, 0, 9)[:5]
    assert sample(mutants, 0, 5) != sample(mutants, 1, 5)
