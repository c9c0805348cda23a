"""Search, trials and pictures with sizes."""

import re
from random import Random

import pytest
from flint import fmpq

import ejrm
from counterexamples import FalseClaimError
from ejrm import Agent, Bundle, InputError, Instance
from ejrm.explore.families import structured_matrix
from ejrm.explore.generators import all_matrices, random_matrix
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.perturb import neighbour
from ejrm.explore.shrink import shrink
from proofs import exhaustive, sampled

TOWN = Instance(
    alpha=20,
    goods=["park", "pool"],
    sizes={"park": "7/2", "pool": 13},
    agents=[Agent(["park", "pool"]), Agent(["pool"])],
)


@pytest.mark.parametrize("kind", [None, "goods", "mixed"])
@pytest.mark.parametrize("draw", [random_matrix, structured_matrix])
def test_cases_and_their_neighbours_stay_sized(draw, kind):
    random = Random(1)
    for _ in range(60):
        matrix = draw(random, kind, allocated=True, sized=True)
        for case in (matrix, neighbour(random, matrix, kind)):
            instance = case.instance()
            assert case.is_valid(kind)
            assert instance.sized
            assert ApprovalMatrix.of(instance).costs == case.costs


def test_the_grid_has_each_size_and_alpha_above_the_total():
    grid = [matrix.instance() for matrix in all_matrices(1, 1, None, sized=True)]
    pairs = {(str(each.sizes["g1"]), int(2 * each.alpha)) for each in grid}
    assert pairs == {*(("1/2", k) for k in range(1, 4)), *(("2", k) for k in range(1, 7))}


def test_shrinking_ends_at_small_whole_sizes():
    def fails(matrix):
        instance = matrix.instance()
        return bool(ejrm.check(instance, instance.allocation, "ejr+")) and not ejrm.check(
            instance, instance.allocation, "ejr-m"
        )

    start = ApprovalMatrix(2, (), ((3, 5),), fmpq(37, 7), (fmpq(1), fmpq(0)), (fmpq(23, 7), fmpq(37, 7)))
    assert shrink(start, "goods", fails).costs == (1, 2)


def test_a_sized_find_is_sized_and_real():
    result = ejrm.search("mes", "ejr-m", kind="goods", sized=True, cases=3000)
    assert result.instance.sized
    assert not ejrm.check(result.instance, ejrm.solve(result.instance, "mes").allocation, "ejr-m")
    assert "goods of size 1/2, 1 or 2" in result.coverage


@pytest.mark.parametrize(
    ("rule", "axiom", "options", "message"),
    [
        ("pav", "ejr-m", {"sized": True}, "pav is defined only for goods of size 1"),
        ("mes", "ejr-1", {"sized": True}, "ejr-1 is defined only for goods of size 1"),
        ("mes", "ejr-m", {"sized": True, "kind": "cake"}, "only goods have sizes"),
        ("phragmen", "ejr-m", {"kind": "mixed"}, "needs --kind goods"),
        ("mes", "ejr-up-to-any", {"kind": "mixed"}, "needs --kind goods"),
    ],
)
def test_what_cannot_be_searched_is_refused_at_once(rule, axiom, options, message):
    with pytest.raises(InputError, match=message):
        ejrm.search(rule, axiom, cases=1, **options)


@pytest.mark.parametrize(("kind", "with_cake"), [(None, False), ("mixed", True), ("cake", True)])
def test_ejr_plus_has_cake_only_on_request(kind, with_cake):
    seen = set()

    def rule(instance):
        seen.add(bool(instance.cake))
        return ejrm.solve(instance, "mes")

    assert not ejrm.search(rule, "ejr+", kind=kind, cases=60).found
    assert seen == {with_cake}


@pytest.mark.parametrize("trial", [sampled, exhaustive])
def test_trials_take_sizes(trial):
    assert "cases" in trial("sized", lambda instance: instance.sized, kind="goods", sized=True).run(False)
    with pytest.raises(FalseClaimError, match="sizes="):
        trial("fits", lambda instance: instance.alpha <= instance.resource.size, sized=True).run(False)


def test_a_picture_shows_sizes_and_utilities_by_size():
    texts = re.findall(r">([^<]*)</text>", ejrm.draw(TOWN, Bundle(["park", "pool"])))
    assert texts[3:6] == ["size", "7/2", "13"]
    assert texts[-6:] == ["1", "33/2", "2", "13", "allocation", "size 33/2"]
    assert ">size<" not in ejrm.draw(TOWN.replace(sizes=None, alpha=1))


@pytest.mark.parametrize("options", [(), ("--t", "2")])
def test_the_degree_leaves_out_unit_size_bounds(command, tmp_path, options):
    ejrm.save(TOWN, tmp_path / "town.yaml")
    done = command("degree", str(tmp_path / "town.yaml"), "--allocation", "pool", *options)
    assert "13" in done.stdout
    assert "PAV" not in done.stdout
