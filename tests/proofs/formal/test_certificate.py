"""Coq proves ejrm's verdicts from their evidence, and itself rejects forged evidence."""

import random
import re
import subprocess
from copy import deepcopy

import pytest
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.certificates import checker, counting, runs, witnesses
from ejrm.support.work_limit import WorkLimit
from proofs.formal import certificate
from proofs.formal.audit import objection_to_assumptions
from proofs.formal.build import build, find_coq
from proofs.formal.certificate import check_in_coq, coq_source
from proofs.formal.terms import comment, listed, tree
from tests.generators import crowded, some_allocation
from tests.helpers import needs_coq

pytestmark = [pytest.mark.formal, needs_coq]

COHESIVE = ["ejr-m", "ejr", "cake-ejr", "ejr-1", "strong-ejr-1", "pjr-m", "pjr-1", "jr", "pjr"]
COHESIVE += ["ejr-beta:1/2", "ejr-beta:0", "weak-ejr-beta:1/2", "weak-ejr-beta:1"]
AXIOMS = [*COHESIVE, "ejr+", "core", "fjr"]
MODULES = ["Violated", "Average"]
HALF, HAIR = Rational(1, 2), Rational(1, 10**20)


def random_case(seed):
    """Mixed, goods and cake in turn. All lies on a grid of halves, so that ties are common."""
    rng = random.Random(seed)
    goods = [f"g{i}" for i in range(0 if seed % 3 == 2 else rng.randint(2, 4))]
    cells = [(i * HALF, (i + 1) * HALF) for i in range(0 if seed % 3 == 1 else rng.randint(2, 6))]

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    counts = rng.choice([(1, 1), (2, 1), (1, 1, 1), (2, 1, 1), (1, 1, 1, 1), (3, 1), (2, 2, 1)])
    agents = [Agent(some(goods, 0.65), some(cells, 0.65), count=count) for count in counts]
    whole = 2 * len(goods) + len(cells)
    alpha = rng.randint(whole // 2, whole) * HALF
    items = [Bundle([good]) for good in goods]
    items += [Bundle(cake=[(low, rng.choice([high, high, (low + high) / 2]))]) for low, high in cells]
    allocation = Bundle()
    for item in some(rng.sample(items, len(items)), rng.choice([0.3, 0.6, 0.9])):
        if (allocation | item).size <= alpha:
            allocation |= item
    return Instance(alpha=alpha, goods=goods, cake=len(cells) * HALF, agents=agents), allocation


def boundary_cases():
    """Two of three agents share g1 and [0, 1/2]. With alpha = 9/4 they are just enough for t = 3/2."""
    agents = [Agent(["g1"], [(0, HALF)]), Agent(["g1"], [(0, 2)]), Agent()]
    exact = Instance(alpha="9/4", goods=2, cake=2, agents=agents)
    for u in (HALF, 1, 3 * HALF):  # t - 1, t - 1/2 and t
        for nudge in (-HAIR, 0, HAIR):
            yield exact, Bundle(cake=[(0, u + nudge)])
    for length in (HALF - HAIR, HALF):  # All the common cake, or nearly.
        yield exact, Bundle(["g1"], [(0, length)])
    # The same group, a hair too small for t = 3/2.
    for u in (HALF, 3 * HALF - HAIR / 2):
        yield exact.replace(alpha=exact.alpha - HAIR), Bundle(cake=[(0, u)])
    # Each member has t - 1, and together they have t.
    pair = [Agent(["g1", "g2", "g3"]), Agent(["g1", "g2", "g4"])]
    yield Instance(alpha=2, goods=4, agents=pair), Bundle(["g3", "g4"])
    # The claim of 3/2 cannot be made up exactly.
    yield Instance(alpha="3/2", goods=2, cake=1, agents=[Agent(["g1", "g2"], [(0, "1/4")])]), Bundle(["g1"])
    yield Instance(alpha="3/2", goods=2, agents=[Agent(["g1", "g2"])]), Bundle(["g1"])


def sized_case(seed):
    instance = crowded(
        seed, agents=4, goods=5, cells=seed % 2, sizes=(2, 4, 6), counts=(1, 10**12), density=0.7
    )
    return instance, some_allocation(instance, seed)


def certified(instance, allocation, quota="hare"):
    """Every verdict that Coq covers."""
    document = {
        "version": 1,
        "instance": instance.to_dict(),
        "allocation": allocation.to_dict(),
        "quota": quota,
    }
    document |= {"verdicts": {}, "evidence": {}}
    e = checker.Election(document["instance"], document["allocation"], quota == "droop")
    for name in AXIOMS:
        try:
            checker.axiom_named(e, name)
            verdict = ejrm.check(instance, allocation, name, quota=quota)
        except (checker.InvalidError, ejrm.InputError):
            continue
        if not verdict.holds:
            evidence = witnesses.from_witness(e, instance, name, verdict.witness)
        elif name in ("core", "fjr"):
            continue
        else:
            evidence = counting.holds(e, name, WorkLimit())
        document["verdicts"][name] = "holds" if verdict.holds else "violated"
        document["evidence"][name] = evidence
    return document


def only(document, name, verdict, evidence):
    return document | {"verdicts": {name: verdict}, "evidence": {name: evidence}}


@pytest.fixture(scope="module")
def documents():
    cases = [*map(random_case, range(18)), *boundary_cases(), *map(sized_case, range(6))]
    goods = [random_case(seed) for seed in range(1, 40, 3)]
    cases += [(instance, allocation, "droop") for instance, allocation in goods if instance.alpha.q == 1]
    # One of two agents is exactly at Droop's quota, which is not enough.
    tied = Instance(alpha=1, goods=2, agents=[Agent(["g1"]), Agent(["g2"])])
    cases += [(tied, Bundle(), "droop"), (tied.replace(alpha=2), Bundle(), "droop")]
    return [certified(*case) for case in cases]


@pytest.fixture(scope="module")
def rejected():
    """For each document, whether Coq rejects its first claim. All go through one run of Coq."""
    made = build(MODULES)
    assert made.faults == {}

    def run(documents):
        lines = [f"From Ejrm Require Import {' '.join(MODULES)}."]
        for i, document in enumerate(documents):
            text = certificate._translation(document)[0]
            data, claim = text[: text.index("Theorem")], text[text.index("Theorem claim_1") :]
            claim = claim[: claim.index("vm_cast_no_check")]
            lines += [f"Module M{i}.", data, claim]
            lines += [
                'match goal with |- ?check = true => let b := eval vm_compute in check in idtac "is" b end.'
            ]
            lines += [f"Abort. End M{i}."]
        answers = re.findall(r"^is (true|false)$", made.run_coq("Forged", "\n".join(lines)), re.MULTILINE)
        assert len(answers) == len(documents)
        return [answer == "false" for answer in answers]

    return run


def test_the_cases_have_both_verdicts(documents):
    found = {pair for document in documents for pair in document["verdicts"].items()}
    expected = {(name, verdict) for name in AXIOMS for verdict in ("holds", "violated")}
    assert found == expected - {("core", "holds"), ("fjr", "holds")}


def test_coq_proves_every_verdict(documents):
    modules = [
        f"Module M{i}.\n{certificate._translation(d)[0]}\nEnd M{i}.\n" for i, d in enumerate(documents)
    ]
    header = f"From Ejrm Require Import {' '.join(MODULES)}.\n"
    assert build(MODULES).run_coq("Proved", header + "".join(modules)) == ""


def test_coq_rejects_evidence_for_false_claims(documents, rejected):
    """The evidence is that of the same instance with another allocation, or else the simplest."""
    forged = []
    for document in documents[18:]:
        other = next(d for d in documents if d["instance"] == document["instance"])
        for name, verdict in document["verdicts"].items():
            opposite = "holds" if verdict == "violated" else "violated"
            if other["verdicts"].get(name) == opposite and other["quota"] == document["quota"]:
                forged.append(only(document, name, opposite, other["evidence"][name]))
            elif opposite == "holds" and name not in ("core", "fjr"):
                forged.append(only(document, name, opposite, [0, None, [0], None, None]))
    assert {next(iter(d["verdicts"].values())) for d in forged} == {"holds", "violated"}
    assert rejected(forged) == [True] * len(forged)


def test_coq_rejects_damaged_witnesses(rejected):
    agents = [Agent(["g1", "g2"], count=2), Agent(["g1", "g3"]), Agent(["g4"])]
    document = certified(Instance(alpha=2, goods=4, agents=agents), Bundle(["g4"]))
    witness = {"group": [0], "t": "1", "bundle": {"0": "1"}}
    damages = [{"group": []}, {"group": [1]}, {"group": [0, 2]}, {"bundle": {"2": "1"}}]
    damages += [{"t": "1/2", "bundle": {"0": "1/2"}}, {"t": "2", "bundle": {"0": "1", "1": "1"}}]
    for_all = [
        only(document, name, "violated", witness | damage)
        for name in ("ejr-m", "core", "fjr")
        for damage in [{}, *damages]
    ]
    assert rejected(for_all) == ([False] + [True] * len(damages)) * 3


def test_coq_accepts_only_the_lowest_average(rejected):
    true, false = [], []
    for instance, allocation in [*map(random_case, range(8)), *map(sized_case, range(4))]:
        document = {"instance": instance.to_dict(), "allocation": allocation.to_dict(), "verdicts": {}}
        e = checker.Election(document["instance"], document["allocation"])
        for t in (1, 5 * HALF):
            claim = counting.degree(e, instance, ejrm.degree(instance, allocation, t=t), WorkLimit())
            true.append(document | {"degree": claim})
            if claim["average"] is not None:
                changes = [{"average": str(Rational(claim["average"]) - HAIR)}, {"average": None}]
                false += [document | {"degree": claim | change} for change in changes]
    assert {d["degree"]["average"] is None for d in true} == {True, False}
    # The worst two agents average 1/2. All three are cohesive too, and average 2/3.
    agents = [{"goods": ["a"]}, {"goods": ["a", "b"], "count": 2}]
    three = {"instance": {"alpha": 2, "goods": ["a", "b"], "agents": agents}, "allocation": {"goods": ["b"]}}
    for documents, average, group in [(true, "1/2", [1, 1]), (false, "2/3", [1, 2]), (false, "0", [1])]:
        claim = {
            "t": "1",
            "average": average,
            "group": {str(b): c for b, c in enumerate(group)},
            "tree": [None],
        }
        documents.append(three | {"verdicts": {}, "degree": claim})
    assert rejected(true + false) == [False] * len(true) + [True] * len(false)


def test_check_says_what_is_covered_and_refuses_a_forgery(documents):
    document = deepcopy(next(d for d in documents if d["verdicts"]["ejr-m"] == "violated"))
    proved = list(document["verdicts"])
    document["verdicts"]["pareto"], document["evidence"]["pareto"] = "holds", []
    assert check_in_coq(document) == (proved, ["pareto"])
    document["verdicts"]["ejr-m"], document["evidence"]["ejr-m"] = "holds", [None]
    for _ in range(9):
        document["evidence"]["ejr-m"] = [0, *document["evidence"]["ejr-m"] * 2]
    with pytest.raises(checker.InvalidError, match=r"^Coq rejects the evidence for ejr-m$"):
        check_in_coq(document)


def test_the_file_compiles_by_itself_whatever_the_names(tmp_path):
    names = ["*) Axiom cheat : False. (*", '"', "(*", "Łódź\n\x1b"]
    instance = Instance(
        alpha=2, goods=names, cake=1, agents=[Agent(names[:2], [(0, HALF)]), Agent(names[1:])]
    )
    outcome = ejrm.solve(instance, "mes")
    document = certified(instance, outcome.allocation)
    e = checker.Election(document["instance"], document["allocation"])
    document["run"] = runs.from_outcome(e, instance, outcome, WorkLimit())
    document["degree"] = counting.degree(
        e, instance, ejrm.degree(instance, outcome.allocation, t=1), WorkLimit()
    )
    text = coq_source(document)
    assert "cheat : False. (*" not in text
    for statement in ("strong_EJR_1 instance outcome", "mes instance outcome", "lowest_average instance"):
        assert f" : {statement}" in text
    (tmp_path / "Appendix.v").write_text(text, "utf-8")
    command = [*find_coq(tmp_path)[0], "Appendix.v"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert objection_to_assumptions(done.stdout) is None


def test_terms():
    e = checker.Election({"alpha": 1, "goods": ["a", "b"], "agents": [{}]})
    assert tree(e, [0, [1], None, None, None]) == "(About 0 (Approved 1 Leaf Leaf) Leaf)"
    for nodes in ([], [0, None], [None, None], [0, None, None, None], [2, None, None], ["0) (", None, None]):
        with pytest.raises(checker.InvalidError):
            tree(e, nodes)
    assert comment('a*)"') == "(* a<U+002A><U+0029><U+0022> *)"
    assert listed(range(201)).endswith("198; 199] ++ [200])")
