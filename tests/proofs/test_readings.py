"""How text and HTML word a result."""

import re

import ejrm
from proofs import Claim, Evidence, exhaustive, on_instance, run_claims, sampled
from proofs.page import report_page
from proofs.report import report_lines


def gives_up(*_):
    raise ejrm.UndecidedError("too hard")


TRIAL = sampled("a sample", lambda _: True, count=2, small=True)
GRID = exhaustive("a grid", lambda _: True, agents=1, atoms=1)
BOUNDED = Evidence("bounded", "up to a size", lambda _: "two agents")
OPEN = sampled("no answer", gives_up, count=2, small=True)


def reports(*claims):
    run = run_claims(claims)
    page = re.sub(r"<style.*?</style>|<[^>]*>", "", report_page(run), flags=re.DOTALL)
    return run, ["\n".join(report_lines(run, detailed)) for detailed in (False, True)] + [page]


def test_a_trial_reads_as_not_refuted_and_points_to_bounded():
    run, texts = reports(Claim("a", "A.", [TRIAL]), Claim("b", "B.", [GRID]))
    for text in texts:
        assert "confirmed" not in text.lower()
        assert len(re.findall(r"\b[ab] +tested, not refuted", text)) == 2
        assert "2 tested and not refuted" in text
        assert "proofs.bounded" in text
    assert [(c["status"], c["strength"]) for c in run.to_dict()["claims"]] == [("confirmed", "tested")] * 2


def test_only_a_claim_without_trials_is_proved_up_to_a_size():
    run, _ = reports(
        Claim("a", "A.", [BOUNDED], settled=True),
        Claim("b", "B.", [BOUNDED], ["a"]),
        Claim("c", "C.", [BOUNDED, TRIAL]),
        Claim("d", "D.", [BOUNDED], ["c"]),
    )
    assert [result.strength for result in run.results] == ["bounded", "bounded", "tested", "tested"]
    for text in reports(Claim("a", "A.", [BOUNDED]))[1]:
        assert re.search(r"\ba +proved up to a size", text)
        assert "proofs.bounded" not in text


def test_undecided_evidence_reads_as_undecided():
    run, texts = reports(Claim("a", "A.", [OPEN, on_instance("x", gives_up)]), Claim("b", "B.", [TRIAL], "a"))
    for text in texts:
        assert "FAIL" not in text
        assert "2 undecided, 0 failed" in text
        assert "rests on undecided claims" in text
    assert not run
    assert [claim["status"] for claim in run.to_dict()["claims"]] == ["failed"] * 2


def test_a_refutation_outweighs_what_is_undecided():
    false = on_instance("false", lambda: False)
    _, texts = reports(Claim("a", "A.", [OPEN, false]), Claim("b", "B.", [OPEN], "a"))
    assert all("0 proved, 2 failed" in text for text in texts)
