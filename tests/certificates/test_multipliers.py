from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from ejrm.certificates.checker import Election, Inequality, Linear, System
from ejrm.certificates.multipliers import contradiction
from ejrm.support.work_limit import WorkLimit

ELECTION = Election({"alpha": 1, "goods": ["a", "b"], "sizes": {"b": "3/2"}, "agents": [{}]})
inequalities = st.builds(
    Inequality,
    st.dictionaries(st.sampled_from(["1", "x0", "x1", "free"]), st.integers(-2, 2)).map(
        lambda terms: Linear(terms.items())
    ),
    st.sampled_from([">=", ">", "="]),
)


@given(st.lists(inequalities, max_size=5))
def test_the_answer_is_a_valid_leaf_or_a_point_that_meets_all_rows(rows):
    system = System(ELECTION)
    system.rows = {f"row {i}": row for i, row in enumerate(rows)}
    answer = contradiction(system, list(system.rows.items()), WorkLimit())
    if "sum" in answer:
        system.refute([answer])
    else:
        assert all(row.holds(answer) for row in rows)
        assert all(0 <= value <= system.upper.get(name, value) for name, value in answer.items())


def test_a_tie_with_a_bound_contradicts_only_a_strict_inequality():
    system, size = System(ELECTION), Fraction(3, 2)
    assert contradiction(system, [(0, system.x[1] >= size)], WorkLimit()) == {"x1": size}
    assert contradiction(system, [(0, system.x[1] > size)], WorkLimit()) == {"sum": [[0, "1"]]}
