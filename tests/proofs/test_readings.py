"""How text and HTML word a result."""

import re

import ejrm
from proofs import Claim, Evidence, exhaustive, on_instance, run_claims, sampled
from proofs.page import report_page
from proofs.paper import outline
from proofs.report import report_lines
from proofs.results import Finding
from tests.proofs.made_up import paper_run


def gives_up(*_):
    raise ejrm.UndecidedError("too hard")


TRIAL = sampled("a sample", lambda _: True, count=2, small=True)
GRID = exhaustive("a grid", lambda _: True, agents=1, atoms=1)
BOUNDED = Evidence("bounded", "up to a size", lambda _: "two agents")
OPEN = sampled("no answer", gives_up, count=2, small=True)


def reports(*claims):
    return reports_of(run_claims(claims))


def reports_of(run):
    page = re.sub(r"<style.*?</style>|<[^>]*>", "", report_page(run), flags=re.DOTALL)
    return run, ["\n".join(report_lines(run, detailed)) for detailed in (False, True)] + [page]


def test_a_trial_reads_as_not_refuted_and_points_to_bounded():
    run, texts = reports(Claim("a", "A.", [TRIAL]), Claim("b", "B.", [GRID]))
    for text in texts:
        assert "confirmed" not in text.lower()
        assert len(re.findall(r"\b[ab] +tested", text)) == 2
        assert "2 claims: 2 tested." in text
        assert "Not refuted by its checks, which are no proof" in text
        assert "proofs.bounded" in text
    assert [(c["status"], c["strength"]) for c in run.to_dict()["claims"]] == [("confirmed", "tested")] * 2


def test_only_a_claim_without_trials_is_bounded():
    run, _ = reports(
        Claim("a", "A.", [BOUNDED], settled=True),
        Claim("b", "B.", [BOUNDED], ["a"]),
        Claim("c", "C.", [BOUNDED, TRIAL]),
        Claim("d", "D.", [BOUNDED], ["c"]),
    )
    assert [result.strength for result in run.results] == ["bounded", "bounded", "tested", "tested"]
    for text in reports(Claim("a", "A.", [BOUNDED]))[1]:
        assert re.search(r"\ba +bounded", text)
        assert "proofs.bounded" not in text


def test_undecided_evidence_reads_as_undecided():
    run, texts = reports(Claim("a", "A.", [OPEN, on_instance("x", gives_up)]), Claim("b", "B.", [TRIAL], "a"))
    for text in texts:
        assert "FAIL" not in text
        assert "2 claims: 2 undecided." in text
        assert "rests on undecided claims" in text
    assert not run
    assert [claim["status"] for claim in run.to_dict()["claims"]] == ["failed"] * 2


def test_a_refutation_outweighs_what_is_undecided():
    false = on_instance("false", lambda: False)
    _, texts = reports(Claim("a", "A.", [OPEN, false]), Claim("b", "B.", [OPEN], "a"))
    assert all("2 claims: 2 failed." in text for text in texts)


def test_a_claim_without_a_title_shows_its_whole_statement():
    for text in reports(Claim("a", "word " * 60, [BOUNDED]), Claim("b", "", [BOUNDED]))[1]:
        assert text.count("word") == 60


def test_the_papers_report_is_grouped_and_has_one_whole_line_for_each_claim():
    run, (short, _, page) = reports_of(paper_run())
    lines = short.splitlines()
    for result in (*run.results, *run.errata):
        claim = result.claim
        (line,) = [line for line in lines if line.split()[:2] == [claim.id, result.strength]]
        assert line.endswith(claim.title)
        assert next(each for each in lines[lines.index(line) :: -1] if each[0] != " ") == claim.section
    for text in (short, page):
        places = [text.index(heading) for heading in outline.SECTIONS]
        assert places == sorted(places)
        assert "0 proved" not in text
    assert short.count("peer-reviewed") == 2
    assert max(map(len, lines)) <= 100
    assert [line.split()[0] for line in lines[-3:]] == ["The", "Ours,", "Errata"]


def test_the_outline_names_only_claims():
    run = paper_run()
    ids = [result.claim.id for result in (*run.results, *run.errata)]
    assert ids == " ".join(outline.SECTIONS.values()).split()
    assert outline.TITLES.keys() | outline.REMARKS.keys() <= set(ids)


def test_a_remark_stands_apart_from_the_statement():
    run, (_, *texts) = reports_of(paper_run())
    claim = next(claim for claim in run.to_dict()["claims"] if claim["id"] == "thm-b.2")
    assert "false step" in claim["remark"]
    assert "false step" not in claim["statement"]
    assert all(re.search("Remark, not part of the claim: The paper.*s proof has a false", t) for t in texts)


def test_proofs_that_coq_refuses_do_not_fail_the_paper():
    run, texts = reports_of(
        paper_run(coq=Finding("formal", "", False, "Sums.v does not compile", undecided=True))
    )
    assert [result.strength for result in run.results] == [result.strength for result in paper_run().results]
    for text in texts:
        assert "FAIL" not in text
        assert "says nothing against the paper" in " ".join(text.split())
        assert "Sums.v does not compile" in " ".join(text.split())


def test_table_1_shows_our_degree_while_it_stands_and_tells_undecided_from_failed():
    def cell(name=None, undecided=False):
        run = paper_run({name: [Finding("instance", "", False, "", undecided=undecided)]} if name else {})
        found = run.table["rows"][2]["cells"][1]
        assert ("(t-1/t)/2" in "".join(report_lines(run, False))) == ("ours" in found)
        return found["value"], found.get("ours")

    papers = "(t-2+1/t)/2 to (ceil(t)+1)/2"
    assert cell() == (papers, "(t-1/t)/2")
    assert cell("mes-degree-exact") == (papers, None)
    assert cell("mes-degree") == ("FAILED", None)
    assert cell("mes-degree", undecided=True) == ("UNDECIDED", None)
