import pytest

import ejrm
from ejrm import Bundle
from tests.helpers import ballots, load_text
from tests.locations import SAMPLES

CAT = "# NUMBER ALTERNATIVES: 3\n" + "".join(f"# ALTERNATIVE NAME {n + 1}: {n}\n" for n in range(3))


def pabulib(votes, vote_type="approval", columns="voter_id;vote"):
    projects = "PROJECTS\nproject_id;cost\n0;5\n1;5\n2;5\n"
    return f"META\nkey;value\nvote_type;{vote_type}\n{projects}VOTES\n{columns}\n{votes}"


def spelled(instance):
    return {"".join(sorted(ballot.goods)): count for ballot, count in ballots(instance).items()}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("count.yaml", "goods: [0, 1, 2]\nagents: [{goods: [0], count: 3}, {goods: [1]}, {goods: [2]}]"),
        ("weight.abc.yaml", "profile: [[0], [1], [2]]\nvoter_weights: [3, 1, 1]"),
        ("fraction.abc.yaml", "profile: [[0], [1], [2]]\nvoter_weights: [0.3, 0.1, 0.1]"),
        ("lines.abc.yaml", "profile: [[0], [0], [1], [2], [0]]"),
        ("count.cat", CAT + "3: 1\n1: 2\n1: 3"),
        ("lines.cat", CAT + "2: 1, {2, 3}\n1: 2\n1: 3\n1: {1}, 2, 3"),
        ("lines.pb", pabulib("a;0\nb;0\nc;0\nd;1\ne;2")),
        ("weight.pb", pabulib("a;0;3\nb;1;1\nc;2;1", columns="voter_id;vote;weight")),
        ("count.csv", "count,0,1,2\n3,1,0,0\n1,0,1,0\n1,0,0,1"),
        ("weight.csv", "Weight;0;1;2\n1,5;x;;\n0,5;;x;\n0,5;;;x"),
        ("lines.csv", "name,0,1,2\na,x,,\na,x,,\nb,x,,\nc,,x,\nd,,,x"),
    ],
)
def test_three_of_five_voters_count_however_they_are_spelled(tmp_path, name, text):
    instance = load_text(tmp_path, name, text, alpha=2)
    assert spelled(instance) == {"0": 3, "1": 1, "2": 1}
    assert ejrm.check(instance, Bundle(["1", "2"]), "ejr").status == "violated"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", "goods: [0, 1, 2]\nagents: [{goods: [0]}, {goods: [1]}, {}]"),
        ("a.abc.yaml", "profile: [[0], [1], []]\nnum_cand: 3"),
        ("a.cat", CAT + "1: 1\n1: 2\n1: {}, {1, 2, 3}"),
        ("a.pb", pabulib("a;0\nb;1\nc;")),
        ("zeros.csv", "0,1,2\n1,0,0\n0,1,0\n0,0,0"),
        ("crosses.csv", "0,1,2\nx,,\n,x,\n,,"),
        ("named.csv", "name,0,1,2\na,x,,\nb,,x,\nc,,,\n,,,"),
    ],
)
def test_an_empty_ballot_counts_towards_n(tmp_path, name, text):
    instance = load_text(tmp_path, name, text, alpha=2)
    assert spelled(instance) == {"0": 1, "1": 1, "": 1}
    assert ejrm.check(instance, Bundle(["1", "2"]), "ejr").status == "holds"


@pytest.mark.parametrize("name", ["town.pb", "town.cat"])
def test_samples(name):
    assert spelled(ejrm.load(SAMPLES / name, alpha=2)) == {"a": 2, "ab": 1, "c": 1, "": 1}


def test_committeesize_is_alpha_and_weights_scale_exactly():
    instance = ejrm.load(SAMPLES / "town.abc.yaml")
    assert (instance.alpha, spelled(instance)) == (2, {"0": 2, "01": 1, "2": 1, "": 1})


def test_cat_lines_with_one_ballot_add_up(tmp_path):
    assert spelled(load_text(tmp_path, "a.cat", "2: {1, 2}, 3\n1: {1,2},3", alpha=1)) == {"12": 3}


@pytest.mark.parametrize(("approve", "expected"), [(None, "0"), ("top:2", "02"), ("all", "012")])
def test_cat_categories(tmp_path, approve, expected):
    assert spelled(load_text(tmp_path, "a.cat", CAT + "2: 1,3,2", alpha=1, approve=approve)) == {expected: 2}


def test_weights_join_on_the_ballot_and_keep_their_digits(tmp_path):
    (tmp_path / "a.dat").write_text(f"# RELATES TO: a.cat\n3: 7\n{{2, 1}}: {2**53 + 1}, 2\n")
    instance = load_text(tmp_path, "a.cat", CAT + "2: {1, 2}\n1: 3", alpha=1, weights=True)
    assert spelled(instance) == {"01": 2**53 + 3, "2": 7}
    with pytest.raises(ejrm.InputError, match=r"a\.dat: the ballot \{2\} has 4 voters but 1 weights"):
        load_text(tmp_path, "a.cat", CAT + "2: {1, 2}\n4: 3", alpha=1, weights=True)


@pytest.mark.parametrize(
    ("vote_type", "approve", "expected"),
    [
        ("ordinal", "top:1", "2"),
        ("ordinal", "all", "012"),
        ("cumulative", "all", "02"),
        ("scoring", "points:4", "2"),
    ],
)
def test_graded_votes_need_to_be_told_what_approval_is(tmp_path, vote_type, approve, expected):
    text = pabulib("a;2,0,1;4,3,0", vote_type, "voter_id;vote;points")
    assert spelled(load_text(tmp_path, "a.pb", text, alpha=1, approve=approve)) == {expected: 1}
    with pytest.raises(ejrm.InputError, match="--approve"):
        load_text(tmp_path, "a.pb", text, alpha=1)


def test_the_older_pabulib_layout(tmp_path):
    text = pabulib("a; 30; K; 2, 0", columns="voter_id; age; sex; vote").replace("key;value\n", "")
    assert spelled(load_text(tmp_path, "a.pb", text, alpha=1)) == {"02": 1}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.pb", pabulib("a;0"), "costs and the budget were ignored"),
        ("a.pb", pabulib("a;0,1,0"), "line 11 lists '0' more than once"),
        ("a.cat", "# NUMBER VOTERS: 9\n2: 1", "gives NUMBER VOTERS as '9', but the file holds 2"),
    ],
)
def test_assumptions_are_announced(tmp_path, name, text, message):
    with pytest.warns(ejrm.InputWarning, match=message):
        load_text(tmp_path, name, text, alpha=1)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.pb", pabulib("a;0\nb;7"), "line 12: unknown good '7'"),
        ("a.pb", pabulib("a;0;1"), "line 11: the row has 3 columns"),
        ("a.pb", "META\nkey;value", "PROJECTS section is missing"),
        ("a.cat", CAT + "1: 4", "line 5: there is no alternative 4"),
        ("a.cat", CAT + "1: {1, 2", "line 5: expected a number or a group"),
        ("a.cat", "# DATA TYPE: soi\n1: 1,2", "holds rankings.*--approve top:K"),
        ("a.cat", "# DATA TYPE: wmd\n1: 1,2", "not cat, soc, soi, toc or toi"),
        ("a.abc.yaml", "profile: [[0], [1]]\nvoter_weights: [1]", "line 2: .*1 weights for 2 ballots"),
        ("a.abc.yaml", "profile: [[3]]\nnum_cand: 3", "there is no candidate 3"),
        ("a.abc.yaml", "profile: [[0]]\ncommitteesise: 1", "did you mean 'committeesize'"),
    ],
)
def test_errors(tmp_path, name, text, message):
    with pytest.raises(ejrm.InputError, match=message):
        load_text(tmp_path, name, text, alpha=1)


def test_the_weights_of_lines_with_one_approval_set_add_up(folder):
    (folder / "a.dat").write_text("1, 2, 3: 10\n1, 3, 2: 1\n2, 1, 3: 5\n")
    text = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n1: 1, 2, 3\n1: 1, 3, 2\n1: 2, 1, 3\n"
    instance = load_text(folder, "a.cat", text, alpha=1, weights=True)
    assert ballots(instance) == {Bundle(["1"]): 11, Bundle(["2"]): 5}
