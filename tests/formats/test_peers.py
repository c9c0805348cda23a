"""Agreement with other libraries, and files that they must be able to read."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from tests.helpers import ballots
from tests.locations import SAMPLES

pytestmark = pytest.mark.slow
properties = pytest.importorskip("abcvoting.properties")
fileio = pytest.importorskip("abcvoting.fileio")
preferences = pytest.importorskip("abcvoting.preferences")
pabutools = pytest.importorskip("pabutools.election")
preflib = pytest.importorskip("preflibtools.instances")

TOWN = ejrm.load(SAMPLES / "town.cat", alpha=2)
NUMBERED = [(0,), (0,), (0, 1), (2,), ()]


@given(
    st.lists(st.sets(st.integers(0, 4), min_size=1), min_size=1, max_size=7),
    st.sets(st.integers(0, 4), min_size=1),
)
def test_axioms_without_cake_agree_with_abcvoting(approvals, committee):
    profile = preferences.Profile(5)
    profile.add_voters(approvals)
    instance, chosen = ejrm.from_abcvoting(profile, len(committee)), Bundle(map(str, committee))
    expected = {
        "jr": properties.check_JR(profile, committee),
        "pjr": properties.check_PJR(profile, committee, algorithm="brute-force"),
        "ejr": properties.check_EJR(profile, committee, algorithm="brute-force"),
        "ejr+": properties.check_EJR_plus(profile, committee),
    }
    assert {axiom: ejrm.check(instance, chosen, axiom).holds for axiom in expected} == expected


def expanded(profile):
    return sorted(tuple(sorted(voter.approved)) for voter in profile for _ in range(int(voter.weight)))


def test_abcvoting_reads_what_we_write(tmp_path):
    ejrm.save(TOWN, tmp_path / "a.abc.yaml")
    profile, size, *_ = fileio.read_abcvoting_yaml_file(str(tmp_path / "a.abc.yaml"))
    assert (expanded(profile), size) == (sorted(NUMBERED), 2)
    ejrm.save(TOWN, tmp_path / "a.cat")
    profile = fileio.read_preflib_file(str(tmp_path / "a.cat"), top_ranks=1)
    assert (expanded(profile), profile.cand_names) == (sorted(NUMBERED), ["a", "b", "c"])


def test_preflibtools_reads_what_we_write(tmp_path):
    ejrm.save(ejrm.load(SAMPLES / "town.pb", alpha=2), tmp_path / "a.cat")
    read = preflib.CategoricalInstance(str(tmp_path / "a.cat"))
    assert (read.num_voters, read.alternatives_name) == (5, {1: "a", 2: "b", 3: "c"})
    assert {order[0]: read.multiplicity[order] for order in read.preferences} == {
        (1,): 2,
        (1, 2): 1,
        (3,): 1,
        (): 1,
    }


@pytest.mark.parametrize("merged", [False, True])
def test_to_pabutools_and_back(tmp_path, merged):
    ejrm.save(TOWN, tmp_path / "a.pb")
    election, profile = pabutools.parse_pabulib(str(tmp_path / "a.pb"))
    copy = ejrm.from_pabutools(election, profile.as_multiprofile() if merged else profile, alpha=2)
    assert (copy.goods, ballots(copy)) == (TOWN.goods, ballots(TOWN))


def test_abcvoting_weights_and_names():
    profile = preferences.Profile(2, cand_names=["x", "y"])
    profile.add_voters([preferences.Voter([0], weight=3), preferences.Voter([0, 1])])
    agents = [Agent(["x"], count=3), Agent(["x", "y"])]
    assert ejrm.from_abcvoting(profile, 1) == Instance(alpha=1, goods=["x", "y"], agents=agents)
    profile.add_voter(preferences.Voter([1], weight=0.1))
    profile.add_voter(preferences.Voter([1], weight=0.3))
    assert [agent.count for agent in ejrm.from_abcvoting(profile, 1).agents] == [30, 10, 1, 3]
    profile.add_voter(preferences.Voter([1], weight=float("inf")))
    with pytest.raises(ejrm.InputError, match="entry 5, weight: 'inf' is not a number"):
        ejrm.from_abcvoting(profile, 1)


def test_withdrawn_projects_of_pabutools_are_left_out(tmp_path):
    (tmp_path / "a.pb").write_text((SAMPLES / "town.pb").read_text().replace("a;500", "a;999999999"))
    with pytest.warns(ejrm.InputWarning, match="withdrawn.*'a'"):
        copy = ejrm.from_pabutools(*pabutools.parse_pabulib(str(tmp_path / "a.pb")), alpha=1)
    assert (copy.goods, ballots(copy)) == (("b", "c"), {Bundle(): 3, Bundle(["b"]): 1, Bundle(["c"]): 1})


def test_free_projects_of_pabutools_are_left_out():
    free, park = pabutools.Project("free", 0), pabutools.Project("park", 6)
    votes = pabutools.ApprovalProfile([pabutools.ApprovalBallot(vote) for vote in ([free, park], [free])])
    town = pabutools.Instance([free, park], budget_limit=8)
    with pytest.warns(ejrm.InputWarning, match="cost 0.*'free'"):
        copy = ejrm.from_pabutools(town, votes)
    assert (copy.sizes, ballots(copy)) == ({"park": 6}, {Bundle(): 1, Bundle(["park"]): 1})
    assert ejrm.from_pabutools(town, votes, alpha=1).goods == ("free", "park")


WORDS = [
    "meta",
    "Votes",
    "PROJECTS",
    "None",
    " none",
    "a\u2028b",
    "a\x0cb",
    '"',
    ";",
    '"a";',
    "#",
    "a: b",
    "key",
]
names = (st.sampled_from(WORDS) | st.text(min_size=1, max_size=3) | st.text('ab;" ', min_size=1)).filter(
    str.strip
)


@st.composite
def named_instances(draw):
    distinct = st.lists(names.map(lambda name: Agent(name=name).name), min_size=1, max_size=3, unique=True)
    goods = draw(distinct)
    agents = [
        Agent(draw(st.sets(st.sampled_from(goods))), name=name, count=draw(st.sampled_from([1, 1, 1, 2])))
        for name in draw(distinct)
    ]
    return Instance(alpha=Fraction(len(goods), draw(st.integers(1, 4))), goods=goods, agents=agents)


def is_saved(instance, path):
    refusal = ""
    try:
        ejrm.save(instance, path)
    except ejrm.InputError as error:
        refusal = str(error)
        # Only a good's name is a reason to refuse.
        assert_refused_for_a_good(instance, refusal)
    return not refusal


def assert_refused_for_a_good(instance, refusal):
    assert "a name would be lost" in refusal
    assert any(good in WORDS[:4] or not good.isalnum() for good in instance.goods)


@given(named_instances())
def test_pabutools_reads_the_same_election_whatever_the_names(tmp_path, instance):
    if is_saved(instance, tmp_path / "a.pb"):
        election, profile = pabutools.parse_pabulib(str(tmp_path / "a.pb"))
        assert {project.cost for project in election} == {1}
        for copy in (
            ejrm.from_pabutools(election, profile, str(election.budget_limit)),
            ejrm.load(tmp_path / "a.pb"),
        ):
            assert (copy.alpha, copy.goods, ballots(copy)) == (
                instance.alpha,
                instance.goods,
                ballots(instance),
            )


@given(named_instances())
def test_preflibtools_and_abcvoting_read_the_same_election_whatever_the_names(tmp_path, instance):
    if is_saved(instance, tmp_path / "a.cat"):
        copy = ejrm.from_abcvoting(fileio.read_preflib_file(str(tmp_path / "a.cat")), instance.alpha)
        assert (copy.goods, ballots(copy)) == (instance.goods, ballots(instance))
    ejrm.save(instance.replace(alpha=1), tmp_path / "a.abc.yaml")
    profile, size, *_ = fileio.read_abcvoting_yaml_file(str(tmp_path / "a.abc.yaml"))
    profile.cand_names = list(instance.goods)
    assert (size, ballots(ejrm.from_abcvoting(profile, size))) == (1, ballots(instance))
